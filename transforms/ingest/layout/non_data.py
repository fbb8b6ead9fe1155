"""Finds the totals and captions among the rows under a header."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.values.dates import are_dates
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.shapes import Cells, are_filled

_ROWS_TRIED = 2000
_MOST_PATTERNS = 4


def non_data_rows(sheet: Sheet, names: list[str], rows: Ints, filled: Ints) -> dict[str, Ints]:
    """Return the indexes of the `total` and `caption` rows. `filled` counts the cells of each of `rows`."""
    if not len(rows):
        return {}
    usual = float(np.median(filled))
    is_suspect = (filled < usual) | (rows >= rows[-3:][0])
    undated = rows[is_suspect]
    # Prose is slow to search, so the columns that have dates go first, and leave few rows for the rest.
    for cells in sorted(sheet.columns, key=lambda cells: -are_dates(cells.take(undated[:50])).sum()):
        undated = undated[~are_dates(cells.take(undated))]
    reasons = np.array(
        [
            _undated_reason(row, names, at == rows[-1], usual)
            for at, row in zip(undated, sheet.rows(undated), strict=True)
        ],
        str,
    )
    captions, totals = undated[reasons == "caption"], undated[reasons == "total"]
    others = np.setdiff1d(rows, undated[reasons != ""], assume_unique=True) if (reasons != "").any() else rows
    summed = np.union1d(_labelled_sums(sheet, others), _unlabelled_sums(sheet, others))
    return {"total": np.union1d(totals, summed), "caption": captions}


def _undated_reason(row: list[str], names: list[str], is_last: bool, usual: float) -> str:
    texts = [text for text in row if text]
    label = vocabulary.words(texts[0])
    if texts[0].startswith("*") and not label:
        return "total"
    if len(label) <= 5 and vocabulary.longest_in(label, vocabulary.phrases("totals")):
        return "total"
    if usual < 3:
        return ""
    if len(texts) == 1 and row[0] and (not label or not all(word.isdigit() for word in label)):
        return "caption"
    at = row.index(texts[0])
    if len(texts) == 1 and at < len(names) and Header(names[at]).score("description"):
        return "caption"
    is_amounts = all(not text.strip("0123456789.,: ") and text.count(".") < 2 for text in texts)
    return "total" if is_last and is_amounts and not row[0] and len(texts) <= 2 else ""


def _labelled_sums(sheet: Sheet, rows: Ints) -> Ints:
    """Find the rows that have a date, but say "total" and hold the sum of the rows above."""
    some = np.union1d(rows[:_ROWS_TRIED], rows[-3:])
    for cells in sheet.columns:
        labels = [text for text in cells.take(some).unique().to_pylist() if _says_total(text)]
        if labels:
            is_labelled = pd.Series(cells.take(rows), dtype="str").isin(labels).to_numpy()
            if _is_sum_in_some_column(sheet, rows, is_labelled, fewest=1):
                return rows[is_labelled]
    return rows[:0]


def _says_total(text: str) -> bool:
    return len(text) < 20 and vocabulary.words(text) in vocabulary.phrases("totals")


def _unlabelled_sums(sheet: Sheet, rows: Ints) -> Ints:
    """Find the rows that lack the same usual cells, and each hold the sum of the rows since the last."""
    tried = rows[:_ROWS_TRIED]
    is_filled = np.array([are_filled(cells.take(tried)) for cells in sheet.columns])
    usual = np.flatnonzero(is_filled.mean(axis=1) >= 0.5) if len(tried) else np.array([], np.int64)
    if is_filled[usual].all():
        return rows[:0]
    patterns, counts = np.unique(is_filled[usual].T, axis=0, return_counts=True)
    for pattern in patterns[np.argsort(-counts, kind="stable")][: _MOST_PATTERNS + 1]:
        lacking = usual[~pattern]
        if len(lacking) and _is_sum_in_some_column(sheet, tried, ~is_filled[lacking].any(axis=0), fewest=2):
            return rows[~np.any([are_filled(sheet.columns[at])[rows] for at in lacking], axis=0)]
    return rows[:0]


def _is_sum_in_some_column(sheet: Sheet, rows: Ints, is_candidate: Bools, fewest: int) -> bool:
    """Tell whether most candidates are sums, and at least `fewest` of them are sums of several rows."""
    at = np.flatnonzero(is_candidate)
    sizes = np.diff(at, prepend=-1) - 1
    if (sizes > 1).sum() < fewest or (sizes > 0).mean() < 0.6:
        return False
    for cells in sheet.columns:
        amounts = _amounts(cells.take(rows))
        running = np.cumsum(np.where(is_candidate, 0, amounts))[at]
        terms = np.diff(np.cumsum(~is_candidate & (amounts != 0))[at], prepend=0)
        is_sum = np.isclose(amounts[at], np.diff(running, prepend=0), 0.005) | np.isclose(
            amounts[at], running, 0.005
        )
        if is_sum.mean() >= 0.8 and (is_sum & (terms > 1)).sum() >= fewest:
            return True
    return False


def _amounts(cells: Cells) -> Floats:
    if not Durations(cells.slice(0, 50)).is_duration.any():
        return np.zeros(len(cells))
    durations = Durations(cells)
    return np.nan_to_num(
        np.where(durations.is_bare, durations.numbers.values("."), durations.seconds("hours", "."))
    )
