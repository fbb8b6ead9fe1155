"""Turn a frame into the cells of a table in the report, which `templates/parts.html` draws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, Never, TypeVar

import numpy as np
import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.rows import Item

MOST_ON_SCREEN = 100

FEWEST_PRINTED = 4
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
    view: str = ""
    """The address of the view that it leads to."""


@dataclass(frozen=True)
class Column(Generic[RowT]):
    header: str
    show: Callable[[RowT], str | Cell]
    kind: Literal["name", "words", "date", "number", "range", "bar", "heat"] = "number"
    is_printed: bool = True
    """False for one that only the screen has room for."""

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

    def on_paper(self, room: float) -> "Listing":
        """The columns and rows that the PDF shows, with that share of its usual room."""
        kept = [at for at, column in enumerate(self.columns) if column.is_printed]
        printed = max(round(room * self.printed), FEWEST_PRINTED)
        if self.printed == self.total <= 13:
            printed = self.total  # A year of months, or a list that is as short, is never cut.
        rows = [[row[at] for at in kept] for row in self.rows[: min(printed, self.printed)]]
        return Listing([self.columns[at] for at in kept], rows, len(rows), self.total, self.lines)

    @property
    def has_long_names(self) -> bool:
        name_columns = [at for at, column in enumerate(self.columns) if column.kind == "name"]
        names = [row[at] for row in self.rows[: self.printed] for at in name_columns]
        return sum(len(name.text + name.note) for name in names) > _LETTERS_PER_LINE * len(names)


def list_rows(frame: pd.DataFrame, columns: Sequence[AnyColumn], printed: int = MOST_ON_SCREEN) -> Listing:
    rows = [[column.cell(row) for column in columns] for row in frame.head(MOST_ON_SCREEN).itertuples()]
    # Long names take the place of later rows, so that they cannot make the report long.
    lines = np.cumsum([max(map(_lines, columns, row)) for row in rows])
    printed = min(printed, max(int((lines <= 2 * printed).sum()), FEWEST_PRINTED))
    if len(frame) == printed + 1:
        printed += 1  # The note that one row is left out would take as much room as the row.
    return Listing(columns, rows, printed, len(frame), int(lines[:printed].max(initial=0)))


def _lines(column: AnyColumn, cell: Cell) -> int:
    letters = _LETTERS_PER_LINE if column.kind == "name" else 2 * _LETTERS_PER_LINE
    return 1 + len(cell.text + cell.note) // letters


def item_column(context: ReportContext) -> Column[Item]:
    def show(row: Item) -> Cell:
        return Cell(context.names.item(row), view=addresses.of_item(row))

    return Column(context.t("Item"), show, "name")


def asset_cell(context: ReportContext, asset: str, is_strong: bool = False) -> Cell:
    return Cell(context.names.asset(asset), is_strong=is_strong, view=addresses.of_asset(asset))
