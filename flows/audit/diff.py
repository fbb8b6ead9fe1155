"""What differs between two runs, and whether data, settings or code made it differ."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from wearout.flows.archive.reopening import inputs_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.audit.replaying import changed_versions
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


def diff(archive: Archive, first: Run, second: Run) -> Diff:
    before, after = SealedTables(first), SealedTables(second)
    names = [
        name
        for name in TABLES
        if TABLES[name].is_public and name != "ledger" and name in before and name in after
    ]
    figures = differences(before, after, names)
    old, new = (_flat(run.manifest.settings) for run in (first, second))
    events = pd.concat([after["events"], before["events"]]).drop_duplicates("event_id")
    rows = changed_rows(before["ledger"], after["ledger"])
    return Diff(
        figures=figures.assign(cause=_causes(archive, first, second, figures) if len(figures) else ""),
        rows=rows.merge(
            events[["event_id", "asset", "started_at", "downtime_hours"]].rename(
                columns={"event_id": "row_id"}
            ),
            "left",
            "row_id",
        ),
        settings={
            key: (old.get(key), new.get(key)) for key in sorted(old | new) if old.get(key) != new.get(key)
        },
        files=first.changed_inputs(second.manifest.inputs),
        versions=changed_versions(first.manifest.versions, second.manifest.versions),
    )


def _causes(archive: Archive, first: Run, second: Run, figures: pd.DataFrame) -> pd.Series:
    """Walks from one run to the other in today's code, changing one thing at a time, and sees what each
    moves.

    The logs and the cut-off are data. What people write about the site is settings. Whatever today's code
    does not reproduce from the same inputs is code.
    """
    old, new = inputs_of(archive, first), inputs_of(archive, second)
    start, end = _attempt(old), _attempt(new)
    if start is None or end is None:
        return pd.Series("unknown", figures.index)
    written = tuple(file for file in old.files if file.role != "log")
    is_readable = all((file.source or 0) < len(old.settings.sources) for file in new.logs)
    halfway = (
        _attempt(replace(new, settings=old.settings, site_name=old.site_name, files=(*written, *new.logs)))
        if is_readable
        else None
    )
    steps: list[tuple[str, Tables, Tables]] = [
        ("code", SealedTables(first), start),
        ("code", end, SealedTables(second)),
    ]
    steps += (
        [("data", start, halfway), ("settings", halfway, end)]
        if halfway
        else [("data and settings", start, end)]
    )

    cells, names = pd.MultiIndex.from_frame(figures[_CELL]), list(figures["table"].unique())
    moved = pd.DataFrame(False, figures.index, ["data", "settings", "data and settings", "code"])
    for cause, one, other in steps:
        step = differences(one, other, names)
        # A row that a step brings in or takes away moves all of its cells.
        whole = step[step["column"] == WHOLE_ROW]
        moved[cause] |= cells.isin(list(zip(*(step[name] for name in _CELL), strict=True)))
        moved[cause] |= cells.droplevel("column").isin(list(zip(whole["table"], whole["key"], strict=True)))
    return moved.dot(moved.columns + ", ").str.rstrip(", ").replace("", "several, each too small")


def _attempt(inputs: Inputs) -> Tables | None:
    try:
        return compute_all(inputs)
    except InputError:
        return None


def _flat(settings: Any, prefix: str = "") -> dict[str, Any]:
    if isinstance(settings, list) and any(isinstance(each, dict) for each in settings):
        return {
            key: value
            for at, each in enumerate(settings, 1)
            for key, value in _flat(each, f"{prefix}[{at}]").items()
        }
    if isinstance(settings, dict):
        return {
            key: value
            for name, each in settings.items()
            for key, value in _flat(each, f"{prefix}.{name}".lstrip(".")).items()
        }
    return {prefix: settings}
