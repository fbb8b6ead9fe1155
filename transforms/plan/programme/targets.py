"""Work out when each routine was last done, and when its first job falls due."""

import numpy as np
import pandas as pd

from wearout.transforms.plan.days import LONGEST_DAYS
from wearout.transforms.plan.programme.logged import ROUTINE
from wearout.transforms.tables.plan import Task


def with_first_targets(
    routines: pd.DataFrame, work: pd.DataFrame, due: pd.DataFrame, earlier: pd.DataFrame, observed: range
) -> pd.DataFrame:
    """Add `last_done`, and the fields `target` and `anchor` of `Routine`.

    `due` is from `due_jobs`, `earlier` is the previous schedule, and `observed` has the days of the log.
    """
    start, done = observed.stop, due[due["done_date"].notna()]
    known = [
        _latest(routines, work[work["is_certain"]], "day"),
        _latest(routines, done, "done_date"),
        routines["given_done"].where(routines["given_done"] < start),
        routines["installed"],
    ]
    last_job = pd.Series(np.fmax.reduce(known))
    restored = start - routines["age_hours"] / routines["hours_a_day"]
    # The age is in operating time and so the surer, unless a job has been done since.
    last_done = restored.where(~(last_job > restored + 1) & restored.notna(), last_job)
    target = _floating_targets(routines, last_done, last_job, observed)

    first_jobs = earlier.loc[
        earlier["sequence"] == 1, [*ROUTINE, "interval_hours", "target_date", "anchor_date"]
    ]
    first = routines[[*ROUTINE, "interval_hours"]].merge(first_jobs.astype({"task": "str"}), "left")
    stands = routines["is_fixed"] & first["anchor_date"].notna()
    settled = _latest(routines, done, "target_date")
    fixed_target = np.fmax(first["target_date"], settled + (routines["days"] + 1) // 2)
    anchor = first["anchor_date"].where(routines["months"] > 0, np.fmax(first["target_date"], settled))

    # The log cannot show that a routine which it never records is late, so that is taken to keep its cycle.
    kept = target.mask(last_done.isna(), first["target_date"]).fillna(start)
    kept += routines["days"] * np.ceil((start - kept) / routines["days"]).clip(lower=0)
    is_unlogged = routines["times_done"] == 0
    last_day = np.floor(last_done.mask(routines["is_statutory"], last_job))
    return routines.assign(
        last_done=last_day.where((last_day <= start) & ~routines["has_no_record"]),
        target=target.mask(stands, fixed_target).mask(is_unlogged, kept).astype(int),
        anchor=target.mask(stands, anchor).astype(int),
    )


def _latest(routines: pd.DataFrame, rows: pd.DataFrame, name: str) -> pd.Series:
    latest = rows.groupby(ROUTINE, as_index=False)[name].max().astype({"task": "str", name: float})
    return routines[ROUTINE].merge(latest, "left")[name]


def _floating_targets(
    routines: pd.DataFrame, last_done: pd.Series, last_job: pd.Series, observed: range
) -> pd.Series:
    """Count one interval on from the last job, but never past a statutory deadline or the rest of a group."""
    start, is_statutory = observed.stop, routines["is_statutory"]
    # With nothing on record, a part is as old as the log, or new if it has only lives. Other work is due.
    assumed = pd.Series(np.where(routines["has_log"], observed.start, start))
    since = last_done.fillna(assumed.where(routines["task"] == Task.REPLACE))
    target = (since + routines["interval_hours"] / routines["hours_a_day"]).round().fillna(start)
    target = target.clip(upper=start + LONGEST_DAYS)
    deadline = (last_job + routines["allowed_days"]).fillna(start).where(is_statutory)
    target = np.fmin(target.where(routines["is_shortened"] | ~is_statutory), deadline)
    return target.groupby(routines["group_number"]).transform("min").fillna(target)
