"""Gives each row an id from its content, and finds the rows that repeat another.

The content is the row's mapped values as they were understood. So an id outlasts a new row order, a new
file format and new columns. Rows that differ only in unmapped cells get `-2`, `-3` and so on.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.database import connect
from wearout.transforms.ingest.exports.matching import Records
from wearout.transforms.ingest.exports.overlaps import Overlaps, Unclear, resolve_overlaps
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.rows.log import Log
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.ingest.validate.reasons import first_reason
from wearout.transforms.ingest.values.shapes import Cells, cell_bytes, cells_of
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.site import Exports

CONTENT_ROLES = (
    "id",
    "asset",
    "component",
    "kind",
    "mode",
    "start",
    "end",
    "duration",
    "cost",
    "description",
)
"""The roles whose values are hashed."""

_COPIED = 0.8
_NAMES = ("asset", "component", "code", "mode")
_DIGEST = """
    SELECT 'r' || left(md5(concat(
        work_order, '|', asset, '|', component, '|', code, '|', mode, '|', "start", '|', "end", '|',
        duration, '|', cents, '|', unread, '|', description)), 16) AS digest
    FROM content
"""


def identify(
    rows: pd.DataFrame, readings: list[Reading], answers: Exports
) -> tuple[pd.DataFrame, list[Unclear]]:
    """`row_id`, the `duplicate` reason, `is_deleted`, and `kept`: the row that stands for this one.

    Also give the exports of which it is unclear whether one replaces the other.
    """
    logs = [reading.log for reading in readings if reading.log]
    content = content_of(rows)
    digests = digests_of(content)
    letters = cell_bytes(digests)[1][: 17 * len(rows)].reshape(-1, 17)[:, 1:]
    row_id, number = (
        pd.Series(digests, dtype="str"),
        np.frombuffer(bytes.fromhex(letters.tobytes().decode()), "<i8"),
    )
    kept = np.arange(len(rows))
    variants = np.ones(len(rows), np.int64)
    alike = np.flatnonzero(pd.Series(number).duplicated(keep=False))
    if len(alike):
        variants[alike] = variant = _variants(alike, number[alike], rows["log"].to_numpy()[alike], logs)
        # Of identical rows, the first of the last file is kept.
        by_preference = np.lexsort((alike, -rows["log"].to_numpy()[alike]))
        groups = pd.DataFrame({"number": number[alike], "variant": variant, "at": alike}).iloc[by_preference]
        kept[groups["at"]] = groups.groupby(["number", "variant"], sort=False)["at"].transform("first")
        suffix = pd.Series("", index=row_id.index, dtype="str")
        suffix.iloc[alike[variant > 1]] = "-" + pd.Series(variant[variant > 1]).astype("str")
        row_id = row_id + suffix
    is_identical = kept != np.arange(len(rows))
    originals = _originals(content, logs)
    is_copied = originals != np.arange(len(rows))
    if is_copied.any():
        kept = originals[kept]
        kept = kept[kept]
        is_identical = (kept != np.arange(len(rows))) & (is_identical | ~is_copied)
    overlaps = Overlaps(kept, np.zeros(len(rows), bool), np.zeros(len(rows), bool), [])
    if len(logs) > 1:
        records = Records(rows, pd.Series(content["asset"], dtype="str"), number, kept)
        overlaps = resolve_overlaps(records, readings, answers)
    identities = {
        "row_id": row_id,
        "digest": number,
        "variant": variants,
        "duplicate": first_reason(
            identical=is_identical, superseded=overlaps.is_superseded, copied_sheet=is_copied
        ),
        "is_deleted": overlaps.is_deleted,
        "kept": overlaps.kept,
    }
    return pd.DataFrame(identities), overlaps.unclear


def content_of(rows: pd.DataFrame) -> pa.Table:
    """Gather the values that make each row's id."""
    numbers = {"duration": rows["duration"], "cents": (100 * rows["cost"]).round()}
    for side in ("start", "end"):
        day, clock, offset = (rows[f"{side}_{part}"] for part in ("day", "clock", "offset"))
        numbers[side] = day.add(clock, fill_value=0) - offset.fillna(0)
    return pa.table(
        {name: hashed_text(name, rows[name]) for name in (*_NAMES, "work_order", "unread", "description")}
        | {
            name: pa.array(values, from_pandas=True).cast(pa.int64(), safe=False)
            for name, values in numbers.items()
        }
    )


