"""A hash of what a report depends on. A run whose fingerprint is the last revision's is `unchanged`.

It covers the cut-off, the rows before it as they were understood, the items, the corrections, the
worksheets, the logo and the settings that shape figures or the report. So a new export that moves, repeats or
adds later rows changes nothing, nor does a new version of Wearout or of a library.
"""

import hashlib
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.ingest.validate.corrections import read_corrections
from wearout.transforms.ingest.values.shapes import cell_bytes, cells_of
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.items import PINNED_NUMBERS
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.schema import Tables

# Named here, so that a column which a later version adds does not revise every month.
_COLUMNS = {
    "events": "event_id asset component kind mode started_at ended_at downtime_hours cost description "
    "is_kind_known is_date_only",
    "register": "asset component type installed_at retired_at consequence preventive_cost failure_cost "
    "preventive_hours crew_size",
    "given_lives": "asset component hours is_failure mode entry_hours",
    "readings": "asset read_at running_hours",
}


def fingerprint(inputs: Inputs, window: Window, tables: Tables) -> str:
    about = {
        "site": inputs.site_name,
        "window": [window.period, window.timezone, window.start, window.cutoff, bool(window.provisional)],
        "settings": _shaping_settings(inputs.settings),
        "corrections": [
            each.model_dump(exclude_defaults=True)
            for each in read_corrections(inputs.file("corrections")).values()
        ],
        **_system_inputs(inputs, tables["register"]),
        **_plan_inputs(tables["register"]),
    }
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


def _shaping_settings(settings: Settings) -> dict[str, object]:
    """Without defaults, so that a new setting revises nothing. How a log is read shows in its rows."""
    written = settings.model_dump(
        mode="json",
        exclude_defaults=True,
        exclude={
            "sources": True,
            "guards": True,
            "schedule": True,
            "delivery": True,
            "site": {"name", "observed_until"},
        },
    )
    printed = {(each.missing_end, each.min_stop_minutes) for each in settings.sources} - {("unknown", 0)}
    return {name: values for name, values in (written | {"sources": sorted(printed)}).items() if values}


def _system_inputs(inputs: Inputs, register: pd.DataFrame) -> dict[str, object]:
    """Only those that the site has, so that a site with none keeps its fingerprint."""
    pinned = register.loc[register["family"].notna(), ["asset", "component", "family", *PINNED_NUMBERS]]
    found: dict[str, object] = {
        file.role: file.sha256 for file in inputs.files if file.role in ("fmea", "judgements", "logo")
    }
    return found | {"pinned": pinned.to_numpy().tolist()} if len(pinned) else found


def _plan_inputs(register: pd.DataFrame) -> dict[str, object]:
    """Likewise."""
    names = ["inspection_hours", "current_interval_hours", "current_task", "last_done_at", "policy"]
    given = register.set_index(["asset", "component"])[names].dropna(how="all")
    return {"routines": given.to_json(orient="split", date_format="iso")} if len(given) else {}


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
