"""Which rows under a header are data, and which are totals, captions or the header again."""

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.layout.header_row import Top
from wearout.transforms.ingest.values.dates import are_dates
from wearout.transforms.ingest.values.shapes import are_filled


def find_body(top: Top) -> tuple[Ints, Ints]:
    """The indexes of the data rows, and of the rows among them that are something else."""
    sheet = top.sheet
    filled = np.sum([are_filled(cells) for cells in sheet.columns], axis=0)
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


def _totals_and_captions(top: Top, filled: Ints, is_row: Bools) -> Ints:
    """Rows with no date that are a total, or a lone line of text."""
    rows = np.flatnonzero(is_row)
    usual = np.median(filled[rows]) if len(rows) else 0
    rows = rows[(filled[rows] < usual) | (rows >= rows[-3:].min(initial=len(is_row)))]
    lone = rows[filled[rows] == 1]
    # Prose is slow to search, so the columns that have dates go first, and leave few rows for the rest.
    for cells in sorted(top.sheet.columns, key=lambda cells: -are_dates(cells.take(rows[:50])).sum()):
        rows = rows[~are_dates(cells.take(rows))]
    rows = np.union1d(rows, lone)
    is_last = rows == np.flatnonzero(is_row).max(initial=-1)
    found = [
        _is_total_or_caption(row, top.names, bool(last), usual)
        for row, last in zip(top.sheet.rows(rows), is_last, strict=True)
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
