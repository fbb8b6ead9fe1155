"""Exports one run as a BagIt bag (RFC 8493)."""

import re
import tempfile
from pathlib import Path, PurePosixPath

import bagit

from wearout.flows.archive.manifest import MANIFEST_FILE
from wearout.flows.archive.records import record_files
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.reports.writers.safe_csv import to_csv
from wearout.transforms.core.errors import InputError
from wearout.transforms.tables.catalogue import TABLES


def export_bag(archive: Archive, run: Run, bag: Path, with_raw: bool) -> None:
    """The bag appears whole or not at all. Every file is checked against its seal as it is copied."""
    if bag.exists() or bag in archive:
        raise InputError("--out", f"{bag} exists, or is inside the archive.", "Name a new folder elsewhere.")
    manifest, tables = run.manifest, SealedTables(run)
    bag.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=bag.parent, prefix=".export-") as scratch:
        draft = Path(scratch).resolve() / "bag"

        def put(name: str, content: bytes) -> None:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)

        put(f"run/{MANIFEST_FILE}", run.manifest_bytes())
        for name in manifest.outputs:
            put(f"run/{name}", run.output(name))
        for name in tables:
            if name in TABLES and TABLES[name].is_public:
                put(f"csv/{name}.csv", to_csv(tables[name]).encode("utf-8-sig"))
        for name, content in record_files(archive, run).items():
            put(f"records/{name}", content)
        if manifest.previous:
            for name, content in archive.linked(manifest.previous).as_previous().tables.items():
                put(f"previous/{name}.parquet", content)
        for each in manifest.inputs if with_raw else ():
            name = re.sub(r"[^A-Za-z0-9._-]", "_", PurePosixPath(each.name).name)
            put(f"inputs/{each.sha256[:12]}-{name}", archive.original(each))
        about = {
            "External-Identifier": manifest.run_id,
            "External-Description": " ".join(manifest.site.split()),
            "Manifest-SHA256": run.link.manifest_sha256,
        }
        bagit.make_bag(str(draft), about, checksums=["sha256"])
        draft.rename(bag)
