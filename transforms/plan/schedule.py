"""Advice in, dated jobs out. Dates count from the cut-off, so a run gives the same plan on any day."""

from datetime import date

import numpy as np
import pandas as pd

from wearout.transforms.plan.advice import NEVER_LEFT_TO_FAIL
from wearout.transforms.site.settings import Planning
from wearout.transforms.tables.schema import ITEM_NAMES

_REVIEWS_PER_WEEK = 2


def schedule_jobs(items: pd.DataFrame, first_day: date, planning: Planning) -> pd.DataFrame:
    """`items` has the columns of `items`, `register` and `advice`."""
    start = np.busday_offset(np.datetime64(first_day), 0, roll="forward")
    in_service = items[~items["is_dormant"] & ~items["is_retired"]]
    is_replaced = in_service["action"] == "replace"
    needs_review = (
        in_service["action"].isin(["investigate", "inspect"])
        | in_service["is_critical"]
        | in_service["consequence"].isin(NEVER_LEFT_TO_FAIL)
    )
    jobs = pd.concat(
        [
            _replacements(in_service[is_replaced], start, planning),
            _reviews(in_service[needs_review & ~is_replaced], start, planning),
        ]
    )
    return jobs.sort_values(["due_date", "rank", "sequence"], ignore_index=True)


def _replacements(items: pd.DataFrame, start: np.datetime64, planning: Planning) -> pd.DataFrame:
    """From each item's present age, at the pace that its asset runs.

    The next job is listed however far off.
    """
    hours_a_day = 24 * items["running_share"].where(items["running_share"] > 0, 1).to_numpy()
    every = items["interval_hours"].to_numpy() / hours_a_day
    first = np.maximum(items["interval_hours"] - items["age_hours"].fillna(0), 0).to_numpy() / hours_a_day
    counts = np.maximum(np.ceil((7 * planning.horizon_weeks - first) / every), 1).astype(int)
    jobs = items.loc[items.index.repeat(counts)]
    nth = jobs.groupby(level=0).cumcount().to_numpy()
    days = np.minimum(np.repeat(first, counts) + nth * np.repeat(every, counts), 36525).astype("m8[D]")
    due = np.maximum(np.busday_offset(start + days, 0, roll="backward"), start)
    jobs = jobs[[*ITEM_NAMES, "rank"]].assign(
        task="replace", due_date=due, crew_hours=jobs["preventive_hours"] * jobs["crew_size"].fillna(1)
    )
    jobs = jobs.drop_duplicates([*ITEM_NAMES, "due_date"])
    return jobs.assign(sequence=jobs.groupby(level=0).cumcount() + 1)


def _reviews(items: pd.DataFrame, start: np.datetime64, planning: Planning) -> pd.DataFrame:
    """The worst first, at a pace that a department can keep but that fits them all in."""
    items = items.sort_values("rank")
    per_week = max(_REVIEWS_PER_WEEK, len(items) / planning.horizon_weeks)
    working_days = (np.arange(len(items)) * 5 / per_week).astype(int)
    return items[[*ITEM_NAMES, "rank"]].assign(
        task="review", due_date=np.busday_offset(start, working_days), crew_hours=np.nan, sequence=1
    )
