"""Reads each log of a site by the settings of its source."""

from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

from wearout.transforms.core.progress import log_progress
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.layout.grid import Grid, Guess
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.rows.log import Log, read_log
from wearout.transforms.ingest.side_files.lives import lives_grid, lives_rows
from wearout.transforms.ingest.side_files.meters import meter_rows
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.source import Source


@dataclass(frozen=True)
class Reading:
    """How one file was understood."""

    grid: Grid
    source: Source
    guesses: list[Guess]
    rows: pd.DataFrame
    log: Log | None = None
    """For a file of stops."""

    @property
    def places(self) -> pd.DataFrame:
        """The key of each row in the ledger."""
        sheets = pd.Series(self.grid.sheets, dtype="str")
        source = pd.Series(pa.repeat(pa.scalar(self.grid.file, pa.large_string()), len(sheets)), dtype="str")
        return pd.DataFrame({"source": source, "sheet": sheets, "row_number": self.grid.row_numbers})


def read_file(file: InputFile, inputs: Inputs) -> Reading:
    log_progress(f"reading {file.name}")
    source, guesses = inputs.settings.sources[file.source or 0], list[Guess]()
    sheets = read_sheets(file.name, file.content, source.encoding)
    if source.type == "lives":
        grid = lives_grid(file.name, sheets, source, guesses)
        return Reading(grid, source, guesses, lives_rows(grid, source, inputs.site_name, guesses))
    grid = to_grid(file.name, sheets, source.sheet, guesses)
    if source.type == "meter":
        return Reading(
            grid, source, guesses, meter_rows(grid, source, inputs.site_name, inputs.timezone, guesses)
        )
    log = read_log(grid, source, guesses)
    return Reading(grid, source, guesses, log.rows, log)
