"""Write an xlsx workbook with typed cells, filters and frozen headers. Text is never a formula."""

import io
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.text import printable

Kind = Literal["text", "sentence", "date", "plain", "whole", "number", "share"]

_FORMS: dict[Kind, dict[str, object]] = {
    "text": {"num_format": "@"},
    "sentence": {"text_wrap": True},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "plain": {"num_format": "0", "align": "right"},
    "whole": {"num_format": "#,##0_W", "align": "right"},
    "number": {"num_format": "#,##0.00_W", "align": "right"},
    "share": {"num_format": "0.0%_W", "align": "right"},
}
_MOST_ROWS = 1_000_000
_WIDEST_TEXT, _SENTENCE_WIDTH, _NUMBER_WIDTH = 44, 80, 13
_LINE_HEIGHT, _MOST_LINES = 15, 25
_DAY_ZERO = np.datetime64("1899-12-30")


class Cells(NamedTuple):
    header: str
    kind: Kind
    values: Collection[Any]


class Sheet(NamedTuple):
    name: str
    columns: list[Cells]
    bars_and_line: tuple[int, int] | None = None
    """The columns to chart against the first."""


def write_workbook(sheets: list[Sheet], title: str, created: datetime) -> bytes:
    import xlsxwriter

    book = xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True})
    book.set_properties({"title": printable(title), "created": created})
    forms = {kind: book.add_format({"valign": "top", **form}) for kind, form in _FORMS.items()}
    heading = {"bold": True, "text_wrap": True, "valign": "top", "bottom": 1, "bg_color": "#E8EDF2"}
    headings = {
        kind: book.add_format(heading | {"align": form.get("align", "left")}) for kind, form in _FORMS.items()
    }
    for sheet in sheets:
        for name, columns in _parts(sheet):
            page, rows = book.add_worksheet(name), len(columns[0])
            for at, ((header, kind, _), values) in enumerate(zip(sheet.columns, columns, strict=True)):
                page.set_column(at, at, _width(kind, values), forms[kind])
                page.write_string(0, at, header, headings[kind])
                write = page.write_string if kind in ("text", "sentence") else page.write_number
                for row, value in _filled(kind, values):
                    write(row + 1, at, value)
                    if kind == "sentence":
                        lines = min(len(value) // _SENTENCE_WIDTH + 1, _MOST_LINES)
                        page.set_row(row + 1, _LINE_HEIGHT * lines)
            page.set_row(0, 3 * _LINE_HEIGHT)
            page.freeze_panes(1, 0)
            page.autofilter(0, 0, max(rows, 1), len(columns) - 1)
            page.set_landscape()
            page.fit_to_pages(1, 0)
            page.repeat_rows(0)
            if sheet.bars_and_line and rows:
                page.insert_chart(1, len(columns) + 1, _chart(book, name, rows, *sheet.bars_and_line))
    book.close()
    return content.getvalue()


def _parts(sheet: Sheet) -> Iterator[tuple[str, list[pd.Series]]]:
    """Split a sheet that has more rows than Excel allows into several."""
    columns = [pd.Series(cells.values).reset_index(drop=True) for cells in sheet.columns]
    for nth, start in enumerate(range(0, max(len(columns[0]), 1), _MOST_ROWS), 1):
        name = sheet.name if nth == 1 else f"{sheet.name} {nth}"
        yield name, [each[start : start + _MOST_ROWS].reset_index(drop=True) for each in columns]


def _filled(kind: Kind, values: pd.Series) -> Iterable[tuple[int, Any]]:
    values = values.dropna()
    if kind in ("text", "sentence"):
        values = values[values != ""]
    elif kind == "date":
        values = pd.Series((values.to_numpy("M8[D]") - _DAY_ZERO).astype(int), values.index)
    else:
        values = values[np.isfinite(values.to_numpy(float))]
    return zip(values.index.tolist(), values.tolist(), strict=True)


def _width(kind: Kind, values: pd.Series) -> float:
    if kind == "sentence":
        return _SENTENCE_WIDTH
    if not len(values := values.dropna()) or kind in ("date", "share"):
        return _NUMBER_WIDTH
    longest = values.astype("str").str.len().max() if kind == "text" else len(f"{values.abs().max():,.2f}")
    return min(max(longest + 3, _NUMBER_WIDTH), _WIDEST_TEXT)


def _chart(book: Any, name: str, rows: int, bars: int, line: int) -> Any:
    charts = [book.add_chart({"type": kind}) for kind in ("column", "line")]
    looks: tuple[dict[str, Any], ...] = (
        {"fill": {"color": "#4C78A8"}, "gap": 40},
        {"line": {"color": "#B23A2E", "width": 1.5}},
    )
    for chart, at, look in zip(charts, (bars, line), looks, strict=True):
        cells = {
            "name": [name, 0, at],
            "categories": [name, 1, 0, rows, 0],
            "values": [name, 1, at, rows, at],
        }
        chart.add_series(cells | look)
    charts[0].combine(charts[1])
    charts[0].set_x_axis({"text_axis": True, "num_format": "d mmm"})
    charts[0].set_legend({"position": "bottom"})
    charts[0].set_size({"width": 820, "height": 340})
    return charts[0]
