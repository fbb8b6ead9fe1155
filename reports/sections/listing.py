"""The view model of a table in the report. `templates/parts.html` draws it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from wearout.reports.context import ReportContext, Row
from wearout.reports.language import NO_VALUE

MOST_ON_SCREEN = 300

_FEWEST_PRINTED = 4
_LETTERS_OF_A_NAME = 45
"""On one line of its column."""


@dataclass(frozen=True)
class Cell:
    text: str
    note: str = ""
    """Smaller, after the text."""
    is_strong: bool = False
    order: str = ""
    """What to sort by, where the text would mislead."""
    bar: float | None = None
    """The length of a bar, from 0 to 1, drawn in place of the text."""
    shade: tuple[str, str] | None = None
    """A fill, and the ink on it."""
    link: str = ""


@dataclass(frozen=True)
class Column:
    header: str
    show: Callable[[Row], str | Cell]
    kind: Literal["name", "words", "date", "number", "range", "bar", "heat"] = "number"


@dataclass(frozen=True)
class Listing:
    columns: list[Column]
    rows: list[list[Cell]]
    """As many as a screen can scroll through."""
    printed: int
    """How many of them the PDF shows."""
    total: int
    lines: int
    """About how many lines of text the printed rows take."""

    @property
    def has_long_names(self) -> bool:
        names = [
            row[at]
            for row in self.rows[: self.printed]
            for at, each in enumerate(self.columns)
            if each.kind == "name"
        ]
        return sum(len(name.text + name.note) for name in names) > _LETTERS_OF_A_NAME * len(names)


def list_rows(frame: pd.DataFrame, columns: list[Column], printed: int = MOST_ON_SCREEN) -> Listing:
    rows = [
        [cell if isinstance(cell := column.show(row), Cell) else Cell(cell) for column in columns]
        for row in frame.head(MOST_ON_SCREEN).itertuples()
    ]
    # Long names take the place of later rows, so that they cannot make the report long.
    lines = np.cumsum([max(map(_lines, columns, row)) for row in rows])
    printed = min(printed, max(int((lines <= 2 * printed).sum()), _FEWEST_PRINTED))
    printed += len(frame) == printed + 1  # The line that says that one is left out would take its place.
    return Listing(columns, rows, printed, len(frame), int(lines[:printed].max(initial=0)))


def _lines(column: Column, cell: Cell) -> int:
    return 1 + len(cell.text + cell.note) // (
        _LETTERS_OF_A_NAME if column.kind == "name" else 2 * _LETTERS_OF_A_NAME
    )


def item_column(context: ReportContext) -> Column:
    """An item with a page of its own links to it."""

    def show(row: Row) -> Cell:
        return Cell(context.name(row.asset, row.component), link=context.page_of(row.asset, row.component))

    return Column(context.t("Item"), show, "name")


def date_cell(context: ReportContext, day: pd.Timestamp, pattern: str = "d MMM y") -> Cell:
    if pd.isna(day):
        return Cell(NO_VALUE)
    return Cell(context.t.day(day, pattern), order=f"{day:%Y%m%d}")
