"""Hashes what a report depends on, to tell whether a month needs a new revision.

The hash covers the cut-off, the tables that ingest writes, the corrections, the worksheets, the logo and the
settings that shape figures or the report. So an export that moves, repeats or adds later rows leaves it as
it was. Every declared column counts, unless it `is_incidental`.
"""

import hashlib
import json
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.ingest.validate.corrections import read_corrections
from wearout.transforms.ingest.values.shapes import cell_bytes, cells_of
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.ingest import INGEST_TABLES, LEDGER
from wearout.transforms.tables.schema import Tables

_WHOLE_FILES = ("fmea", "judgements", "logo")
"""The inputs that count byte for byte, since ingest makes no table of them."""


def fingerprint(inputs: Inputs, window: Window, tables: Tables) -> str:
    """`tables` are as stored. A table or column that they lack, as another release's may, is left out."""
    corrections = read_corrections(inputs.file("corrections")).values()
    about = {
        "site": inputs.site_name,
        "window": [window.period, window.timezone, window.start, window.cutoff, bool(window.provisional)],
        "settings": _shaping_settings(inputs.settings),
        "corrections": [each.model_dump(exclude_defaults=True) for each in corrections],
        "files": {file.role: file.sha256 for file in inputs.files if file.role in _WHOLE_FILES},
    }
    digest = hashlib.sha256(json.dumps(about, sort_keys=True).encode())
    for column in _columns(tables):
        digest.update(len(column).to_bytes(8, "little"))
        for part in _as_bytes(column) if len(column) else ():
            digest.update(part)
    return digest.hexdigest()


def _columns(tables: Tables) -> Iterator[pd.Series]:
    for table in INGEST_TABLES:
        if table.name in tables:
            frame = _verdicts(tables[table.name]) if table is LEDGER else tables[table.name]
            yield from (
                frame[each.name] for each in table.columns if each.name in frame and not each.is_incidental
            )


def _verdicts(ledger: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a reason, wherever they stand. Repeats, titles and totals vary between exports."""
    is_noted = ledger["reason"].notna() & ~ledger["status"].isin(["duplicate", "skipped"])
    columns = ["row_id", "status", "reason"]
    return ledger.loc[is_noted, columns].sort_values(columns)


def _shaping_settings(settings: Settings) -> dict[str, object]:
    """Defaults are left out, so that a new setting revises nothing. How a log is read shows in its rows."""
    written = settings.model_dump(
        mode="json",
        exclude_defaults=True,
        exclude={
            "sources": True,
            "guards": True,
            "exports": True,
            "schedule": True,
            "delivery": True,
            "site": {"name", "observed_until"},
        },
    )
    printed = {(each.missing_end, each.min_stop_minutes) for each in settings.sources} - {("unknown", 0)}
    return {name: values for name, values in (written | {"sources": sorted(printed)}).items() if values}


def _as_bytes(column: pd.Series) -> tuple[memoryview, ...]:
    """Texts as their lengths and their UTF-8, and all else as little-endian doubles."""
    if pd.api.types.is_string_dtype(column):
        cells = cells_of(column.fillna(""))
        edges, data = cell_bytes(cells)
        return np.diff(edges).astype("<i8").data, data[edges[0] : edges[-1]].data
    values = pa.array(column, from_pandas=True)
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.timestamp("s", "UTC")).cast(pa.int64())
    return (np.asarray(pc.fill_null(values.cast(pa.float64()), -np.inf), "<f8").data,)
