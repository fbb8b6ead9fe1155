"""Reads and verifies an exported bag, as an archive of one run."""

import hashlib
import re
from pathlib import PurePosixPath

from wearout.flows.archive.durable import is_litter
from wearout.flows.archive.manifest import MANIFEST_FILE, Link, Original
from wearout.flows.archive.run import Run, checked, damaged, read_run, table_file
from wearout.flows.archive.store import Archive
from wearout.flows.archive.tables import SealedTables
from wearout.flows.archive.verify import Verdict, check_record, check_run, fault_of
from wearout.flows.build import current_build
from wearout.flows.errors import ArchiveError
from wearout.flows.storage.locations import Location, files_under, locate
from wearout.reports.writers.safe_csv import to_csv
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.inputs import Previous

DECLARATION_FILE = "bagit.txt"
_TAG_FILES = (DECLARATION_FILE, "bag-info.txt", "manifest-sha256.txt")


def input_name(file: Original) -> str:
    """Its path within the bag's `data/`."""
    return f"inputs/{file.sha256[:12]}-{re.sub(r'[^A-Za-z0-9._-]', '_', PurePosixPath(file.name).name)}"


def table_csv(tables: SealedTables, name: str) -> bytes:
    return to_csv(tables[name]).encode("utf-8-sig")


def software_agent() -> str:
    return f"wearout {current_build()}"


def open_archive_or_bag(given: str | Location) -> Archive:
    path = locate(given)
    return Bag(path) if (path / DECLARATION_FILE).is_file() else Archive.open(path)


class Bag(Archive):
    """It is only read."""

    def __init__(self, folder: Location) -> None:
        super().__init__(folder, "data")

    def __str__(self) -> str:
        return str(self.site)

    def runs(self) -> list[Run]:
        return [read_run(self.root / "run")]

    def contents(self, files: list[Original]) -> list[bytes]:
        if not self.has_inputs():
            remedy = "Ask for a bag that is exported without --no-raw."
            raise InputError(str(self), "this bag has no inputs, and they are needed for that.", remedy)
        return [checked(self.location(file), file.sha256) for file in files]

    def location(self, file: Original) -> Location:
        return self.root / input_name(file)

    def has_inputs(self) -> bool:
        return any(name.startswith("data/inputs/") for name in self._listed("manifest-sha256.txt"))

    def pinned(self, link: Link) -> Previous:
        """An older bag lacks the earlier run's manifest, so only the bag's own vouches for those tables."""
        listed, folder = self._listed("manifest-sha256.txt"), self.root / "previous"
        hashes = {
            PurePosixPath(name).stem: sha256
            for name, sha256 in listed.items()
            if name.startswith("data/previous/") and name.endswith(".parquet")
        }
        if f"data/previous/{MANIFEST_FILE}" in listed:
            if (earlier := read_run(folder)).link != link:
                raise damaged(folder / MANIFEST_FILE)
            hashes = {name: earlier.manifest.outputs.get(table_file(name), "") for name in hashes}
        tables = {name: checked(folder / f"{name}.parquet", sha256) for name, sha256 in hashes.items()}
        return Previous(link.run_id, link.manifest_sha256, tables)

    def verify(self, trusted: frozenset[str] | None) -> Verdict:
        """Check the bag's own lists, and then all that the run's manifest vouches for."""
        verdict = Verdict()
        self._check_lists(verdict)
        try:
            (run,) = verdict.runs = self.runs()
        except ArchiveError:
            verdict.problems.append(f"data/run/{MANIFEST_FILE}: missing or damaged")
            return verdict
        verdict.problems += check_run(run, "data/run")
        if self._about("Manifest-SHA256") != run.link.manifest_sha256:
            verdict.problems.append(
                f"data/run/{MANIFEST_FILE}: changed, since bag-info.txt has another hash for it"
            )
        for file in run.manifest.inputs if self.has_inputs() else ():
            if fault := fault_of(self.location(file), file.sha256):
                verdict.problems.append(f"data/{input_name(file)}: {fault}")
        for name in self._files("records"):
            check_record(self.records / name, f"data/records/{name}", run.link, verdict, trusted)
        if not verdict.problems:
            self._check_derived(run, verdict)
        verdict.problems = list(dict.fromkeys(verdict.problems))
        return verdict

    def _check_lists(self, verdict: Verdict) -> None:
        listed = self._listed("manifest-sha256.txt") | self._listed("tagmanifest-sha256.txt")
        present = {name for name in files_under(self.site) if not is_litter(name)} - {
            "tagmanifest-sha256.txt"
        }
        verdict.files = len(listed)
        verdict.problems += [
            f"{name}: missing from tagmanifest-sha256.txt" for name in _TAG_FILES if name not in listed
        ]
        for name in sorted(present | listed.keys()):
            if name not in listed:
                verdict.problems.append(f"{name}: added")
            elif fault := fault_of(self.site / name, listed[name]) if name in present else "missing":
                verdict.problems.append(f"{name}: {fault}")

    def _check_derived(self, run: Run, verdict: Verdict) -> None:
        try:
            if run.manifest.previous:
                self.pinned(run.manifest.previous)
        except ArchiveError:
            verdict.problems.append(f"data/previous: changed, since {run.link.run_id} pins other tables")
        tables, unlike = SealedTables(run), []
        for file in self._files("csv"):
            name = file.removesuffix(".csv")
            if name not in tables:
                verdict.problems.append(f"data/csv/{file}: added")
            elif fault_of(self.root / "csv" / file, hashlib.sha256(table_csv(tables, name)).hexdigest()):
                unlike.append(f"data/csv/{file}")
        if self._about("Bag-Software-Agent") == software_agent():
            verdict.problems += [f"{name}: changed, since it is not the sealed table" for name in unlike]
        elif unlike:
            verdict.notes.append(
                f"Another build wrote {', '.join(unlike)}, and this one writes them otherwise. "
                "Rely on data/run/tables."
            )

    def _files(self, folder: str) -> list[str]:
        return [name for name in files_under(self.root / folder) if not is_litter(name)]

    def _listed(self, name: str) -> dict[str, str]:
        return {
            path: sha256 for sha256, path in re.findall(r"(?m)^([0-9a-f]{64})\s+(.+?)\r?$", self._tag(name))
        }

    def _about(self, label: str) -> str | None:
        found = re.search(rf"(?m)^{label}: (.*?)\r?$", self._tag("bag-info.txt"))
        return found[1] if found else None

    def _tag(self, name: str) -> str:
        try:
            return (self.site / name).read_bytes().decode("utf-8", "replace")
        except FileNotFoundError:
            return ""
