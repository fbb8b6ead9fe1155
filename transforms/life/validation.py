"""Check the lives that a caller gives, before anything is fitted. None is ever dropped or adjusted."""

from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.errors import InputError, nearest

_COLUMNS = ("asset", "component", "hours", "is_failure", "entry_hours")
_EXAMPLES = 5


def checked_lives(lives: pd.DataFrame, place: str) -> pd.DataFrame:
    """Return the columns that a fit needs, in their types, with defaults for those left out."""
    _check_columns(lives, place)

    def refuse(name: str, is_bad: Bools, fault: str, remedy: str) -> None:
        if is_bad.any():
            raise InputError(place, f'"{name}" {fault} {_examples(lives[name][is_bad])}.', remedy)

    hours = _numbers(lives["hours"])
    refuse(
        "hours",
        ~((hours > 0) & np.isfinite(hours)),
        "is not a positive number in",
        "Correct or remove those rows. A life of zero or less often comes from two dates out of order.",
    )
    checked: dict[str, Any] = {"hours": hours}
    if "is_failure" in lives:
        flags = _numbers(lives["is_failure"])
        remedy = "Use True or 1 for a failure, and False or 0 for a suspension."
        refuse("is_failure", (flags != 0) & (flags != 1), "is neither true nor false in", remedy)
        checked["is_failure"] = flags == 1
    if "entry_hours" in lives:
        entry_hours = np.where(lives["entry_hours"].isna(), 0.0, _numbers(lives["entry_hours"]))
        remedy = 'Give the age at which observation began. "hours" is the age at the end, and includes it.'
        is_bad = ~((entry_hours >= 0) & (entry_hours < hours))
        refuse("entry_hours", is_bad, 'is not at least 0 and below "hours" in', remedy)
        checked["entry_hours"] = entry_hours
    if "asset" in lives:
        refuse("asset", lives["asset"].isna().to_numpy(), "is missing in", "Name the asset of every life.")
    for name in ("asset", "component"):
        checked[name] = lives[name].astype("str").fillna("").array if name in lives else ""
    return pd.DataFrame(checked, copy=False)


def _check_columns(lives: pd.DataFrame, place: str) -> None:
    if not isinstance(lives, pd.DataFrame):
        cause = f"expected a DataFrame, not {type(lives).__name__}."
        raise InputError(place, cause, 'For a plain list of failures, pass pd.DataFrame({"hours": lives}).')
    others = [str(name) for name in lives.columns if name not in _COLUMNS]
    for name in _COLUMNS:
        if list(lives.columns).count(name) > 1:
            raise InputError(place, f'there are several columns "{name}".', "Keep one of them.")
        # Passing over a misspelt column would silently turn suspensions into failures, or items into one.
        if name not in lives and (close := nearest(name, others, cutoff=0.8)):
            raise InputError(
                place, f'there is a column "{close}", but no "{name}".', "Rename it, or drop it."
            )
    if "hours" not in lives:
        raise InputError(
            place, 'there is no column "hours".', "Put the length of each life in a column of that name."
        )
    for name in ("hours", "entry_hours"):
        if name in lives and lives[name].dtype.kind in "mM":
            remedy = "Convert it to a number of hours: divide a duration by pd.Timedelta(hours=1)."
            raise InputError(place, f'"{name}" holds dates or durations, not numbers.', remedy)


def _numbers(column: pd.Series) -> Floats:
    return pd.to_numeric(column, errors="coerce").to_numpy(dtype=np.float64, na_value=np.nan)


def _examples(bad: pd.Series) -> str:
    shown = ", ".join(f"row {label} ({value})" for label, value in bad.head(_EXAMPLES).items())
    return shown if len(bad) <= _EXAMPLES else f"{shown} and {len(bad) - _EXAMPLES:,} more"
