"""Builds a run beside the archive, and seals it in."""

import shutil
from collections.abc import Iterable, Mapping

from wearout.flows.archive.commits import commit_run
from wearout.flows.archive.durable import move, own_files, protect, replace_file, sha256_of
from wearout.flows.archive.manifest import MANIFEST_FILE, Link, Manifest
from wearout.flows.archive.store import Archive, table_file
from wearout.flows.archive.tables import write_parquet
from wearout.flows.storage.objects import ObjectPath
from wearout.transforms.core.threads import thread_map
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables


class Draft:
    """A run that is not sealed yet. It needs `Archive.sealing`, and is discarded when that ends."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._folder = archive.work / "run"

    def exists(self) -> bool:
        return self._folder.exists()

    def write_tables(self, tables: Tables, timezone: str) -> None:
        def write(name: str) -> None:
            write_parquet(TABLES[name].to_arrow(tables[name], timezone), self._folder / table_file(name))

        names = [name for name in tables if TABLES[name].is_sealed]
        thread_map(write, sorted(names, key=lambda name: -tables[name].size), "writing tables")

    def write_documents(self, documents: Mapping[str, bytes]) -> None:
        for name, content in documents.items():
            (self._folder / name).write_bytes(content)

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each file but the manifest, which an attempt that failed may have left."""
        names = [name for name in own_files(self._folder) if name != MANIFEST_FILE]
        return {name: sha256_of(self._folder / name) for name in names}

    def seal(self, manifest: Manifest, originals: Iterable[InputFile]) -> None:
        """Store the originals first, so that a run never appears without them."""
        archive, last = self._archive, self._archive.last()
        if isinstance(archive.head, ObjectPath):
            archive.head.create(b"")
        elif not archive.head.exists():
            replace_file(archive.head, b"", drafts=archive.work)
        archive.originals().add(originals, last.manifest.inputs if last else [], archive.work)
        (self._folder / MANIFEST_FILE).write_bytes(manifest.model_dump_json(indent=2).encode() + b"\n")
        if isinstance(archive.root, ObjectPath):
            link = Link(run_id=manifest.run_id, manifest_sha256=sha256_of(self._folder / MANIFEST_FILE))
            commit_run(archive.root, self._folder, manifest.sequence, link)
            shutil.rmtree(self._folder)
            archive.look_again()
        else:
            folder = archive.root / "runs" / manifest.run_id
            move(self._folder, folder)
            for name in own_files(folder):
                protect(folder / name)
        archive.advance_head()
