"""Compares the tables of two runs, cell by cell."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables

RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9

WHOLE_ROW = "row"
"""Stands for the column where a row is in only one of the runs."""

_DIFFERENCE = ["table", "key", "column", "before", "after"]
_PLACE = ["source", "sheet", "row_number"]


def differences(before: Tables, after: Tables, names: Iterable[str]) -> pd.DataFrame:
    """A row for each cell that differs, by table and key. Columns that only one run has are passed over."""
    found = [part for name in names for part in _table_differences(name, before[name], after[name])]
    return pd.concat(found, ignore_index=True) if found else no_differences()


def no_differences() -> pd.DataFrame:
    return pd.DataFrame(columns=_DIFFERENCE)


def changed_rows(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """From two ledgers, the rows that are new, gone or judged differently, each where it last stood.

    A row that was edited in the log has a new id, so it is gone and new. Repeats and later rows are no
    change.
    """
    old, new = (
        ledger[ledger["row_id"].notna() & ~ledger["status"].isin(["duplicate", "later"])].set_index("row_id")
        for ledger in (before, after)
    )
    verdict = ["status", "reason", "rule", "correction"]
    both = new.index.intersection(old.index)
    is_changed = (old.loc[both, verdict].fillna("") != new.loc[both, verdict].fillna("")).any(axis=1)
    parts = {"gone": old.drop(both), "new": new.drop(both), "changed": new.loc[both[is_changed.to_numpy()]]}
    rows = pd.concat(part.assign(change=change) for change, part in parts.items()).reset_index()
    return rows[["change", *_PLACE, "row_id", "status", "reason"]].sort_values(
        _PLACE, kind="stable", ignore_index=True
    )


def _table_differences(name: str, before: pd.DataFrame, after: pd.DataFrame) -> Iterable[pd.DataFrame]:
    key = [column.name for column in TABLES[name].key] or ["position"]
    if before.equals(after):
        return
    old, new = (frame.assign(position=np.arange(len(frame))).set_index(key) for frame in (before, after))
    both = old.index.intersection(new.index, sort=False)

    def listed(index: pd.Index, column: str, was: object, now: object) -> pd.DataFrame:
        parts = index.to_frame(index=False).astype("str").fillna("")
        keys = parts[key[0]]
        for part in key[1:]:
            keys = keys + " / " + parts[part]
        return pd.DataFrame(
            {"table": name, "key": keys, "column": column, "before": was, "after": now}
        ).astype({"before": object, "after": object})

    for only, was, now in (
        (old.index.difference(both), "there", None),
        (new.index.difference(both), None, "there"),
    ):
        if len(only):
            yield listed(only, WHOLE_ROW, was, now)
    old, new = old.reindex(both), new.reindex(both)
    for column in (each.name for each in TABLES[name].values if each.name in old and each.name in new):
        if (differs := _differs(old[column], new[column])).any():
            yield listed(
                both[differs],
                column,
                old[column][differs].to_numpy(object),
                new[column][differs].to_numpy(object),
            )


def _differs(old: pd.Series, new: pd.Series) -> np.ndarray:
    if pd.api.types.is_float_dtype(old) and pd.api.types.is_float_dtype(new):
        return ~np.isclose(new, old, RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE, equal_nan=True)
    return ((old != new) & (old.notna() | new.notna())).to_numpy(bool)
