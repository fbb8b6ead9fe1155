"""The XML spreadsheet of Excel 2003, which exports often name .xls."""

from xml.etree import ElementTree

from wearout.transforms.ingest.formats.sheet import Format, Sheet, check_extent, sheet_of_texts, unreadable
from wearout.transforms.ingest.formats.typed import as_text

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"


def recognises(text: bytes) -> bool:
    top = text[:2000]
    return top.lstrip().startswith(b"<") and b"Workbook" in top and _NAMESPACE.encode() in top


def read(name: str, text: bytes) -> list[Sheet]:
    try:
        book = ElementTree.fromstring(text.decode().lstrip())
        return [
            sheet_of_texts(name, _rows(name, sheet), "XML spreadsheet", sheet.get(f"{_SS}Name", ""))
            for sheet in book.iter(f"{_SS}Worksheet")
        ]
    except (ElementTree.ParseError, ValueError) as error:
        raise unreadable(name, "an XML spreadsheet", error) from None


def _rows(name: str, sheet: ElementTree.Element) -> list[list[str]]:
    """Rows and cells skip ahead with `Index`. A cell that is merged downwards stands in each of its rows."""
    cells: dict[tuple[int, int], str] = {}
    top = 0
    for row in sheet.iter(f"{_SS}Row"):
        top, left = int(row.get(f"{_SS}Index", top + 1)), 0
        for cell in row.iter(f"{_SS}Cell"):
            left = int(cell.get(f"{_SS}Index", left + 1))
            bottom = top + int(cell.get(f"{_SS}MergeDown", 0))
            if text := _text(cell.find(f"{_SS}Data")):
                check_extent(name, bottom, left)
                cells |= {(number, left): text for number in range(top, bottom + 1)}
            left += int(cell.get(f"{_SS}MergeAcross", 0))
    rows: list[list[str]] = [[] for _ in range(max((number for number, _ in cells), default=0))]
    for (number, column), text in sorted(cells.items()):
        if number > 0:
            rows[number - 1] += [""] * (column - 1 - len(rows[number - 1])) + [text]
    return rows


def _text(data: ElementTree.Element | None) -> str:
    if data is None:
        return ""
    text, kind = "".join(data.itertext()).strip(), data.get(f"{_SS}Type")
    if kind == "Number" and text:
        return as_text(float(text))
    return text.replace("T", " ").removesuffix(".000") if kind == "DateTime" else text


FORMAT = Format(("xml",), recognises, read, is_text=True)
