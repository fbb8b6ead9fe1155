"""One file of stops in, its rows as they were logged out: typed, but not yet judged.

A cell that cannot be read leaves a fault beside its value, so that a correction of that one field clears it.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest.columns.dimensions import guess_dimensions
from wearout.transforms.ingest.columns.roles import map_log_columns
from wearout.transforms.ingest.kinds.classification import classify
from wearout.transforms.ingest.kinds.columns import guess_kind_columns
from wearout.transforms.ingest.kinds.projects import plan_projects
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, names_of
from wearout.transforms.ingest.notes import Notes
from wearout.transforms.ingest.rows.blanks import (
    fill_down,
    find_non_events,
    find_undated,
    name_unnamed_assets,
    resolve_ditto_marks,
)
from wearout.transforms.ingest.rows.conventions import Conventions
from wearout.transforms.ingest.rows.date_repairs import repair_dates
from wearout.transforms.ingest.rows.lengths import end_states, limit_long_stops, looks_like_states
from wearout.transforms.ingest.rows.nested import doubt_shared_asset
from wearout.transforms.ingest.rows.times import read_times
from wearout.transforms.ingest.text.names import are_among, as_names
from wearout.transforms.ingest.validate.reasons import first_reason
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import Cells
from wearout.transforms.settings.source import Columns, Source

TEXT_ROLES = {
    "work_order": "id",
    "asset": "asset",
    "component": "component",
    "mode": "mode",
    "code": "kind",
    "description": "description",
}
"""The role from which each column of text comes."""

_LARGEST_COST = 1e16
"""So that its hundredths fit a 64-bit integer."""


@dataclass(frozen=True)
class Log:
    grid: Grid
    """With ditto marks and the blanks that mean "as above" filled in."""
    mapping: Roles
    rows: pd.DataFrame

    @property
    def unused(self) -> list[Field]:
        return self.grid.unmapped(self.mapping)


def read_log(grid: Grid, source: Source, notes: Notes) -> Log:
    grid, has_ditto = resolve_ditto_marks(grid)
    mapping = map_log_columns(grid, source, notes)
    grid, is_filled = fill_down(grid, mapping, source.repairs.fill_down, notes)
    mapping = {role: [grid.field(field.name, role) for field in fields] for role, fields in mapping.items()}

    rows = logged_values(grid, with_every_role(mapping), source, notes)
    rows["read_repair"] = first_reason(
        start_from_fallback=rows.pop("is_from_fallback"),
        asset_from_fallback=_fill_assets(rows, grid, mapping),
        as_above=has_ditto | is_filled,
    )
    repair_dates(rows, grid, mapping, source.repairs, notes)

    is_state_log = looks_like_states(rows, with_every_role(mapping))
    mapping = with_every_role(guess_kind_columns(grid, mapping, source, is_state_log, notes))
    rows["code"] = as_names(_as_digits(grid.joined(mapping["kind"])))
    rows = rows.assign(**classify(grid, mapping, rows["code"], source, is_state_log, notes))
    is_long_project = plan_projects(rows, mapping, source, notes)
    end_states(rows, source, is_state_log, notes)
    rows["unread_cells"] = _unread_cells(rows, grid, mapping)
    rows["skipped"] = find_non_events(rows, mapping)
    rows["is_too_long"] = limit_long_stops(rows, mapping, source, notes) | is_long_project
    if source.columns.asset is None:
        doubt_shared_asset(rows, grid, mapping, notes)
    name_unnamed_assets(rows, mapping, source.repairs, notes)
    rows["is_undated"] = find_undated(rows, mapping, notes)

    if source.columns.groups is None and (groups := guess_dimensions(grid, mapping)):
        mapping["groups"] = groups
        notes.guess("columns.groups", names_of(groups), "their headers, and few values", is_lasting=False)
    return Log(grid, mapping, rows.assign(is_shifted=grid.is_shifted, is_filtered=filtered(grid, source)))


def with_every_role(mapping: Roles) -> Roles:
    return {
        role: mapping.get(role, []) for role in (*Columns.model_fields, "fallback_start", "fallback_asset")
    }


def logged_values(grid: Grid, mapping: Roles, source: Source, notes: Notes) -> pd.DataFrame:
    """Read the mapped cells, and repair nothing."""
    texts = {column: text_values(grid, role, mapping[role]) for column, role in TEXT_ROLES.items()}
    amounts = _amounts_and_times(mapping, Conventions(grid, source, notes))
    return pd.DataFrame({**texts, **amounts, "has_asset_column": bool(mapping["asset"])}, copy=False)


def text_values(grid: Grid, role: str, fields: list[Field]) -> pd.Series:
    cells = grid.joined(fields)
    if role == "description":
        return _without_nulls(cells)
    if role == "id":
        return _without_nulls(_as_digits(cells, may_be_grouped=True))
    return as_names(cells if role == "mode" else _as_digits(cells), is_asset=role == "asset")


def _unread_cells(rows: pd.DataFrame, grid: Grid, mapping: Roles) -> pd.Series:
    """Quote the cells of each row that could not be read. It is null for a row with none."""
    texts = pd.Series(pa.nulls(len(rows), pa.large_string()), dtype="str")
    for role in ("start", "end", "duration", "cost"):
        if (is_faulty := rows[f"{role}_fault"] > 0).any():
            cells = pd.Series(grid.joined(mapping[role] or mapping["end"]), dtype="str")
            texts = texts.mask(is_faulty, (texts + "; " + cells).fillna(cells))
    return texts


def _fill_assets(rows: pd.DataFrame, grid: Grid, mapping: Roles) -> Bools:
    """Give the fallback's name to the rows that have no asset, and tell which those are."""
    if not mapping.get("fallback_asset"):
        return np.zeros(len(rows), bool)
    stand_in = text_values(grid, "asset", mapping["fallback_asset"])
    is_taken = (rows["asset"] == "") & (stand_in != "")
    rows["asset"] = rows["asset"].mask(is_taken, stand_in)
    return is_taken.to_numpy()


