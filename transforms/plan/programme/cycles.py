"""Tell which jobs in a log recur on a cycle, and how long that cycle is.

A job is a routine if its latest gaps keep closer to their median than those of work at random times would:
all of them roughly, or many of them exactly, as when a job is punctual but often skipped. A task
that is a routine on several machines is one on their sisters too, where it is kept less well.
"""

from functools import cache

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats

_SHORTEST_CYCLE_DAYS = 5
"""More frequent work is an operator's round, which no planner schedules."""
_SAME_VISIT_SHARE, _LONG_GAP_QUANTILE = 0.15, 0.75
"""Orders are one visit if they are closer than that share of the job's longer gaps."""
_SPANS = (4, 8, 16, 48)
"""How many of the latest gaps are tried. The fewest that suffice win, so that a new cycle is seen soon."""
_FEWEST_GAPS = 3
_SIGNIFICANCE = 0.005
_FARTHEST = np.log([3, 1.25])
"""For each measure of irregularity, the distance beyond which a gap counts no more."""
_MOST_IRREGULAR = np.array([0.38, 0.72])
_SAME_CYCLE_FACTOR, _SISTER_FACTOR = 1.17, 2
_LEAST_REGULAR_SHARE = 1 / 3


def find_cycles(work: pd.DataFrame) -> pd.Series:
    """Give the cycle, in days, of each `job` that has one. Jobs that share a `kind` are one task on sisters.

    `work` has those two numbers, and the `day` of each order.
    """
    gaps = _latest_gaps(work)
    if gaps.empty:
        return pd.Series(dtype=float)
    by_job = gaps.pivot(index="job", columns="recency", values="days")
    own = pd.Series(_own_cycles(by_job), by_job.index)
    sisters = own.groupby(gaps.groupby("job")["kind"].first())
    is_shared = sisters.transform("count") >= np.maximum(2, _LEAST_REGULAR_SHARE * sisters.transform("size"))
    shared = sisters.transform("median").where(is_shared)
    takes_shared = _is_within(own, shared, _SAME_CYCLE_FACTOR) | (
        own.isna() & _is_within(by_job.iloc[:, : _SPANS[-2]].median(axis=1), shared, _SISTER_FACTOR)
    )
    cycles = own.mask(takes_shared, shared)
    return cycles[cycles >= _SHORTEST_CYCLE_DAYS]


def _latest_gaps(work: pd.DataFrame) -> pd.DataFrame:
    """List the days between visits, for the jobs that have had three. The latest has a `recency` of 0."""
    days = work[["job", "kind", "day"]].drop_duplicates().sort_values(["job", "day"])
    steps = days.groupby("job")["day"].diff()
    latest = steps.groupby(days["job"]).tail(_SPANS[-2])
    long_gaps = latest.groupby(days["job"]).quantile(_LONG_GAP_QUANTILE)
    visits = days[~(steps < _SAME_VISIT_SHARE * days["job"].map(long_gaps))]
    gaps = visits.assign(days=visits.groupby("job")["day"].diff()).dropna()
    gaps = gaps.assign(recency=gaps.groupby("job").cumcount(ascending=False))
    return gaps[(gaps["recency"] < _SPANS[-1]) & (gaps.groupby("job")["days"].transform("size") > 1)]


def _own_cycles(gaps: pd.DataFrame) -> Floats:
    """`gaps` has a row for each job, with its latest gap first."""
    cycles = np.full(len(gaps), np.nan)
    for span in _SPANS:
        latest = gaps.iloc[:, :span]
        limits = np.array([_limits(count) for count in latest.count(axis=1)])
        is_regular = (_irregularity(latest) < limits).any(axis=1)
        median = latest.median(axis=1)
        # A longer span measures the same cycle better.
        is_taken = is_regular & (np.isnan(cycles) | _is_within(median, cycles, _SAME_CYCLE_FACTOR))
        cycles = np.where(is_taken, median, cycles)
    return cycles


def _irregularity(gaps: pd.DataFrame) -> Floats:
    """Give each row's mean distance from its median, in logarithms, as a share of each of `_FARTHEST`."""
    logs = np.log(gaps)
    distances = logs.sub(logs.median(axis=1), axis=0).abs()
    return np.column_stack([(distances / each).clip(upper=1).mean(axis=1) for each in _FARTHEST])


@cache
def _limits(count: int) -> Floats:
    """Simulate what so many random gaps rarely fall below, once close orders are one visit."""
    if count < _FEWEST_GAPS:
        return np.zeros(len(_FARTHEST))
    shortest = -_SAME_VISIT_SHARE * np.log(1 - _LONG_GAP_QUANTILE)
    gaps = shortest - np.log(1 - np.random.default_rng(count).random((4000, count)))
    return np.minimum(np.quantile(_irregularity(pd.DataFrame(gaps)), _SIGNIFICANCE, axis=0), _MOST_IRREGULAR)


def _is_within(days: pd.Series, others: pd.Series | Floats, factor: float) -> pd.Series:
    return (days / others).between(1 / factor, factor)
