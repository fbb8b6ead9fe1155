"""Finds what differs between two runs, and whether data, settings or code made it differ."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from wearout.flows.archive.reopen import inputs_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.audit.replay import changed_versions
from wearout.transforms.core.errors import InputError
from wearout.transforms.pipeline import compute_all
from wearout.transforms.runs.compare import WHOLE_ROW, changed_rows, differences
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables

_CELL = ["table", "key", "column"]


@dataclass(frozen=True)
class Diff:
    figures: pd.DataFrame
    """Each cell that differs, with its `cause`."""
    rows: pd.DataFrame
    """The rows of the logs that differ, with the asset and start of those that are events."""
    settings: dict[str, tuple[Any, Any]]
    files: list[str]
    """The inputs that differ."""
    versions: dict[str, tuple[str, str]]


def diff_runs(archive: Archive, first: Run, second: Run) -> Diff:
    before, after = SealedTables(first), SealedTables(second)
    shared = (TABLES[name] for name in TABLES if name in before and name in after)
    names = [table.name for table in shared if table.is_public and table.name != "ledger"]
    figures = differences(before, after, names)
    old, new = (_flatten(run.manifest.settings) for run in (first, second))
    events = pd.concat([after["events"], before["events"]]).drop_duplicates("event_id")
    events = events[["event_id", "asset", "started_at", "downtime_hours"]].rename(
        columns={"event_id": "row_id"}
    )
    return Diff(
        figures=figures.assign(cause=_causes(archive, first, second, figures) if len(figures) else ""),
        rows=changed_rows(before["ledger"], after["ledger"]).merge(events, "left", "row_id"),
        settings={
            key: (old.get(key), new.get(key)) for key in sorted(old | new) if old.get(key) != new.get(key)
        },
        files=first.changed_inputs(second.manifest.inputs),
        versions=changed_versions(_made_with(first), _made_with(second)),
    )


def _made_with(run: Run) -> dict[str, str]:
    return run.manifest.versions | {"wearout": run.manifest.build or run.manifest.versions["wearout"]}


def _causes(archive: Archive, first: Run, second: Run, figures: pd.DataFrame) -> pd.Series:
    """Walk from one run to the other in today's code, changing one thing at a time, and see what moves.

    The logs and the cut-off are data. What people write about the site is settings. Whatever today's code
    does not reproduce from the same inputs is code.
    """
    old, new = inputs_of(archive, first), inputs_of(archive, second)
    start, end = _try_compute(old), _try_compute(new)
    if start is None or end is None:
        return pd.Series("unknown", figures.index)
    written = tuple(file for file in old.files if file.role != "log")
    halfway = None
    if all((file.source or 0) < len(old.settings.sources) for file in new.logs):
        halfway = _try_compute(
            replace(new, settings=old.settings, site_name=old.site_name, files=(*written, *new.logs))
        )
    steps: list[tuple[str, Tables, Tables]] = [
        ("code", SealedTables(first), start),
        ("code", end, SealedTables(second)),
    ]
    if halfway:
        steps += [("data", start, halfway), ("settings", halfway, end)]
    else:
        steps.append(("data and settings", start, end))

    cells, names = pd.MultiIndex.from_frame(figures[_CELL]), list(figures["table"].unique())
    moved = pd.DataFrame(False, figures.index, ["data", "settings", "data and settings", "code"])
    for cause, one, other in steps:
        step = differences(one, other, names)
        # A row that a step brings in or takes away moves all of its cells.
        whole = step[step["column"] == WHOLE_ROW]
        moved[cause] |= cells.isin(list(zip(*(step[name] for name in _CELL), strict=True)))
        moved[cause] |= cells.droplevel("column").isin(list(zip(whole["table"], whole["key"], strict=True)))
    # A product of booleans and texts joins the names of the true columns, without a loop over cells.
    return moved.dot(moved.columns + ", ").str.rstrip(", ").replace("", "several, each too small")


def _try_compute(inputs: Inputs) -> Tables | None:
    try:
        return compute_all(inputs)
    except InputError:
        return None


def _flatten(settings: Any, prefix: str = "") -> dict[str, Any]:
    """Nested settings by their dotted keys, such as `sources[1].path`."""
    if isinstance(settings, list) and any(isinstance(each, dict) for each in settings):
        parts = {f"{prefix}[{number}]": each for number, each in enumerate(settings, 1)}
    elif isinstance(settings, dict):
        parts = {f"{prefix}.{name}".lstrip("."): each for name, each in settings.items()}
    else:
        return {prefix: settings}
    return {key: value for name, part in parts.items() for key, value in _flatten(part, name).items()}
