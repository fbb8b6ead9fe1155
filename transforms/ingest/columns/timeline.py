"""What the overlaps of a sample's rows say: whether they are one machine's, and whether they are stops."""

from functools import cached_property

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import DAY
from wearout.transforms.ingest.columns.structure import value_numbers
from wearout.transforms.ingest.columns.time_candidates import side_of
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, names_of
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.ingest.rows.timestamps import Timestamps, spans_between

_SLACK_SECONDS = 60
_FEWEST_ROWS = 20
_MANY = 0.25


class Intervals:
    """The sample's rows from start to end, in seconds on the wall clock. It is empty if a side is missing."""

    def __init__(self, grid: Grid, mapping: Roles) -> None:
        self._sample, self._mapping = grid.sample, mapping

    @cached_property
    def _rows(self) -> pd.DataFrame:
        sides = [self._mapping.get(side, []) for side in ("start", "end")]
        nothing = pd.DataFrame({"start": [], "end": []}, dtype=float)
        if not all(sides):
            return nothing
        try:
            begun, ended = (
                Timestamps(self._sample, [self._sample.field(field.name, "") for field in fields])
                for fields in sides
            )
        except InputError:
            return nothing  # The full reading will say what is wrong.

        def read(order: str) -> tuple[Floats, Floats]:
            return begun.midnights(order) + np.nan_to_num(begun.clock), spans_between(begun, ended, order)[0]

        start, span = min(
            map(read, ("dmy", "mdy")), key=lambda each: (np.isnan(each[0]).sum(), np.nansum(np.abs(each[1])))
        )
        rows = pd.DataFrame({"start": start, "end": start + span})
        return rows[rows["end"] >= rows["start"]].sort_values(["start", "end"])

    @property
    def long_share(self) -> float:
        """The share of the rows that last over a day; 0 where they are too few to tell."""
        rows = self._rows
        return float((rows["end"] - rows["start"] > DAY).mean()) if len(rows) >= _FEWEST_ROWS else 0

    def nested_share(self, asset: list[Field]) -> float:
        return nested_share(self._rows, [value_numbers(field) for field in asset])

    @cached_property
    def are_of_one_machine(self) -> bool:
        """The rows hardly ever overlap, though they are so long that those of several machines would."""
        rows = self._rows
        lengths, gaps = (rows["end"] - rows["start"]).to_numpy(), np.sort(np.diff(rows["start"]))
        if len(rows) < _FEWEST_ROWS:
            return False
        by_chance = np.searchsorted(gaps, lengths - _SLACK_SECONDS).mean() / len(gaps)
        return bool(by_chance * len(rows) >= _FEWEST_ROWS and self.nested_share([]) <= by_chance / 10)


def nested_share(intervals: pd.DataFrame, owners: list[Ints]) -> float:
    """Measure how many rows begin inside an earlier one with the same owners. Copies count once.

    `intervals` has a `start` and an `end`, and is indexed by place in the sample. An owner of -1 is none.
    """
    keys = {f"owner {at}": numbers[intervals.index] for at, numbers in enumerate(owners)} or {"site": 0}
    rows = intervals.assign(**keys).sort_values(["start", "end"])
    rows = rows[(rows[list(keys)] >= 0).all(axis=1)].drop_duplicates()
    if len(rows) < _FEWEST_ROWS:
        return 0
    groups = [rows[name] for name in keys]
    reached = rows.groupby(groups)["end"].cummax().groupby(groups).shift()
    return float((rows["start"] < reached - _SLACK_SECONDS).mean())


def doubt_orders_end(mapping: Roles, intervals: Intervals, notes: Notes) -> list[Field]:
    """Return the end, unless it only closes the order. Ask where it may.

    An order stays open for days while its machine runs, so that the next order begins inside it.
    """
    start, end = mapping["start"], mapping["end"]
    is_order = side_of(end[0]) == "closed" or side_of(start[0]) == "opened" or mapping.get("id")
    if not is_order or intervals.long_share < _MANY:
        return end
    text = Message(
        "Many rows last for days. Does {column} say when the machine ran again, "
        "or when the order was closed?",
        column=quote([end[0].name]),
    )
    options = [
        Option("ran", Message("When the machine ran again"), {"columns.end": names_of(end)}),
        Option("closed", Message("When the order was closed, so no hours are counted"), {"columns.end": []}),
    ]
    is_nested = bool(mapping["asset"]) and intervals.nested_share(mapping["asset"]) >= _MANY
    notes.doubt("open_orders", text, *(options[::-1] if is_nested else options))
    if is_nested:
        notes.withdraw("columns.end")
        notes.guess("columns.end", [], f'orders of one machine overlap up to "{end[0].name}"')
    return [] if is_nested else end
