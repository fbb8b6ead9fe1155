"""Finds any file or run of an archive that has been changed, removed or added."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from wearout.flows.archive.commits import commit_file, is_staged, read_commit
from wearout.flows.archive.durable import is_litter, sha256_of
from wearout.flows.archive.index import INDEX_FILE, render_index
from wearout.flows.archive.manifest import MANIFEST_FILE, Link
from wearout.flows.archive.originals import parse_name
from wearout.flows.archive.records import DeliveryRecord, IndexRecord
from wearout.flows.archive.run import Run, read_run
from wearout.flows.archive.signatures import read_signature
from wearout.flows.archive.store import Archive
from wearout.flows.errors import ArchiveError
from wearout.flows.storage.bucket import at_once
from wearout.flows.storage.locations import Location, entries, files_under

_BESIDE_THE_RUNS = {"raw", "runs", "records", "commits", "HEAD", INDEX_FILE, ".work"}


@dataclass
class Verdict:
    runs: list[Run] = field(default_factory=list)
    files: int = 0
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Approvals, and what a crash may leave."""
    untrusted: list[str] = field(default_factory=list)
    """Signatures that are valid, but by a key that was not given. They show no change to the archive."""
    approved: set[str] = field(default_factory=set)
    """The runs that have a valid signature, by a trusted key if any were given."""
    indexes: set[str] = field(default_factory=set)
    """The SHA-256 of each index page that a record says was written."""


def verify_archive(archive: Archive, trusted: frozenset[str] | None = None) -> Verdict:
    """`trusted` are public keys. Without them a signature is checked, but not whose it is."""
    verdict = Verdict()
    problems = verdict.problems
    problems += [f"{name}: added" for name in _own_entries(archive.root) if name not in _BESIDE_THE_RUNS]
    unread = []
    for name in _own_entries(archive.root / "runs"):
        try:
            run = read_run(archive.root / "runs" / name)
        except ArchiveError:
            unread.append(name)
            continue
        if run.manifest.run_id != name:
            problems.append(f"runs/{name}: added, or renamed from {run.manifest.run_id}")
        else:
            verdict.runs.append(run)
            problems += check_run(run, f"runs/{name}")
    verdict.runs.sort(key=lambda run: run.manifest.sequence)
    verdict.files = sum(1 + len(run.manifest.outputs) for run in verdict.runs)
    on_its_way = _check_commits(archive, verdict)
    for name in (each for each in unread if each != on_its_way):
        is_folder = (archive.root / "runs" / name).is_dir()
        problems.append(
            f"runs/{name}/{MANIFEST_FILE}: missing or damaged" if is_folder else f"runs/{name}: added"
        )
    _check_chain(archive, verdict)
    _check_originals(archive, verdict)
    _check_records(archive, verdict, trusted)
    if verdict.runs and not problems:
        _check_index(archive, verdict)
    verdict.problems = list(dict.fromkeys(problems))
    return verdict


def check_run(run: Run, place: str) -> Iterator[str]:
    """`place` is what to call its folder."""
    outputs = run.manifest.outputs
    present = {name for name in files_under(run.folder) if not is_litter(name)} - {MANIFEST_FILE}
    yield from (f"{place}/{name}: added" for name in sorted(present - outputs.keys()))
    each_of = map if isinstance(run.folder, Path) else at_once
    faults = each_of(lambda name: fault_of(run.folder / name, outputs[name]), outputs)
    yield from (f"{place}/{name}: {fault}" for name, fault in zip(outputs, faults, strict=True) if fault)


def check_record(
    path: Location, place: str, run: Link, verdict: Verdict, trusted: frozenset[str] | None
) -> None:
    if path.name.startswith("delivery-"):
        if not DeliveryRecord.read(path, run):
            verdict.problems.append(f"{place}: changed or added")
    elif path.name.startswith("index-"):
        if record := IndexRecord.read(path, run):
            verdict.indexes.add(record.page_sha256)
        else:
            verdict.problems.append(f"{place}: changed or added")
    elif not path.name.startswith("signature-"):
        verdict.problems.append(f"{place}: added")
    elif not (signature := read_signature(path, run)):
        verdict.problems.append(f"{place}: it is no valid signature of {run.run_id} as that run now is")
    elif trusted is not None and signature.public_key not in trusted:
        verdict.untrusted.append(f"{place}: signed as {signature.name} with a key that is not trusted")
    else:
        key = "a trusted key" if trusted else "a key that was not checked: give --trust"
        verdict.notes.append(
            f"{run.run_id} was approved by {signature.name} at {signature.signed_at}, with {key}."
        )
        verdict.approved.add(run.run_id)


