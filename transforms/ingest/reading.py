"""Reads each log of a site by the settings of its source."""

from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

from wearout.transforms.core.progress import log_progress
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.layout.grid import Grid
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.notes import Notes, UndecidedError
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
    source_index: int
    notes: Notes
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
    index = file.source or 0
    try:
        return read_with(file, inputs.settings.sources[index], index, inputs.site_name, inputs.timezone)
    except UndecidedError as error:
        error.source = index
        raise


def read_with(file: InputFile, source: Source, index: int, site_name: str, zone: str) -> Reading:
    sheets, notes = read_sheets(file.name, file.content, source.encoding), Notes()
    if source.type == "lives":
        grid = lives_grid(file.name, sheets, source, notes)
        return Reading(grid, source, index, notes, lives_rows(grid, source, site_name, notes))
    grid = to_grid(file.name, sheets, source, notes)
    if source.type == "meter":
        return Reading(grid, source, index, notes, meter_rows(grid, source, site_name, zone, notes))
    log = read_log(grid, source, notes)
    return Reading(grid, source, index, notes, log.rows, log)
