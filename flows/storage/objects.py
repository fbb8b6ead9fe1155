"""The address of an object or a prefix in a bucket, with as much of `Path`'s interface as Wearout uses."""

import posixpath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from errno import ENOENT
from fnmatch import fnmatchcase
from itertools import takewhile
from pathlib import Path, PurePosixPath

from wearout.flows.storage.bucket import Bucket


@dataclass(frozen=True, order=True)
class ObjectPath:
    """Paths that are made from one another share a connection."""

    bucket_name: str
    key: str
    """With no slash at either end."""
    bucket: Bucket = field(compare=False, repr=False)

    def __str__(self) -> str:
        return f"s3://{self.bucket_name}/{self.key}".rstrip("/")

    def __truediv__(self, name: str) -> "ObjectPath | Path":
        """As with `Path`, an absolute name stands for itself. It is then a file of this machine."""
        return Path(name) if Path(name).is_absolute() else self.child(name)

    def child(self, name: str) -> "ObjectPath":
        return ObjectPath(self.bucket_name, posixpath.normpath(f"/{self.key}/{name}").strip("/"), self.bucket)

    @property
    def name(self) -> str:
        return self.key.rpartition("/")[2] or self.bucket_name

    @property
    def parent(self) -> "ObjectPath":
        return self.child("..")

    @property
    def _prefix(self) -> str:
        return f"{self.key}/" if self.key else ""

    def with_name(self, name: str) -> "ObjectPath":
        return self.parent.child(name)

    def resolve(self) -> "ObjectPath":
        return self

    def as_uri(self) -> str:
        return str(self)

    def exists(self) -> bool:
        return self.is_file() or self.is_dir()

    def is_file(self) -> bool:
        try:
            self.size()
        except FileNotFoundError:
            return False
        return True

    def is_dir(self) -> bool:
        return any(self.bucket.keys(self._prefix, is_deep=False))

    def is_symlink(self) -> bool:
        return False

    def size(self) -> int:
        if not self.key:
            raise FileNotFoundError(ENOENT, "No such object", str(self))
        return self.bucket.size(self.key)

    def mkdir(self, parents: bool = False, exist_ok: bool = False) -> None:
        """A bucket has no folders to make."""

    def read_bytes(self) -> bytes:
        return self.bucket.get(self.key).content

    def read_text(self, encoding: str = "utf-8") -> str:
        return self.read_bytes().decode(encoding)

    def write_bytes(self, content: bytes) -> None:
        """An object appears whole or not at all."""
        self.bucket.put(self.key, content)

    def create(self, content: bytes) -> bool:
        """Write it unless it exists. Tell whether it now has this content."""
        return self.bucket.put_if(self.key, content, None) or self.read_bytes() == content

    def unlink(self, missing_ok: bool = False) -> None:
        if self.is_file():  # A bucket with versions would keep a marker even for a key that it never had.
            self.bucket.delete(self.key)
        elif not missing_ok:
            raise FileNotFoundError(ENOENT, "No such object", str(self))

    def entries(self, is_deep: bool = False) -> list[str]:
        """The names under it. Unless `is_deep`, a folder stands for its files, and its name ends in `/`."""
        return [key.removeprefix(self._prefix) for key in self.bucket.keys(self._prefix, is_deep)]

    def glob(self, pattern: str) -> Iterator["ObjectPath"]:
        """Its files only. As in a shell, a wildcard does not match a hidden name."""
        parts = PurePosixPath(pattern).parts
        fixed = list(takewhile(lambda part: not set(part) & set("*?["), parts[:-1]))
        folder, rest = self.child("/".join(fixed)), parts[len(fixed) :]
        for name in folder.entries(is_deep=len(rest) > 1 or "**" in rest):
            if not name.endswith("/") and _matches(name.split("/"), rest):
                yield folder.child(name)


def _matches(names: Sequence[str], patterns: Sequence[str]) -> bool:
    if not names or not patterns:
        return not names and not patterns
    is_hidden = names[0].startswith(".") and not patterns[0].startswith(".")
    if patterns[0] == "**":
        goes_deeper = not is_hidden and (len(names) == len(patterns) == 1 or _matches(names[1:], patterns))
        return goes_deeper or _matches(names, patterns[1:])
    return not is_hidden and fnmatchcase(names[0], patterns[0]) and _matches(names[1:], patterns[1:])
