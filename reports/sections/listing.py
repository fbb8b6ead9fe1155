"""Turn a frame into the cells of a table in the report, which `templates/parts.html` draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, Never, TypeVar

import numpy as np
import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.rows import Item

MOST_ON_SCREEN = 300

_FEWEST_PRINTED = 4
_LETTERS_PER_LINE = 45

RowT = TypeVar("RowT", contravariant=True)


@dataclass(frozen=True)
class Cell:
    text: str
    note: str = ""
    """This follows the text, in smaller type."""
    is_strong: bool = False
    order: str = ""
    """What to sort by, where the text would mislead."""
    bar: float | None = None
    """The length of a bar, from 0 to 1, drawn in place of the text."""
    shade: tuple[str, str] | None = None
    """A fill, and the ink on it."""
    link: str = ""


@dataclass(frozen=True)
class Column(Generic[RowT]):
    header: str
    show: Callable[[RowT], str | Cell]
    kind: Literal["name", "words", "date", "number", "range", "bar", "heat"] = "number"

    def cell(self, row: RowT) -> Cell:
        shown = self.show(row)
        return shown if isinstance(shown, Cell) else Cell(shown)


AnyColumn = Column[Never]
"""A column of whatever type of row."""


@dataclass(frozen=True)
class Listing:
    columns: Sequence[AnyColumn]
    rows: list[list[Cell]]
    """The rows on the screen, of which the PDF shows the first `printed`."""
    printed: int
    total: int
    lines: int
    """About how many lines of text the printed rows take."""

    @property
    def has_long_names(self) -> bool:
        name_columns = [at for at, column in enumerate(self.columns) if column.kind == "name"]
        names = [row[at] for row in self.rows[: self.printed] for at in name_columns]
        return sum(len(name.text + name.note) for name in names) > _LETTERS_PER_LINE * len(names)


def list_rows(frame: pd.DataFrame, columns: Sequence[AnyColumn], printed: int = MOST_ON_SCREEN) -> Listing:
    rows = [[column.cell(row) for column in columns] for row in frame.head(MOST_ON_SCREEN).itertuples()]
    # Long names take the place of later rows, so that they cannot make the report long.
    lines = np.cumsum([max(map(_lines, columns, row)) for row in rows])
    printed = min(printed, max(int((lines <= 2 * printed).sum()), _FEWEST_PRINTED))
    if len(frame) == printed + 1:
        printed += 1  # The note that one row is left out would take as much room as the row.
    return Listing(columns, rows, printed, len(frame), int(lines[:printed].max(initial=0)))


def _lines(column: AnyColumn, cell: Cell) -> int:
    letters = _LETTERS_PER_LINE if column.kind == "name" else 2 * _LETTERS_PER_LINE
    return 1 + len(cell.text + cell.note) // letters


def page_ids(context: ReportContext) -> dict[tuple[str, str], str]:
    """Return the HTML id of each item's own page, by asset and component."""
    featured = context.tables["featured"]
    items = zip(featured["asset"], featured["component"], strict=True)
    return {item: f"item-{number}" for number, item in enumerate(items, 1)}


def item_column(context: ReportContext) -> Column[Item]:
    """Make a column of items' names. An item that has a page of its own links to it."""
    links = {item: f"#{page}" for item, page in page_ids(context).items()}

    def show(row: Item) -> Cell:
        return Cell(context.names.item(row), link=links.get((row.asset, row.component), ""))

    return Column(context.t("Item"), show, "name")
