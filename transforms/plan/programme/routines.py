"""Bring the recurring jobs from every origin into one list, with the days between their jobs."""

from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.days import LONGEST_DAYS, to_days
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS
from wearout.transforms.plan.policies.pricing import PlanContext
from wearout.transforms.plan.programme.item_tasks import changeout_routines, item_routines, present_tasks
from wearout.transforms.plan.programme.logged import ROUTINE, planned_work, with_routines
from wearout.transforms.plan.programme.named import named_routines
from wearout.transforms.plan.programme.stated import edit_routines, resolve_assets, state_routines
from wearout.transforms.plan.programme.task_names import as_task
from wearout.transforms.settings.names import name_key
from wearout.transforms.tables.plan import Origin, Task
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_FLAGS = (
    *("is_running_time", "is_statutory", "is_shortened", "is_replacement"),
    *("is_changeout", "is_lapsed", "has_no_record"),
)
_NUMBERS = (
    *("interval_hours", "allowed_days", "group_number", "job_hours", "crew_size", "delay_cost"),
    *("given_done", "installed", "age_hours", "last_day", "times_done"),
)
_TEXTS = (*ROUTINE, "origin", "trade", "last_event_id")
_SAME_CYCLE_FACTOR = 1.35


class Routine(Protocol):
    """What booking needs of a row of the frame of routines. Dates are day numbers."""

    Index: int
    asset: str
    trade_key: str
    """The `name_key` of its trade, or `""`."""
    days: int
    """The interval in calendar days."""
    months: int
    """The interval in calendar months if it is a whole number of them, and else 0."""
    is_statutory: bool
    is_fixed: bool
    """Its dates count from `anchor`, and not from its last job."""
    is_grave: bool
    is_group: bool
    retired: float
    """Infinite for an item that stays in service."""
    crew_hours: float
    target: int
    """When its first job falls due."""
    anchor: int


class Routines(NamedTuple):
    active: pd.DataFrame
    """Those to schedule."""
    lapsed: pd.DataFrame
    unmatched: pd.DataFrame
    """The rows of `routines.csv` that found no routine to apply to."""
    present: pd.DataFrame
    """Those that the plant runs now, before any advice."""
    orders: pd.DataFrame
    """The logged orders of the named routines."""


def list_routines(
    tables: Tables, context: PlanContext, advice: Advice, earlier: pd.DataFrame, start: int
) -> Routines:
    """`earlier` is the last run's `programme`, and `start` is the plan's first day."""
    rows = resolve_assets(tables["stated_routines"], tables["assets"])
    as_logged = with_routines(planned_work(tables))
    stated, work = state_routines(rows, as_logged)
    orders = work[work["task"].notna()]
    named = named_routines(orders, stated, earlier, start)
    has_cycle, is_logged = named["interval_hours"].notna(), named["origin"] == Origin.LOG

    coded = _with_days(_complete(item_routines(context, advice)), context)
    logged = _complete(named[is_logged])
    is_twin, is_outdone = _overlaps(logged, coded)
    changeouts = changeout_routines(tables["changeouts"], earlier, start)
    is_single = changeouts["task"] == Task.CHANGEOUT
    changeouts = changeouts[~(is_single & _is_among(changeouts, coded[coded["is_replacement"]]))]

    routines = _joined(coded, named[has_cycle & ~is_logged], logged[~is_twin & ~is_outdone], changeouts)
    routines, unmatched = edit_routines(rows, routines)
    routines = _with_days(routines, context)
    routines = routines[routines["is_in_service"]].reset_index(drop=True)
    is_lapsed = routines["is_lapsed"] & ~(routines["given_done"] > routines["last_day"])

    if len(stated):  # The plant's present routines are those that the log shows before any row takes orders.
        logged = _complete(named_routines(as_logged[as_logged["task"].notna()], stated[:0], earlier, start))
        is_twin, _ = _overlaps(logged, coded)
    is_confirmed = (routines["origin"] == Origin.SETTINGS) & (routines["times_done"] > 0)
    present = _joined(logged[~is_twin & ~logged["is_lapsed"]], routines[is_confirmed], present_tasks(context))
    unmatched = _joined(named[~has_cycle], unmatched.assign(task=unmatched["task"].map(as_task)))
    return Routines(
        active=routines[~is_lapsed].reset_index(drop=True),
        lapsed=routines[is_lapsed],
        unmatched=unmatched.assign(origin=Origin.SETTINGS),
        present=_with_days(present, context).drop_duplicates(ROUTINE),
        orders=orders[[*ROUTINE, "day", "event_id"]],
    )


