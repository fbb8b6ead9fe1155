"""Gathers what a person needs to answer a question: sample rows, and values with their rows and hours."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import HOUR
from wearout.transforms.history.findings import finding_names
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.layout.grid import Grid
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.notes import Doubt, Notes
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.rows.outcome import rough_intervals
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source
from wearout.transforms.tables.schema import Tables

Exhibit = tuple[str, pd.DataFrame]
"""A title and a table."""

_SAMPLE_ROWS, _MOST_VALUES, _MOST_COLUMNS, _CELL_WIDTH = 5, 8, 6, 40
_EVENT_COLUMNS = ["asset", "component", "started_at", "ended_at", "downtime_hours", "description"]


def exhibits(question: Question, inputs: Inputs, readings: list[Reading], tables: Tables) -> list[Exhibit]:
    """`readings` and `tables` are empty where the run stopped before them."""
    doubt = question.doubt
    if doubt.exhibit is not None:
        return [("", doubt.exhibit)]
    if not question.file:
        return list(_of_finding(doubt, tables))
    reading = next((each for each in readings if each.grid.file == question.file), None)
    grid = reading.grid if reading else _grid_of(question.file, inputs)
    return list(_of_file(doubt, grid, reading)) if grid else []


def _grid_of(name: str, inputs: Inputs) -> Grid | None:
    for file in (each for each in inputs.logs if each.name == name):
        for source in (inputs.settings.sources[file.source or 0], Source(path=name)):
            try:
                return to_grid(name, read_sheets(name, file.content, source.encoding), source, Notes())
            except InputError:
                continue
    return None


def _of_file(doubt: Doubt, grid: Grid, reading: Reading | None) -> Iterator[Exhibit]:
    fields = {field.name: field for field in grid.fields}
    named = [name for name in _columns_named(doubt) if name in fields]
    at = np.arange(len(grid))
    if reading and reading.log:
        hours = pd.Series(rough_intervals(reading.rows)[1] / HOUR)
        for name in named:
            is_code = bool(doubt.values) and name in [each.name for each in reading.log.mapping["kind"]]
            cells = reading.rows["code"] if is_code else pd.Series(fields[name].cells, dtype="str")
            if doubt.values and name == doubt.column:
                at = np.flatnonzero(cells.isin(doubt.values))
                yield f'The values of "{name}" in question', _totals(cells.iloc[at], hours.iloc[at])
            elif not doubt.values and not fields[name].profile.is_date and cells.nunique() < len(cells) / 2:
                title = f'"{name}" has {cells.nunique():,} values. The commonest'
                yield title, _totals(cells, hours).head(_MOST_VALUES)
        if doubt.name in ("long_stops", "half_down"):
            at = hours.nlargest(_SAMPLE_ROWS).index.to_numpy()
        roles = ("asset", "start", "end", "duration", "description")
        named += [field.name for role in roles for field in reading.log.mapping[role] if field.name in fields]
    else:
        named += list(fields)
    at = _spread(at)
    rows = {
        name: fields[name].cells.take(at).to_pylist() for name in list(dict.fromkeys(named))[:_MOST_COLUMNS]
    }
    yield "Some of the rows", _shortened(pd.DataFrame({"(row)": grid.row_numbers[at], **rows}))


def _columns_named(doubt: Doubt) -> list[str]:
    values = [
        value for option in doubt.options for key, value in option.edits.items() if key.startswith("columns.")
    ]
    lists: list[Sequence[object]] = [each if isinstance(each, list) else [each] for each in values]
    return list(dict.fromkeys([doubt.column, *(str(name) for names in lists for name in names)]))


def _of_finding(doubt: Doubt, tables: Tables) -> Iterator[Exhibit]:
    if "findings" not in tables:
        return
    events, findings = tables["events"], tables["findings"]
    found = findings[findings["reason"] == doubt.name]
    found = found.assign(name=finding_names(found))
    found = found[found["name"].isin(doubt.values)] if doubt.values else found
    if doubt.name == "suspect_stop":
        shown = events.set_index("event_id").loc[found["name"], _EVENT_COLUMNS].reset_index()
        yield "The stops, longest first", _shortened(shown)
        return
    if doubt.name == "unknown_kinds":
        events = events[events["code"].isin(found["name"])]
        yield "The codes", _totals(events["code"], events["downtime_hours"])
    elif doubt.name == "dormant":
        events = events[events["asset"].isin(found["name"])]
        days = events["started_at"].dt.date.groupby(events["asset"]).agg(first="min", last="max")
        yield "The assets", _totals(events["asset"], events["downtime_hours"]).join(days, on="value")
        return
    elif doubt.name == "similar_names":
        yield "The names", found[["name", "rows", "subject"]].rename(columns={"subject": "may be"})
        return
    elif (found["asset"] != "").any():
        worst = found.iloc[0]
        is_its = by_distinct(events["asset"], name_key) == name_key(worst["asset"])
        events = events[is_its & (events["component"] == worst["component"])]
    failures = events[events["kind"] == "failure"]
    yield "The latest such failures", _shortened(failures[_EVENT_COLUMNS].tail(_SAMPLE_ROWS))


def _totals(values: pd.Series, hours: pd.Series) -> pd.DataFrame:
    groups = hours.groupby(values.rename("value"))
    totals = pd.DataFrame({"rows": groups.size(), "hours": groups.sum(min_count=1).round(1)})
    return totals.sort_values("rows", ascending=False, kind="stable").reset_index()


def _spread(at: Ints) -> Ints:
    return at[np.linspace(0, len(at) - 1, min(len(at), _SAMPLE_ROWS)).astype(np.int64)]


def _shortened(frame: pd.DataFrame) -> pd.DataFrame:
    def short(cell: object) -> object:
        if isinstance(cell, str):
            return " ".join(cell.split())[:_CELL_WIDTH]
        return round(cell, 1) if isinstance(cell, float) else cell

    return frame.map(short)
