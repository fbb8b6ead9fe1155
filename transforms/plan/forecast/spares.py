"""Count the parts that the log says were replaced, after failures and in other work."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import DAY, HOUR, YEAR_HOURS, to_seconds
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.window import Window
from wearout.transforms.plan.forecast.rates import per_failure
from wearout.transforms.plan.items import Items
from wearout.transforms.tables.codes import Kind, WorkAction
from wearout.transforms.tables.schema import ITEM_NAMES

_LEAST_TOLD = 0.2
"""The share of its failures for which a log must say what was done."""
_MONTHS_OF_WORK = 36


class Spares(NamedTuple):
    """By item. Both are NaN for one that is no part, or of whose component none was ever replaced."""

    per_failure: Floats
    per_year: Floats
    """In planned and other work."""


def spares_used(events: pd.DataFrame, items: Items, component: Ints, window: Window) -> Spares | None:
    """Give None where the log does not say what was done. Rows of one day and position use one part."""
    is_failure = (events["kind"] == Kind.FAILURE).to_numpy(bool)
    is_told = (events["action"] != "").to_numpy(bool)[is_failure]
    if not is_told.any() or is_told.mean() < _LEAST_TOLD:
        return None
    is_replaced = (events["action"] == WorkAction.REPLACE) | (events["kind"] == Kind.REPLACEMENT)
    jobs = pd.DataFrame(
        {
            "item": item_numbers(events[ITEM_NAMES], items.names),
            "position": events["position"].array,
            "day": to_seconds(events["started_at"].dt.tz_localize(None)) // DAY,
            "is_recent": to_seconds(events["started_at"]) >= window.since(_MONTHS_OF_WORK),
            "is_failure": is_failure,
        }
    )
    used = jobs[is_replaced.to_numpy(bool) & (jobs["item"] >= 0)].sort_values("is_failure", ascending=False)
    used = used.drop_duplicates(["item", "position", "day"])

    def count(rows: pd.DataFrame) -> Floats:
        return np.bincount(rows["item"], minlength=len(items)).astype(float)

    is_part = ((items.names["component"] != "") | (items.type_number >= 0)) & ~items.is_uncoded
    is_used = is_part.to_numpy() & (np.bincount(component, count(used))[component] > 0)
    share = per_failure(count(used[used["is_failure"]]), count(jobs[is_failure]), component)
    years = (window.cutoff - window.since(_MONTHS_OF_WORK)) / HOUR / YEAR_HOURS
    per_year = count(used[~used["is_failure"] & used["is_recent"]]) / years
    return Spares(np.where(is_used, share, np.nan), np.where(is_used, per_year, np.nan))
