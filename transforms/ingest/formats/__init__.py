"""A file's bytes in, sheets of text out. The bytes tell the format, never the file's name."""

import gzip
import io
import zlib

from wearout.transforms.errors import InputError
from wearout.transforms.ingest.formats import delimited, json_lines, parquet, workbook
from wearout.transforms.ingest.formats.sheet import Sheet, check_cells, check_unpacked, unreadable

_BINARY_FORMATS = (workbook, parquet)


def read_sheets(name: str, content: bytes, encoding: str | None = None) -> list[Sheet]:
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(name, content)
    sheets = _read(name, content, encoding)
    for sheet in sheets:
        check_cells(name, sheet)
    return sheets


def _read(name: str, content: bytes, encoding: str | None) -> list[Sheet]:
    for reader in _BINARY_FORMATS:
        if content.startswith(reader.MAGIC):
            return reader.read(name, content)
    if content.startswith(b"%PDF"):
        raise InputError(name, "it is a PDF.", "Export the log as CSV or xlsx.")
    text, encoding = delimited.to_utf8(name, content, encoding)
    if not text or text.isspace():
        raise InputError(name, "the file is empty.", "Export the log again, or remove the file.")
    return [json_lines.read(name, text) if json_lines.is_json(text) else delimited.read(name, text, encoding)]


def _gunzip(name: str, content: bytes) -> bytes:
    """Measures first and keeps nothing, so that a file past the limit costs no memory."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            while stream.read(1 << 22):
                check_unpacked(name, stream.tell())
        return gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(name, "gzip", error) from None
