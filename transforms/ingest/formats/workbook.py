"""Workbooks: xlsx, xls and ods."""

import io
import os
import re
import threading
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import date, datetime, time
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import (
    Format,
    Sheet,
    check_extent,
    check_unpacked,
    transpose,
    unreadable,
)
from wearout.transforms.ingest.formats.stray_rows import without_stray_rows
from wearout.transforms.ingest.formats.typed import typed_cells

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Merge = tuple[int, int, int]
"""A column, and the first and last row that one cell spans in it."""

_REDIRECTING = threading.Lock()
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    EOFError,
    OSError,
    ValueError,
    KeyError,
    RuntimeError,
)


def read(name: str, content: bytes) -> list[Sheet]:
    try:
        content, strays = without_stray_rows(name, content) if content.startswith(_ZIP) else (content, {})
        ods_merges = _survey_zip(name, content) if content.startswith(_ZIP) else {}
    except _BROKEN_ZIP as error:
        raise unreadable(name, "a workbook", error) from None
    try:
        with _panics_unprinted():
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            return [
                replace(
                    _sheet(name, book, each.name, ods_merges),
                    is_hidden=each.visible != SheetVisibleEnum.Visible,
                    stray_rows=strays.get(each.name, ()),
                )
                for each in book.sheets_metadata
                if each.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise InputError(name, "the workbook has a password.", "Save a copy without one.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is no Exception.
        raise unreadable(name, "a workbook", error) from None


@contextmanager
def _panics_unprinted() -> Iterator[None]:
    """Rust prints a panic straight to standard error, before Python can catch it, and has no off switch."""
    with _REDIRECTING, ExitStack() as undo:
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            kept = os.dup(2)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


def _sheet(name: str, book: CalamineWorkbook, title: str, ods_merges: dict[str, list[Merge]]) -> Sheet:
    sheet = book.get_sheet_by_name(title)
    height, width = (size + 1 for size in sheet.end or (-1, -1))
    check_extent(name, height, width)
    columns = transpose(sheet.to_python(skip_empty_area=False) if height else [], width)
    merges = [(left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or []]
    for column, top, bottom in merges + ods_merges.get(title, []):
        if column < width and top < height:
            below = range(top + 1, min(bottom + 1, height))
            columns[column][below.start : below.stop] = [columns[column][top]] * len(below)
    cells = [typed_cells(_with_midnights(values)) for values in columns]
    return Sheet(cells, "workbook", title)


def _with_midnights(values: list[object]) -> list[object]:
    """The reader gives a bare date for midnight. Among times, it is a time."""
    kinds = set(map(type, values))
    if date in kinds and kinds & {datetime, time}:
        return [datetime.combine(value, time()) if type(value) is date else value for value in values]
    return values


def _survey_zip(name: str, content: bytes) -> dict[str, list[Merge]]:
    """Refuses what would not fit in memory, before the reader lays it out.

    Gives an ods file's merged cells.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        members = archive.namelist()
        if "content.xml" in members:
            return _survey_ods(name, ElementTree.fromstring(archive.read("content.xml")))
        if not any(member.startswith("xl/") for member in members):
            raise InputError(
                name, "it is a zip file, but no workbook.", "Unpack it, and name the log inside."
            )
        for member in members:
            if member.startswith("xl/worksheets/") and member.endswith(".xml"):
                _survey_xlsx(name, archive.read(member))
    return {}


def _survey_xlsx(name: str, xml: bytes) -> None:
    filled = set(re.findall(rb'<(?:\w+:)?c r="([A-Z]+)\d+"[^>]*(?<!/)>', xml))
    letters = max(filled, key=lambda each: (len(each), each), default=b"")
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    height = max(map(int, re.findall(rb'<(?:\w+:)?c r="[A-Z]+(\d{6,})"[^>]*(?<!/)>', xml)), default=0)
    check_extent(name, height, width)


def _survey_ods(name: str, document: ElementTree.Element) -> dict[str, list[Merge]]:
    merges: dict[str, list[Merge]] = {}
    for table in document.iter(f"{_TABLE}table"):
        found = merges.setdefault(table.get(f"{_TABLE}name", ""), [])
        top = width = 0
        for row in table.iter(f"{_TABLE}table-row"):
            left, repeats = 0, int(row.get(f"{_TABLE}number-rows-repeated", 1))
            for cell in row:
                if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    found.append((left, top, top + span - 1))
                left += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if len(cell) or any(key.endswith("value-type") for key in cell.attrib):
                    width = max(width, left)
                    check_extent(name, top + repeats, width)
            top += repeats
    return merges


FORMAT = Format(
    ("xlsx", "xlsm", "xlsb", "xls", "ods"), lambda content: content.startswith((_ZIP, _XLS)), read
)
