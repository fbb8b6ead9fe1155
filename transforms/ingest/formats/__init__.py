"""A file's bytes in, sheets of text out. The bytes tell the format, never the file's name."""

import gzip
import io
import zlib
from dataclasses import replace
from importlib import import_module

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.encodings import to_utf8
from wearout.transforms.ingest.formats.sheet import Format, Sheet, check_cells, check_unpacked, unreadable

_MODULES = ("workbook", "parquet", "mhtml", "json_lines", "xml_spreadsheet", "html", "delimited")
"""Of this package. The first that recognises a file reads it, and `delimited` takes any text."""

FORMATS: list[Format] = [import_module(f"{__name__}.{module}").FORMAT for module in _MODULES]
SUFFIXES = [suffix for each in FORMATS for suffix in each.suffixes]


def read_sheets(name: str, content: bytes, encoding: str | None = None) -> list[Sheet]:
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(name, content)
    sheets = _read(name, content, encoding)
    for sheet in sheets:
        check_cells(name, sheet)
    return sheets


def _read(name: str, content: bytes, encoding: str | None) -> list[Sheet]:
    for each in FORMATS:
        if not each.is_text and each.recognises(content):
            return each.read(name, content)
    if content.startswith(b"%PDF"):
        raise InputError(name, "it is a PDF.", "Export the log as CSV or xlsx.")
    text, encoding = to_utf8(name, content, encoding)
    if 0 in text:
        text = _without_nulls(name, text)
    if not text or text.isspace():
        raise InputError(name, "the file is empty.", "Export the log again, or remove the file.")
    sheets = next(each for each in FORMATS if each.is_text and each.recognises(text)).read(name, text)
    return [replace(sheet, format=f"{encoding} {sheet.format}") for sheet in sheets]


def _without_nulls(name: str, text: bytes) -> bytes:
    if text.count(0) > len(text) / 1000:
        remedy = f"Export the log as one of these: {', '.join(SUFFIXES)}."
        raise InputError(name, "it is not text, nor any other format that Wearout reads.", remedy)
    return text.replace(b"\x00", b"")


def _gunzip(name: str, content: bytes) -> bytes:
    """Measures first and keeps nothing, so that a file past the limit costs no memory."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            while stream.read(1 << 22):
                check_unpacked(name, stream.tell())
        return gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(name, "gzip", error) from None
