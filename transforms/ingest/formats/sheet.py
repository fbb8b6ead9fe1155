"""What every format is read into, and the limits on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.values.shapes import Cells, cell_bytes

MAX_FILE_BYTES = 2 * 1024**3
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_COLUMNS = 1_000
MAX_CELLS = 200_000_000
MAX_CELL_BYTES = 100_000


@dataclass(frozen=True)
class Sheet:
    """Every row of a file or worksheet as text. Row 1 is at index 0."""

    columns: list[Cells]
    format: str
    """For people: "utf-8 text, separated by semicolons"."""
    name: str = ""
    decimal: str | None = None
    """The decimal mark that the format suggests."""
    header: list[str] | None = None
    """Where the format keeps the column names apart from the rows."""
    is_hidden: bool = False
    widths: Ints | None = None
    """In delimited text, how many cells each row has."""
    stray_rows: tuple[int, ...] = ()
    """The numbers of a few rows far below the rest, which are not in `columns`."""
    whole_name: str | None = None
    """For one of several tables that stand side by side, the name of their sheet."""

    @property
    def title(self) -> str:
        """The name that its tab shows."""
        return self.name if self.whole_name is None else self.whole_name

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows(self, indexes: Ints) -> list[list[str]]:
        return [
            list(row)
            for row in zip(*(cells.take(indexes).to_pylist() for cells in self.columns), strict=True)
        ]


@dataclass(frozen=True)
class Format:
    """Each format's module has one, as `FORMAT`."""

    suffixes: tuple[str, ...]
    """Its usual endings, which serve only for notes to the user."""
    recognises: Callable[[bytes], bool]
    read: Callable[[str, bytes], list[Sheet]]
    """From the file's name, which is for messages, and its content."""
    is_text: bool = False
    """If so, both functions are given UTF-8, whatever the file's encoding."""


def check_size(name: str, what: str, size: int, limit: int) -> None:
    if size > limit:
        cause = f"it has {size:,} {what}, over the limit of {limit:,}."
        raise InputError(
            name, cause, "Export only the log's own rows and columns, or split it into several files."
        )


def check_unpacked(name: str, size: int) -> None:
    check_size(name, "bytes or more when unpacked", size, MAX_UNPACKED_BYTES)


def check_extent(name: str, rows: int, columns: int) -> None:
    check_size(name, "columns", columns, MAX_COLUMNS)
    check_size(name, "cells", rows * columns, MAX_CELLS)


def check_cells(name: str, sheet: Sheet) -> None:
    for number, cells in enumerate(sheet.columns, start=1):
        lengths = np.diff(cell_bytes(cells)[0])
        if len(lengths) and lengths.max() > MAX_CELL_BYTES:
            place = f"{name}, row {lengths.argmax() + 1}, column {number}"
            cause = f"the cell has {lengths.max():,} bytes, over the limit of {MAX_CELL_BYTES:,}."
            raise InputError(place, cause, "Shorten it, or close a quote that was left open.")


def unreadable(name: str, kind: str, error: BaseException) -> InputError:
    detail = " ".join(str(error).split())[:200]
    return InputError(name, f"it cannot be read as {kind} ({detail}).", "Export or save it again.")


def trimmed(texts: pa.Array | pa.ChunkedArray) -> Cells:
    cells = texts.cast(pa.large_string())
    cells = cells.fill_null("") if cells.null_count else cells
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    return pc.utf8_trim_whitespace(cells) if _may_be_padded(cells) else cells


def _may_be_padded(cells: Cells) -> bool:
    """Whether some cell begins or ends with anything but a visible ASCII character."""
    edges, data = cell_bytes(cells)
    return any((data.take(at, mode="clip").view(np.int8) <= ord(" ")).any() for at in (edges, edges - 1))


def sheet_of_texts(name: str, rows: Sequence[Sequence[str]], kind: str, title: str) -> Sheet:
    """A sheet from rows of any lengths."""
    width = max(map(len, rows), default=0)
    check_extent(name, len(rows), width)
    return Sheet(
        [trimmed(pa.array(cells, pa.large_string())) for cells in transpose(rows, width)], kind, title
    )


def transpose(rows: Sequence[Sequence[object]], width: int) -> list[list[object]]:
    """Short rows are filled out with None."""
    columns: list[list[object]] = [list(column) for column in islice(zip_longest(*rows), width)]
    return columns + [[None] * len(rows) for _ in range(width - len(columns))]
