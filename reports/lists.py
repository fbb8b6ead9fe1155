"""The view model of a table in the report. `templates/parts.html` draws it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from wearout.reports.language import NO_VALUE
from wearout.reports.subject import Row, Subject

MOST_ON_SCREEN = 300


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


def list_rows(frame: pd.DataFrame, columns: list[Column], printed: int = MOST_ON_SCREEN) -> Listing:
    rows = [
        [cell if isinstance(cell := column.show(row), Cell) else Cell(cell) for column in columns]
        for row in frame.head(MOST_ON_SCREEN).itertuples()
    ]
    printed += len(frame) == printed + 1  # A line that says that one is left out would take its place.
    return Listing(columns, rows, printed, len(frame))


def item_column(subject: Subject) -> Column:
    """An item with a page of its own links to it."""

    def show(row: Row) -> Cell:
        return Cell(subject.name(row.asset, row.component), link=subject.page_of(row.asset, row.component))

    return Column(subject.t("Item"), show, "name")


def date_cell(subject: Subject, day: pd.Timestamp, pattern: str = "d MMM y") -> Cell:
    if pd.isna(day):
        return Cell(NO_VALUE)
    return Cell(subject.t.day(day, pattern), order=f"{day:%Y%m%d}")
