"""Finds, reads and locks a site's archive, on a disk or in a bucket."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from pathlib import Path

from filelock import FileLock, Timeout

from wearout.flows.archive.commits import finish_commit, read_commit
from wearout.flows.archive.durable import own_files, replace_file, sha256_of
from wearout.flows.archive.manifest import MANIFEST_FILE, Link, Original
from wearout.flows.archive.originals import Originals
from wearout.flows.archive.run import RESTORE, Run, read_run, table_file
from wearout.flows.errors import ArchiveError, BusyError
from wearout.flows.storage.bucket import at_once
from wearout.flows.storage.leases import check_conditional_writes, leased
from wearout.flows.storage.locations import Location, entries, locate, relative_name
from wearout.flows.storage.objects import ObjectPath
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.inputs import Previous

__all__ = ["Archive", "Run", "table_file"]


class Archive:
    def __init__(self, site: Location, folder: str = "archive") -> None:
        self.site, self.root = site, site / folder
        self.head = self.root / "HEAD"
        self.records = self.root / "records"
        self._is_locked = False
        self._seen: tuple[bytes | None, list[Run]] | None = None
        """`HEAD` and the runs of a bucket, as a run that is being made takes them to be."""

    def __str__(self) -> str:
        return str(self.root)

    def __contains__(self, path: Location) -> bool:
        return relative_name(path, self.root) is not None

    @classmethod
    def open(cls, given: str | Location) -> "Archive":
        """Open the archive of a site, or one that has been copied out of its site."""
        path = locate(given)
        if (path / "archive").is_dir():
            return cls(path)
        if (path / "runs").is_dir() or (path / "raw").is_dir():
            return (
                cls(path, "")
                if isinstance(path, ObjectPath)
                else cls(path.resolve().parent, path.resolve().name)
            )
        if (path / "bagit.txt").is_file():
            remedy = 'Name the site. Only "wearout verify", "replay" and "explain" take a bag.'
            raise InputError(str(path), "this is an exported bag, not an archive.", remedy)
        if (path / MANIFEST_FILE).is_file():
            remedy = 'Name the site, or the folder that holds "runs", "raw" and "HEAD".'
            raise InputError(str(path), "this is one run, not an archive.", remedy)
        raise InputError(
            str(path), "there is no archive here.", 'Check the path, or seal a first run with "wearout run".'
        )

    @cached_property
    def work(self) -> Path:
        """A folder on this machine for what is being built."""
        return (
            self.root / ".work"
            if isinstance(self.root, Path)
            else self.root.bucket.scratch / uuid.uuid4().hex
        )

    def has_inputs(self) -> bool:
        """Only a bag can lack them."""
        return True

    def originals(self) -> Originals:
        return Originals(self.root / "raw")

    def original(self, file: Original) -> bytes:
        return self.contents([file])[0]

    def contents(self, files: list[Original]) -> list[bytes]:
        """The bytes of several inputs, each checked against its hash."""
        originals = self.originals()
        # An export that is kept as its difference from another is mostly the larger.
        read = {
            file.sha256: originals.read(file.sha256) for file in sorted(files, key=lambda file: file.bytes)
        }
        return [read[file.sha256] for file in files]

    def location(self, file: Original) -> Location | None:
        """Where a user finds a plain copy of an input. None if it is kept packed."""
        path = self.originals().location(file.sha256)
        return path if path.name == file.sha256 else None

    def has_original(self, sha256: str) -> bool:
        """Tell whether a sealed run read these bytes, and the archive can give them back."""
        try:
            kept = [file for run in self.runs() for file in run.manifest.inputs if file.sha256 == sha256]
            return bool(kept and self.contents(kept[:1]))
        except ArchiveError:
            return False

    def find(self, name: str | None) -> Run:
        """Find a run by its id, or by its period for the latest revision. None finds the latest period."""
        runs = self.runs()
        latest = _latest(runs)
        by_name = {run.link.run_id: run for run in runs} | latest
        if not latest:
            raise InputError(str(self), "it has no run.", 'Seal one with "wearout run".')
        if name is not None and name not in by_name:
            raise InputError(
                str(self),
                f'it has no run "{name}".',
                f'"wearout runs" lists them. The latest is {latest[max(latest)].link.run_id}.',
            )
        return by_name[max(latest) if name is None else name]

    def pinned(self, link: Link) -> Previous:
        """What a run was handed by the earlier one that it has pinned."""
        if (run := read_run(self.root / "runs" / link.run_id)).link != link:
            raise ArchiveError(f"{run.folder / MANIFEST_FILE}: it is not as it was sealed.\n{RESTORE}")
        return run.as_previous()

    def runs(self) -> list[Run]:
        """In the order of sealing."""
        return list(self._seen[1]) if self._seen else self._list_runs()

    def _list_runs(self) -> list[Run]:
        names = [name for name in entries(self.root / "runs") if name.endswith("/") and ".r" in name]
        folders = [self.root / "runs" / name for name in names]
        if isinstance(self.root, Path):
            return _in_order(list(map(read_run, folders)))
        found = dict(zip(folders, at_once(_run_or_error, folders), strict=True))
        runs = _in_order([each for each in found.values() if isinstance(each, Run)])
        for folder, error in found.items():
            if isinstance(error, ArchiveError):
                # A run that is still being copied into place has no manifest yet.
                commit = read_commit(self.root, _next_sequence(runs))
                if not commit or commit.run_id != folder.name:
                    raise error
        return runs

    def latest(self) -> dict[str, Run]:
        """Each period's latest revision, in order of period."""
        return _latest(self.runs())

    def previous(self, period: str) -> Previous | None:
        earlier = [run for name, run in self.latest().items() if name < period]
        return earlier[-1].as_previous() if earlier else None

    def last(self) -> Run | None:
        """The end of the chain. Chaining past a run that has been changed or removed would hide that."""
        head, runs = self._seen or self._look()
        # After a crash HEAD may lag by one run. It is empty until the first.
        lines = [b"", *(_head_line(run.link) for run in runs)][-2:]
        if not (head in lines if head is not None else not runs):
            raise ArchiveError(
                f"{self.head}: it does not match the last run in {self.root / 'runs'}.\n{RESTORE}"
            )
        return runs[-1] if runs else None

    def unlisted_records(self) -> dict[str, str]:
        """The SHA-256 of each record that no manifest lists yet."""
        listed = {name for run in self.runs() for name in run.manifest.records}
        return {
            name: sha256_of(self.records / name) for name in own_files(self.records) if name not in listed
        }

    def advance_head(self) -> None:
        """Make `HEAD` name the last run, if it lags."""
        if not (last := self.last()):
            return
        line = _head_line(last.link)
        if isinstance(self.head, ObjectPath):
            # Another worker may have moved it further, and it must never go back.
            found = self.head.bucket.get(self.head.key)
            if found.content == (_head_line(last.manifest.chain) if last.manifest.chain else b""):
                self.head.bucket.put_if(self.head.key, line, found.etag)
        elif self.head.read_bytes() != line:
            replace_file(self.head, line, drafts=self.work)

    def look_again(self) -> bool:
        """Take in the runs that have been sealed in a bucket since `sealing` began. Tell if there are any."""
        if not self._seen:
            return False
        before, self._seen = self._seen[1], self._look()
        return len(before) != len(self._seen[1])

    def _look(self) -> tuple[bytes | None, list[Run]]:
        """Read `HEAD` and the runs as they were at one moment, though other workers may be sealing."""
        while True:
            head, runs = self._read_head(), self._list_runs()
            if self._read_head() == head:
                return head, runs

    def _read_head(self) -> bytes | None:
        try:
            return self.head.read_bytes()
        except (FileNotFoundError, IsADirectoryError):
            return None

    def sealing(self) -> AbstractContextManager[None]:
        """Keep the runs as they are while a new one is made.

        A disk is locked. A bucket is not: this sees no later run, and the commit fails if there is one.
        """
        return self._as_seen(self.root) if isinstance(self.root, ObjectPath) else self.locked()

    @contextmanager
    def locked(self, wait_seconds: float = 0) -> Iterator[None]:
        """Keep others from the site's settings, records and deliveries. It may be entered again."""
        if self._is_locked:
            yield
            return
        with (
            self._lease(self.root)
            if isinstance(self.root, ObjectPath)
            else self._lock(self.root, wait_seconds)
        ):
            self._is_locked = True
            try:
                yield
            finally:
                self._is_locked = False

    @contextmanager
    def _lock(self, root: Path, wait_seconds: float) -> Iterator[None]:
        """Begin with an empty work folder. The system frees the lock of a process that is killed."""
        lock = FileLock(root.parent / ".wearout.lock")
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
                root.rmdir()  # Only if nothing was ever sealed.
            lock.release()

    @contextmanager
    def _lease(self, root: ObjectPath) -> Iterator[None]:
        check_conditional_writes(root.child(".work/probe"))
        self.work.mkdir(exist_ok=True)
        with leased(root.child(".work/lease")):
            self.look_again()
            yield

    @contextmanager
    def _as_seen(self, root: ObjectPath) -> Iterator[None]:
        """First put in place any run that another worker has committed."""
        check_conditional_writes(root.child(".work/probe"))
        self.work.mkdir(exist_ok=True)
        try:
            self._seen = self._look()
            while commit := read_commit(root, _next_sequence(self.runs())):
                finish_commit(root, commit)
                if not self.look_again():
                    raise ArchiveError(f"{root / 'runs' / commit.run_id}: it is not as committed.\n{RESTORE}")
            yield
        finally:
            self._seen = None
            shutil.rmtree(self.work, ignore_errors=True)


def _run_or_error(folder: Location) -> Run | ArchiveError:
    try:
        return read_run(folder)
    except ArchiveError as error:
        return error


def _in_order(runs: list[Run]) -> list[Run]:
    return sorted(runs, key=lambda run: run.manifest.sequence)


def _next_sequence(runs: list[Run]) -> int:
    return runs[-1].manifest.sequence + 1 if runs else 1


def _latest(runs: list[Run]) -> dict[str, Run]:
    return dict(sorted({run.manifest.period: run for run in runs}.items()))


def _head_line(link: Link) -> bytes:
    return f"{link.run_id} {link.manifest_sha256}\n".encode()
