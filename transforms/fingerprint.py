"""A hash of what a report depends on. A run whose fingerprint is the last revision's is `unchanged`.

It covers the cut-off, the rows before it as they were understood, the items, the corrections and the
settings that shape figures or the report. So a new export that moves, repeats or adds later rows changes
nothing, nor does a new version of Wearout or of a library.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.ingest.correcting import read_corrections
from wearout.transforms.ingest.values.shapes import cell_bytes
from wearout.transforms.ingest.window import Window
from wearout.transforms.inputs import Inputs

# Named here, so that a column which a later version adds does not revise every month.
_COLUMNS = {
    "events": "event_id asset component kind mode started_at ended_at downtime_hours cost description is_kind_known",
    "register": "asset component type installed_at retired_at consequence preventive_cost failure_cost preventive_hours crew_size",
    "given_lives": "asset component hours is_failure mode entry_hours",
    "readings": "asset read_at running_hours",
}
_NOT_IN_REPORT = {"sources", "guards"}


def fingerprint(inputs: Inputs, window: Window, tables: Mapping[str, pd.DataFrame]) -> str:
    about = {
        "site": inputs.site_name,
        "window": asdict(window),
        # Defaults are left out for the same reason. How far the log is complete shows in the window.
        "settings": inputs.settings.model_dump(
            mode="json",
            exclude_defaults=True,
            exclude=dict.fromkeys(_NOT_IN_REPORT, True) | {"site": {"observed_until", "name"}},
        ),
        "corrections": [each.model_dump() for each in read_corrections(inputs.file("corrections")).values()],
    }
    about["settings"] = {name: values for name, values in about["settings"].items() if values}
    digest = hashlib.sha256(json.dumps(about, sort_keys=True).encode())
    ledger = tables["ledger"]
    noted = ledger[ledger["reason"].notna() & (ledger["status"] != "duplicate")][
        ["row_id", "status", "reason"]
    ].astype("str")
    frames = [tables[name][columns.split()] for name, columns in _COLUMNS.items()]
    for frame in (*frames, noted.sort_values(list(noted))):
        digest.update(len(frame).to_bytes(8, "little"))
        for name in frame if len(frame) else ():
            for part in _as_bytes(frame[name]):
                digest.update(part)
    return digest.hexdigest()


def _as_bytes(column: pd.Series) -> tuple[memoryview, ...]:
    """Texts as their lengths and their UTF-8, and all else as little-endian doubles."""
    if pd.api.types.is_string_dtype(column):
        cells = pa.chunked_array(pa.array(column.fillna(""), pa.large_string())).combine_chunks()
        edges, data = cell_bytes(cells)
        return np.diff(edges).astype("<i8").data, data[edges[0] : edges[-1]].data
    values = pa.array(column, from_pandas=True)
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.timestamp("s", "UTC")).cast(pa.int64())
    return (np.asarray(pc.fill_null(values.cast(pa.float64()), -np.inf), "<f8").data,)