def fault_of(path: Location, sha256: str) -> str | None:
    try:
        return "changed" if sha256_of(path) != sha256 or path.is_symlink() else None
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return "missing"


def _check_commits(archive: Archive, verdict: Verdict) -> str | None:
    """Return the run that is committed, and has yet to be copied into place."""
    links = {run.manifest.sequence: run.link for run in verdict.runs}
    on_its_way = None
    for name in _own_entries(archive.root / "commits"):
        sequence = int(name[:6]) if re.fullmatch(r"\d{6}\.json", name) else 0
        try:
            commit = read_commit(archive.root, sequence) if sequence else None
        except ArchiveError:
            commit = None
        verdict.files += 1
        if commit is None:
            verdict.problems.append(f"commits/{name}: changed or added")
        elif sequence == max(links, default=0) + 1 and is_staged(archive.root, commit):
            on_its_way = commit.run_id
            verdict.notes.append(
                f"{commit.run_id} is committed but not in place, as after a crash. The next run mends that."
            )
        elif commit.link != links.get(sequence):
            verdict.problems.append(
                f"runs/{commit.run_id}: missing or changed, since {commit_file(sequence)} names another"
            )
    return on_its_way


def _check_chain(archive: Archive, verdict: Verdict) -> None:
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
    try:
        words = archive.head.read_text("ascii").split() if verdict.runs or archive.head.exists() else []
        head = Link(**dict(zip(Link.model_fields, words, strict=True))) if words else None
    except (OSError, ValueError):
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
    originals, folder = archive.originals(), archive.root / "raw"
    verdict.problems += [
        f"raw/{each} ({name}): missing" for each, name in named.items() if not originals.find(each)
    ]
    forms = {name: parse_name(name) for name in originals.names if not is_litter(name)}
    verdict.problems += [f"raw/{name}: added" for name, kept in forms.items() if not kept]
    verdict.files += len(forms)
    # Each comes after the one that it is built on, which is then still at hand.
    for kept in sorted(filter(None, forms.values()), key=lambda kept: len(list(originals.chain(kept)))):
        if kept.is_packed:
            try:
                originals.unpack(kept)
                fault = None
            except ArchiveError:
                fault = "changed, or built on a file that is changed or missing" if kept.base else "changed"
        else:
            fault = fault_of(folder / kept.name, kept.sha256)
        if fault and kept.sha256 in named:
            verdict.problems.append(f"raw/{kept.name} ({named[kept.sha256]}): {fault}")
        elif fault:
            verdict.problems.append(f"raw/{kept.name}: added")
        elif kept.sha256 not in named:
            verdict.notes.append(f"raw/{kept.name} belongs to no run, as after a crash.")


def _check_records(archive: Archive, verdict: Verdict, trusted: frozenset[str] | None) -> None:
    links = {run.link.run_id: run.link for run in verdict.runs}
    listed = {name: sha256 for run in verdict.runs for name, sha256 in run.manifest.records.items()}
    for name in sorted(each for each in {*files_under(archive.records), *listed} if not is_litter(each)):
        verdict.files += 1
        run_id, _, file = name.partition("/")
        if name in listed and (fault := fault_of(archive.records / name, listed[name])):
            verdict.problems.append(f"records/{name}: {fault}")
        elif run_id not in links or "/" in file:
            verdict.problems.append(f"records/{name}: added, or its run is missing")
        else:
            check_record(archive.records / name, f"records/{name}", links[run_id], verdict, trusted)


def _check_index(archive: Archive, verdict: Verdict) -> None:
    """It must be the page that this build makes, or one that a record says was written."""
    path, rebuilt = archive.root / INDEX_FILE, "The next run rebuilds it."
    if not path.is_file():
        verdict.notes.append(f"There is no {INDEX_FILE}. {rebuilt}")
    elif path.read_bytes() == render_index(archive):
        verdict.files += 1
    elif sha256_of(path) in verdict.indexes:
        verdict.notes.append(
            f"{INDEX_FILE} is as it was written, but is another build's or is behind. {rebuilt}"
        )
    elif (
        all(run.manifest.format_version == 1 for run in verdict.runs[:-1] or verdict.runs)
        and not verdict.indexes
    ):
        verdict.notes.append(f"{INDEX_FILE} is not checked, since its release kept no hash of it. {rebuilt}")
    else:
        verdict.problems.append(f"{INDEX_FILE}: changed. {rebuilt}")


def _own_entries(folder: Location) -> list[str]:
    return [name.rstrip("/") for name in entries(folder) if not is_litter(name)]
