"""Builds a run beside the archive, and seals it in."""

from collections.abc import Iterable, Mapping

from wearout.flows.archive.durable import hash_files, move, replace_file
from wearout.flows.archive.manifest import MANIFEST_FILE, Manifest
from wearout.flows.archive.store import Archive, table_file
from wearout.flows.archive.tables import write_parquet
from wearout.transforms.core.threads import thread_map
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables


class Draft:
    """A run that is not sealed yet. It needs the site's lock, and is discarded when that is released."""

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
        return {name: sha256 for name, sha256 in hash_files(self._folder).items() if name != MANIFEST_FILE}

    def seal(self, manifest: Manifest, originals: Iterable[InputFile]) -> None:
        """Store the originals first, so that a run never appears without them."""
        archive = self._archive
        if not archive.head.exists():
            replace_file(archive.head, b"", drafts=archive.work)
        for file in originals:
            if not archive.raw(file.sha256).exists():
                replace_file(archive.raw(file.sha256), file.content, drafts=archive.work)
        (self._folder / MANIFEST_FILE).write_bytes(manifest.model_dump_json(indent=2).encode() + b"\n")
        move(self._folder, archive.root / "runs" / manifest.run_id)
        archive.advance_head()
