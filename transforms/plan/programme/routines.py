"""List the recurring jobs, with the days between them and the day on which the first falls due."""

from typing import Protocol

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.life.item_model.models import hazard_at
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.days import to_days
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.policies.inspection import failure_finding_interval
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS
from wearout.transforms.plan.policies.pricing import RENEWING_TASKS, PlanContext
from wearout.transforms.plan.programme.compliance import ROUTINE

_LONGEST_DAYS = 36525


class Routine(Protocol):
    """A row of the frame of routines. Dates are day numbers."""

    Index: int
    item: int
    asset: str
    component: str
    rank: int
    task: str
    interval_hours: float
    """In operating time."""
    hours_a_day: float
    days: int
    """The interval in calendar days."""
    months: int
    """The interval in calendar months if it is a whole number of them, and else 0."""
    allowed_days: float
    """The longest that statute allows, or NaN."""
    is_statutory: bool
    is_fixed: bool
    """Its dates count from `anchor`, and not from its last job."""
    is_grave: bool
    is_group: bool
    retired: float
    """Infinite for an item that stays in service."""
    crew_hours: float
    loss_by_moving: float
    """What an hour's delay costs, for each hour of the crew's."""
    last_done: float
    target: int
    """When its first job falls due."""
    anchor: int


def list_routines(context: PlanContext, advice: Advice) -> pd.DataFrame:
    """List the recurring jobs, with the fields of `Routine` that do not depend on past work."""
    routines = _tasks(context, advice)
    at, task, hours = routines["item"].to_numpy(), routines["task"], routines["interval_hours"]
    own = context.items.take(at)
    practice = own.practice

    is_statutory = (practice.policy == "statutory") & (practice.task == task)
    is_group = (practice.policy == "group") & (task == "replace")
    hours_a_day = DAY_HOURS * own.hours_a_year / YEAR_HOURS
    allowed_days = (practice.interval_hours // DAY_HOURS).where(is_statutory)
    days = np.fmin((hours / hours_a_day).round(), allowed_days).clip(1, _LONGEST_DAYS)
    is_monthly = (hours % MONTH_HOURS == 0) & (hours_a_day > 0.95 * DAY_HOURS)
    job_hours = practice.inspection_hours.where(task == "inspect", practice.preventive_hours)
    crew_hours = job_hours * practice.crew_size
    delay_cost = _delay_costs(context, routines) * own.costs.to_common_unit(np.arange(len(own)))
    return routines.assign(
        asset=own.names["asset"],
        component=own.names["component"],
        rank=own.rank,
        days=days.astype(int),
        allowed_days=allowed_days,
        hours_a_day=hours_a_day,
        months=(hours // MONTH_HOURS).where(is_monthly, 0).astype(int),
        is_statutory=is_statutory,
        is_fixed=((context.planning.dates == "fixed") | is_group) & ~is_statutory,
        is_grave=own.is_grave,
        is_group=is_group,
        retired=np.nan_to_num(to_days(own.retired_at), nan=np.inf),
        crew_hours=crew_hours,
        loss_by_moving=delay_cost / crew_hours.fillna(1),
    )


def _tasks(context: PlanContext, advice: Advice) -> pd.DataFrame:
    """Take the advised job, the present one unless the advice replaces it, and a hidden failure's test."""
    items, practice = context.items, context.items.practice
    is_superseded = advice.task.isin(RENEWING_TASKS) & practice.task.isin(RENEWING_TASKS)
    is_kept = ~is_superseded | (practice.policy == "statutory")
    tests = failure_finding_interval(context.models.failure_rate, context.planning.hidden_availability)
    found = [
        pd.DataFrame({"task": advice.task, "interval_hours": advice.interval_hours}),
        pd.DataFrame({"task": practice.task, "interval_hours": practice.interval_hours})[is_kept],
        pd.DataFrame({"task": "inspect", "interval_hours": tests})[items.consequence == "hidden"],
    ]
    tasks = pd.concat(found).dropna().reset_index(names="item").drop_duplicates(ROUTINE)
    return tasks[items.is_in_service.to_numpy()[tasks["item"]]].astype({"task": "str"}).reset_index(drop=True)


def with_first_targets(
    routines: pd.DataFrame,
    items: Items,
    work: pd.DataFrame,
    due: pd.DataFrame,
    earlier: pd.DataFrame,
    observed: range,
) -> pd.DataFrame:
    """Add the fields `last_done`, `target` and `anchor` of `Routine`.

    `due` is from `due_jobs`, `earlier` is the previous schedule, and `observed` has the days of the log.
    """
    own, start = items.take(routines["item"].to_numpy()), observed.stop
    task, done = routines["task"], due[due["done_date"].notna()]

    given = pd.Series(to_days(own.practice.last_done_at)).where(own.practice.task.fillna("replace") == task)
    known = [
        _latest(routines, work[work["is_certain"]], "day"),
        _latest(routines, done, "done_date"),
        given.where(given < start),
        to_days(own.installed_at),
    ]
    last_job = pd.Series(np.fmax.reduce(known))
    restored = (start - own.age_hours / routines["hours_a_day"]).where(task == "replace")
    # The age is in operating time and so the surer, unless a job has been done since.
    last_done = restored.where(~(last_job > restored + 1) & restored.notna(), last_job)
    target = _floating_targets(routines, own, last_done, last_job, observed)

    first_jobs = earlier[earlier["sequence"] == 1].astype({"task": "str"})
    first = routines[[*ROUTINE, "interval_hours"]].merge(first_jobs, "left")
    stands = routines["is_fixed"] & first["anchor_date"].notna()
    settled = _latest(routines, done, "target_date")
    fixed_target = np.fmax(first["target_date"], settled + (routines["days"] + 1) // 2)
    anchor = first["anchor_date"].where(routines["months"] > 0, np.fmax(first["target_date"], settled))
    last_day = np.floor(last_done.mask(routines["is_statutory"], last_job))
    return routines.assign(
        last_done=last_day.where(last_day <= start),
        target=target.mask(stands, fixed_target).astype(int),
        anchor=target.mask(stands, anchor).astype(int),
    )


def _latest(routines: pd.DataFrame, rows: pd.DataFrame, name: str) -> pd.Series:
    latest = rows.groupby(ROUTINE, as_index=False)[name].max().astype({"task": "str", name: float})
    return routines[ROUTINE].merge(latest, "left")[name]


def _floating_targets(
    routines: pd.DataFrame, own: Items, last_done: pd.Series, last_job: pd.Series, observed: range
) -> pd.Series:
    """Count one interval on from the last job, but never past a statutory deadline or the rest of a group."""
    start, is_statutory = observed.stop, routines["is_statutory"]
    # With nothing on record, a part is as old as the log, or new if it has only lives. Other work is due.
    assumed = pd.Series(np.where(own.running_share.notna(), observed.start, start))
    since = last_done.fillna(assumed.where(routines["task"] == "replace"))
    target = (since + routines["interval_hours"] / routines["hours_a_day"]).round().fillna(start)
    target = target.clip(upper=start + _LONGEST_DAYS)
    deadline = (last_job + routines["allowed_days"]).fillna(start).where(is_statutory)
    is_shortened = routines["interval_hours"] < own.practice.interval_hours
    target = np.fmin(target.where(is_shortened | ~is_statutory), deadline)
    return target.groupby(own.type_number.where(routines["is_group"])).transform("min").fillna(target)


def _delay_costs(context: PlanContext, routines: pd.DataFrame) -> Floats:
    """Estimate what an hour's delay costs in failures."""
    at = routines["item"].to_numpy()
    rate, is_replaced = context.models.failure_rate[at], (routines["task"] == "replace").to_numpy(bool)

    ages = routines[["interval_hours"]].to_numpy(float)[is_replaced]
    rate[is_replaced] = context.models.expected(at[is_replaced], hazard_at, ages)[:, 0]
    return rate * context.per_failure[at, 0]
