"""Columns of reason codes."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.tables.ingest import STATUSES

REASONS = {
    "repaired": (
        "corrected",
        "overnight",
        "end_from_duration",
        "start_from_duration",
        "start_from_fallback",
        "asset_from_fallback",
        "as_above",
        "next_day",
        "swapped_date",
        "mistyped_year",
    ),
    "duplicate": ("identical", "superseded", "copied_sheet"),
    "excluded": (
        "correction",
        "filtered",
        "cancelled",
        "deleted",
        "ignored_kind",
        "too_short",
        "not_observed",
    ),
    "rejected": (
        "shifted_cells",
        "impossible_date",
        "unreadable_date",
        "no_start",
        "end_before_start",
        "negative_duration",
        "unreadable_duration",
        "no_asset",
        "unreadable_value",
        "not_positive",
        "meter_backwards",
        "meter_jump",
    ),
    "used": (
        "duration_conflict",
        "unreadable_duration",
        "unknown_kind",
        "no_end",
        "still_down",
        "unreadable_cost",
        "too_long",
    ),
    "skipped": ("title", "header", "total", "caption", "template", "other_table", "stray_cell"),
}
"""The ledger's reasons under each status. Those of used rows are flags."""

_CODES = pd.CategoricalDtype(list(dict.fromkeys(code for codes in REASONS.values() for code in codes)))


def first_reason(**conditions: Bools | pd.Series) -> pd.Categorical:
    """For each row, the name of the first condition that holds; null where none does."""
    codes = np.array([_CODES.categories.get_loc(name) for name in conditions], np.int8)
    chosen = np.select([np.asarray(condition) for condition in conditions.values()], list(codes), np.int8(-1))
    return pd.Categorical.from_codes(chosen, dtype=_CODES, validate=False)


def first_of(*reasons: pd.Categorical | pd.Series) -> pd.Categorical:
    """For each row, the first of its reasons that is not null."""
    codes = [pd.Categorical(each, dtype=_CODES).codes for each in reasons]
    chosen = np.select([each >= 0 for each in codes], codes, np.int8(-1))
    return pd.Categorical.from_codes(chosen, dtype=_CODES, validate=False)


def settle(**reasons_by_status: pd.Categorical | pd.Series) -> pd.DataFrame:
    """`status` and `reason` from the first status that has a reason. With none, a row is used."""
    codes = [pd.Categorical(reasons, dtype=_CODES).codes for reasons in reasons_by_status.values()]
    holds = [each >= 0 for each in codes]
    status = np.select(holds, [STATUSES.index(name) for name in reasons_by_status], STATUSES.index("used"))
    reason = pd.Categorical.from_codes(np.select(holds, codes, np.int8(-1)), dtype=_CODES, validate=False)
    return pd.DataFrame({"status": pd.Categorical.from_codes(status, STATUSES), "reason": reason})
