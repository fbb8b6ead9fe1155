"""Cuts a few far-off rows out of an xlsx file, since the reader lays out every cell down to the last."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

import numpy as np

from wearout.transforms.ingest.formats.sheet import check_unpacked

_GAP_ROWS = 10_000
_MOST_STRAYS = 100
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d+)"[^>]*(?<!/)>')


def without_stray_rows(name: str, content: bytes) -> tuple[bytes, dict[str, tuple[int, ...]]]:
    """Return the workbook without those rows, and their numbers for each sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        members = archive.namelist()
        sheets = [each for each in members if each.startswith("xl/worksheets/") and each.endswith(".xml")]
        cuts = {member: cut for member in sheets if (cut := _cut(archive.read(member)))}
        if not cuts:
            return content, {}
        rewritten = io.BytesIO()
        with zipfile.ZipFile(rewritten, "w") as copy:
            for member in dict.fromkeys(members):
                copy.writestr(member, cuts[member][0] if member in cuts else archive.read(member))
        titles = _sheet_titles(archive)
    return rewritten.getvalue(), {titles[member]: rows for member, (_, rows) in cuts.items()}


def _cut(xml: bytes) -> tuple[bytes, tuple[int, ...]] | None:
    last_row = re.search(rb'r="[A-Z]*(\d+)"', xml[max(xml.rfind(b'c r="'), 0) :])
    if not last_row or int(last_row[1]) <= _GAP_ROWS:
        return None
    rows = np.unique(np.array(_FILLED_CELL.findall(xml), np.int64))
    after_gaps = np.flatnonzero(np.diff(rows) > _GAP_ROWS) + 1
    after_gaps = after_gaps[len(rows) - after_gaps <= _MOST_STRAYS]
    if not len(after_gaps):
        return None
    strays = rows[after_gaps[0] :]
    first = re.search(rb'<(?:\w+:)?row [^>]*\br="%d"' % strays[0], xml)
    end = re.search(rb"</(?:\w+:)?sheetData>", xml)
    if not first or not end:
        return None
    return xml[: first.start()] + xml[end.start() :], tuple(strays.tolist())


def _sheet_titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Map the name of each sheet's member to its title."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {link.get("Id"): posixpath.join("xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        members[value]: sheet.get("name", "")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }
