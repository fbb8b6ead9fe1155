"""Set an FMEA worksheet beside the losses in the log."""

import numpy as np
import pandas as pd

from wearout.transforms.ingest.side_files.small_tables import read_small_file
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.side_files.worksheets import FMEA_HEADERS, FailureMode

_NAMES = ["asset", "component", "mode"]
_SCORES = ["severity", "occurrence", "detection"]
_LOSSES = ["failures", "downtime_hours"]


def compare_fmea(file: InputFile, pareto: pd.DataFrame) -> pd.DataFrame:
    """List the worksheet's rows by risk, and then the logged modes that it lacks, by their hours."""
    listed = _read(file)
    logged = pareto[(pareto["window"] == "all") & (pareto["level"] == "mode")].reset_index(drop=True)
    listed_keys, logged_keys = _keys(listed), _keys(logged)
    of_mode = _matches(listed_keys, logged_keys, _NAMES)
    of_item = _matches(listed_keys, logged_keys, _NAMES[:2])
    has_hours = logged["downtime_hours"].notna().any()

    def losses(matches: pd.DataFrame) -> pd.DataFrame:
        found = logged[_LOSSES].take(matches["logged"]).groupby(matches["listed"].to_numpy()).sum()
        found = found.reindex(listed.index, fill_value=0)
        return found if has_hours else found.assign(downtime_hours=np.nan)

    listed = listed.join(losses(of_mode)).join(losses(of_item).add_prefix("item_"))
    listed["criticality"] = listed["severity"] * listed["occurrence"]
    listed["rpn"] = listed["criticality"] * listed["detection"]
    listed = listed.sort_values(["rpn", "criticality", "severity", *_LOSSES], ascending=False, kind="stable")
    lacking = logged[
        (logged["mode"] != "") & (logged["failures"] > 0) & ~logged.index.isin(of_mode["logged"])
    ]
    lacking = lacking.sort_values(_LOSSES[::-1], ascending=False, kind="stable")[_NAMES + _LOSSES]
    table = pd.concat(
        [listed.assign(is_listed=True), lacking.assign(is_listed=False, cause="", effect="", action="")],
        ignore_index=True,
    )
    return table.assign(rank=table.index + 1)


def _read(file: InputFile) -> pd.DataFrame:
    rows = read_small_file(file, FailureMode, FMEA_HEADERS).validated(FailureMode)
    listed = pd.DataFrame(
        [{"row_number": number, **row.model_dump()} for number, row in rows],
        columns=["row_number", *FailureMode.model_fields],
    )
    return listed.astype(dict.fromkeys(["row_number", *_SCORES], float))


def _keys(rows: pd.DataFrame) -> pd.DataFrame:
    """Forms often write `air_filter` for the log's `Air filter`."""
    keys = {
        column: rows[column].map({name: name_key(name.replace("_", " ")) for name in rows[column].unique()})
        for column in _NAMES
    }
    return pd.DataFrame(keys).astype("str")


def _matches(listed: pd.DataFrame, logged: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Pair the rows that agree in these names. A blank in the worksheet agrees with anything."""
    listed, logged = listed.reset_index(names="listed"), logged.reset_index(names="logged")
    pairs = [pd.DataFrame({"listed": [], "logged": []}, dtype=np.int64)]
    for filled, rows in listed.groupby([listed[name] != "" for name in names]):
        on = [name for name, is_filled in zip(names, filled, strict=True) if is_filled]
        joined = rows.merge(logged, on=on) if on else rows.merge(logged, "cross")
        pairs.append(joined[["listed", "logged"]])
    return pd.concat(pairs, ignore_index=True)
