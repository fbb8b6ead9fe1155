"""Computes a run again from the archive alone, and compares the tables.

The build that sealed a run must give every table again. Another may read logs and fit models otherwise, so
it is held only to the counted figures, from the events as they were sealed.
"""

from dataclasses import dataclass, field

import pandas as pd

from wearout.flows.archive.reopen import inputs_of, reading_of, settings_of, window_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.build import current_build, current_versions
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import STEPS, WRITERS, compute, compute_all, steps_for
from wearout.transforms.runs.compare import differences, no_differences
from wearout.transforms.runs.counted import is_counted
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables


@dataclass
class Replay:
    other_versions: dict[str, tuple[str, str]]
    """Each library that is not the one that sealed the run: then, and now."""
    is_other_build: bool
    tables: list[str] = field(default_factory=list)
    """Those that had to agree."""
    rows: int = 0
    differences: pd.DataFrame = field(default_factory=no_differences)
    """The cells that had to agree, and do not."""
    is_whole: bool = False
    """Every table had to agree, from the inputs on. If not, the rest of these say what else differs."""
    models: pd.DataFrame = field(default_factory=no_differences)
    """The cells of models, advice and other judgements that differ, on the sealed reading."""
    reading: pd.DataFrame = field(default_factory=no_differences)
    """The cells of ingest's tables that differ when the logs are read again."""
    reread: pd.DataFrame = field(default_factory=no_differences)
    """The site's counted figures of the month and its year that differ by this build's reading and rules."""
    unchecked: list[str] = field(default_factory=list)
    """What could not be computed, and why."""


def replay_run(archive: Archive, run: Run) -> Replay:
    manifest, sealed = run.manifest, SealedTables(run)
    versions = changed_versions(manifest.versions, current_versions(window_of(run).timezone))
    if manifest.format_version == 1:  # It named the package, whether or not the rules came from there.
        versions.pop("tzdata", None)
    replay = Replay(versions, manifest.build != current_build())
    if archive.has_inputs() and not replay.is_other_build and not versions:
        again = compute_all(inputs_of(archive, run))
        replay.is_whole, replay.tables = True, [name for name in again if name in sealed]
        replay.differences = differences(sealed, again, replay.tables)
    elif archive.has_inputs():
        inputs = inputs_of(archive, run)
        counted = _count_again(replay, run, inputs)
        _model_again(replay, run, inputs, counted)
        _read_again(replay, run, inputs, counted)
    else:
        inputs = Inputs(settings_of(archive, run), manifest.site, (), manifest.today, manifest.period)
        _count_again(replay, run, inputs)
        replay.unchecked.append("The reading and the models are not checked, since this bag has no inputs.")
    replay.rows = sum(len(sealed[name]) for name in replay.tables)
    return replay


def changed_versions(then: dict[str, str], now: dict[str, str]) -> dict[str, tuple[str, str]]:
    return {name: (then[name], now[name]) for name in then if name in now and then[name] != now[name]}


def _count_again(replay: Replay, run: Run, inputs: Inputs) -> dict[str, pd.DataFrame]:
    sealed, tables = SealedTables(run), reading_of(run)
    for step in steps_for("history"):
        tables |= step.run(tables, window_of(run), inputs)
    names = _comparable(sealed, tables, "history")
    found = differences(sealed, tables, names)
    counts = is_counted(found)
    replay.tables = [name for name in ("kpis", "site_kpis", "pareto") if name in names]
    replay.differences, replay.models = found[counts], found[~counts]
    return tables


def _model_again(replay: Replay, run: Run, inputs: Inputs, counted: Tables) -> None:
    sealed, tables = SealedTables(run), dict(counted)
    later = [step for step in STEPS if step not in steps_for("history")]
    try:
        for step in later:
            tables |= step.run(tables, window_of(run), inputs)
    except InputError as error:
        replay.unchecked.append(f"This build refuses to make the models: {error.place}: {error.cause}")
    names = _comparable(sealed, tables, *(step.name for step in later))
    replay.models = pd.concat([replay.models, differences(sealed, tables, names)], ignore_index=True)


def _read_again(replay: Replay, run: Run, inputs: Inputs, counted: Tables) -> None:
    sealed = SealedTables(run)
    try:
        tables = compute(normalise(inputs, read_logs(inputs)), inputs, steps_for("history"))
    except InputError as error:
        replay.unchecked.append(
            f"This build would not read the logs as they are set up: {error.place}: {error.cause}"
        )
        return
    replay.reading = differences(sealed, tables, _comparable(sealed, tables, "ingest"))
    moved = differences(counted, tables, ["site_kpis"])
    replay.reread = moved[is_counted(moved) & moved["key"].str.endswith(run.manifest.period)]
    if (
        not replay.is_other_build
    ):  # Other libraries may move a fit, but are no reason to read a row otherwise.
        replay.differences = pd.concat([replay.differences, replay.reading], ignore_index=True)
        replay.reading = replay.reread = no_differences()


def _comparable(sealed: Tables, again: Tables, *steps: str) -> list[str]:
    """The public tables of those steps that both have, with the same key."""
    shared = (TABLES[name] for name in again if name in sealed and WRITERS[name] in steps)
    return [
        table.name
        for table in shared
        if table.is_public and all(column.name in sealed[table.name] for column in table.key)
    ]
