"""Stacks the blocks that hold the log into one grid, by the names of their columns."""

from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.layout.blocks import Block, count_filled, find_blocks
from wearout.transforms.ingest.layout.grid import Field, Grid
from wearout.transforms.ingest.layout.panels import split_panels
from wearout.transforms.ingest.layout.selection import choose_blocks, named_sheets
from wearout.transforms.ingest.notes import Notes
from wearout.transforms.ingest.values.shapes import Cells, are_filled, blank_cells, to_cells
from wearout.transforms.settings.names import name_key, tidy
from wearout.transforms.settings.source import Source


def to_grid(file: str, sheets: list[Sheet], source: Source, notes: Notes) -> Grid:
    sheets = [panel for sheet in sheets for panel in split_panels(sheet)]
    named = named_sheets(file, sheets, source.sheet)
    blocks = [block for sheet in named for block in find_blocks(sheet)]
    if not blocks:
        if any(count_filled(sheet).any() for sheet in named):
            raise InputError(file, "it has no header row.", "Put a row of column names above the data.")
        raise InputError(file, "it has no rows.", "Export the log again, or remove the file.")
    best, chosen = choose_blocks(blocks, source, notes)
    if not len(best.rows):
        raise InputError(file, "it has a header but no rows.", "Export the log again, or remove the file.")
    titles = [pa.repeat(pa.scalar(block.sheet.name, pa.large_string()), len(block.rows)) for block in chosen]
    return Grid(
        file=file,
        format=best.sheet.format,
        fields=_fields(best, chosen),
        sheets=_stacked(titles),
        headings=_stacked([_headings(block) for block in chosen]),
        row_numbers=np.concatenate([block.rows for block in chosen]) + 1,
        header_row=chosen[0].header.number,
        decimal=best.sheet.decimal,
        is_shifted=np.concatenate([_are_shifted(block) for block in chosen]),
        skipped=_skipped(sheets, chosen),
        titles={block.sheet.name: block.sheet.title for block in chosen},
    )


def _fields(best: Block, blocks: list[Block]) -> list[Field]:
    """Line the columns up by name. One that is renamed in place keeps the best block's name."""
    usual = _column_names(best)
    spelling = {name_key(name): name for name in usual}
    places: list[dict[str, int]] = []
    for block in blocks:
        own = [spelling.setdefault(name_key(name), name) for name in _column_names(block)]
        own = usual if block is best or block.keys == best.keys else own
        is_in_place = all(usual.index(name) == at for at, name in enumerate(own) if name in usual)
        if is_in_place:
            own = [
                usual[at] if at < len(best.keys) and best.keys[at] else name for at, name in enumerate(own)
            ]
        places.append({name: at for at, name in enumerate(own)})
    fields = []
    for position, name in enumerate(dict.fromkeys([*usual, *(name for place in places for name in place)])):
        cells = _stacked([_take(block, place.get(name)) for block, place in zip(blocks, places, strict=True)])
        is_named = any(
            name in place and block.keys[place[name]] for block, place in zip(blocks, places, strict=True)
        )
        if is_named or are_filled(cells).any():
            note = best.header.notes[position] if position < len(best.header.notes) else ""
            written = best.header.names[position] if position < len(usual) else ""
            fields.append(Field(name, position, cells, note, written if tidy(written) == name else ""))
    return fields


def _column_names(block: Block) -> list[str]:
    """A column with no name is "column 7", and a name's second use is "Description.1"."""
    names: list[str] = []
    uses: Counter[str] = Counter()
    for at, written in enumerate(block.header.names):
        name = base = tidy(written) or f"column {at + 1}"
        while name in uses:
            name = f"{base}.{uses[base]}"
            uses[base] += name in uses
        uses[name] += 1
        names.append(name)
    return names


def _are_shifted(block: Block) -> Bools:
    is_shifted = np.zeros(len(block.rows), bool)
    if (widths := block.sheet.widths) is None or not len(block.rows) or not block.header.rows:
        return is_shifted
    last_named = max((at for at, key in enumerate(block.keys) if key), default=0)
    header_width = widths[block.header.rows[0]]
    for at in range(last_named + 1, len(block.sheet.columns)):
        is_filled = are_filled(_take(block, at))
        # A spreadsheet pads the header when it saves, so a thinly filled last column is suspect too.
        if at >= header_width or is_filled.mean() < 0.5:
            is_shifted |= is_filled
    return is_shifted


def _headings(block: Block) -> Cells:
    above = np.sort(
        np.concatenate(
            [block.rows[:0], *(block.skipped.get(why, block.rows[:0]) for why in ("title", "caption"))]
        )
    )
    if not len(above):
        return blank_cells(len(block.rows))
    texts = [" ".join(filter(None, row)) for row in block.sheet.rows(above)]
    # "Machine: Press 1" is the heading "Press 1".
    names = to_cells(["", *(text.partition(": ")[2].strip() or text for text in texts)])
    return names.take(np.searchsorted(above, block.rows))


def _skipped(sheets: list[Sheet], chosen: list[Block]) -> pd.DataFrame:
    """List every filled row that is not in the grid, apart from the first header that is read on a sheet."""
    parts: list[tuple[str, Ints, str]] = []
    for sheet in sheets:
        own = [block for block in chosen if block.sheet is sheet]
        is_left = count_filled(sheet) > 0
        for block in own:
            header = np.array(block.header.rows, np.int64)
            for rows in (header, block.rows, *block.skipped.values()):
                is_left[rows] = False
            parts += [(sheet.name, rows, reason) for reason, rows in block.skipped.items()]
            if block is not own[0]:
                parts.append((sheet.name, header, "header"))
        parts.append((sheet.name, np.flatnonzero(is_left), "other_table"))
        parts.append((sheet.name, np.array(sheet.stray_rows, np.int64) - 1, "stray_cell"))
    titles, indexes, reasons = zip(*parts, strict=True)
    sizes = [len(some) for some in indexes]
    return pd.DataFrame(
        {
            "sheet": pd.array(titles, "str").repeat(sizes),
            "row_number": np.concatenate(indexes).astype(np.int64) + 1,
            "reason": pd.array(reasons, "str").repeat(sizes),
        }
    )


def _stacked(parts: list[Cells]) -> Cells:
    return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)


def _take(block: Block, column: int | None) -> Cells:
    rows = block.rows
    if column is None or column >= len(block.sheet.columns):
        return blank_cells(len(rows))
    cells = block.sheet.columns[column]
    is_run = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
    return cells.slice(rows[0], len(rows)) if is_run else cells.take(rows)
