"""Writes that a crash cannot leave half done, and the hash that shows that they are whole."""

import hashlib
import os
from pathlib import Path


def replace_file(path: Path, content: bytes, drafts: Path | None = None) -> None:
    """Readers see the old content or the new, never a part.

    A crash may leave a draft, in `drafts` if given.
    """
    draft = (drafts or path.parent) / f".{path.name}.{os.getpid()}.draft"
    draft.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(content)
        move(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def sha256_of(path: Path) -> str:
    with path.open("rb", buffering=0) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hash_files(folder: Path) -> dict[str, str]:
    """The SHA-256 of each file under a folder that is not hidden, by its relative path."""
    return {
        path.relative_to(folder).as_posix(): sha256_of(path)
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.name.startswith(".")
    }


def move(source: Path, target: Path) -> None:
    """One rename of a file or folder, with all of it on the disk first."""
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