def hashed_text(column: str, texts: pd.Series) -> Cells:
    """Bring a column of text to the form in which it is hashed."""
    cells = cells_of(by_distinct(texts, name_key) if column in _NAMES else texts)
    if column == "description" and not pc.all(pc.string_is_ascii(cells)).as_py():
        return pc.utf8_normalize(cells, "NFKD")
    return cells


def digests_of(content: pa.Table) -> Cells:
    with connect() as connection:
        # In batches, since DuckDB gives each to one thread.
        connection.register("content", pa.Table.from_batches(content.to_batches(1 << 16), content.schema))
        return connection.sql(_DIGEST).to_arrow_table()["digest"].cast(pa.large_string()).combine_chunks()


def _originals(content: pa.Table, logs: list[Log]) -> Ints:
    """Give each row of a sheet that mostly repeats a longer one the place of its original; any other its own.

    Such a copy may have other columns, so only the asset, the times and the description are compared.
    """
    originals, first_row = np.arange(len(content)), 0
    for log in logs:
        sheets = log.grid.sheets
        if sheets[0] != sheets[-1]:
            stops = (
                content.slice(first_row, len(sheets))
                .select(["asset", "start", "end", "duration", "description"])
                .to_pandas()
            )
            stop = stops.groupby(list(stops), dropna=False).ngroup()
            seen = pd.Series(dtype=np.int64)
            by_sheet = [part for _, part in stop.groupby(pd.Series(sheets, dtype="str"), sort=False)]
            for part in sorted(by_sheet, key=len, reverse=True):
                is_dated = stops["start"].notna()[part.index]
                found = part[is_dated].map(seen).dropna().astype(np.int64)
                if len(found) >= max(2, _COPIED * is_dated.sum()):
                    originals[first_row + found.index] = first_row + found
                new = part[~part.isin(seen.index)].drop_duplicates()
                seen = pd.concat([seen, pd.Series(new.index, new.to_numpy())])
        first_row += len(sheets)
    return originals


def variants_in(unmapped: list[Field], at: Ints) -> Ints:
    """Number from 1 the different rows among those of one file that have one content."""
    return _numbered([(unmapped, at)], np.zeros(len(at), np.int64))


def _variants(alike: Ints, number: Ints, log_of: Ints, logs: list[Log]) -> Ints:
    first_rows = np.cumsum([0, *(len(log.grid) for log in logs)])
    files = [
        (
            log.grid.unmapped({role: log.mapping[role] for role in CONTENT_ROLES}),
            alike[log_of == index] - first_rows[index],
        )
        for index, log in enumerate(logs)
    ]
    return _numbered(files, number)


def _numbered(files: list[tuple[list[Field], Ints]], number: Ints) -> Ints:
    """Number the different rows of each content from 1, given each file's unmapped columns and its rows.

    A row counter tells rows apart within a file. It cannot across files, since each export counts anew.
    """
    log_of = np.repeat(np.arange(len(files)), [len(at) for _, at in files])
    others, counters = [], []
    for unmapped, at in files:
        others.append(_cells([field for field in unmapped if not field.profile.is_counter], at))
        counters.append(_cells([field for field in unmapped if field.profile.is_counter], at))
    ranks = {
        name: pd.factorize(pd.concat(texts, ignore_index=True), sort=True)[0]
        for name, texts in (("others", others), ("counter", counters))
    }
    frame = pd.DataFrame({"number": number, "log": log_of, **ranks})
    nth = frame.groupby(["number", "others", "log"])["counter"].rank(method="dense").astype(np.int64)
    frame["row"] = frame["others"] * (nth.max() + 1) + nth
    return frame.groupby("number")["row"].rank(method="dense").to_numpy(np.int64)


def _cells(fields: list[Field], at: Ints) -> pd.Series:
    """The filled cells under their headers as one text, whatever the order of the columns."""
    joined = pd.Series("", index=range(len(at)), dtype="str")
    for field in sorted(fields, key=lambda field: name_key(field.name)):
        cells = pd.Series(field.cells.take(at), dtype="str")
        joined += (f"\x1f{name_key(field.name)}=" + cells).where(cells != "", "")
    return joined
