"""Finds, from the records, which recipients a run is still owed to, and which revision each one has."""

import hashlib
from dataclasses import dataclass

from wearout.flows.archive.records import deliveries
from wearout.flows.archive.store import Archive, Run


def recipient_key(run: Run, address: str) -> str:
    """Stands for the address in the run's records. It differs from run to run."""
    return hashlib.sha256(f"{run.link.manifest_sha256} {address.lower()}".encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Mailing:
    """What has come of all attempts to mail one run."""

    run: Run
    is_complete: bool
    accepted: frozenset[str]
    refused: frozenset[str]

    @classmethod
    def of(cls, archive: Archive, run: Run) -> "Mailing":
        records = [each for each in deliveries(archive, run) if each.channel == "mail"]
        return cls(
            run,
            any(each.is_delivered for each in records),
            frozenset(key for each in records for key in each.accepted),
            frozenset(key for each in records for key in each.refused),
        )

    def has_reached(self, address: str) -> bool:
        # Wearout 0.1 named no recipient in its records.
        return recipient_key(self.run, address) in self.accepted or (self.is_complete and not self.accepted)

    def is_owed(self, address: str) -> bool:
        return not self.is_complete and recipient_key(self.run, address) not in self.accepted | self.refused


def earlier_mailings(archive: Archive, run: Run) -> list[Mailing]:
    """Those of the month's earlier revisions, the latest first."""
    period, revision = run.manifest.period, run.manifest.revision
    return [
        Mailing.of(archive, each)
        for each in reversed(archive.runs())
        if each.manifest.period == period and each.manifest.revision < revision
    ]


def revision_held(earlier: list[Mailing], address: str) -> Run | None:
    """One who was refused, or has been added since, counts as having what the others have."""
    reached = [each for each in earlier if each.has_reached(address)]
    return next((each.run for each in reached or [each for each in earlier if each.is_complete]), None)
