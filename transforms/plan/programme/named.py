"""List the routines that go by a name of their own: those in the log, and those in `routines.csv`."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS, WEEK_HOURS
from wearout.transforms.plan.programme.logged import ROUTINE
from wearout.transforms.plan.programme.task_names import is_top_up
from wearout.transforms.tables.plan import Origin

_USUAL_CYCLES = np.array(
    [weeks * WEEK_HOURS for weeks in (1, 2, 3, 6)]
    + [months * MONTH_HOURS for months in (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60)]
)
_NEAR_USUAL = 0.07
_HELD_WITHIN = 0.15
_LATEST_ORDERS = 8
_PUNCTUAL_WITHIN, _PUNCTUAL_SHARE = 0.1, 0.7
_PUNCTUAL_RUN = 4
"""So many gaps in a row, on time, show a new cycle to be punctual."""
_RUNS_LATE = 1.05
_CYCLES_TO_LAPSE, _FEWEST_DAYS_TO_LAPSE = 3, 45


def named_routines(
    work: pd.DataFrame, stated: pd.DataFrame, earlier: pd.DataFrame, start: int
) -> pd.DataFrame:
    """`work` has the orders of routines, `earlier` is the last `programme`, and `start` is a day."""
    if work.empty and stated.empty:
        return pd.DataFrame(columns=[*ROUTINE, "interval_hours", "origin"])
    logged = _summarise(work)
    inferred = logged[logged["cycle_days"].notna()]
    # Topping up at no fixed time answers a leak, and is no routine to load.
    is_on_demand = ~inferred["is_punctual"] & inferred["text"].map(lambda text: is_top_up([text])).astype(
        bool
    )
    inferred = inferred[~is_on_demand].reset_index(drop=True)
    cycles = _usual_cycles(inferred["cycle_days"].to_numpy(float), inferred["is_punctual"].to_numpy(bool))
    hours = hold_cycles(cycles, inferred, earlier)
    silence = np.maximum(_CYCLES_TO_LAPSE * hours / DAY_HOURS, _FEWEST_DAYS_TO_LAPSE)
    is_lapsed = start - inferred["last_day"] > silence
    inferred = inferred.assign(interval_hours=hours, origin=Origin.LOG, is_lapsed=is_lapsed)
    # A task that goes on under another component has only been coded anew.
    goes_on = (~is_lapsed).groupby([inferred["asset"], inferred["task"]]).transform("any")

    stated = stated.drop_duplicates(ROUTINE, keep="last").astype(dict.fromkeys([*ROUTINE, "trade"], "str"))
    from_log = stated[ROUTINE].merge(logged, "left").set_axis(stated.index)
    stated = stated.assign(
        origin=Origin.SETTINGS,
        last_event_id=from_log["last_event_id"],
        times_done=from_log["times_done"].fillna(0),
        trade=stated["trade"].fillna(from_log["trade"]),
        job_hours=stated["job_hours"].fillna(from_log["job_hours"]),
    )
    routines = pd.concat([stated, inferred[~(is_lapsed & goes_on)]]).drop_duplicates(ROUTINE)
    return routines[routines["is_dropped"].ne(True)].reset_index(drop=True)


def hold_cycles(hours: Floats, routines: pd.DataFrame, earlier: pd.DataFrame) -> Floats:
    """Keep last month's cycle where the new one is near it, so that the plant has nothing to load anew."""
    estimated = earlier[earlier["origin"] != Origin.SETTINGS]
    before = routines[ROUTINE].merge(estimated, "left")
    months, days = (before[name].to_numpy(float) for name in ("interval_months", "interval_days"))
    held = np.where(months > 0, months * MONTH_HOURS, days * DAY_HOURS)
    return np.where(np.abs(hours / held - 1) <= _HELD_WITHIN, held, hours)


def _summarise(work: pd.DataFrame) -> pd.DataFrame:
    routines = work.groupby(ROUTINE).agg(
        cycle_days=("cycle_days", "last"),
        text=("text", "last"),
        last_day=("day", "max"),
        times_done=("day", "nunique"),
        trade=("trade", "last"),
        last_event_id=("event_id", "last"),
        is_replacement=("is_replacement", "all"),
    )
    latest = work[work["downtime_hours"] > 0].groupby(ROUTINE).tail(_LATEST_ORDERS)
    visits = work.drop_duplicates([*ROUTINE, "day"]).groupby(ROUTINE).tail(_LATEST_ORDERS + 1)
    off = (visits.groupby(ROUTINE)["day"].diff() / visits["cycle_days"] - 1).abs()
    visits = visits.assign(on_time=off <= _PUNCTUAL_WITHIN)[off.notna()]
    lately = visits.groupby(ROUTINE).tail(_PUNCTUAL_RUN).groupby(ROUTINE)["on_time"].all()
    is_punctual = (visits.groupby(ROUTINE)["on_time"].mean() >= _PUNCTUAL_SHARE) | lately
    routines["is_punctual"] = is_punctual.reindex(routines.index, fill_value=False)
    return routines.assign(job_hours=latest.groupby(ROUTINE)["downtime_hours"].median()).reset_index()


def _usual_cycles(days: Floats, is_punctual: Bools) -> Floats:
    """Give the cycle in hours: one that plants use, unless the work keeps punctually to another.

    Work that is kept loosely runs late more often than early, so its cycle is taken to be a little shorter.
    """
    meant = DAY_HOURS * np.where(is_punctual, days, days / _RUNS_LATE)
    off = np.abs(np.log(meant[:, None] / _USUAL_CYCLES))
    is_own = is_punctual & (off.min(axis=1) > _NEAR_USUAL)
    return np.where(is_own, DAY_HOURS * days.round(), _USUAL_CYCLES[off.argmin(axis=1)])
