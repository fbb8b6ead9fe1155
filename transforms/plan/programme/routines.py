"""The advice in, the work that repeats out: how many days lie between its jobs, and when the first is due."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.plan.advice.decision import NEVER_LEFT_TO_FAIL
from wearout.transforms.plan.beliefs import hazard_at
from wearout.transforms.plan.days import to_days
from wearout.transforms.plan.items import common_unit
from wearout.transforms.plan.policies.inspection import failure_finding_interval
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS
from wearout.transforms.plan.policies.pricing import Prices
from wearout.transforms.plan.programme.compliance import ROUTINE
from wearout.transforms.settings.planning import Planning

_LONGEST_DAYS = 36525
_RENEWING = ("replace", "overhaul")


def routines_of(prices: Prices, advice: pd.DataFrame, planning: Planning) -> pd.DataFrame:
    """Each item's advice; the plant's present job, unless the advice takes its place; and a hidden failure's
    test.
    """
    items = prices.items
    finding = failure_finding_interval(prices.beliefs.failures_if_left, planning.hidden_availability)
    is_superseded = advice["task"].isin(_RENEWING) & items["current_task"].isin(_RENEWING)
    current = items[items["current_task"].notna() & (~is_superseded | (items["policy"] == "statutory"))]
    found = [
        advice.loc[advice["task"].notna() & advice["interval_hours"].notna(), ["task", "interval_hours"]],
        pd.DataFrame({"task": current["current_task"], "interval_hours": current["current_interval_hours"]}),
        pd.DataFrame({"task": "inspect", "interval_hours": finding})[items["consequence"] == "hidden"],
    ]
    routines = pd.concat(found).reset_index(names="item").drop_duplicates(ROUTINE).astype({"task": "str"})
    routines = routines[items["is_in_service"].to_numpy()[routines["item"]]].reset_index(drop=True)
    own = items.take(routines["item"]).reset_index(drop=True)
    task, hours = routines["task"], routines["interval_hours"]

    is_statutory = (own["policy"] == "statutory") & (own["current_task"] == task)
    hours_a_day = DAY_HOURS * own["hours_a_year"] / YEAR_HOURS
    allowed = (own["current_interval_hours"] // DAY_HOURS).where(is_statutory)
    days = np.fmin((hours / hours_a_day).round(), allowed).clip(1, _LONGEST_DAYS)
    is_monthly = (hours % MONTH_HOURS == 0) & (hours_a_day > 0.95 * DAY_HOURS)
    is_group = (own["policy"] == "group") & (task == "replace")
    crew_hours = own["inspection_hours"].where(task == "inspect", own["preventive_hours"]) * own["crew_size"]
    return routines.assign(
        asset=own["asset"],
        component=own["component"],
        rank=own["rank"],
        days=days.astype(int),
        allowed_days=allowed,
        hours_a_day=hours_a_day,
        months=(hours // MONTH_HOURS).where(is_monthly, 0).astype(int),
        is_statutory=is_statutory,
        is_fixed=((planning.dates == "fixed") | is_group) & ~is_statutory,
        is_grave=own["consequence"].isin(NEVER_LEFT_TO_FAIL),
        is_group=is_group,
        retired=np.nan_to_num(to_days(own["retired_at"]), nan=np.inf),
        group=own["kind"].where(is_group),
        crew_hours=crew_hours,
        loss_by_moving=_risks(prices, routines) * common_unit(own) / crew_hours.fillna(1),
    )


def with_first_targets(
    routines: pd.DataFrame,
    items: pd.DataFrame,
    work: pd.DataFrame,
    due: pd.DataFrame,
    earlier: pd.DataFrame,
    observed: range,
) -> pd.DataFrame:
    """Adds `last_done`, the `target` of the first job, and a fixed plan's `anchor`, all as day numbers.

    `due` is from `due_jobs`, `earlier` is the previous schedule, and `observed` has the days of the log.
    """
    own, start = items.take(routines["item"]).reset_index(drop=True), observed.stop
    task, days, hours_a_day = routines["task"], routines["days"], routines["hours_a_day"]

    def latest(rows: pd.DataFrame, name: str) -> pd.Series:
        found = rows.groupby(ROUTINE, as_index=False)[name].max().astype({"task": "str", name: float})
        return routines[ROUTINE].merge(found, "left")[name]

    done = due[due["done_date"].notna()]
    given = pd.Series(to_days(own["last_done_at"])).where(own["current_task"].fillna("replace") == task)
    known = (latest(work[work["is_certain"]], "day"), latest(done, "done_date"), given.where(given < start))
    last_job = pd.Series(np.fmax.reduce([*known, to_days(own["installed_at"])]))
    restored = (start - own["age_hours"] / hours_a_day).where(task == "replace")
    # The age is in operating time and so the surer, unless a job has been done since.
    last_done = restored.where(~(last_job > restored + 1) & restored.notna(), last_job)
    # With nothing on record, a part is as old as the log, or new if it has only lives. Other work is due.
    unknown = pd.Series(np.where(own["running_share"].notna(), observed.start, start)).where(
        task == "replace"
    )
    target = (last_done.fillna(unknown) + routines["interval_hours"] / hours_a_day).round().fillna(start)
    target = target.clip(upper=start + _LONGEST_DAYS)
    deadline = (last_job + routines["allowed_days"]).fillna(start).where(routines["is_statutory"])
    is_shortened = routines["interval_hours"] < own["current_interval_hours"]
    target = np.fmin(target.where(is_shortened | ~routines["is_statutory"]), deadline)
    target = target.groupby(routines["group"]).transform("min").fillna(target)

    first = routines[[*ROUTINE, "interval_hours"]].merge(
        earlier[earlier["sequence"] == 1].astype({"task": "str"}), "left"
    )
    stands = routines["is_fixed"] & first["anchor_date"].notna()
    settled = latest(done, "target_date")
    anchor = first["anchor_date"].where(routines["months"] > 0, np.fmax(first["target_date"], settled))
    return routines.assign(
        last_done=np.floor(last_done.mask(routines["is_statutory"], last_job)).where(
            lambda day: day <= start
        ),
        target=target.mask(stands, np.fmax(first["target_date"], settled + (days + 1) // 2)).astype(int),
        anchor=target.mask(stands, anchor).astype(int),
    )


def _risks(prices: Prices, routines: pd.DataFrame) -> Floats:
    """What an hour's delay is expected to cost in failures."""
    at = routines["item"].to_numpy()
    rate, is_replaced = prices.beliefs.failures_if_left[at], (routines["task"] == "replace").to_numpy(bool)

    ages = routines[["interval_hours"]].to_numpy(float)[is_replaced]
    rate[is_replaced] = prices.beliefs.mean(at[is_replaced], hazard_at, ages)[:, 0]
    return rate * prices.per_failure[at, 0]
