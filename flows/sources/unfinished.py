"""Keeps a run from reading a log that is still being written."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from wearout.flows.errors import UnfinishedError
from wearout.flows.storage.locations import Location

_LATELY_SECONDS = 60
"""A program that keeps a log open, and has not added to it for this long, is not in the middle of a write."""
_PARTIAL_ENDINGS = (".part", ".partial", ".filepart", ".crdownload")
_PARTIAL_SECONDS = 3600


def is_partial(name: str) -> bool:
    """Tell whether a browser or a program that copies has named the file as one that is not whole yet."""
    return name.lower().endswith((*_PARTIAL_ENDINGS, ".tmp"))


@contextmanager
def finished(files: Sequence[Location], quiet_seconds: float = 0) -> Iterator[None]:
    """Raise if a file has a writer, or changes before the block ends.

    A writer on another machine cannot be seen, so a new file can first be watched for `quiet_seconds`.
    An object in a bucket appears only when it is whole.
    """
    paths = [file for file in files if isinstance(file, Path)]
    before, now = {path: _state(path) for path in paths}, time.time()
    recent = {
        path: age for path, (_, written) in before.items() if (age := abs(now - written)) < _LATELY_SECONDS
    }
    for path in paths:
        partials = (_state(path.with_name(path.name + ending))[1] for ending in _PARTIAL_ENDINGS)
        if now - max(partials) < _PARTIAL_SECONDS:
            raise UnfinishedError(path)
    if recent and (held := _open_for_writing(list(recent))):
        raise UnfinishedError(held)
    time.sleep(max([0, *(quiet_seconds - age for age in recent.values())]))
    yield
    for path in paths:
        if _state(path) != before[path]:
            raise UnfinishedError(path)


def _state(path: Path) -> tuple[int, float]:
    try:
        status = path.stat()
    except OSError:
        return -1, 0
    return status.st_size, status.st_mtime


def _open_for_writing(paths: list[Path]) -> Path | None:
    """Only Linux says how a file is open. Windows refuses to read one that its writer has locked."""
    import psutil

    if not psutil.LINUX:
        return None
    by_name = {os.path.realpath(path): path for path in paths}
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            for file in process.open_files():
                if file.path in by_name and file.mode != "r":
                    return by_name[file.path]
    return None
