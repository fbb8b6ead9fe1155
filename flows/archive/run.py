"""One sealed run, whose files are checked against its manifest as they are read."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pydantic import ValidationError

from wearout.flows.archive.durable import read_sealed, sha256_of
from wearout.flows.archive.manifest import FORMAT_VERSION, MANIFEST_FILE, Link, Manifest, Original
from wearout.flows.errors import ArchiveError
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.inputs import CARRIED_TABLES, InputFile, Previous

RESTORE = "Restore the archive from a copy."


def table_file(name: str) -> str:
    """A table's path within its run."""
    return f"tables/{name}.parquet"


@dataclass(frozen=True)
class Run:
    folder: Location
    manifest: Manifest
    link: Link

    @property
    def table_names(self) -> list[str]:
        return [Path(name).stem for name in self.manifest.outputs if name.startswith("tables/")]

    @property
    def documents(self) -> list[str]:
        """The names of the report's files, and then the plan's."""
        names = [name for name in self.manifest.outputs if "/" not in name]
        return sorted(names, key=lambda name: (not name.startswith("report."), name))

    def location(self, name: str = "") -> Location:
        """Where a user finds the run, or one of its files."""
        return self.folder / name

    def manifest_bytes(self) -> bytes:
        return checked(self.folder / MANIFEST_FILE, self.link.manifest_sha256)

    def output(self, name: str) -> bytes:
        """A file of the run, checked against its manifest."""
        return checked(self.folder / name, self.manifest.outputs.get(name))

    def checked_path(self, name: str) -> Path:
        """As `output`, for a reader that opens the file itself. It is on this machine."""
        path, sha256 = self.folder / name, self.manifest.outputs.get(name)
        if not isinstance(path, Path):
            if not (copy := path.bucket.scratch / f"{sha256}{Path(name).suffix}").exists():
                copy.write_bytes(self.output(name))
            return copy
        if not path.is_file() or sha256_of(path) != sha256:
            raise damaged(path)
        return path

    def as_previous(self) -> Previous:
        tables = {name: self.output(table_file(name)) for name in CARRIED_TABLES if name in self.table_names}
        return Previous(self.link.run_id, self.link.manifest_sha256, tables)

    def changed_inputs(self, others: Iterable[Original | InputFile]) -> list[str]:
        """The names of the files that this run and another do not have alike."""
        mine = {(each.name, each.sha256) for each in self.manifest.inputs}
        theirs = {(each.name, each.sha256) for each in others}
        return sorted({name for name, _ in mine ^ theirs})


def checked(path: Location, sha256: str | None) -> bytes:
    try:
        content = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        raise damaged(path) from None
    if hashlib.sha256(content).hexdigest() != sha256:
        raise damaged(path)
    return content


def damaged(path: Location) -> ArchiveError:
    return ArchiveError(f"{path}: it is missing, or not as it was sealed.\n{RESTORE}")


def read_run(folder: Location) -> Run:
    path = folder / MANIFEST_FILE
    try:
        return Run(folder, *_parse_manifest(str(path), read_sealed(path)))
    except (FileNotFoundError, NotADirectoryError, ValidationError, ValueError, KeyError, TypeError):
        raise ArchiveError(f"{path}: it is missing or damaged.\n{RESTORE}") from None


@lru_cache(maxsize=2048)
def _parse_manifest(place: str, content: bytes) -> tuple[Manifest, Link]:
    """A run lists the archive many times. On a disk the bytes are read each time, so a change is seen."""
    if (version := json.loads(content)["format_version"]) > FORMAT_VERSION:
        cause = f"it has format version {version}, and this Wearout reads up to {FORMAT_VERSION}."
        raise InputError(place, cause, "Upgrade Wearout.")
    manifest = Manifest.model_validate_json(content)
    return manifest, Link(run_id=manifest.run_id, manifest_sha256=hashlib.sha256(content).hexdigest())