def _joined(*parts: pd.DataFrame) -> pd.DataFrame:
    filled = [each for each in parts if len(each)] or parts[:1]
    return pd.concat([_complete(each) for each in filled], ignore_index=True)


def _complete(routines: pd.DataFrame) -> pd.DataFrame:
    """Give the frame the columns that every routine has. What its origin does not know is false or null."""
    size = len(routines)
    given = {name: column.array for name, column in routines.items()}
    texts = {name: pd.array(given.get(name, [None] * size), "str") for name in _TEXTS}
    numbers = {name: np.asarray(given.get(name, np.full(size, np.nan)), float) for name in _NUMBERS}
    flags = {name: np.asarray(given.get(name, np.zeros(size)), object) == 1 for name in _FLAGS}
    return pd.DataFrame(texts | numbers | flags)


def _is_among(routines: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    return pd.MultiIndex.from_frame(routines[ITEM_NAMES]).isin(pd.MultiIndex.from_frame(others[ITEM_NAMES]))


def _overlaps(logged: pd.DataFrame, coded: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Find the logged routines that are an item's coded job, and those whose place an advised one takes.

    The first are the same sort of work on about the same cycle. The second renew the item on another cycle.
    """
    if logged.empty or coded.empty:
        return np.zeros(len(logged), bool), np.zeros(len(logged), bool)
    pairs = logged.reset_index().merge(coded, on=ITEM_NAMES, suffixes=("", "_coded"))
    ratio = pairs["interval_hours"] / DAY_HOURS / pairs["days"]
    is_near = ratio.between(1 / _SAME_CYCLE_FACTOR, _SAME_CYCLE_FACTOR)
    is_advised, renews = pairs["origin_coded"] == Origin.ADVICE, pairs["is_replacement_coded"]
    both_renew = pairs["is_replacement"] & renews
    is_twin = (is_near & (~is_advised | (pairs["is_replacement"] == renews))) | (both_renew & ~is_advised)
    twins = logged.index.isin(pairs.loc[is_twin, "index"])
    return twins, logged.index.isin(pairs.loc[both_renew, "index"]) & ~twins


def _with_days(routines: pd.DataFrame, context: PlanContext) -> pd.DataFrame:
    """Add the fields of `Routine` that do not depend on past work."""
    at, is_own = _items_of(routines, context.items)
    own, hours = context.items.take(at), routines["interval_hours"]
    hours_a_day = (DAY_HOURS * own.hours_a_year / YEAR_HOURS).where(routines["is_running_time"], DAY_HOURS)
    days = np.fmin((hours / hours_a_day).round(), routines["allowed_days"]).clip(1, LONGEST_DAYS)
    is_monthly = (hours % MONTH_HOURS == 0) & (hours_a_day > 0.95 * DAY_HOURS)
    is_group = routines["group_number"].notna()
    is_fixed = ((context.planning.dates == "fixed") & ~routines["is_changeout"]) | is_group
    crew_hours = routines["job_hours"] * routines["crew_size"].fillna(1)
    return routines.assign(
        rank=own.rank,
        is_in_service=own.is_in_service,
        has_log=own.running_share.notna(),
        days=days.astype(int),
        hours_a_day=hours_a_day,
        months=(hours // MONTH_HOURS).where(is_monthly, 0).astype(int),
        is_fixed=is_fixed & ~routines["is_statutory"],
        is_grave=own.is_grave & is_own,
        is_group=is_group,
        retired=np.nan_to_num(to_days(own.retired_at), nan=np.inf),
        trade_key=routines["trade"].fillna("").map(name_key),
        crew_hours=crew_hours,
        loss_by_moving=routines["delay_cost"].fillna(0) / crew_hours.fillna(1),
    )


def _items_of(routines: pd.DataFrame, items: Items) -> tuple[np.ndarray, np.ndarray]:
    """Give each routine's item, and whether that is its own. Else it is the asset's last to retire."""
    at = item_numbers(routines, items.names)
    staying = items.names.assign(retired=items.retired_at).sort_values("retired", na_position="last")
    of_asset = pd.Series(staying.index, staying["asset"]).groupby(level=0).last()
    return np.where(at >= 0, at, routines["asset"].map(of_asset).to_numpy(int)), at >= 0
