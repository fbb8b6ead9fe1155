"""Keeps a folder of parquet files, and a DuckDB database of the same tables, in step with sites' archives."""

import json
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Literal

import duckdb
import pyarrow.parquet as pq

from wearout.flows.archive.database import load_table, swap_in
from wearout.flows.archive.durable import move, replace_file, sha256_of
from wearout.flows.archive.store import Archive
from wearout.flows.audit.query import by_site_name
from wearout.flows.bi.tables import Site, dataset_tables
from wearout.flows.delivery.alerts import alerting
from wearout.flows.delivery.memory import Memory
from wearout.flows.errors import MachineError
from wearout.flows.storage.locations import Location
from wearout.transforms.core.database import connect
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import SETTINGS_FILE

DATABASE_FILE = "dataset.duckdb"
CONTENTS_FILE = "dataset.json"


@dataclass(frozen=True)
class Refresh:
    status: Literal["refreshed", "unchanged"]
    months: dict[str, int]
    """How many sealed months each site has, by its name."""
    notes: list[str]


def keep_dataset(sites: Sequence[Location], out: Location, memories: Sequence[Memory] = ()) -> Refresh:
    """As `refresh_dataset`, for a schedule: a failure is told once to the Apprise URLs."""
    with suppress(MachineError):  # The refresh meets that too, and tells of it.
        _check_own_folder(sites, out)
    with alerting(out, memories) as notes:
        refresh = refresh_dataset(sites, out)
    refresh.notes.extend(notes)
    return refresh


def refresh_dataset(places: Sequence[Location], out: Location) -> Refresh:
    """If a site cannot be read, the data set stays as it was, since a total without it would mislead."""
    archives, notes = _archives(places)
    sites = [Site(name, archive) for name, archive in by_site_name(archives).items()]
    months = {site.name: len(site.in_force) for site in sites}
    sources: dict[str, object] = {
        "wearout": version("wearout"),
        "runs": {
            site.name: {run.link.run_id: run.link.manifest_sha256 for run in site.in_force} for site in sites
        },
    }
    if _is_current(out, sources):
        return Refresh("unchanged", months, notes)
    out.mkdir(parents=True, exist_ok=True)
    # Beside the old files, so that each can be replaced by a rename.
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=out if isinstance(out, Path) else None) as folder:
        files = _build(sites, Path(folder))
        hashes = {file.name: sha256_of(file) for file in files}
        for file in files:
            (swap_in if file.name == DATABASE_FILE else move)(file, out / file.name)
    replace_file(out / CONTENTS_FILE, json.dumps(sources | {"files": hashes}, indent=2).encode() + b"\n")
    return Refresh("refreshed", months, notes)


def _check_own_folder(sites: Sequence[Location], out: Location) -> None:
    if (out / SETTINGS_FILE).is_file() or any(out in Archive(site) for site in sites):
        raise InputError(
            "--out", f"{out} is a site, or in its archive.", "Give the data set a folder of its own."
        )


def _archives(places: Sequence[Location]) -> tuple[list[Archive], list[str]]:
    archives, notes = [], []
    for place in places:
        if (place / SETTINGS_FILE).is_file() and not Archive(place).runs():
            notes.append(f"{place} has no run yet, so it is not in the data set.")
        else:
            archives.append(Archive.open(place))
    if not archives:
        raise InputError("the sites", "none has a run.", 'Seal one with "wearout run".')
    return archives, notes


def _is_current(out: Location, sources: dict[str, object]) -> bool:
    """A refresh that was cut short, or a file that someone has changed, shows in the hashes."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        contents = json.loads((out / CONTENTS_FILE).read_bytes())
        names = [*(f"{name}.parquet" for name in dataset_tables()), DATABASE_FILE]
        return all(contents[key] == value for key, value in sources.items()) and all(
            contents["files"][name] == sha256_of(out / name) for name in names
        )
    return False


def _build(sites: list[Site], folder: Path) -> list[Path]:
    """Only one site's rows of one table are in memory at a time."""
    files = []
    for name, make in dataset_tables().items():
        files.append(folder / f"{name}.parquet")
        rows = make(sites[0])
        with pq.ParquetWriter(files[-1], rows.schema, compression="snappy") as writer:
            for site in sites:
                rows = rows if site is sites[0] else make(site)
                if len(rows):
                    writer.write_table(rows)
    try:
        # The old storage format lets any DuckDB from 1.0 on open the file.
        with connect(folder / DATABASE_FILE, storage_compatibility_version="v1.0.0") as connection:
            connection.execute("BEGIN")
            for file in files:
                load_table(connection, file.stem, file)
            connection.execute("COMMIT; CHECKPOINT")
    except duckdb.Error as error:
        raise MachineError(
            f"{DATABASE_FILE}: it cannot be built: {error}\nFree some space, and try again."
        ) from None
    return [*files, folder / DATABASE_FILE]
