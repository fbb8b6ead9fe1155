"""`records/`: what happened to a run after it was sealed. A record is named by its own hash."""

import hashlib
from datetime import UTC, datetime
from typing import ClassVar, Self

from pydantic import BaseModel, ConfigDict

from wearout.flows.archive.durable import add_file, read_sealed
from wearout.flows.archive.manifest import Link
from wearout.flows.archive.store import Archive, Run
from wearout.flows.storage.locations import Location


class RunRecord(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: ClassVar[str]
    run_id: str
    manifest_sha256: str

    @classmethod
    def read(cls, path: Location, run: Link) -> Self | None:
        """None unless it is whole, and of this very run."""
        try:
            record = cls.model_validate_json(content := read_sealed(path))
        except (ValueError, OSError):
            return None
        is_of_run = (record.run_id, record.manifest_sha256) == (run.run_id, run.manifest_sha256)
        return record if is_of_run and path.name == _file_name(cls.kind, content) else None


class DeliveryRecord(RunRecord):
    """One attempt. It holds no address."""

    kind = "delivery"
    channel: str
    at: str
    is_delivered: bool
    """Somebody has it, and nobody is owed it any more."""
    accepted: tuple[str, ...] = ()
    """For mail: a hash for each recipient whom the server took in this attempt."""
    refused: tuple[str, ...] = ()
    """Likewise, for each whom it refused for good."""


class IndexRecord(RunRecord):
    """An index page that was written while this run was the last, so that any build can check the page."""

    kind = "index"
    page_sha256: str


def time_now() -> str:
    """As records give it."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def add_record(archive: Archive, record: RunRecord) -> Location:
    """On a disk, it needs the site's lock."""
    content = record.model_dump_json(indent=2).encode() + b"\n"
    path = archive.records / record.run_id / _file_name(record.kind, content)
    add_file(path, content, archive.work)
    return path


def deliveries(archive: Archive, run: Run) -> list[DeliveryRecord]:
    found = (
        DeliveryRecord.read(path, run.link) for path in (archive.records / run.link.run_id).glob("delivery-*")
    )
    return [record for record in found if record]


def record_files(archive: Archive, run: Run, kind: str = "*") -> dict[str, bytes]:
    """A run's records as they are stored, by name, whether or not they are valid."""
    return {
        path.name: path.read_bytes() for path in (archive.records / run.link.run_id).glob(f"{kind}-*.json")
    }


def _file_name(kind: str, content: bytes) -> str:
    return f"{kind}-{hashlib.sha256(content).hexdigest()[:16]}.json"
