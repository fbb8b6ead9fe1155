"""`wearout runs`, `verify`, `sign` and `export`: the commands that deal with an archive's files."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from wearout.flows.cli.console import say, show_table
from wearout.flows.cli.progress import step
from wearout.flows.errors import ArchiveError
from wearout.flows.storage.locations import locate
from wearout.transforms.core.errors import InputError

Site = Annotated[
    Path,
    typer.Argument(metavar="SITE", help="A site or a copy of its archive: a folder, or an s3:// address."),
]
SiteOrBag = Annotated[
    Path,
    typer.Argument(
        metavar="SITE", help="A site, a copy of its archive, or a bag: a folder, or an s3:// address."
    ),
]
RunId = Annotated[
    str, typer.Argument(metavar="RUN_ID", help="Such as 2019-10.r1, or 2019-10 for its latest revision.")
]


def runs(site: Site) -> None:
    """List the sealed runs, in the order of sealing."""
    from wearout.flows.archive.records import record_files
    from wearout.flows.archive.store import Archive

    archive = Archive.open(site)
    latest = archive.latest()
    rows = []
    for run in archive.runs():
        manifest = run.manifest
        marks = {"provisional": manifest.provisional, "replaced": latest[manifest.period] != run}
        rows.append(
            [
                manifest.run_id,
                f"{manifest.cutoff:%Y-%m-%d}",
                f"{manifest.sealed_at:%Y-%m-%d %H:%M} UTC",
                manifest.sealed_by,
                manifest.revise_reason or manifest.cause.replace("_", " "),
                len(record_files(archive, run, "signature")),
                ", ".join(mark for mark, applies in marks.items() if applies),
            ]
        )
    show_table(["run", "cut-off", "sealed", "by", "why", "signatures", ""], rows)


def verify(
    site: SiteOrBag,
    head: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="A copy of archive/HEAD that was kept elsewhere, its text, or the hash that a mail quotes.",
        ),
    ] = None,
    trust: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Reviewers' public keys. Any other signer fails. May repeat."),
    ] = None,
    file: Annotated[
        list[Path] | None,
        typer.Option(
            "--file", metavar="FILE", help="A report that was received. It must be a sealed one. May repeat."
        ),
    ] = None,
    require_signature: Annotated[
        bool,
        typer.Option(
            "--require-signature",
            help="Each month's latest revision must be signed; with --file, that file's run.",
        ),
    ] = False,
) -> None:
    """Check that no file or run of the archive has been changed, removed or added."""
    from wearout.flows.archive.signatures import public_keys
    from wearout.flows.archive.verify import verify_archive
    from wearout.flows.audit.bag import Bag, open_archive_or_bag
    from wearout.flows.audit.evidence import Evidence, check_evidence, parse_head
    from wearout.flows.sources.files import read_bytes

    kept = None
    if head is not None:
        is_file = len(head) < 250 and not head.count("\n") and locate(head).is_file()
        kept = parse_head(
            read_bytes(locate(head)).decode("utf-8-sig", "replace") if is_file else head, "--head"
        )
    trusted = None
    if trust:
        trusted = frozenset(
            key for path in map(locate, trust) for key in public_keys(str(path), read_bytes(path))
        )
    received = {str(path): read_bytes(path) for path in map(locate, file or ())}
    archive = open_archive_or_bag(site)
    with step("verify"):
        verdict = archive.verify(trusted) if isinstance(archive, Bag) else verify_archive(archive, trusted)
    is_whole = not verdict.problems
    check_evidence(verdict, Evidence(kept, received, require_signature))
    for note in verdict.notes:
        say(note)
    if verdict.problems:
        failure = "agrees with itself, but not with what was given" if is_whole else "is not as it was sealed"
        raise ArchiveError("\n  ".join([f"{archive} {failure}:", *verdict.problems]))
    say(f"All is as it was sealed. Runs: {len(verdict.runs):,}. Files: {verdict.files:,}.", "bold")
    for last in verdict.runs[-1:]:
        if not kept and not (trusted and last.link.run_id in verdict.approved):
            say(
                "Whoever can write here could have forged a run and its hashes together. To rule that out, "
                "give --head the hash that a mail quotes, or a head that was kept elsewhere.",
                "yellow",
            )
        say(f"Its head, to keep elsewhere: {last.link.run_id} {last.link.manifest_sha256}")


def sign(
    site: Site,
    run_id: RunId,
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="Who approves.")],
    key: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="Their Ed25519 private key. A passphrase is asked for, or is in WEAROUT_KEY_PASSPHRASE.",
        ),
    ],
) -> None:
    """Add a reviewer's approval to a run, without touching the run."""
    from wearout.flows.archive import signatures
    from wearout.flows.archive.index import refresh_index
    from wearout.flows.archive.store import Archive
    from wearout.flows.archive.verify import verify_archive
    from wearout.flows.sources.files import read_bytes

    def passphrase() -> str:
        if "WEAROUT_KEY_PASSPHRASE" in os.environ:
            return os.environ["WEAROUT_KEY_PASSPHRASE"]
        if not sys.stdin.isatty():
            raise InputError(str(key), "the key has a passphrase.", "Put it in WEAROUT_KEY_PASSPHRASE.")
        return str(typer.prompt("Passphrase", hide_input=True, err=True))

    if not name.strip():
        raise InputError("--name", "the name is empty.", "Say who approves.")
    archive = Archive.open(site)
    run = archive.find(run_id)
    if problems := verify_archive(archive).problems:
        raise ArchiveError(
            f'{archive}: {problems[0]}.\nNothing was signed. "wearout verify" lists all that is wrong.'
        )
    private = signatures.private_key(str(key), read_bytes(key), passphrase)
    with archive.locked():
        path = signatures.sign(archive, run.link, name.strip(), private)
        refresh_index(archive)
    say(f"{run.link.run_id} is approved by {name.strip()}: {path}")


def export(
    site: Site,
    run_id: RunId,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to make the bag. It must not exist.")],
    no_raw: Annotated[
        bool, typer.Option("--no-raw", help="Leave out the input files, which may name people.")
    ] = False,
) -> None:
    """Copy a run and its inputs into a BagIt bag, with its tables as CSV too."""
    from wearout.flows.archive.store import Archive
    from wearout.flows.audit.export import export_bag

    archive = Archive.open(site)
    run = archive.find(run_id)
    with step("export"):
        export_bag(archive, run, locate(out), with_raw=not no_raw)
    say(f"{run.link.run_id} is in {locate(out)}")
