"""Finds a header: among title rows, over two rows, or with a row of units below."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from wearout.transforms.core.arrays import Ints
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.values.dates import are_dates
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import to_cells
from wearout.transforms.settings.names import plain

_ROWS_SEARCHED = 60


@dataclass(frozen=True)
class HeaderRows:
    names: list[str]
    notes: list[str]
    """What stands under each name in a row of units."""
    rows: list[int]
    """The indexes of its rows; none where the format keeps the names apart."""
    number: int | None
    """The number of the row that has the names."""
    texts: list[list[str]]
    """The cells of its rows, and in `titles` those of the rows above. A paged export repeats both."""
    titles: list[list[str]]
    is_dated: bool
    """Some of the first rows below it have a date."""


def find_header(sheet: Sheet, filled_rows: Ints, is_at_top: bool = False) -> HeaderRows | None:
    """Find the first header among `filled_rows`. With `is_at_top`, it is known to be the first of them."""
    if sheet.header is not None:
        return HeaderRows(sheet.header, [], [], None, [], [], True) if sheet.header else None
    at_rows = filled_rows[:_ROWS_SEARCHED]
    rows = sheet.rows(at_rows)
    if not rows:
        return None
    flat = to_cells([text for row in rows for text in row])
    is_date = are_dates(flat).reshape(len(rows), -1)
    is_value = is_date | Numbers(flat).is_number.reshape(len(rows), -1)
    scores = [
        -1 if has_date else _header_score(row, int(values))
        for row, values, has_date in zip(rows, is_value.sum(axis=1), np.any(is_date, axis=1), strict=True)
    ]
    # A header stands above the data, so the search ends at the first full row with a date.
    filled = np.array([sum(map(bool, row)) for row in rows])
    is_data = is_date.any(axis=1) & (filled >= 0.6 * np.median(filled)) & (np.maximum.accumulate(scores) >= 2)
    best = 0 if is_at_top else int(np.argmax(scores[: int(is_data.argmax()) or None]))
    if scores[best] <= 0:
        return None
    names, notes, first, last = rows[best], list[str](), best, best
    if best and at_rows[best - 1] == at_rows[best] - 1 and _needs_groups(rows[best - 1], names):
        names, first = _under_groups(rows[best - 1], names), best - 1
    while last + 1 < len(rows) and not is_value[last + 1].any() and not notes:
        below = rows[last + 1]
        if _is_unit_row(below):
            notes = below
        elif last == best and _is_sub_header(below, names):
            names = _under_groups(names, below)
        else:
            break
        last += 1
    return HeaderRows(
        names=names,
        notes=notes,
        rows=at_rows[first : last + 1].tolist(),
        number=int(at_rows[best]) + 1,
        texts=rows[first : last + 1],
        titles=rows[:first],
        is_dated=bool(is_date[last + 1 : last + 11].any()),
    )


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
