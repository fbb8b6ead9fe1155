"""Date the jobs and the reviews, and add up the load of each week.

Dates count from the cut-off, so a run gives the same plan on any day.
"""

import numpy as np
import pandas as pd

from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.days import monday_of, to_dates, week_of
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.programme.compliance import WINDOW_SHARE
from wearout.transforms.plan.schedule.booking import Job, book
from wearout.transforms.plan.schedule.crew import Crew
from wearout.transforms.tables.plan import SCHEDULE
from wearout.transforms.tables.schema import ITEM_NAMES

_REVIEWS_PER_WEEK = 2
_KEY = [column.name for column in SCHEDULE.key]


def schedule_jobs(
    routines: pd.DataFrame, items: Items, advice: Advice, earlier: pd.DataFrame, crew: Crew
) -> dict[str, pd.DataFrame]:
    """Make the tables `schedule`, `weekly_load` and `withdrawn_jobs`. `earlier` is the last schedule."""
    jobs = _jobs(routines, crew)
    has_job = items.names.index.isin(jobs.loc[jobs["due_date"] < crew.end, "item"])
    is_watched = items.is_critical | items.is_grave
    needs_review = items.is_in_service & ((advice.action == "investigate") | (is_watched & ~has_job))
    reviews = _reviews(items.names.assign(rank=items.rank)[needs_review], crew)
    jobs = pd.concat([jobs, reviews], ignore_index=True)
    jobs = jobs.take(np.lexsort([jobs[name] for name in ("sequence", "rank", "due_date")])).reset_index(
        drop=True
    )
    dates = {name: to_dates(jobs[name]) for name in SCHEDULE.names if name.endswith("_date")}
    before = earlier.loc[earlier["due_date"].notna(), [*_KEY, "due_date"]]
    kept = before.merge(
        jobs.loc[jobs["due_date"].notna(), _KEY].astype({"task": "str"}), "left", indicator=True
    )
    return {
        "schedule": jobs.assign(**dates),
        "weekly_load": _weekly_load(jobs, crew),
        "withdrawn_jobs": kept[kept["_merge"] == "left_only"],
    }


def _jobs(routines: pd.DataFrame, crew: Crew) -> pd.DataFrame:
    booked = pd.DataFrame(book(routines, crew), columns=Job._fields).astype(
        {"routine": int, "target": float, "day": float}
    )
    own = routines.take(booked["routine"]).reset_index(drop=True)
    window = np.maximum((WINDOW_SHARE * own["days"]).round(), 1)
    latest = booked["day"] + window
    return own[["item", *ITEM_NAMES, "task", "rank", "crew_hours", "interval_hours", "is_statutory"]].assign(
        sequence=booked.groupby("routine").cumcount() + 1,
        due_date=booked["day"],
        reason=booked["reason"].astype("str"),
        target_date=booked["target"],
        earliest_date=booked["day"] - window,
        latest_date=latest.mask(own["is_statutory"], np.clip(booked["target"], booked["day"], latest)).where(
            latest.notna()
        ),
        last_done_date=own["last_done"],
        anchor_date=own["anchor"].where(own["is_fixed"]),
    )


def _reviews(items: pd.DataFrame, crew: Crew) -> pd.DataFrame:
    """Date the reviews, worst first, at a pace that a department can keep but that fits them all in."""
    items = items.sort_values("rank")
    per_week = max(_REVIEWS_PER_WEEK, len(items) * 7 / (crew.end - crew.start))
    days = crew.working_days((np.arange(len(items)) * crew.days_a_week / per_week).astype(np.int64))
    return items.assign(
        item=items.index,
        task="review",
        sequence=1,
        due_date=days.astype(float),
        reason="review",
        is_statutory=False,
    )


def _weekly_load(jobs: pd.DataFrame, crew: Crew) -> pd.DataFrame:
    weeks = range(week_of(crew.start), week_of(crew.end - 1) + 1)
    is_dated, is_review = jobs["due_date"].notna(), jobs["task"] == "review"
    day = jobs["due_date"].fillna(jobs["target_date"]).clip(lower=crew.start).astype(int)
    load = pd.DataFrame(
        {
            "jobs": is_dated & ~is_review,
            "jobs_without_hours": is_dated & ~is_review & jobs["crew_hours"].isna(),
            "reviews": is_review,
            "crew_hours": jobs["crew_hours"].where(is_dated),
            "unplaced_hours": jobs["crew_hours"].where(~is_dated),
        }
    )
    capacity = np.array([crew.capacity(week) for week in weeks])
    return (
        load.groupby(week_of(day))
        .sum()
        .reindex(weeks, fill_value=0)
        .assign(
            week_start=to_dates(np.array([monday_of(week) for week in weeks], float)),
            capacity_hours=np.where(np.isfinite(capacity), capacity, np.nan),
        )
    )
