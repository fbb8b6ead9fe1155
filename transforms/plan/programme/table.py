"""Make the table `programme`, and mark what is new, changed or dropped since the plant last loaded it."""

import numpy as np
import pandas as pd

from wearout.transforms.plan.days import to_dates
from wearout.transforms.plan.policies.intervals import DAY_HOURS
from wearout.transforms.plan.programme.logged import ROUTINE
from wearout.transforms.plan.programme.routines import Routines
from wearout.transforms.tables.plan import PROGRAMME, Change, RoutineStatus

_RUNNING = (RoutineStatus.ACTIVE, RoutineStatus.OVERDUE)
_PACE_DRIFT = 0.1


def programme_table(routines: Routines, earlier: pd.DataFrame, has_earlier: bool, start: int) -> pd.DataFrame:
    """`routines.active` have their targets. With no `earlier` programme, changes are from the plant's own."""
    active, lapsed = routines.active, routines.lapsed
    lapsed = lapsed.assign(last_done=lapsed["last_day"], target=lapsed["last_day"] + lapsed["days"])
    is_overdue = active["target"] < start
    rows = pd.concat(
        [
            _columns(active).assign(status=np.where(is_overdue, RoutineStatus.OVERDUE, RoutineStatus.ACTIVE)),
            _columns(lapsed).assign(status=RoutineStatus.LAPSED),
            _columns(routines.unmatched).assign(status=RoutineStatus.NOT_FOUND),
        ]
    ).drop_duplicates(ROUTINE, ignore_index=True)
    loaded = earlier[earlier["status"].isin(_RUNNING)] if has_earlier else _columns(routines.present)

    before = rows[ROUTINE].merge(loaded, "left")
    was_running, is_running = before["origin"].notna(), rows["status"].isin(_RUNNING)
    # The days of an interval in running time drift with the asset's pace.
    leeway = np.where(rows["running_hours"] == before["running_hours"], _PACE_DRIFT, 0)
    differs = (rows["interval_days"] / before["interval_days"] - 1).abs() > leeway
    changes = {
        Change.DROPPED: was_running & ~is_running,
        Change.NEW: is_running & ~was_running,
        Change.CHANGED: is_running & (differs | (rows["trade"] != before["trade"])),
    }
    rows = rows.assign(
        change=np.select(list(changes.values()), list(changes), ""),
        earlier_interval_days=before["interval_days"].where(differs),
    )
    gone = loaded.assign(
        status=RoutineStatus.DROPPED, change=Change.DROPPED, next_due=pd.NaT, earlier_interval_days=np.nan
    )
    rows = pd.concat([rows, gone]).drop_duplicates(ROUTINE).astype({"status": "str", "change": "str"})
    return rows.sort_values(ROUTINE, ignore_index=True)[PROGRAMME.names]


def _columns(routines: pd.DataFrame) -> pd.DataFrame:
    extra = routines.reindex(columns=["days", "months", "hours_a_day", "crew_hours", "last_done", "target"])
    is_paced = routines["is_running_time"] & (extra["months"] == 0) & (extra["hours_a_day"] < DAY_HOURS)
    return routines[[*ROUTINE, "origin", "job_hours", "times_done", "last_event_id"]].assign(
        interval_days=extra["days"],
        interval_months=extra["months"].where(extra["months"] > 0),
        running_hours=routines["interval_hours"].where(is_paced),
        last_done=to_dates(extra["last_done"]),
        next_due=to_dates(extra["target"]),
        trade=routines["trade"].fillna(""),
        crew_hours=extra["crew_hours"],
    )
