"""One file of stops in, its rows as they were logged out: typed, but not yet judged.

A cell that cannot be read leaves a fault beside its value, so that a correction of that one field clears it.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest.columns.roles import map_columns
from wearout.transforms.ingest.kinds.classification import kinds_of
from wearout.transforms.ingest.layout.grid import Field, Grid, Guess, Roles
from wearout.transforms.ingest.rows.conventions import Conventions
from wearout.transforms.ingest.rows.times import read_times
from wearout.transforms.ingest.text.names import as_names, by_distinct
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import Cells
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

_LARGEST_COST = 1e16
"""So that its hundredths fit a 64-bit integer."""


@dataclass(frozen=True)
class Log:
    grid: Grid
    mapping: Roles
    rows: pd.DataFrame

    @property
    def unmapped(self) -> list[Field]:
        return self.grid.unmapped(self.mapping)


def read_log(grid: Grid, source: Source, guesses: list[Guess]) -> Log:
    mapping = map_columns(grid, source.columns, guesses)
    text = {role: grid.joined(fields) for role, fields in mapping.items() if role not in ("start", "end")}
    text |= {role: _as_digits(text[role], role == "id") for role in ("id", "asset", "component", "kind")}
    rows = pd.DataFrame(
        {
            "work_order": _without_nulls(text["id"]),
            "asset": as_names(text["asset"], is_asset=True),
            "component": as_names(text["component"]),
            "mode": as_names(text["mode"]),
            "code": as_names(text["kind"]),
            "description": _without_nulls(text["description"]),
            **_amounts_and_times(mapping, Conventions(grid, source, guesses)),
            "has_asset_column": bool(mapping["asset"]),
            "is_shifted": grid.is_shifted,
            "is_filtered": filtered(grid, source),
        },
        copy=False,
    )
    rows["kind"] = "failure"
    if mapping["kind"]:
        position, codes = pd.factorize(rows["code"])
        kinds = kinds_of(list(codes), mapping["kind"][0], source.kinds, guesses)
        rows["kind"] = pd.array([kind or "" for kind in kinds], "str").take(position)
    return Log(grid, mapping, rows)


def filtered(grid: Grid, source: Source) -> Bools:
    """Rows that `include` or `exclude` leaves out."""
    is_out = np.zeros(len(grid), bool)
    for setting, filters in (("include", source.include), ("exclude", source.exclude)):
        for column, values in filters.items():
            keys = by_distinct(grid.field(column, setting).cells, name_key)
            is_out |= keys.isin([name_key(value) for value in values]).to_numpy() == (setting == "exclude")
    return is_out


def _amounts_and_times(mapping: Roles, conventions: Conventions) -> dict[str, Any]:
    if not mapping["cost"]:
        return read_times(mapping, conventions, []) | {"cost": np.nan, "cost_fault": False}
    costs = Numbers(conventions.grid.joined(mapping["cost"]))
    times = read_times(mapping, conventions, [costs])
    others = [field.profile.durations.numbers for field in mapping["duration"]]
    cost = costs.values(conventions.decimal(mapping["cost"][0], costs, others))
    cost = np.where(np.abs(cost) < _LARGEST_COST, cost, np.nan)
    return times | {"cost": cost, "cost_fault": np.isnan(cost) & ~costs.is_blank}


def _as_digits(cells: Cells, may_be_grouped: bool) -> Cells:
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
