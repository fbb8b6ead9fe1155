"""`raw/`: every input, byte for byte, named by its SHA-256.

A file is kept as `<sha256>`, as `<sha256>.zst`, or as `<sha256>.from-<base>.zst`: the difference from an
earlier original, as `zstd --patch-from` makes it. So a cumulative export costs only its new rows.
"""

import hashlib
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from wearout.flows.archive.durable import add_file
from wearout.flows.archive.manifest import Original
from wearout.flows.archive.run import damaged
from wearout.flows.errors import ArchiveError
from wearout.flows.storage.locations import Location, files_under
from wearout.transforms.ingest.formats.sheet import MAX_FILE_BYTES
from wearout.transforms.settings.inputs import InputFile, Role

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_NAME = re.compile(r"(?P<sha256>[0-9a-f]{64})(?:(?:\.from-(?P<base>[0-9a-f]{16}))?(?P<packed>\.zst))?")
_SMALL_BYTES = 32 * 1024
"""Up to this size a file is kept as it is, for anyone to read."""
_WORTHWHILE = 0.8
"""A form that is harder to read must take at most this share of the room."""
_LONGEST_CHAIN = 60
"""Then a whole copy begins a new one, which bounds the work of reading and what one damaged file costs."""
_BASES_TRIED = 3
_LARGEST_WINDOW_LOG = 31


@dataclass(frozen=True)
class Kept:
    sha256: str
    base: str | None = None
    """The first digits of the hash of the original that it differs from."""
    is_packed: bool = False

    @property
    def name(self) -> str:
        return self.sha256 + (f".from-{self.base}" if self.base else "") + (".zst" if self.is_packed else "")


def parse_name(name: str) -> Kept | None:
    found = _NAME.fullmatch(name)
    return Kept(found["sha256"], found["base"], bool(found["packed"])) if found else None


class Originals:
    """The folder as it is when this is made."""

    def __init__(self, folder: Location) -> None:
        self._folder = folder
        self.names = files_under(folder)
        # Two racing workers may each keep a file in a form of their own. The plainest is used.
        forms = sorted(filter(None, map(parse_name, self.names)), key=lambda kept: -len(kept.name))
        self._kept = {kept.sha256[:16]: kept for kept in forms}
        self._recent: dict[str, bytes] = {}

    def find(self, sha256: str) -> Kept | None:
        kept = self._kept.get(sha256[:16])
        return kept if kept and kept.sha256 == sha256 else None

    def location(self, sha256: str) -> Location:
        kept = self.find(sha256)
        return self._folder / (kept.name if kept else sha256)

    def read(self, sha256: str) -> bytes:
        if not (kept := self.find(sha256)):
            raise damaged(self._folder / sha256)
        return self.unpack(kept)

    def unpack(self, kept: Kept) -> bytes:
        """It is checked against its hash, and so is each file that it is built on."""
        links, content = [], b""
        for link in self.chain(kept):
            if link.name in self._recent:
                content = self._recent[link.name]
                break
            links.append(link)
        for link in reversed(links):
            content = self._unpack_one(link, content)
        self._recent = dict(list(self._recent.items())[-_BASES_TRIED:]) | {kept.name: content}
        return content

    def chain(self, kept: Kept) -> Iterator[Kept]:
        """The file, and then each that it is built on, as far as they are there."""
        seen, link = set(), kept
        while link.name not in seen:
            yield link
            seen.add(link.name)
            link = self._kept.get(link.base or "", link)

    def add(self, files: Iterable[InputFile], earlier: Iterable[Original], drafts: Path) -> None:
        """Keep those that are new. `earlier` are the last run's, of which a new one may be a later state."""
        known = {each.sha256: (each.role, each.name, each.bytes) for each in earlier}
        for file in sorted(files, key=lambda file: len(file.content)):
            if not self.find(file.sha256):
                kept, stored = self._smallest_form(file, known)
                add_file(self._folder / kept.name, stored, drafts)
                self._kept[file.sha256[:16]] = kept
                self._recent = {kept.name: file.content}
            known[file.sha256] = (file.role, file.name, len(file.content))

    def _smallest_form(self, file: InputFile, known: dict[str, tuple[Role, str, int]]) -> tuple[Kept, bytes]:
        best, size = (Kept(file.sha256), file.content), len(file.content)
        if size <= _SMALL_BYTES:
            return best
        if len(whole := _pack(file.content, b"")) <= _WORTHWHILE * size:
            best = Kept(file.sha256, is_packed=True), whole
        alike = [sha256 for sha256, (role, _, _) in known.items() if role == file.role]
        alike.sort(key=lambda sha256: (known[sha256][1] != file.name, abs(known[sha256][2] - size)))
        for kept in filter(None, map(self.find, alike[:_BASES_TRIED])):
            if len(list(self.chain(kept))) >= _LONGEST_CHAIN:
                continue
            try:
                difference = _pack(file.content, self.unpack(kept))
            except ArchiveError:  # Nothing new is built on a damaged file.
                continue
            if len(difference) <= _WORTHWHILE * len(best[1]):
                best = Kept(file.sha256, kept.sha256[:16], is_packed=True), difference
        return best

    def _unpack_one(self, kept: Kept, base: bytes) -> bytes:
        path = self._folder / kept.name
        try:
            content = path.read_bytes()
        except (FileNotFoundError, IsADirectoryError):
            raise damaged(path) from None
        if kept.is_packed:
            try:
                content = _unpack(content, base)
            except zstd.ZstdError:
                raise damaged(path) from None
        if hashlib.sha256(content).hexdigest() != kept.sha256:
            raise damaged(path)
        return content


def _prefix(base: bytes) -> tuple[zstd.ZstdDict, int] | None:
    return zstd.ZstdDict(base, is_raw=True).as_prefix if len(base) >= 8 else None


def _pack(content: bytes, base: bytes) -> bytes:
    option = zstd.CompressionParameter
    options: dict[int, int] = {
        option.compression_level: 9,
        option.enable_long_distance_matching: True,
        option.window_log: min(max(len(base), len(content)).bit_length() + 1, _LARGEST_WINDOW_LOG),
        option.checksum_flag: True,
    }
    return zstd.compress(content, options=options, zstd_dict=_prefix(base))


def _unpack(stored: bytes, base: bytes) -> bytes:
    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: _LARGEST_WINDOW_LOG}
    reader = zstd.ZstdDecompressor(_prefix(base), options)
    content = reader.decompress(stored, MAX_FILE_BYTES)
    if not reader.eof or reader.unused_data:
        raise zstd.ZstdError("It is cut short, or has more after its end.")
    return content
