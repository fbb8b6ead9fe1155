"""Decides what ditto marks and blank cells mean, and which rows hold no event at all."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.structure import value_numbers
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles
from wearout.transforms.ingest.notes import Message, Notes, Option, as_it_is, quote
from wearout.transforms.ingest.rows.timestamps import UNREADABLE
from wearout.transforms.ingest.validate.reasons import first_reason
from wearout.transforms.ingest.values.shapes import Cells, are_filled, cell_bytes, to_cells
from wearout.transforms.settings.source import Repairs

_DITTO_MARKS = ('"', '""', "''", "\u201d", "\u201c", "\u3003", '-"-', "-//-")
_LONGEST_DITTO = 24
_MANY = 0.05
"""Fewer rows with no asset than this share are slips, and are rejected."""
_MOST_UNDATED = 0.25
_ABOVE = Message("The machine that is named above them")
_SITE = Message("The site as a whole")


def resolve_ditto_marks(grid: Grid) -> tuple[Grid, Bools]:
    """Replace each cell such as " or "idem" with the value above, and tell which rows have one."""
    words = sorted(vocabulary.written("ditto"))
    marks = to_cells(
        [
            *_DITTO_MARKS,
            *(change(word) for word in words for change in (str.lower, str.upper, str.capitalize)),
        ]
    )
    changed, has_ditto = {}, np.zeros(len(grid), bool)
    for field in grid.fields:
        # Long cells, and those that begin with a digit, need not be looked up.
        edges, data = cell_bytes(field.cells)
        first = data.take(edges[:-1], mode="clip")
        at = np.flatnonzero(
            (np.diff(edges) <= _LONGEST_DITTO) & np.isin(first, list(set(_first_bytes(marks))), kind="table")
        )
        at = at[pc.is_in(field.cells.take(at), marks).to_numpy(zero_copy_only=False)]
        # A word that is in every row, or in the first, is a value.
        if len(at) and at[0] > 0:
            is_ditto = np.zeros(len(grid), bool)
            is_ditto[at] = True
            changed[field.name] = _from_above(field.cells, is_ditto)
            has_ditto |= is_ditto
    return grid.with_cells(changed), has_ditto


def _first_bytes(cells: Cells) -> list[int]:
    edges, data = cell_bytes(cells)
    return data[edges[:-1]].tolist()


def fill_down(
    grid: Grid, mapping: Roles, written: tuple[str, ...] | None, notes: Notes
) -> tuple[Grid, Bools]:
    """Fill the blanks of the columns that give a date or a machine only once, above its rows."""
    if written is None:
        fields = _guess_fill_down(grid, mapping, notes)
    else:
        fields = [grid.field(name, "repairs.fill_down") for name in written]
    is_filled = np.zeros(len(grid), bool)
    if not fields:
        return grid, is_filled
    # A row with one cell is a subtotal or a remark.
    others = [are_filled(field.cells) for field in grid.fields if field not in fields]
    has_content = np.sum(others, axis=0) >= min(2, len(others))
    changed = {}
    for field in fields:
        is_blank = ~are_filled(field.cells) & has_content
        changed[field.name] = _from_above(field.cells, is_blank)
        is_filled |= is_blank & are_filled(changed[field.name])
    return grid.with_cells(changed), is_filled


def _guess_fill_down(grid: Grid, mapping: Roles, notes: Notes) -> list[Field]:
    dates = mapping.get("start", [])[:1] if not mapping.get("fallback_start") else []
    assets = mapping["asset"] if not mapping.get("fallback_asset") else []
    dates = [
        field
        for field in dates
        if _heads_its_rows(field) and not field.profile.has_time_of_day and _rises_or_falls(field)
    ]
    assets = [field for field in assets if _heads_its_rows(field)]
    if fields := dates + assets:
        notes.guess(
            "repairs.fill_down", [field.name for field in fields], "each value stands once, above blanks"
        )
    if assets:
        notes.doubt(
            "blank_asset",
            _blank_asset_question(assets[0]),
            Option("above", _ABOVE, {"repairs.fill_down": [field.name for field in fields]}),
            Option(
                "site",
                _SITE,
                {"repairs.fill_down": [field.name for field in dates], "repairs.unnamed_asset": True},
            ),
        )
    return fields


def _heads_its_rows(field: Field) -> bool:
    """Tell whether the column begins filled, has many blanks, and seldom gives a value twice running."""
    if field.profile.filled_share > 0.8:
        return False
    numbers = value_numbers(field)
    given = numbers[numbers >= 0]
    between = numbers[: np.flatnonzero(numbers >= 0).max(initial=0)]
    has_gaps = len(given) == 1 or (between < 0).mean() > 0.15
    return bool(numbers[0] >= 0 and has_gaps and (np.diff(given) == 0).sum() <= 0.1 * len(given))


