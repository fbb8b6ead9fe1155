"""Computes a run again from the archive alone, and compares the tables."""

from dataclasses import dataclass

import pandas as pd

from wearout.flows.archive.reopen import inputs_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.build import current_versions
from wearout.transforms.pipeline import compute_all
from wearout.transforms.runs.compare import differences
from wearout.transforms.tables.catalogue import TABLES


@dataclass(frozen=True)
class Replay:
    tables: list[str]
    rows: int
    differences: pd.DataFrame
    other_versions: dict[str, tuple[str, str]]
    """Each library that is not the one that sealed the run: then, and now."""
    is_of_this_release: bool
    """It has the tables and columns that this release seals."""


def replay_run(archive: Archive, run: Run) -> Replay:
    """Private tables are compared too, as long as this release still seals them in that form."""
    sealed, again = SealedTables(run), compute_all(inputs_of(archive, run))
    shared = (table for table in TABLES.values() if table.is_sealed and table.name in sealed)
    names = [table.name for table in shared if table.is_public or list(sealed[table.name]) == table.names]
    rows = sum(len(sealed[name]) for name in names)
    other_versions = changed_versions(
        run.manifest.versions, current_versions(run.manifest.settings["site"]["timezone"])
    )
    return Replay(names, rows, differences(sealed, again, names), other_versions, sealed.is_current)


def changed_versions(then: dict[str, str], now: dict[str, str]) -> dict[str, tuple[str, str]]:
    return {name: (then[name], now[name]) for name in then if name in now and then[name] != now[name]}
