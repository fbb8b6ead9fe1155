"""Finds, reads and locks a site's archive."""

import hashlib
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import ValidationError

from wearout.flows.archive.durable import hash_files, replace_file, sha256_of
from wearout.flows.archive.manifest import FORMAT_VERSION, MANIFEST_FILE, Link, Manifest, Original
from wearout.flows.errors import ArchiveError, BusyError
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.inputs import CARRIED_TABLES, InputFile, Previous

_RESTORE = "Restore the archive from a copy."


def table_file(name: str) -> str:
    """A table's path within its run."""
    return f"tables/{name}.parquet"


@dataclass(frozen=True)
class Run:
    folder: Path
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

    def location(self, name: str = "") -> Path:
        """Where a user finds the run, or one of its files."""
        return self.folder / name

    def manifest_bytes(self) -> bytes:
        return _checked(self.folder / MANIFEST_FILE, self.link.manifest_sha256)

    def output(self, name: str) -> bytes:
        """A file of the run, checked against its manifest."""
        return _checked(self.folder / name, self.manifest.outputs.get(name))

    def checked_path(self, name: str) -> Path:
        """As `output`, for a reader that opens the file itself."""
        path = self.folder / name
        if not path.is_file() or sha256_of(path) != self.manifest.outputs.get(name):
            raise _damaged(path)
        return path

    def as_previous(self) -> Previous:
        tables = {name: self.output(table_file(name)) for name in CARRIED_TABLES if name in self.table_names}
        return Previous(self.link.run_id, self.link.manifest_sha256, tables)

    def changed_inputs(self, others: Iterable[Original | InputFile]) -> list[str]:
        """The names of the files that this run and another do not have alike."""
        mine = {(each.name, each.sha256) for each in self.manifest.inputs}
        theirs = {(each.name, each.sha256) for each in others}
        return sorted({name for name, _ in mine ^ theirs})


