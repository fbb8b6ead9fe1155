"""Exports one run as a BagIt bag (RFC 8493)."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import bagit

from wearout.flows.archive.durable import move
from wearout.flows.archive.manifest import MANIFEST_FILE
from wearout.flows.archive.records import record_files
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.audit.bag import DECLARATION_FILE, input_name, software_agent, table_csv
from wearout.flows.storage.locations import Location, files_under
from wearout.transforms.core.errors import InputError
from wearout.transforms.tables.catalogue import TABLES


def export_bag(archive: Archive, run: Run, bag: Location, with_raw: bool) -> None:
    """The bag appears whole or not at all. In a bucket, the file that declares it a bag comes last."""
    if bag.exists() or bag in archive:
        raise InputError("--out", f"{bag} exists, or is inside the archive.", "Name a new folder elsewhere.")
    bag.parent.mkdir(parents=True, exist_ok=True)
    beside = bag.parent if isinstance(bag, Path) else None
    with tempfile.TemporaryDirectory(dir=beside, prefix=".export-") as scratch:
        draft = Path(scratch).resolve() / "bag"
        for name, content in _payload(archive, run, with_raw):
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        about = {
            "Bag-Software-Agent": software_agent(),
            "External-Identifier": run.link.run_id,
            "External-Description": " ".join(run.manifest.site.split()),
            "Manifest-SHA256": run.link.manifest_sha256,
        }
        made = bagit.make_bag(str(draft), about, checksums=["sha256"])
        # The library declares a draft of the standard, though what it makes here meets the RFC.
        (draft / DECLARATION_FILE).write_bytes(b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
        made.save()
        if isinstance(bag, Path):
            draft.rename(bag)
        else:
            for name in sorted(files_under(draft), key=lambda name: name == DECLARATION_FILE):
                move(draft / name, bag / name)


def _payload(archive: Archive, run: Run, with_raw: bool) -> Iterator[tuple[str, bytes]]:
    """Every file is checked against its seal as it is read."""
    manifest, tables = run.manifest, SealedTables(run)
    yield f"run/{MANIFEST_FILE}", run.manifest_bytes()
    for name in manifest.outputs:
        yield f"run/{name}", run.output(name)
    for name in tables:
        if name in TABLES and TABLES[name].is_public:
            yield f"csv/{name}.csv", table_csv(tables, name)
    for name, content in record_files(archive, run).items():
        if not name.startswith("index-"):
            yield f"records/{name}", content
    if manifest.previous:
        for name, content in archive.pinned(manifest.previous).tables.items():
            yield f"previous/{name}.parquet", content
        yield f"previous/{MANIFEST_FILE}", archive.find(manifest.previous.run_id).manifest_bytes()
    if with_raw:
        yield from zip(map(input_name, manifest.inputs), archive.contents(manifest.inputs), strict=True)
