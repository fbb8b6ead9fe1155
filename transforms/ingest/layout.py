"""Sheets in, one grid out: finds the sheet and the header, and sets aside rows that are not data."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.arrays import Bools, Ints
from wearout.transforms.errors import InputError, UnsettledError, choices
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.grid import Field, Grid, Guess
from wearout.transforms.ingest.headers import Header
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import Cells, to_cells
from wearout.transforms.site.names import name_key, plain, tidy

_ROWS_SEARCHED = 60


@dataclass(frozen=True)
class _Top:
    """The top of a sheet, understood."""

    sheet: Sheet
    names: list[str]
    notes: list[str]
    header_row: int | None
    first_data: int
    not_data: list[list[str]]
    """Header and title rows, which a paged export repeats."""
    score: float


def to_grid(file: str, sheets: list[Sheet], wanted: tuple[str, ...] | None, guesses: list[Guess]) -> Grid:
    tops = _choose_sheets(file, sheets, wanted, guesses)
    bodies = [_body(top) for top in tops]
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
) -> list[_Top]:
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
    tops = [top for sheet in sheets if (top := _find_top(sheet))]
    if not tops:
        if any(_filled(cells).any() for sheet in sheets for cells in sheet.columns):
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


def _layout(top: _Top) -> list[tuple[int, str]]:
    return [(at, name_key(name)) for at, name in enumerate(top.names) if name]


def _find_top(sheet: Sheet) -> _Top | None:
    if sheet.header is not None:
        return _Top(sheet, sheet.header, [], None, 0, [], 0) if sheet.header else None
    if not len(sheet):
        return None
    at_rows = np.flatnonzero(np.any([_filled(cells.slice(0, 5000)) for cells in sheet.columns], axis=0))[
        :_ROWS_SEARCHED
    ]
    rows = _rows(sheet, at_rows)
    if not rows:
        return None
    flat = to_cells([text for row in rows for text in row])
    is_date = _are_dates(flat).reshape(len(rows), -1)
    is_value = is_date | Numbers(flat).is_number.reshape(len(rows), -1)
    scores = [_header_score(row, int(values)) for row, values in zip(rows, is_value.sum(axis=1), strict=True)]
    # A header stands above the data, so the search ends at the first full row with a date.
    filled = np.array([sum(map(bool, row)) for row in rows])
    is_data = is_date.any(axis=1) & (filled >= np.median(filled)) & (np.maximum.accumulate(scores) >= 2)
    best = int(np.argmax(scores[: int(is_data.argmax()) or None]))
    if scores[best] <= 0 or is_date[best].any():
        return None
    names, notes, last = rows[best], list[str](), best
    if best and at_rows[best - 1] == at_rows[best] - 1 and _needs_groups(rows[best - 1], names):
        names = _under_groups(rows[best - 1], names)
    while last + 1 < len(rows) and not is_value[last + 1].any() and not notes:
        below = rows[last + 1]
        if _is_unit_row(below):
            notes = below
        elif last == best and _is_sub_header(below, names):
            names = _under_groups(names, below)
        else:
            break
        last += 1
    score = scores[best] + 10 * bool(is_date[last + 1 :].any(axis=1).sum() > (len(rows) - last - 1) / 2)
    return _Top(sheet, names, notes, int(at_rows[best]) + 1, int(at_rows[last]) + 1, rows[: last + 1], score)


def _header_score(row: list[str], values: int) -> float:
    texts = {text for text in row if text}
    short = [text for text in texts if len(text) < 60 and not text.endswith(":")][:100]
    return sum(Header(text).is_known for text in short) + len(texts) / 4 - 2 * values


def _needs_groups(above: list[str], names: list[str]) -> bool:
    """The row above is part of the header where the names alone repeat or leave columns unnamed."""
    repeats = any(count > 1 for name, count in Counter(names).items() if name)
    fills_gaps = any(group and not name for group, name in zip(above, names, strict=True))
    return len({*above} - {""}) > 1 and (repeats or fills_gaps)


def _is_unit_row(row: list[str]) -> bool:
    texts = [text for text in row if text]
    if plain(texts[0]) in vocabulary.texts("unit_rows"):
        return True
    known = vocabulary.texts("masks") | set(vocabulary.units())
    return all(set(vocabulary.words(text)) <= known or text[0] in "[(" for text in texts)


def _is_sub_header(row: list[str], names: list[str]) -> bool:
    if not any(text and name in ("", text) for name, text in zip(names, row, strict=True)) and len(
        {*names}
    ) == len(names):
        return False
    texts = [text for text in row if text]
    known = sum(Header(text).is_known for text in texts)
    return known >= max(2, len(texts) * 0.6) and not any(char.isdigit() for text in texts for char in text)


def _under_groups(groups: list[str], names: list[str]) -> list[str]:
    """ "Start" over "Date" and "Time" gives "Start Date" and "Start Time"."""
    joined, group = [], ""
    for above, name in zip(groups, names, strict=True):
        group = above or group
        stands_alone = above and name in ("", above)
        joined.append(above if stands_alone else f"{group} {name}".strip() if name else "")
        group = "" if stands_alone else group
    return joined


def _body(top: _Top) -> tuple[Ints, Ints]:
    """The indexes of the data rows, and of the rows among them that are something else."""
    sheet = top.sheet
    filled = np.sum([_filled(cells) for cells in sheet.columns], axis=0)
    is_row = (filled > 0) & (np.arange(len(sheet)) >= top.first_data)
    is_other = np.zeros(len(sheet), bool)
    for row in top.not_data:
        first = next(at for at, text in enumerate(row) if text)
        same = np.flatnonzero(
            pc.equal(sheet.columns[first], row[first]).to_numpy(zero_copy_only=False) & is_row
        )
        for cells, text in zip(sheet.columns, row, strict=True):
            same = same[pc.equal(cells.take(same), text).to_numpy(zero_copy_only=False)]
        is_other[same] = True
    if is_row.any() and sheet.header is None:
        is_other[_totals_and_captions(top, filled, is_row & ~is_other)] = True
    return np.flatnonzero(is_row & ~is_other), np.flatnonzero(is_other)


def _totals_and_captions(top: _Top, filled: Ints, is_row: Bools) -> Ints:
    """Rows with no date that are a total, or a lone line of text."""
    rows = np.flatnonzero(is_row)
    usual = np.median(filled[rows]) if len(rows) else 0
    rows = rows[(filled[rows] < usual) | (rows >= rows[-3:].min(initial=len(is_row)))]
    lone = rows[filled[rows] == 1]
    # Prose is slow to search, so the columns that have dates go first, and leave few rows for the rest.
    for cells in sorted(top.sheet.columns, key=lambda cells: -_are_dates(cells.take(rows[:50])).sum()):
        rows = rows[~_are_dates(cells.take(rows))]
    rows = np.union1d(rows, lone)
    is_last = rows == np.flatnonzero(is_row).max(initial=-1)
    found = [
        _is_total_or_caption(row, top.names, bool(last), usual)
        for row, last in zip(_rows(top.sheet, rows), is_last, strict=True)
    ]
    return rows[np.array(found, bool)]


def _is_total_or_caption(row: list[str], names: list[str], is_last: bool, usual: float) -> bool:
    texts = [text for text in row if text]
    label = vocabulary.words(texts[0])
    if texts[0].startswith("*") and not label:
        return True
    if len(label) <= 5 and vocabulary.longest_in(label, vocabulary.phrases("totals")):
        return True
    if usual < 3:
        return False
    if len(texts) == 1 and row[0]:
        return sum(word.isalpha() for word in label) >= 2 or not label
    if (
        len(texts) == 1
        and (at := row.index(texts[0])) < len(names)
        and Header(names[at]).score("description")
    ):
        return True
    is_amounts = all(not text.strip("0123456789.,: ") and text.count(".") < 2 for text in texts)
    return is_last and is_amounts and not row[0] and len(texts) <= 2


def _name_columns(top: _Top, columns: list[Cells]) -> tuple[list[Field], Bools]:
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
        share = _filled(cells).mean()
        if not name and not share:
            continue
        # A spreadsheet pads the header when it saves, so a thinly filled last column is suspect too.
        if widths is not None and (at >= header_width or (at > last_named and share < 0.5)):
            overflow |= _filled(cells)
        name = base = base or f"column {at + 1}"
        repeat = 0
        while name in taken:
            repeat += 1
            name = f"{base}.{repeat}"
        taken.add(name)
        fields.append(Field(name, at, cells, top.notes[at] if at < len(top.notes) else ""))
    return fields, overflow


def _are_dates(cells: Cells) -> Bools:
    dates = Dates(cells)
    return dates.is_date & ~dates.is_number


def _filled(cells: Cells) -> Bools:
    return pc.binary_length(cells).to_numpy() > 0


def _rows(sheet: Sheet, indexes: Ints) -> list[list[str]]:
    return [
        list(row) for row in zip(*(cells.take(indexes).to_pylist() for cells in sheet.columns), strict=True)
    ]


def _stacked(parts: list[Cells]) -> Cells:
    return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)


def _take(sheet: Sheet, column: int, rows: Ints) -> Cells:
    if column >= len(sheet.columns):
        return to_cells([""] * len(rows))
    is_run = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
    return sheet.columns[column].slice(rows[0], len(rows)) if is_run else sheet.columns[column].take(rows)