class Archive:
    def __init__(self, site: Path, folder: str = "archive") -> None:
        self.site, self.root = site, site / folder
        self.head = self.root / "HEAD"
        self.records = self.root / "records"
        self.work = self.root / ".work"

    def __str__(self) -> str:
        return str(self.root)

    def __contains__(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.root.resolve())

    @classmethod
    def open(cls, path: Path) -> "Archive":
        """Open the archive of a site, or one that has been copied out of its site."""
        if (path / "archive").is_dir():
            return cls(path)
        if (path / "runs").is_dir() or (path / "raw").is_dir():
            return cls(path.resolve().parent, path.resolve().name)
        if (path / "bagit.txt").is_file():
            remedy = f'Check it with any BagIt tool, such as "python -m bagit --validate {path}".'
            raise InputError(str(path), "this is an exported bag, not an archive.", remedy)
        if (path / MANIFEST_FILE).is_file():
            remedy = 'Name the site, or the folder that holds "runs", "raw" and "HEAD".'
            raise InputError(str(path), "this is one run, not an archive.", remedy)
        raise InputError(
            str(path), "there is no archive here.", 'Check the path, or seal a first run with "wearout run".'
        )

    def original(self, file: Original) -> bytes:
        return _checked(self.raw(file.sha256), file.sha256)

    def location(self, file: Original) -> Path:
        """Where a user finds the copy of an input."""
        return self.raw(file.sha256)

    def find(self, name: str | None) -> Run:
        """Find a run by its id, or by its period for the latest revision. None finds the latest period."""
        runs = self.runs()
        latest = _latest(runs)
        by_name = {run.link.run_id: run for run in runs} | latest
        if not latest:
            raise InputError(str(self.root), "it has no run.", 'Seal one with "wearout run".')
        if name is not None and name not in by_name:
            raise InputError(
                str(self.root),
                f'it has no run "{name}".',
                f'"wearout runs" lists them. The latest is {latest[max(latest)].link.run_id}.',
            )
        return by_name[max(latest) if name is None else name]

    def linked(self, link: Link) -> Run:
        """The run that another has pinned."""
        if (run := read_run(self.root / "runs" / link.run_id)).link != link:
            raise ArchiveError(f"{run.folder / MANIFEST_FILE}: it is not as it was sealed.\n{_RESTORE}")
        return run

    def raw(self, sha256: str) -> Path:
        return self.root / "raw" / sha256

    def runs(self) -> list[Run]:
        """In the order of sealing."""
        folders = [folder for folder in (self.root / "runs").glob("*.r*") if folder.is_dir()]
        return sorted(map(read_run, folders), key=lambda run: run.manifest.sequence)

    def latest(self) -> dict[str, Run]:
        """Each period's latest revision, in order of period."""
        return _latest(self.runs())

    def previous(self, period: str) -> Previous | None:
        earlier = [run for name, run in self.latest().items() if name < period]
        return earlier[-1].as_previous() if earlier else None

    def last(self) -> Run | None:
        """The end of the chain. Chaining past a run that has been changed or removed would hide that."""
        runs, head = self.runs(), self.head
        # After a crash HEAD may lag by one run. It is empty until the first.
        lines = [b"", *(_head_line(run.link) for run in runs)][-2:]
        is_intact = head.read_bytes() in lines if head.is_file() else not runs
        if not is_intact:
            raise ArchiveError(f"{head}: it does not match the last run in {self.root / 'runs'}.\n{_RESTORE}")
        return runs[-1] if runs else None

    def unlisted_records(self) -> dict[str, str]:
        """The SHA-256 of each record that no manifest lists yet."""
        listed = {name for run in self.runs() for name in run.manifest.records}
        return {name: sha256 for name, sha256 in hash_files(self.records).items() if name not in listed}

    def advance_head(self) -> None:
        """Make `HEAD` name the last run, if it lags."""
        if (last := self.last()) and self.head.read_bytes() != _head_line(last.link):
            replace_file(self.head, _head_line(last.link), drafts=self.work)

    @contextmanager
    def locked(self, wait_seconds: float = 0) -> Iterator[None]:
        """Hold the site, with an empty work folder. The system frees the lock of a process that is killed."""
        lock = FileLock(self.site / ".wearout.lock")
        try:
            lock.acquire(timeout=wait_seconds)
        except Timeout:
            raise BusyError(
                f"{self.site}: another run is using this site.\nTry again when it has finished."
            ) from None
        try:
            shutil.rmtree(self.work, ignore_errors=True)
            self.work.mkdir(parents=True)
            yield
        finally:
            shutil.rmtree(self.work, ignore_errors=True)
            with suppress(OSError):
                self.root.rmdir()  # Only if nothing was ever sealed.
            lock.release()


def _latest(runs: list[Run]) -> dict[str, Run]:
    return dict(sorted({run.manifest.period: run for run in runs}.items()))


def _checked(path: Path, sha256: str | None) -> bytes:
    if not path.is_file() or hashlib.sha256(content := path.read_bytes()).hexdigest() != sha256:
        raise _damaged(path)
    return content


def _damaged(path: Path) -> ArchiveError:
    return ArchiveError(f"{path}: it is missing, or not as it was sealed.\n{_RESTORE}")


def _head_line(link: Link) -> bytes:
    return f"{link.run_id} {link.manifest_sha256}\n".encode()


def read_run(folder: Path) -> Run:
    path = folder / MANIFEST_FILE
    try:
        return _parse_run(folder, path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError, ValueError, KeyError, TypeError):
        raise ArchiveError(f"{path}: it is missing or damaged.\n{_RESTORE}") from None


@lru_cache(maxsize=2048)
def _parse_run(folder: Path, content: bytes) -> Run:
    """A run lists the archive many times. The bytes are read each time, so a change is always seen."""
    if (version := json.loads(content)["format_version"]) > FORMAT_VERSION:
        cause = f"it has format version {version}, and this Wearout reads up to {FORMAT_VERSION}."
        raise InputError(str(folder / MANIFEST_FILE), cause, "Upgrade Wearout.")
    manifest = Manifest.model_validate_json(content)
    link = Link(run_id=manifest.run_id, manifest_sha256=hashlib.sha256(content).hexdigest())
    return Run(folder, manifest, link)
