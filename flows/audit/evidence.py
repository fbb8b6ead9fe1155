"""Holds an archive to what an auditor has from elsewhere: a manifest's hash, and files that were received."""

import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from wearout.flows.archive.manifest import MANIFEST_FILE
from wearout.flows.archive.reopen import plan_csv
from wearout.flows.archive.store import Run
from wearout.flows.archive.verify import Verdict
from wearout.flows.errors import ArchiveError
from wearout.transforms.core.errors import InputError


@dataclass(frozen=True)
class Head:
    manifest_sha256: str
    run_id: str | None


@dataclass(frozen=True)
class Evidence:
    head: Head | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)
    needs_signature: bool = False


def parse_head(text: str, place: str) -> Head:
    """Take a copy of `HEAD`, a hash alone, or the lines of a mail that quote one."""
    hashes = set(re.findall(r"\b[0-9a-f]{64}\b", text.lower()))
    if len(hashes) != 1:
        remedy = "Give a copy of archive/HEAD, its text, or the manifest's SHA-256 that a mail quotes."
        raise InputError(place, "this has several hashes." if hashes else "this is no head.", remedy)
    run_ids = set(re.findall(r"\b\d{4}-\d\d\.r\d+\b", text))
    return Head(hashes.pop(), run_ids.pop() if len(run_ids) == 1 else None)


def check_evidence(verdict: Verdict, evidence: Evidence) -> None:
    """Add to the verdict. A signature is needed on the files' runs, or else on all that are in force."""
    verdict.problems += verdict.untrusted
    vouched = _check_head(verdict, evidence.head) if evidence.head else verdict.runs
    in_force = {run.manifest.period: run for run in verdict.runs}
    received = []
    for name, content in evidence.files.items():
        if not (found := _sealed_as(hashlib.sha256(content).hexdigest(), verdict.runs, vouched)):
            verdict.problems.append(
                f"{name}: no run has this file, so it was changed or comes from elsewhere"
            )
            continue
        run, output = found
        received.append(run)
        verdict.notes.append(f"{name} is {output} of {run.link.run_id}, byte for byte.")
        if (latest := in_force[run.manifest.period]) is not run:
            verdict.notes.append(f"{run.link.run_id} has been replaced by {latest.link.run_id}.")
    if evidence.needs_signature:
        needed = received if evidence.files else in_force.values()
        unsigned = dict.fromkeys(run.link.run_id for run in needed if run.link.run_id not in verdict.approved)
        verdict.problems += [f"{run_id}: it lacks the signature that is required" for run_id in unsigned]


def _check_head(verdict: Verdict, head: Head) -> list[Run]:
    """Return the runs that it vouches for."""
    for at, run in enumerate(verdict.runs, 1):
        if run.link.manifest_sha256 == head.manifest_sha256:
            extent = "only for the runs up to" if at < len(verdict.runs) else "for all, up to"
            verdict.notes.append(f"The head that was given vouches {extent} {run.link.run_id}.")
            return verdict.runs[:at]
    if head.run_id is None:
        problem = f"{head.manifest_sha256}: no run has this manifest, so its run is changed or missing"
    elif any(run.link.run_id == head.run_id for run in verdict.runs):
        problem = f"runs/{head.run_id}/{MANIFEST_FILE}: changed, since the given head has another hash"
    else:
        problem = f"runs/{head.run_id}: missing, though the head that was given names it"
    verdict.problems.append(problem)
    return []


def _sealed_as(sha256: str, runs: list[Run], vouched: list[Run]) -> tuple[Run, str] | None:
    """Revisions may share a file. The latest that is vouched for is then meant."""
    for run in reversed([*runs, *vouched]):
        files = run.manifest.outputs | {MANIFEST_FILE: run.link.manifest_sha256}
        if name := next((name for name in files if files[name] == sha256), None):
            return run, name
    for run in reversed([*runs, *vouched]):
        with suppress(ArchiveError):  # A damaged table is among the verdict's problems already.
            if "plan.xlsx" not in run.documents and hashlib.sha256(plan_csv(run)).hexdigest() == sha256:
                return run, "the schedule as CSV"
    return None
