"""Where a site is: a path, or an address such as `s3://bucket/prefix`."""

import glob
import posixpath
import re
import tempfile
from pathlib import Path, PurePath

from wearout.flows.storage.bucket import Bucket
from wearout.flows.storage.objects import ObjectPath
from wearout.transforms.core.errors import InputError

Location = Path | ObjectPath

_ADDRESS = re.compile(r"([a-z][a-z0-9]+):(?:/+|$)([^/]*)(.*)", re.IGNORECASE | re.DOTALL)
_OTHER_STORES = ("s3a", "s3n", "gs", "gcs", "az", "abfs", "abfss", "http", "https")


def locate(given: str | Location) -> Location:
    """It also takes an address that has passed through `Path`, which drops one of the two slashes."""
    if isinstance(given, ObjectPath):
        return given
    found = _ADDRESS.fullmatch(given.as_posix() if isinstance(given, Path) else given)
    if found and found[1].lower() == "s3" and found[2]:
        return ObjectPath(found[2], "", Bucket(found[2])).child(found[3])
    if found and found[1].lower() in ("s3", *_OTHER_STORES):
        remedy = "Give a folder, or s3://BUCKET/PREFIX. AWS_ENDPOINT_URL names a store other than Amazon's."
        raise InputError(f"{found[1]}://{found[2]}{found[3]}", "this is no address that can be used.", remedy)
    return Path(given)


def within(site: Location, name: str) -> Location:
    """A place that a site's settings name: from the site's folder, unless it is absolute or an address."""
    place = locate(name)
    return place if isinstance(place, ObjectPath) else site / name


def local_copy(file: Location) -> Path:
    """For a library that opens files itself. A download lasts as long as the path that it was made from."""
    if isinstance(file, Path):
        return file
    content = file.read_bytes()
    copy = Path(tempfile.mkdtemp(dir=file.bucket.scratch), file.name)
    copy.write_bytes(content)
    return copy


def relative_name(file: Location, folder: Location) -> str | None:
    """The file's path from the folder, with forward slashes. None if it lies outside."""
    if isinstance(file, Path) and isinstance(folder, Path):
        inner, outer = file.resolve(), folder.resolve()
        return inner.relative_to(outer).as_posix() if inner.is_relative_to(outer) else None
    return str(file).removeprefix(f"{folder}/") if str(file).startswith(f"{folder}/") else None


def matching_files(folder: Location, pattern: str) -> list[str]:
    """The files that a shell's pattern matches, or the one of that name, by their paths from `folder`."""
    if (folder / pattern).is_file():
        return [PurePath(pattern).as_posix()]
    if isinstance(folder, ObjectPath) and not Path(pattern).is_absolute():
        return [posixpath.relpath(f"/{each.key}", f"/{folder.key}") for each in folder.glob(pattern)]
    root = folder if isinstance(folder, Path) else Path()
    found = glob.glob(pattern, root_dir=root, recursive=True)  # noqa: PTH207
    return [PurePath(name).as_posix() for name in found if (root / name).is_file()]


def entries(folder: Location) -> list[str]:
    """The names in a folder, sorted. That of a folder ends in `/`."""
    if isinstance(folder, ObjectPath):
        return sorted(folder.entries())
    found = folder.iterdir() if folder.is_dir() else ()
    return sorted(f"{path.name}/" if path.is_dir() else path.name for path in found)


def files_under(folder: Location) -> list[str]:
    """Every file at any depth, by its path from `folder`. Links count as files, and are not followed."""
    if isinstance(folder, ObjectPath):
        return sorted(folder.entries(is_deep=True))
    paths = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def size_of(file: Location) -> int:
    return file.stat().st_size if isinstance(file, Path) else file.size()
