"""List the recurring jobs that go by a code: the advice's, those of `items.csv`, and major changeouts."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.item_model.models import hazard_at
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.days import to_days
from wearout.transforms.plan.policies.inspection import failure_finding_interval
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS, WEEK_HOURS
from wearout.transforms.plan.policies.pricing import RENEWING_TASKS, PlanContext
from wearout.transforms.plan.programme.named import hold_cycles
from wearout.transforms.tables.plan import Origin, Task
from wearout.transforms.tables.schema import ITEM_NAMES


def item_routines(context: PlanContext, advice: Advice) -> pd.DataFrame:
    routines = _tasks(context, advice)
    task, hours = routines["task"], routines["interval_hours"]
    own = context.items.take(routines["item"].to_numpy())
    practice, is_replaced = own.practice, task == Task.REPLACE

    is_present = practice.task == task
    is_statutory = (practice.policy == "statutory") & is_present
    is_group = (practice.policy == "group") & is_replaced
    delay_cost = _delay_costs(context, routines) * own.costs.to_common_unit(np.arange(len(own)))
    return pd.concat([own.names, routines.drop(columns="item")], axis=1).assign(
        origin=np.where(is_present & (hours == practice.interval_hours), Origin.SETTINGS, Origin.ADVICE),
        is_running_time=True,
        is_replacement=task.isin(RENEWING_TASKS),
        is_statutory=is_statutory,
        allowed_days=(practice.interval_hours // DAY_HOURS).where(is_statutory),
        is_shortened=hours < practice.interval_hours,
        group_number=own.type_number.where(is_group),
        job_hours=practice.inspection_hours.where(task == Task.INSPECT, practice.preventive_hours),
        crew_size=practice.crew_size,
        delay_cost=delay_cost,
        given_done=pd.Series(to_days(practice.last_done_at)).where(
            practice.task.fillna(Task.REPLACE) == task
        ),
        installed=to_days(own.installed_at),
        age_hours=own.age_hours.where(is_replaced),
    )


def present_tasks(context: PlanContext) -> pd.DataFrame:
    """List the jobs that `items.csv` says the plant has now, whatever the advice."""
    items, practice = context.items, context.items.practice
    tasks = items.names.assign(task=practice.task, interval_hours=practice.interval_hours)
    return tasks[practice.task.notna() & items.is_in_service].assign(
        origin=Origin.SETTINGS, is_running_time=True
    )


def changeout_routines(changeouts: pd.DataFrame, earlier: pd.DataFrame, start: int) -> pd.DataFrame:
    """A major component that wears out falls due when it reaches its usual life."""
    worn = changeouts[changeouts["shows_wear_out"]]
    routines = worn[ITEM_NAMES].assign(task=(f"{Task.CHANGEOUT} " + worn["position"]).str.strip())
    life = worn["usual_life_hours"].to_numpy(float)
    unit = np.where(life >= 3 * MONTH_HOURS, MONTH_HOURS, WEEK_HOURS)
    return routines.assign(
        interval_hours=hold_cycles(np.maximum((life / unit).round(), 1) * unit, routines, earlier),
        origin=Origin.ADVICE,
        is_changeout=True,
        has_no_record=worn["last_changed_at"].isna(),
        given_done=start - np.ceil(worn["age_hours"] / DAY_HOURS).clip(lower=1),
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
    tasks = pd.concat(found).dropna().reset_index(names="item").drop_duplicates(["item", "task"])
    return tasks[items.is_in_service.to_numpy()[tasks["item"]]].astype({"task": "str"}).reset_index(drop=True)


def _delay_costs(context: PlanContext, routines: pd.DataFrame) -> Floats:
    """Estimate what an hour's delay costs in failures."""
    at = routines["item"].to_numpy()
    rate, is_replaced = context.models.failure_rate[at], (routines["task"] == "replace").to_numpy(bool)

    ages = routines[["interval_hours"]].to_numpy(float)[is_replaced]
    rate[is_replaced] = context.models.expected(at[is_replaced], hazard_at, ages)[:, 0]
    return rate * context.per_failure[at, 0]
