"""Reads the short tables that people keep beside the logs, with the same tolerance as a log."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from wearout.transforms.core.errors import InputError, nearest
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.vocabulary import words
from wearout.transforms.settings.inputs import InputFile

Row = TypeVar("Row", bound=BaseModel)


@dataclass(frozen=True)
class SmallFile:
    name: str
    rows: dict[int, dict[str, str]]
    """By row number, the filled cells of the model's columns."""
    unused: list[str]
    decimal: str | None

    @property
    def notes(self) -> list[str]:
        return [f"{self.name}: these columns are not used: {', '.join(self.unused)}."] if self.unused else []

    def validated(self, model: type[Row]) -> Iterator[tuple[int, Row]]:
        for number, cells in self.rows.items():
            try:
                yield number, model.model_validate(cells)
            except ValidationError as invalid:
                error = invalid.errors()[0]
                column = str(error["loc"][0]) if error["loc"] else ""
                place = f"{self.name}, row {number}" + (f", {column}" if column else "")
                if error["type"] == "missing":
                    raise InputError(place, "the cell is empty.", "Fill it in.") from None
                cause = (
                    error["msg"]
                    .removeprefix("Value error, ")
                    .replace("Input should", f"{error['input']!r} should")
                )
                raise InputError(place, f"{cause}.", "Change it.") from None


def read_small_file(
    file: InputFile, model: type[BaseModel], aliases: Mapping[str, str] | None = None
) -> SmallFile:
    """The first filled row is the header. Columns that the model lacks are the user's own.

    `aliases` are other names for its columns, which count where the column's own name is absent.
    """
    if not file.content.strip(b"\xef\xbb\xbf \r\n"):
        return SmallFile(file.name, {}, [], None)
    sheet = read_sheets(file.name, file.content)[0]
    lines = [
        (at + 1, row)
        for at, row in enumerate(zip(*(cells.to_pylist() for cells in sheet.columns), strict=True))
        if any(row)
    ]
    lines = [(number, row) for number, row in lines if not row[0].startswith("sep=")]
    header = ["_".join(words(name)) for name in (lines[0][1] if lines else ())]
    for alias, name in (aliases or {}).items():
        if alias in header and name not in header:
            header[header.index(alias)] = name
    unused = [name for name in header if name and name not in model.model_fields]
    for name in unused:
        if meant := nearest(name, set(model.model_fields) - set(header), cutoff=0.88):
            raise InputError(file.name, f'there is no column "{name}".', f'Did you mean "{meant}"?')
    for name, field in model.model_fields.items():
        if field.is_required() and name not in header:
            remedy = (
                f"Begin the file with a header row that has these columns: {', '.join(model.model_fields)}."
            )
            raise InputError(file.name, f'it has no column "{name}".', remedy)
    rows = {}
    for number, row in lines[1:]:
        if any(text and not name for name, text in zip(header, row, strict=True)):
            raise InputError(
                f"{file.name}, row {number}",
                "it has more cells than the header.",
                'Put text that has a comma in "quotes".',
            )
        rows[number] = {
            name: text for name, text in zip(header, row, strict=True) if text and name in model.model_fields
        }
    return SmallFile(file.name, rows, unused, sheet.decimal)
