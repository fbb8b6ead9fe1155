"""A log's data rows under their headers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.core.errors import choices
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.notes import MisfitError, quote
from wearout.transforms.ingest.values.profile import Profile
from wearout.transforms.ingest.values.shapes import Cells, blank_cells, to_cells
from wearout.transforms.settings.names import name_key

SHEET, HEADING = "(sheet)", "(heading)"
"""The names of the two columns that a log has without showing them."""

_SAMPLE_RUNS, _RUN_ROWS = 20, 150


def sample_rows(count: int) -> Ints:
    """Choose the rows on which readings are judged: runs of neighbours, spread over the file."""
    if count <= _SAMPLE_RUNS * _RUN_ROWS:
        return np.arange(count)
    firsts = np.linspace(0, count - _RUN_ROWS, _SAMPLE_RUNS).astype(np.int64)
    return (firsts[:, None] + np.arange(_RUN_ROWS)).ravel()


@dataclass(frozen=True, eq=False)
class Field:
    """One column of a log."""

    name: str
    position: int
    cells: Cells
    note: str = ""
    """What stands under the header in a row of units."""
    written: str = ""
    """The header as it stands in the file, with its line breaks."""

    @cached_property
    def header(self) -> Header:
        return Header(self.written or self.name)

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.cells)

    @cached_property
    def sample(self) -> Cells:
        """Its cells in the `sample_rows`."""
        return self.cells.take(sample_rows(len(self.cells)))


Roles = dict[str, list[Field]]
"""The columns that hold each role, such as `asset` or `start`."""


def names_of(fields: list[Field]) -> str | list[str]:
    """Name the columns as a setting does."""
    return fields[0].name if len(fields) == 1 else [field.name for field in fields]


def examples(fields: list[Field]) -> str:
    """Quote a few values of the columns."""
    texts = join_cells([field.sample for field in fields]).to_pylist()
    return quote([text for text in texts if text], 2 if len(fields) > 1 else 3)


def join_cells(columns: list[Cells], separator: str = " ") -> Cells:
    if len(columns) == 1:
        return columns[0]
    between = pa.scalar(separator, pa.large_string())
    return pc.utf8_trim_whitespace(pc.binary_join_element_wise(*columns, between))


@dataclass(frozen=True, eq=False)
class Grid:
    file: str
    format: str
    fields: list[Field]
    sheets: Cells
    headings: Cells
    """For each row, the last lone line of text above it."""
    row_numbers: Ints
    header_row: int | None
    decimal: str | None
    is_shifted: Bools
    """Rows with cells to the right of the last header, as a stray separator leaves them."""
    skipped: pd.DataFrame
    """The `sheet`, `row_number` and `reason` of the file's other rows."""
    titles: dict[str, str]
    """The name on the tab of each of `sheets`. Tables that stand side by side share one."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def place(self, at: int) -> str:
        sheet = self.sheets[at].as_py()
        return f"{f'sheet {sheet}, ' if sheet else ''}row {self.row_numbers[at]}"

    @cached_property
    def implied_fields(self) -> list[Field]:
        titles = self.sheets
        if any(name != title for name, title in self.titles.items()):
            titles = to_cells([*self.titles.values()]).take(pc.index_in(titles, to_cells([*self.titles])))
        return [Field(SHEET, -1, titles), Field(HEADING, -1, self.headings)]

    def field(self, name: str, setting: str) -> Field:
        for same in (str, name_key):
            for field in (*self.fields, *self.implied_fields):
                if same(field.name) == same(name):
                    return field
        remedy = choices(name, (field.name for field in self.fields))
        cause = f'it has no column "{name}", which wearout.toml names in {setting}.'
        raise MisfitError(self.file, cause, remedy, setting)

    def unmapped(self, mapping: Roles) -> list[Field]:
        """The columns that `mapping` gives no role."""
        used = {field.name for fields in mapping.values() for field in fields}
        return [field for field in self.fields if field.name not in used]

    def joined(self, fields: list[Field]) -> Cells:
        """The cells of several columns with a space between; blanks for none."""
        return join_cells([field.cells for field in fields]) if fields else blank_cells(len(self))

    def with_cells(self, changed: dict[str, Cells]) -> "Grid":
        """The grid with other cells in the named columns."""
        fields = [
            replace(each, cells=changed[each.name]) if each.name in changed else each for each in self.fields
        ]
        return replace(self, fields=fields) if changed else self

    @cached_property
    def sample(self) -> "Grid":
        """The grid of the `sample_rows`."""
        at = sample_rows(len(self))
        if len(at) == len(self):
            return self
        return replace(
            self.with_cells({field.name: field.sample for field in self.fields}),
            sheets=self.sheets.take(at),
            headings=self.headings.take(at),
            row_numbers=self.row_numbers[at],
            is_shifted=self.is_shifted[at],
        )
