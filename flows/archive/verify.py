"""Finds any file or run of an archive that has been changed, removed or added."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from wearout.flows.archive.durable import sha256_of
from wearout.flows.archive.manifest import MANIFEST_FILE, Link
from wearout.flows.archive.records import DeliveryRecord
from wearout.flows.archive.signatures import read_signature
from wearout.flows.archive.store import Archive, Run, read_run
from wearout.flows.errors import ArchiveError
from wearout.transforms.core.errors import InputError

_BESIDE_THE_RUNS = {"raw", "runs", "records", "HEAD", "index.html", ".work"}


@dataclass
class Verdict:
    runs: list[Run] = field(default_factory=list)
    files: int = 0
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Approvals, and what a crash may leave."""


def parse_head(text: str, place: str) -> Link:
    if not (found := re.fullmatch(r"\s*(\d{4}-\d\d\.r\d+)\s+([0-9a-f]{64})\s*", text)):
        raise InputError(
            place, "this is no head.", "Give a copy of archive/HEAD, or its text: a run and a hash."
        )
    return Link(run_id=found[1], manifest_sha256=found[2])


def verify_archive(
    archive: Archive, kept_head: Link | None = None, trusted: frozenset[str] | None = None
) -> Verdict:
    """`trusted` are public keys. Without them a signature is checked, but not whose it is."""
    verdict = Verdict()
    problems = verdict.problems
    problems += [
        f"{name}: added" for name in sorted({path.name for path in archive.root.iterdir()} - _BESIDE_THE_RUNS)
    ]
    for folder in sorted((archive.root / "runs").glob("*")):
        try:
            run = read_run(folder)
        except ArchiveError:
            problems.append(
                f"runs/{folder.name}/{MANIFEST_FILE}: missing or damaged"
                if folder.is_dir()
                else f"runs/{folder.name}: added"
            )
            continue
        if run.manifest.run_id != folder.name:
            problems.append(f"runs/{folder.name}: added, or renamed from {run.manifest.run_id}")
        else:
            verdict.runs.append(run)
            problems += _check_run(run)
    verdict.runs.sort(key=lambda run: run.manifest.sequence)
    verdict.files = sum(1 + len(run.manifest.outputs) for run in verdict.runs)
    _check_chain(archive, verdict, kept_head)
    _check_originals(archive, verdict)
    _check_records(archive, verdict, trusted)
    verdict.problems = list(dict.fromkeys(problems))
    return verdict


def _check_run(run: Run) -> Iterator[str]:
    present = _files(run.folder) - {MANIFEST_FILE}
    for name in sorted(present | run.manifest.outputs.keys()):
        if name not in run.manifest.outputs:
            yield f"runs/{run.folder.name}/{name}: added"
        elif fault := _fault(run.folder / name, run.manifest.outputs[name]):
            yield f"runs/{run.folder.name}/{name}: {fault}"


def _check_chain(archive: Archive, verdict: Verdict, kept_head: Link | None) -> None:
    """Every run but the last must be vouched for by the next, and the last by `HEAD`."""
    by_id = {run.link.run_id: run for run in verdict.runs}

    def follow(link: Link, voucher: str) -> None:
        if link.run_id not in by_id:
            if not (archive.root / "runs" / link.run_id).exists():
                verdict.problems.append(f"runs/{link.run_id}: missing, though {voucher} names it")
        elif by_id[link.run_id].link != link:
            verdict.problems.append(
                f"runs/{link.run_id}/{MANIFEST_FILE}: changed, since {voucher} has another hash for it"
            )

    for run in verdict.runs:
        for link in filter(None, (run.manifest.chain, run.manifest.previous)):
            follow(link, run.link.run_id)
    if kept_head:
        follow(kept_head, "the head that was given")
        if kept_head.run_id in by_id and kept_head != verdict.runs[-1].link:
            verdict.notes.append(
                f"The head that was given vouches only for the runs up to {kept_head.run_id}."
            )
    try:
        text = archive.head.read_text("ascii") if verdict.runs or archive.head.exists() else ""
        head = parse_head(text, "HEAD") if text else None
    except (OSError, ValueError, InputError):
        verdict.problems.append("HEAD: missing or damaged")
        return
    if head:
        follow(head, "HEAD")
    vouched: set[str] = set()
    step = head
    while step and step.run_id in by_id and step.run_id not in vouched:
        vouched.add(step.run_id)
        step = by_id[step.run_id].manifest.chain
    others = [run for run in verdict.runs if run.link.run_id not in vouched]
    if len(others) == 1 and others[0].manifest.chain == head:
        verdict.notes.append(
            f"HEAD does not name {others[0].link.run_id} yet, as after a crash. Nothing vouches for that run."
        )
    elif step is None:
        verdict.problems += [
            f"runs/{run.link.run_id}: added, since HEAD does not lead to it" for run in others
        ]


def _check_originals(archive: Archive, verdict: Verdict) -> None:
    named = {each.sha256: each.name for run in verdict.runs for each in run.manifest.inputs}
    for name in sorted(_files(archive.root / "raw") | named.keys()):
        verdict.files += 1
        fault = _fault(archive.raw(name), name)
        if name in named and fault:
            verdict.problems.append(f"raw/{name} ({named[name]}): {fault}")
        elif fault:
            verdict.problems.append(f"raw/{name}: added")
        elif name not in named:
            verdict.notes.append(f"raw/{name} belongs to no run, as after a crash.")


def _check_records(archive: Archive, verdict: Verdict, trusted: frozenset[str] | None) -> None:
    links = {run.link.run_id: run.link for run in verdict.runs}
    listed = {name: sha256 for run in verdict.runs for name, sha256 in run.manifest.records.items()}
    for name in sorted(_files(archive.records) | listed.keys()):
        verdict.files += 1
        run_id, _, file = name.partition("/")
        if name in listed and (fault := _fault(archive.records / name, listed[name])):
            verdict.problems.append(f"records/{name}: {fault}")
        elif run_id not in links or not file.startswith(("signature-", "delivery-")):
            verdict.problems.append(f"records/{name}: added, or its run is missing")
        elif file.startswith("delivery-"):
            if not DeliveryRecord.read(archive.records / name, links[run_id]):
                verdict.problems.append(f"records/{name}: changed or added")
        elif not (signature := read_signature(archive.records / name, links[run_id])):
            verdict.problems.append(
                f"records/{name}: it is no valid signature of {run_id} as that run now is"
            )
        elif trusted is not None and signature.public_key not in trusted:
            verdict.problems.append(
                f"records/{name}: signed as {signature.name} with a key that is not trusted"
            )
        else:
            key = "a trusted key" if trusted else "a key that was not checked: give --trust"
            verdict.notes.append(
                f"{run_id} was approved by {signature.name} at {signature.signed_at}, with {key}."
            )


def _files(folder: Path) -> set[str]:
    """Links count as files, and are not followed."""
    return {
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*")
        if path.is_symlink() or not path.is_dir()
    }


def _fault(path: Path, sha256: str) -> str | None:
    if not path.is_file():
        return "missing"
    return "changed" if path.is_symlink() or sha256_of(path) != sha256 else None
