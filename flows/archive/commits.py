"""Seals a run in a bucket, which has neither a rename nor a lock.

The whole run is first staged as one object. The commit is a conditional write of `commits/<sequence>`, which
only one worker can make. Only then are the files copied to `runs/`, the manifest last, by the winner or by
whoever comes next. So a run's folder never holds a file of a loser, and no sealed key is written twice.
"""

import io
import uuid
import zipfile
from contextlib import suppress
from pathlib import Path

from pydantic import Field, ValidationError

from wearout.flows.archive.manifest import MANIFEST_FILE, Link
from wearout.flows.archive.run import RESTORE, damaged
from wearout.flows.errors import ArchiveError, FlowError, LostRaceError
from wearout.flows.storage.bucket import at_once
from wearout.flows.storage.locations import Location, files_under
from wearout.flows.storage.objects import ObjectPath
from wearout.transforms.core.errors import InputError


class Commit(Link):
    staged: str = Field(pattern=r"^[0-9a-f]{32}$")
    """Names the staged copy. It also tells apart two workers whose manifests are alike to the byte."""

    @property
    def link(self) -> Link:
        return Link(run_id=self.run_id, manifest_sha256=self.manifest_sha256)


def commit_file(sequence: int) -> str:
    return f"commits/{sequence:06}.json"


def read_commit(root: Location, sequence: int) -> Commit | None:
    path = root / commit_file(sequence)
    try:
        return Commit.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValidationError:
        raise damaged(path) from None


def commit_run(root: ObjectPath, draft: Path, sequence: int, link: Link) -> None:
    """Raise `LostRaceError` if another worker has taken this place in the chain."""
    commit = Commit(**link.model_dump(), staged=uuid.uuid4().hex)
    files = {name: (draft / name).read_bytes() for name in files_under(draft)}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as pack:
        for name, content in files.items():
            pack.writestr(name, content)
    _staged(root, commit).write_bytes(packed.getvalue())
    if not root.child(commit_file(sequence)).create(commit.model_dump_json(indent=2).encode() + b"\n"):
        _discard(root, commit)
        raise LostRaceError(f"{root}: other workers keep sealing runs first.\nTry again.")
    _publish(root, commit, files)


def finish_commit(root: ObjectPath, commit: Commit) -> None:
    """Copy a committed run into place, for a worker that was killed or is still at it."""
    try:
        with zipfile.ZipFile(io.BytesIO(_staged(root, commit).read_bytes())) as pack:
            files = {name: pack.read(name) for name in pack.namelist()}
    except (FileNotFoundError, zipfile.BadZipFile):
        if (folder := root.child(f"runs/{commit.run_id}")).child(MANIFEST_FILE).is_file():
            return  # Its own worker has just finished.
        raise ArchiveError(f"{folder}: it was committed, but it is missing.\n{RESTORE}") from None
    _publish(root, commit, files)


def is_staged(root: Location, commit: Commit) -> bool:
    return (root / f".work/{commit.staged}.zip").is_file()


def _publish(root: ObjectPath, commit: Commit, files: dict[str, bytes]) -> None:
    def copy(name: str) -> None:
        if not (path := root.child(f"runs/{commit.run_id}/{name}")).create(files[name]):
            raise damaged(path)

    at_once(copy, sorted(files.keys() - {MANIFEST_FILE}))
    copy(MANIFEST_FILE)
    _discard(root, commit)


def _staged(root: ObjectPath, commit: Commit) -> ObjectPath:
    return root.child(f".work/{commit.staged}.zip")


def _discard(root: ObjectPath, commit: Commit) -> None:
    """A worker may have no right to delete. What stays behind only takes room."""
    with suppress(FlowError, InputError):
        _staged(root, commit).unlink(missing_ok=True)
