"""Cut the time of each place that holds a major component into lives, from changeout to changeout.

Lives are in calendar time, and end in removal for whatever reason. Minor orders on the part end none.
"""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import DAY, HOUR, to_seconds

PLACE = ["asset", "position"]

_LONGEST_JOB_DAYS, _LONGEST_JOB_SHARE = 30, 0.1
_PAPERWORK_DAYS, _PAPERWORK_SHARE = 180, 0.2
"""Each pair gives a reach: so many days, but at most that share of the mean time between orders."""


def type_lives(orders: pd.DataFrame, positions: list[str], sisters: pd.DataFrame) -> pd.DataFrame:
    """List one type's lives. Times are in seconds, and the last life of each place is still running.

    `sisters` has each asset's `since` and `until`, and when the part was `installed` if that is known.

    Orders that follow each other closely are one changeout. The next life counts from the last of them, and
    is watched only from `entry_hours` on: else the lack of short lives would look like wear-out.
    """
    places = sisters.merge(pd.DataFrame({"position": positions}), how="cross")
    exposure = (places["until"] - places["since"]).sum()
    mean_gap = exposure / len(orders)
    job_seconds = min(_LONGEST_JOB_DAYS * DAY, _LONGEST_JOB_SHARE * mean_gap)
    orders = orders.assign(at=to_seconds(orders["started_at"])).sort_values([*PLACE, "at"], kind="stable")
    orders = _without_paperwork(orders, min(_PAPERWORK_DAYS * DAY, _PAPERWORK_SHARE * mean_gap))
    changeouts = _changeouts(orders, job_seconds)

    ended = changeouts.merge(places, on=PLACE)
    ended["start"] = ended.groupby(PLACE)["last"].shift()
    running = places.merge(changeouts.groupby(PLACE, as_index=False).agg(start=("last", "max")), "left")
    lives = pd.concat(
        [
            ended.assign(end=ended["first"], is_removed=True),
            running.assign(end=running["until"], is_removed=False),
        ]
    ).sort_values([*PLACE, "end"], kind="stable", ignore_index=True)

    is_first = lives["start"].isna()
    installed = lives["installed"].where(lives["installed"] < lives["end"])
    start = lives["start"].fillna(installed).fillna(lives["since"])
    seconds = (lives["end"] - start).clip(lower=0)
    entry = (lives["since"] - start).where(is_first, job_seconds).clip(0, seconds)
    return lives.assign(
        start=start,
        was_changed=~is_first,
        hours=seconds / HOUR,
        entry_hours=entry / HOUR,
        is_age_known=~is_first | installed.notna(),
    )


def _without_paperwork(orders: pd.DataFrame, reach: float) -> pd.DataFrame:
    """Drop an order with no cost or length that lies near one that has either: it books the same job."""
    is_sized = orders["cost"].notna() | orders["hours"].notna()
    sized = orders["at"].where(is_sized).groupby([orders[name] for name in PLACE])
    distance = np.fmin(orders["at"] - sized.ffill(), sized.bfill() - orders["at"])
    return orders[is_sized | ~(distance <= reach)]


def _changeouts(orders: pd.DataFrame, job_seconds: float) -> pd.DataFrame:
    is_same_job = orders.groupby(PLACE)["at"].diff() <= job_seconds
    jobs = orders.groupby(np.cumsum(~is_same_job.to_numpy()))
    found = jobs.agg(
        asset=("asset", "first"),
        position=("position", "first"),
        first=("at", "min"),
        last=("at", "max"),
        event_id=("event_id", "first"),
        job_hours=("hours", "max"),
    )
    return found.assign(cost=jobs["cost"].sum(min_count=1)).astype({"position": "str"})
