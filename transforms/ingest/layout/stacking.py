"""Sheets in, one grid out: the data rows of the sheets that hold the log, under their headers."""

import numpy as np
import pyarrow as pa

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.core.errors import InputError, UnsettledError, choices
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.layout.body import find_body
from wearout.transforms.ingest.layout.grid import Field, Grid, Guess
from wearout.transforms.ingest.layout.header_row import Top, find_top
from wearout.transforms.ingest.values.shapes import Cells, are_filled, to_cells
from wearout.transforms.settings.names import name_key, tidy


def to_grid(file: str, sheets: list[Sheet], wanted: tuple[str, ...] | None, guesses: list[Guess]) -> Grid:
    tops = _choose_sheets(file, sheets, wanted, guesses)
    bodies = [find_body(top) for top in tops]
    first, rows = tops[0], [kept for kept, _ in bodies]
    if not sum(map(len, rows)):
        raise InputError(file, "it has a header but no rows.", "Export the log again, or remove the file.")
    width = max(len(top.sheet.columns) for top in tops)
    columns = [
        _stacked([_take(top.sheet, at, kept) for top, kept in zip(tops, rows, strict=True)])
        for at in range(width)
    ]
    fields, overflow = _name_columns(first, columns)
    names = [
        pa.repeat(pa.scalar(top.sheet.name, pa.large_string()), len(kept))
        for top, kept in zip(tops, rows, strict=True)
    ]
    return Grid(
        file=file,
        format=first.sheet.format,
        fields=fields,
        sheets=_stacked(names),
        row_numbers=np.concatenate(rows) + 1,
        header_row=first.header_row,
        decimal=first.sheet.decimal,
        is_shifted=overflow,
        skipped=[int(at) + 1 for _, skipped in bodies for at in skipped],
    )


def _choose_sheets(
    file: str, sheets: list[Sheet], wanted: tuple[str, ...] | None, guesses: list[Guess]
) -> list[Top]:
    """The sheet that looks most like a log, and any others with the same headers."""
    is_workbook = any(sheet.name for sheet in sheets)
    if wanted and is_workbook:
        by_key = {name_key(sheet.name): sheet for sheet in sheets}
        for name in wanted:
            if name_key(name) not in by_key:
                raise InputError(
                    file, f'it has no sheet "{name}".', choices(name, (each.name for each in sheets))
                )
        sheets = [by_key[key] for key in dict.fromkeys(map(name_key, wanted))]
    tops = [top for sheet in sheets if (top := find_top(sheet))]
    if not tops:
        if any(are_filled(cells).any() for sheet in sheets for cells in sheet.columns):
            raise InputError(file, "it has no header row.", "Put a row of column names above the data.")
        raise InputError(file, "it has no rows.", "Export the log again, or remove the file.")
    if not wanted:
        tops = [top for top in tops if not top.sheet.is_hidden] or tops
    best = max(tops, key=lambda top: top.score)
    alike = [top for top in tops if _layout(top) == _layout(best)]
    rival = next(
        (top for top in tops if top not in alike and (wanted or top.score >= best.score - 0.5)), None
    )
    if rival:
        cause = (
            f'the sheets "{best.sheet.name}" and "{rival.sheet.name}" both look like logs, '
            "with other columns."
        )
        raise UnsettledError(
            file, cause, f'Set sheet = "{best.sheet.name}" under [[sources]] in wearout.toml.'
        )
    if len(sheets) > 1 and not wanted:
        evidence = f"of {len(sheets)} sheets, the headers here are most like a log's"
        guesses.append(Guess("sheet", [top.sheet.name for top in alike], evidence, is_lasting=False))
    return alike


def _layout(top: Top) -> list[tuple[int, str]]:
    return [(at, name_key(name)) for at, name in enumerate(top.names) if name]


def _name_columns(top: Top, columns: list[Cells]) -> tuple[list[Field], Bools]:
    last_named = max((at for at, name in enumerate(top.names) if name), default=0)
    widths = top.sheet.widths
    header_width = (
        max(widths[top.header_row - 1], last_named + 1)
        if widths is not None and top.header_row
        else len(columns)
    )
    fields, overflow = [], np.zeros(len(columns[0]), bool)
    taken: set[str] = set()
    for at, cells in enumerate(columns):
        name = base = tidy(top.names[at]) if at < len(top.names) else ""
        share = are_filled(cells).mean()
        if not name and not share:
            continue
        # A spreadsheet pads the header when it saves, so a thinly filled last column is suspect too.
        if widths is not None and (at >= header_width or (at > last_named and share < 0.5)):
            overflow |= are_filled(cells)
        name = base = base or f"column {at + 1}"
        repeat = 0
        while name in taken:
            repeat += 1
            name = f"{base}.{repeat}"
        taken.add(name)
        fields.append(Field(name, at, cells, top.notes[at] if at < len(top.notes) else ""))
    return fields, overflow


def _stacked(parts: list[Cells]) -> Cells:
    return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)


def _take(sheet: Sheet, column: int, rows: Ints) -> Cells:
    if column >= len(sheet.columns):
        return to_cells([""] * len(rows))
    is_run = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
    return sheet.columns[column].slice(rows[0], len(rows)) if is_run else sheet.columns[column].take(rows)