def filtered(grid: Grid, source: Source) -> Bools:
    """Rows that `include` or `exclude` leaves out."""
    is_out = np.zeros(len(grid), bool)
    for setting, filters in (("include", source.include), ("exclude", source.exclude)):
        for column, values in filters.items():
            is_out |= are_among(grid.field(column, setting).cells, values) == (setting == "exclude")
    return is_out


def _amounts_and_times(mapping: Roles, conventions: Conventions) -> dict[str, Any]:
    if not mapping["cost"]:
        return read_times(mapping, conventions, []) | {"cost": np.nan, "cost_fault": False}
    costs = [Numbers(field.cells) for field in mapping["cost"]]
    if len(costs) > 1 and not all(field.profile.is_number for field in mapping["cost"]):
        costs = [Numbers(conventions.grid.joined(mapping["cost"]))]  # An amount and its currency.
    times = read_times(mapping, conventions, costs)
    others = [*costs, *(field.profile.durations.numbers for field in mapping["duration"])]
    total, is_faulty = np.full(len(conventions.grid), np.nan), np.zeros(len(conventions.grid), bool)
    for field, numbers in zip(mapping["cost"], costs, strict=False):
        cost = numbers.values(conventions.decimal(field, numbers, others, is_money=True))
        cost = np.where(np.abs(cost) < _LARGEST_COST, cost, np.nan)
        total = np.where(np.isnan(total), cost, total + np.nan_to_num(cost))
        is_faulty = is_faulty | (np.isnan(cost) & ~numbers.is_blank)
    return times | {"cost": total, "cost_fault": is_faulty}


def _as_digits(cells: Cells, may_be_grouped: bool = False) -> Cells:
    """A column of numbers that are names may have been saved as 1001.0, or an order number as 10,000,411."""
    formatted = r"^\d+\.0$" + r"|^\d{1,3}([^\w-]\d{3}){2,}$" * may_be_grouped
    sample = [text for text in cells.slice(0, 200).to_pylist() if text]
    if not sample or not all(re.match(formatted, text) for text in sample):
        return cells
    digits = pc.replace_substring_regex(cells, r"\.0$|\D", "")
    return pc.if_else(pc.match_substring_regex(cells, formatted), digits, cells)


def _without_nulls(cells: Cells) -> pd.Series:
    texts = pd.Series(cells, dtype="str")
    is_null = texts.isin(["NULL", "null", "\\N", "#N/A", "N/A", "-"])
    return texts.mask(is_null, "") if is_null.any() else texts
