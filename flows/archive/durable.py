"""Writes that a crash cannot leave half done, and the hash that shows that they are whole."""

import hashlib
import os
import stat
from contextlib import suppress
from pathlib import Path

from wearout.flows.storage.locations import Location, files_under
from wearout.flows.storage.objects import ObjectPath

_LITTER = {"thumbs.db", "ehthumbs.db", "desktop.ini", ".ds_store", ".directory", ".localized", "icon\r"}
_LITTER_BEGINNINGS = ("~$", "._", ".~lock.")
_LITTER_FOLDERS = {"__MACOSX", "@eaDir", ".AppleDouble"}


def is_litter(name: str) -> bool:
    """Tell whether a path names what a file manager or an office program leaves in a folder that it opens."""
    *folders, file = name.split("/")
    is_known = file.lower() in _LITTER or file.startswith(_LITTER_BEGINNINGS)
    return is_known or not _LITTER_FOLDERS.isdisjoint(folders)


def replace_file(path: Location, content: bytes, drafts: Path | None = None) -> None:
    """Readers see the old content or the new, never a part.

    A crash may leave a draft, in `drafts` if given.
    """
    if isinstance(path, ObjectPath):
        path.write_bytes(content)
        return
    draft = (drafts or path.parent) / f".{path.name}.{os.getpid()}.draft"
    draft.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(content)
        move(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def add_file(path: Location, content: bytes, drafts: Path) -> None:
    """Write a file that is named for its content, unless it is there. It is never to be written again."""
    if isinstance(path, ObjectPath):
        path.create(content)
    elif not path.exists():
        replace_file(path, content, drafts)
        protect(path)


def protect(path: Path) -> None:
    """Make a file read-only, so that a program which opens it does not save over it."""
    with suppress(OSError):  # Some shares have no permissions.
        path.chmod(stat.S_IMODE(path.stat().st_mode) & ~0o222)


def read_sealed(path: Location) -> bytes:
    """Read a small file that is never written again. A bucket is asked for it only once."""
    if isinstance(path, Path):
        return path.read_bytes()
    if path.key not in path.bucket.unchanging:
        path.bucket.unchanging[path.key] = path.read_bytes()
    return path.bucket.unchanging[path.key]


def sha256_of(path: Location) -> str:
    if isinstance(path, ObjectPath):
        return hashlib.sha256(path.read_bytes()).hexdigest()
    with path.open("rb", buffering=0) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def own_files(folder: Location) -> list[str]:
    """The files under a folder that are neither hidden nor litter, by their relative paths."""
    names = files_under(folder)
    return [name for name in names if not name.rpartition("/")[2].startswith(".") and not is_litter(name)]


def move(source: Path, target: Location) -> None:
    """One rename of a file or folder, with all of it on the disk first. Only a file can go to a bucket."""
    if isinstance(target, ObjectPath):
        target.write_bytes(source.read_bytes())
        source.unlink()
        return
    for path in (*(source.rglob("*") if source.is_dir() else ()), source):
        _sync(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    _sync(target.parent)
    _sync(target.parent.parent)


def _sync(path: Path) -> None:
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
