"""A log's data rows under their headers."""

from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.values.profile import Profile
from wearout.transforms.ingest.values.shapes import Cells, blank_cells
from wearout.transforms.settings.names import name_key


@dataclass(frozen=True, eq=False)
class Field:
    """One column of a log."""

    name: str
    position: int
    cells: Cells
    note: str = ""
    """What stands under the header in a row of units."""

    @cached_property
    def header(self) -> Header:
        return Header(self.name)

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.cells)


Roles = dict[str, list[Field]]
"""The columns that hold each role, such as `asset` or `start`."""


@dataclass(frozen=True, eq=False)
class Grid:
    file: str
    format: str
    fields: list[Field]
    sheets: Cells
    row_numbers: Ints
    header_row: int | None
    decimal: str | None
    is_shifted: Bools
    """Rows with cells to the right of the last header, as a stray separator leaves them."""
    skipped: list[int]
    """The numbers of total rows, captions and repeated headers."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def place(self, at: int) -> str:
        sheet = self.sheets[at].as_py()
        return f"{f'sheet {sheet}, ' if sheet else ''}row {self.row_numbers[at]}"

    def field(self, name: str, setting: str) -> Field:
        for same in (str, name_key):
            for field in self.fields:
                if same(field.name) == same(name):
                    return field
        remedy = choices(name, (field.name for field in self.fields))
        remedy += (
            f' If this file has another layout, "wearout init {self.file} --out ." gives it its own settings.'
        )
        raise InputError(
            self.file, f'it has no column "{name}", which wearout.toml names in {setting}.', remedy
        )

    def unmapped(self, mapping: Roles) -> list[Field]:
        """The columns that `mapping` gives no role."""
        return [field for field in self.fields if not any(field in used for used in mapping.values())]

    def joined(self, fields: list[Field]) -> Cells:
        """The cells of several columns with a space between; blanks for none."""
        if not fields:
            return blank_cells(len(self))
        if len(fields) == 1:
            return fields[0].cells
        space = pa.scalar(" ", pa.large_string())
        return pc.utf8_trim_whitespace(pc.binary_join_element_wise(*(field.cells for field in fields), space))


@dataclass(frozen=True)
class Guess:
    """A setting that the file implies."""

    key: str
    """Under `[[sources]]`, such as `columns.asset`."""
    value: str | list[str]
    evidence: str
    is_lasting: bool = True
    """False where next month's export may differ, so that `init` should not pin it."""