def _rises_or_falls(field: Field) -> bool:
    for order in ("dmy", "mdy"):
        days = field.profile.dates.midnights(order)
        steps = np.diff(days[~np.isnan(days)])
        if len(steps) and max((steps >= 0).mean(), (steps <= 0).mean()) >= 0.9:
            return True
    return False


def _from_above(cells: Cells, is_replaced: Bools) -> Cells:
    at = np.arange(len(cells))
    last_value = np.maximum.accumulate(np.where(are_filled(cells) & ~is_replaced, at, -1))
    return cells.take(np.where(is_replaced & (last_value >= 0), last_value, at))


def _blank_asset_question(field: Field) -> Message:
    return Message("Many rows have nothing in {column}. Whose are they?", column=quote([field.name]))


def name_unnamed_assets(rows: pd.DataFrame, mapping: Roles, repairs: Repairs, notes: Notes) -> None:
    """Let the rows with no asset count under the site's name, where they are too many to be slips."""
    if not mapping["asset"] or repairs.unnamed_asset is False:
        return
    is_unnamed = (
        (rows["asset"] == "") & rows["skipped"].isna() & (rows["kind"] != "ignore") & ~rows["is_cancelled"]
    )
    if repairs.unnamed_asset is None:
        if is_unnamed.sum() < 3 or is_unnamed.mean() <= _MANY / 2:
            return
        notes.guess("repairs.unnamed_asset", True, f"{is_unnamed.sum():,} rows name no asset")
        field = mapping["asset"][0]
        notes.doubt(
            "blank_asset",
            _blank_asset_question(field),
            Option("site", _SITE, {"repairs.unnamed_asset": True}),
            Option("left_out", Message("They are to be left out"), {f"exclude.{field.name}": [""]}),
        )
    rows["has_asset_column"] = False


def find_undated(rows: pd.DataFrame, mapping: Roles, notes: Notes) -> Bools:
    """Ask about the rows with no date at all, where they are many but the log is still usable.

    They are rejected. The guard against rejections leaves out those that this returns, since it has asked.
    """
    is_undated = (
        rows["start_day"].isna() & rows["end_day"].isna() & (rows["unread"] == "") & rows["skipped"].isna()
    )
    is_undated = (is_undated & (rows["kind"] != "ignore") & ~rows["is_cancelled"]).to_numpy()
    if is_undated.sum() < 3 or not _MANY / 2 < is_undated.mean() <= _MOST_UNDATED or not mapping["start"]:
        return np.zeros(len(rows), bool)
    date = mapping["start"][0].name
    notes.doubt(
        "undated",
        Message(
            "Some rows have no date in {column}, and so are not counted. Rows like it: {rows}.",
            column=quote([date]),
            rows=int(is_undated.sum()),
        ),
        as_it_is("undated"),
        Option("above", Message("They have the date above them"), {"repairs.fill_down": [date]}),
        is_always_asked=bool(is_undated.mean() > _MANY),
    )
    return is_undated


def find_non_events(rows: pd.DataFrame, mapping: Roles) -> pd.Categorical:
    """Give the ledger's reason to each row that records nothing: a form's empty row, a sum or a remark."""
    has_day = rows["start_day"].notna() | rows["end_day"].notna()
    has_asset = rows["asset"] != ""
    has_amount = (rows["duration"] > 0) | (rows["cost"].abs() > 0) | rows["duration_fault"]
    has_clock = (rows["start_clock"] > 0) | (rows["end_clock"] > 0)
    if (has_day & (has_clock | has_amount)).all():
        return first_reason(template=np.zeros(len(rows), bool))
    told = ["mode", "description", "component", "work_order"]
    has_text = pd.concat([~rows[name].isin(["", "0"]) for name in told], axis=1).any(axis=1)
    is_undated = ~has_day & (rows["start_fault"] <= UNREADABLE) & ~has_clock
    is_no_ones = is_undated & ~has_asset & bool(mapping["asset"])
    is_bare = ~has_amount & ~has_clock & ~has_text
    # A row for a day or a machine with no stop is only known to be one where the other rows have more.
    have_others_more = has_text[has_amount | has_clock].mean() >= 0.8
    is_quiet_day = is_bare & have_others_more & (rows["code"] == "") & ~(rows["end_day"] > rows["start_day"])
    return first_reason(
        total=is_no_ones & has_amount & ~has_text,
        caption=is_no_ones & ~has_amount & (has_text | (rows["unread"].str.count(r"\pL") > 2)),
        template=is_bare
        & ((is_undated & ((rows["unread"] == "") | ~has_asset)) | (~has_asset & bool(mapping["asset"])))
        | is_quiet_day,
    )
