"""Date the jobs and the reviews, and add up the load of each week.

Dates count from the cut-off, so a run gives the same plan on any day.
"""

import numpy as np
import pandas as pd

from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.days import monday_of, to_dates, week_of
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.programme.compliance import window_days
from wearout.transforms.plan.schedule.booking import Job, book
from wearout.transforms.plan.schedule.crew import Crew
from wearout.transforms.settings.names import name_key
from wearout.transforms.tables.plan import ITEM_TASKS, SCHEDULE
from wearout.transforms.tables.schema import ITEM_NAMES

_REVIEWS_PER_WEEK = 2
_KEY = [column.name for column in SCHEDULE.key]


def schedule_jobs(
    routines: pd.DataFrame, items: Items, advice: Advice, earlier: pd.DataFrame, crew: Crew
) -> dict[str, pd.DataFrame]:
    """Make the tables `schedule`, `withdrawn_jobs` and the loads. `earlier` is the last schedule."""
    work = _jobs(routines, crew)
    advised = work[(work["due_date"] < crew.end) & work["task"].isin(ITEM_TASKS)]
    has_job = items.names.index.isin(item_numbers(advised, items.names))
    is_watched = items.is_critical | items.is_grave
    needs_review = items.is_in_service & ((advice.action == "investigate") | (is_watched & ~has_job))
    reviews = _reviews(items.names.assign(rank=items.rank)[needs_review], crew)
    jobs = pd.concat([work, reviews], ignore_index=True)
    jobs = jobs.take(np.lexsort([jobs[name] for name in ("sequence", "rank", "due_date")])).reset_index(
        drop=True
    )
    dates = {name: to_dates(jobs[name]) for name in SCHEDULE.names if name.endswith("_date")}
    return {
        "schedule": jobs.assign(**dates),
        "weekly_load": _weekly_load(work, crew),
        "trade_load": _trade_load(work, crew),
        "withdrawn_jobs": withdrawn_jobs(earlier, jobs),
    }


def withdrawn_jobs(earlier: pd.DataFrame, schedule: pd.DataFrame) -> pd.DataFrame:
    """List the jobs that earlier schedules put in a calendar, and that this one does not.

    Reviews are in the calendars only of the release whose schedule has no `trade`.
    """
    had_reviews = earlier.reindex(columns=["trade"])["trade"].isna()
    before = earlier[earlier["due_date"].notna() & ((earlier["task"] != "review") | had_reviews)]
    now = schedule.loc[schedule["due_date"].notna() & (schedule["task"] != "review"), _KEY]
    before = before[[*_KEY, "due_date"]].drop_duplicates(_KEY)
    kept = before.merge(now.astype({"task": "str"}), "left", indicator=True)
    return kept[kept["_merge"] == "left_only"]


def _jobs(routines: pd.DataFrame, crew: Crew) -> pd.DataFrame:
    booked = pd.DataFrame(book(routines, crew), columns=Job._fields).astype(
        {"routine": int, "target": float, "day": float}
    )
    own = routines.take(booked["routine"]).reset_index(drop=True)
    window = window_days(own["days"])
    latest = booked["day"] + window
    return own[[*ITEM_NAMES, "task", "rank", "crew_hours", "interval_hours", "is_statutory"]].assign(
        trade=own["trade"].fillna(""),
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
        trade="",
        task="review",
        sequence=1,
        due_date=days.astype(float),
        reason="review",
        is_statutory=False,
    )


def _weekly_load(jobs: pd.DataFrame, crew: Crew) -> pd.DataFrame:
    weeks = range(week_of(crew.start), week_of(crew.end - 1) + 1)
    is_dated = jobs["due_date"].notna()
    day = jobs["due_date"].fillna(jobs["target_date"]).clip(lower=crew.start).astype(int)
    load = pd.DataFrame(
        {
            "jobs": is_dated,
            "jobs_without_hours": is_dated & jobs["crew_hours"].isna(),
            "crew_hours": jobs["crew_hours"].where(is_dated),
            "unplaced_hours": jobs["crew_hours"].where(~is_dated),
        }
    )
    limit = crew.weekly_hours if np.isfinite(crew.weekly_hours) else np.nan
    return (
        load.groupby(week_of(day))
        .sum()
        .reindex(weeks, fill_value=0)
        .assign(
            week_start=to_dates(np.array([monday_of(week) for week in weeks], float)),
            capacity_hours=[limit * crew.share_worked(week) for week in weeks],
        )
    )


def _trade_load(jobs: pd.DataFrame, crew: Crew) -> pd.DataFrame:
    jobs = jobs[~(jobs["due_date"] >= crew.end)]
    key = jobs["trade"].map({trade: name_key(trade) for trade in jobs["trade"].unique()}).rename("key")
    weekly = jobs["crew_hours"].groupby([key, week_of(jobs["due_date"])]).sum().groupby("key")
    load = jobs.groupby(key).agg(
        trade=("trade", "first"), jobs=("due_date", "count"), listed=("task", "size")
    )
    return load.assign(
        crew_hours=weekly.sum(),
        busiest_week_hours=weekly.max(),
        weekly_hours=[crew.trade_hours.get(each, np.nan) for each in load.index],
        unplaced_jobs=load["listed"] - load["jobs"],
    )
