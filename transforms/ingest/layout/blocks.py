"""Splits a sheet into blocks: a header and the rows under it, down to the next header that differs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.columns.headers import EXACT, ROLES, Header
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.kinds.meanings import meaning_of
from wearout.transforms.ingest.layout.header_row import HeaderRows, find_header
from wearout.transforms.ingest.layout.non_data import non_data_rows
from wearout.transforms.ingest.values.dates import are_dates
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import Cells, are_filled, cell_bytes, to_cells
from wearout.transforms.settings.names import name_key

_MOST_HEADERS = 2000


@dataclass(frozen=True, eq=False)
class Block:
    sheet: Sheet
    header: HeaderRows
    rows: Ints
    """The indexes of its data rows."""
    skipped: dict[str, Ints]
    """The indexes of its other filled rows, by the ledger's reason. The header is not among them."""

    @cached_property
    def keys(self) -> list[str]:
        return [name_key(name) for name in self.header.names]

    @cached_property
    def roles(self) -> set[str]:
        """The roles that its headers could have."""
        headers = [Header(name) for name in self.header.names if name]
        roles = {role for role in ROLES if any(header.score(role) >= EXACT - 45 for header in headers)}
        return roles | {side for side in ("start", "end") if any(header.has(side) for header in headers)}

    @property
    def has_stops(self) -> bool:
        """Whether its headers say what stopped, for how long and why."""
        needs = ({"asset"}, {"duration", "end"}, {"mode", "kind", "description"})
        return all(self.roles & roles for roles in needs)

    @cached_property
    def score(self) -> float:
        """How much it looks like a log of stops: by headers, title, dates and length."""
        has_title = meaning_of(self.sheet.title) in ("stop", "failure", "maintenance")
        return (
            2 * len(self.roles)
            + 4 * has_title
            + 10 * self.header.is_dated
            + 1.5 * float(np.log2(1 + len(self.rows)))
        )


def count_filled(sheet: Sheet) -> Ints:
    """Count each row's filled cells."""
    filled = np.zeros(len(sheet), np.int64)
    for cells in sheet.columns:
        filled += are_filled(cells)
    return filled


def find_blocks(sheet: Sheet) -> list[Block]:
    """Every filled row of the sheet is in one of the blocks, unless there is no header and so no block."""
    filled = count_filled(sheet)
    rows = np.flatnonzero(filled)
    if (first := find_header(sheet, rows)) is None:
        return []
    if sheet.header is not None:
        return [Block(sheet, first, rows, {})]
    headers = [first]
    wordy = _wordy_rows(sheet, rows[rows > first.rows[-1]])
    for at in _header_like(sheet, first, wordy[filled[wordy] > 1]):
        if at <= headers[-1].rows[-1] or sheet.rows(np.array([at]))[0] in headers[-1].texts:
            continue
        if later := find_header(sheet, rows[rows >= at], is_at_top=True):
            headers.append(later)
    blocks = []
    for header, end in zip(headers, [*(each.rows[0] for each in headers[1:]), len(sheet)], strict=True):
        below = rows[np.searchsorted(rows, header.rows[-1], side="right") : np.searchsorted(rows, end)]
        candidates = wordy[(wordy > header.rows[-1]) & (wordy < end)]
        repeats = _repeats(
            sheet, [*header.texts, *first.titles], np.union1d(candidates, below[filled[below] == 1])
        )
        below = np.setdiff1d(below, repeats, assume_unique=True) if len(repeats) else below
        skipped = non_data_rows(sheet, header.names, below, filled[below])
        for some in skipped.values():
            below = np.setdiff1d(below, some, assume_unique=True) if len(some) else below
        titles = rows[rows < first.rows[0]] if header is first else rows[:0]
        blocks.append(Block(sheet, header, below, {"title": titles, "header": repeats, **skipped}))
    return blocks


def _wordy_rows(sheet: Sheet, rows: Ints) -> Ints:
    """Find the rows that may be no data: those with no leading digit in the column richest in dates."""
    some = rows[:: max(len(rows) // 200, 1)]

    def richness(cells: Cells) -> tuple[int, int]:
        digits = int(_begin_with_digits(cells.take(some)).sum())
        return int(are_dates(cells.take(some)).sum()) if digits else 0, digits

    return rows[~_begin_with_digits(max(sheet.columns, key=richness))[rows]]


def _begin_with_digits(cells: Cells) -> Bools:
    edges, data = cell_bytes(cells)
    first = data.take(edges[:-1], mode="clip")
    return (first >= ord("0")) & (first <= ord("9")) & are_filled(cells)


def _header_like(sheet: Sheet, first: HeaderRows, rows: Ints) -> list[int]:
    """Find the rows with no date or number that have half of the first header's names, or known ones."""
    for cells in sheet.columns:
        if len(rows):
            rows = rows[~_is_value(cells.take(rows))]
    names = {name_key(text) for row in first.texts for text in row if text}
    found = []
    for at, row in zip(rows.tolist(), sheet.rows(rows[:_MOST_HEADERS]), strict=False):
        texts = {text for text in row if text}
        shared = sum(name_key(text) in names for text in texts)
        known = sum(len(text) < 60 and not text.endswith(":") and Header(text).is_known for text in texts)
        if shared >= max(2, len(texts) / 2) or known >= max(3, 0.6 * len(texts)):
            found.append(at)
    return found


def _is_value(cells: Cells) -> Bools:
    return are_dates(cells) | Numbers(cells).is_number


def _repeats(sheet: Sheet, known: list[list[str]], rows: Ints) -> Ints:
    """Find the rows that are one of the `known` rows again, as each page of an export repeats them."""
    found = [rows[:0]]
    for row in known:
        same = rows
        for cells, text in zip(sheet.columns, to_cells(row), strict=True):
            if len(same):
                same = same[pc.equal(cells.take(same), text).to_numpy(zero_copy_only=False)]
        found.append(same)
    return np.unique(np.concatenate(found))
