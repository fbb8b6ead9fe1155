"""Gives each row an id from its content, and finds the rows that repeat another.

The content is the row's mapped values as they were understood. So an id outlasts a new row order, a new
file format and new columns. Rows that differ only in unmapped cells get `-2`, `-3` and so on.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.core.database import connect
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.rows.log import Log
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.ingest.validate.reasons import first_reason
from wearout.transforms.ingest.values.shapes import cell_bytes
from wearout.transforms.settings.names import name_key

_DIGEST = """
    SELECT 'r' || left(md5(concat(
        work_order, '|', asset, '|', component, '|', code, '|', mode, '|', "start", '|', "end", '|',
        duration, '|', cents, '|', unread, '|', description)), 16) AS digest
    FROM content
"""


def identify(rows: pd.DataFrame, logs: list[Log]) -> pd.DataFrame:
    """`row_id`, the `duplicate` reason, and `kept`: the position of the row that stands for this one."""
    keys = {name: by_distinct(rows[name], name_key) for name in ("asset", "component", "code", "mode")}
    row_id, number = _digests(rows, keys)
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
    is_superseded = np.zeros(len(rows), bool)
    if len(logs) > 1:
        kept, is_superseded = _supersede(rows, keys["asset"], kept)
    duplicate = first_reason(identical=is_identical, superseded=is_superseded)
    return pd.DataFrame(
        {"row_id": row_id, "digest": number, "variant": variants, "duplicate": duplicate, "kept": kept}
    )


def _digests(rows: pd.DataFrame, keys: dict[str, pd.Series]) -> tuple[pd.Series, Ints]:
    """Each row's id as text, and as a number."""
    texts = keys | {name: rows[name] for name in ("work_order", "unread")}
    description = pa.array(rows["description"])
    if not pc.all(pc.string_is_ascii(description)).as_py():
        description = pc.utf8_normalize(description, "NFKD")
    numbers = {"duration": rows["duration"], "cents": (100 * rows["cost"]).round()}
    for side in ("start", "end"):
        day, clock, offset = (rows[f"{side}_{part}"] for part in ("day", "clock", "offset"))
        numbers[side] = day.add(clock, fill_value=0) - offset.fillna(0)
    table = pa.table(
        {"description": description}
        | {name: pa.array(values) for name, values in texts.items()}
        | {
            name: pa.array(values, from_pandas=True).cast(pa.int64(), safe=False)
            for name, values in numbers.items()
        }
    )
    with connect() as connection:
        # In batches, since DuckDB gives each to one thread.
        connection.register("content", pa.Table.from_batches(table.to_batches(1 << 16), table.schema))
        digests = connection.sql(_DIGEST).to_arrow_table()["digest"].cast(pa.large_string()).combine_chunks()
    letters = cell_bytes(digests)[1][: 17 * len(rows)].reshape(-1, 17)[:, 1:]
    return pd.Series(digests, dtype="str"), np.frombuffer(bytes.fromhex(letters.tobytes().decode()), "<i8")


def _variants(alike: Ints, number: Ints, log_of: Ints, logs: list[Log]) -> Ints:
    """Numbers the different rows among those with one content, from 1.

    A row counter tells rows apart within a file. It cannot across files, since each export counts anew.
    """
    first_rows = np.cumsum([0, *(len(log.grid) for log in logs)])
    others, counters = [], []
    for index, log in enumerate(logs):
        at = alike[log_of == index] - first_rows[index]
        unmapped = log.unmapped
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


def _supersede(rows: pd.DataFrame, asset: pd.Series, kept: Ints) -> tuple[Ints, Bools]:
    """Rows of one order and asset count only in the last file that has them."""
    orders = pd.DataFrame({"order": rows["work_order"], "asset": asset, "log": rows["log"], "at": kept})
    orders = orders[orders["order"] != ""].sort_values("log", ascending=False, kind="stable")
    latest = orders.groupby(["order", "asset"], sort=False)[["log", "at"]].transform("first")
    old = latest[latest["log"] > orders["log"]]
    is_superseded = np.zeros(len(rows), bool)
    is_superseded[old.index] = True
    is_superseded &= is_superseded[kept]
    kept = kept.copy()
    kept[is_superseded] = latest["at"].reindex(np.flatnonzero(is_superseded)).to_numpy()
    return kept, is_superseded
