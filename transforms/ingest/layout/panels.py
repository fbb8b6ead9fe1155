"""Splits a sheet whose tables stand side by side, so that each is read as a sheet of its own."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.layout.blocks import count_filled
from wearout.transforms.ingest.layout.header_row import find_header
from wearout.transforms.ingest.values.shapes import are_filled
from wearout.transforms.settings.names import name_key

_TOP_ROWS = 500
_FEWEST_NAMES = 2


def split_panels(sheet: Sheet) -> list[Sheet]:
    """The first table keeps the sheet's name. The others add their columns to it: "March (F:I)"."""
    if sheet.header is not None or not len(sheet):
        return [sheet]
    top = replace(sheet, columns=[cells.slice(0, _TOP_ROWS) for cells in sheet.columns])
    header = find_header(top, np.flatnonzero(count_filled(top)))
    if header is None or header.number is None:
        return [sheet]
    row = header.number - 1
    above, names = sheet.rows(np.array([max(row - 1, 0), row]))
    keys = [name_key(name) for name in names]
    firsts = _repeated_headers(keys, above if row else []) or _unrelated_tables(sheet, keys, row)
    if not firsts:
        return [sheet]
    panels = []
    for left, right in pairwise([0, *firsts, len(keys)]):
        name = f"{sheet.name} ({_letters(left)}:{_letters(right - 1)})".strip() if left else sheet.name
        panels.append(
            replace(
                sheet,
                columns=sheet.columns[left:right],
                name=name,
                whole_name=sheet.name,
                widths=None,
                stray_rows=() if left else sheet.stray_rows,
            )
        )
    return panels


def _repeated_headers(keys: list[str], above: list[str]) -> list[int]:
    """Find where the whole header begins again, as it does for each machine or month."""
    named = [at for at, key in enumerate(keys) if key]
    firsts = [at for at in named if keys[at] == keys[named[0]]]
    if len(firsts) < 2:
        return []
    runs = [{*keys[left:right]} - {""} for left, right in pairwise([*firsts, len(keys)])]
    # "Date" and "Time" under "Start" and under "End", or under "Planned" and "Actual", are of one row.
    if any(
        Header(text).has("start", "end", "either", "unreal", "opened", "closed") for text in above if text
    ):
        return []
    is_apart = all(not keys[at - 1] for at in firsts[1:])
    if len(runs[0]) < _FEWEST_NAMES + (not is_apart):
        return []
    least_shared = 0.6 if is_apart else 1
    return firsts[1:] if all(len(run & runs[0]) >= least_shared * len(run | runs[0]) for run in runs) else []


def _unrelated_tables(sheet: Sheet, keys: list[str], row: int) -> list[int]:
    """Find the empty columns beyond which the rows go on, or end, by themselves: a list, or a summary."""
    edges = [
        at
        for at in range(1, len(keys))
        if keys[at] and not keys[at - 1] and not are_filled(sheet.columns[at - 1])[row:].any()
    ]
    firsts: list[int] = []
    for edge, following in pairwise([*edges, len(keys)]):
        sides = (slice(firsts[-1] if firsts else 0, edge), slice(edge, following))
        if all(sum(map(bool, keys[side])) >= _FEWEST_NAMES for side in sides):
            left, right = (
                count_filled(replace(sheet, columns=sheet.columns[side]))[row + 1 :] for side in sides
            )
            if _ends_early(left > 0, right > 0) or _ends_early(right > 0, left > 0):
                firsts.append(edge)
    return firsts


def _ends_early(short: Bools, long: Bools) -> bool:
    """Tell whether one side is filled solidly from the top, and stops well before the other."""
    count = int(short.sum())
    return bool(2 <= count <= 0.5 * long.sum() and short[:count].mean() >= 0.9)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
