"""Computes a run again from the archive alone, and compares the tables."""

from dataclasses import dataclass

import pandas as pd

from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.sealing import versions
from wearout.reports.subject import Subject
from wearout.transforms.comparing import differences
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.window import Window
from wearout.transforms.inputs import InputFile, Inputs
from wearout.transforms.pipeline import compute
from wearout.transforms.site.settings import parse_settings
from wearout.transforms.tables.catalogue import TABLES


@dataclass(frozen=True)
class Replay:
    tables: list[str]
    rows: int
    differences: pd.DataFrame
    other_versions: dict[str, tuple[str, str]]
    """Each library that is not the one that sealed the run: then, and now."""


def inputs_of(archive: Archive, run: Run) -> Inputs:
    """Each file is checked against its hash."""
    manifest = run.manifest
    files = tuple(
        InputFile(each.role, each.name, archive.original(each), each.source) for each in manifest.inputs
    )
    settings = parse_settings(next(file.content for file in files if file.role == "settings"))
    previous = archive.linked(manifest.previous).as_previous() if manifest.previous else None
    return Inputs(settings, manifest.site, files, manifest.today, manifest.period, previous)


def recompute(inputs: Inputs) -> dict[str, pd.DataFrame]:
    return compute(normalise(inputs, read_logs(inputs)), inputs)


def subject_of(archive: Archive, run: Run) -> Subject:
    """For a summary of a sealed run. An older release's may lack what that reads, and is computed again."""
    manifest, sealed = run.manifest, SealedTables(run)
    settings = parse_settings(
        archive.original(next(each for each in manifest.inputs if each.role == "settings"))
    )
    start, cutoff = int(manifest.observed_from.timestamp()), int(manifest.cutoff.timestamp())
    window = Window(manifest.period, settings.site.timezone, start, cutoff, manifest.provisional)
    tables = sealed if sealed.is_current else recompute(inputs_of(archive, run))
    return Subject(manifest.site, settings, window, tables, manifest.revision)


def replay(archive: Archive, run: Run) -> Replay:
    """Private tables are compared too, as long as this release still makes them in that form."""
    sealed, again = SealedTables(run), recompute(inputs_of(archive, run))
    names = [
        name
        for name in TABLES
        if name in sealed and (TABLES[name].is_public or list(sealed[name]) == TABLES[name].names)
    ]
    rows = sum(len(sealed[name]) for name in names)
    return Replay(
        names, rows, differences(sealed, again, names), changed_versions(run.manifest.versions, versions())
    )


def changed_versions(then: dict[str, str], now: dict[str, str]) -> dict[str, tuple[str, str]]:
    return {name: (then[name], now[name]) for name in then if name in now and then[name] != now[name]}
