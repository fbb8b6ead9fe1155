"""HTML tables, which many systems save under the name .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import MAX_COLUMNS, Format, Sheet, sheet_of_texts

_OPENING = re.compile(
    rb"\s*<(!doctype|!--|html|table|\?xml|head|meta|body|div|style|link|form|h\d|p\b)", re.I
)


def read(name: str, text: bytes) -> list[Sheet]:
    return read_tables(name, text.decode())


def read_tables(name: str, page: str) -> list[Sheet]:
    """Make a sheet of each table. A lone table has no title."""
    parser = _TableParser()
    parser.feed(page)
    parser.close()
    tables = [table.rows for table in parser.tables if any(map(any, table.rows))]
    if not tables:
        remedy = "Open it in a spreadsheet and save it as xlsx or CSV."
        raise InputError(name, "it is a web page or XML with no table in it, whatever its name says.", remedy)
    return [
        sheet_of_texts(name, rows, "HTML", f"table {number}" if len(tables) > 1 else "")
        for number, rows in enumerate(tables, start=1)
    ]


@dataclass
class _Table:
    rows: list[list[str]] = field(default_factory=list)
    spans: dict[int, tuple[int, str]] = field(default_factory=dict)
    """By column, the last row and the text of a cell that spans rows."""
    cell: list[str] | None = None
    """The text so far of the open cell."""
    size: tuple[int, int] = (1, 1)
    """How many rows and columns the open cell spans."""

    def close_cell(self) -> None:
        if not self.rows:
            return
        row = self.rows[-1]
        if self.cell is not None:
            text = "\n".join(" ".join(line.split()) for line in "".join(self.cell).split("\0"))
            self.spans[len(row)] = (len(self.rows) + self.size[0] - 1, text)
            row += [text] + [""] * (self.size[1] - 1)
            self.cell = None
        while self.spans.get(len(row), (0, ""))[0] >= len(self.rows):
            row.append(self.spans[len(row)][1])


class _TableParser(HTMLParser):
    """Closing tags are optional in HTML, so a cell also ends where the next one begins."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        elif self._open and tag in ("tr", "td", "th"):
            table = self._open[-1]
            table.close_cell()
            if tag == "tr" or not table.rows:
                table.rows.append([])
            if tag != "tr":
                table.cell, table.size = (
                    [],
                    (_span(attrs, "rowspan"), min(_span(attrs, "colspan"), MAX_COLUMNS)),
                )
        elif tag == "br":
            self.handle_data("\0")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag in ("td", "th", "tr", "table"):
            self._open[-1].close_cell()
            if tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1].cell is not None and self.cdata_elem is None:
            self._open[-1].cell.append(data)

    def close(self) -> None:
        super().close()
        for table in self._open:
            table.close_cell()


def _span(attrs: list[tuple[str, str | None]], name: str) -> int:
    text = dict(attrs).get(name) or ""
    return max(int(text), 1) if text.isascii() and text.isdigit() and len(text) < 8 else 1


FORMAT = Format(("html", "htm"), lambda text: bool(_OPENING.match(text)), read, is_text=True)
