"""Sites for tests of advice and schedules, and one month after another."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats
from sites import Run

from wearout.transforms.settings.inputs import CARRIED_TABLES, Previous


def weibull_lives(shape, scale=1000, count=30):
    """Even quantiles in a fixed shuffled order: the distribution itself, with no trend."""
    quantiles = stats.weibull_min.ppf((np.arange(count) + 0.5) / count, shape, scale=scale)
    return np.random.default_rng(3).permutation(quantiles)


WEARING, RANDOM = weibull_lives(4), weibull_lives(1)
FIVE_TO_ONE = {"preventive_cost": 1, "failure_cost": 5}
"""The assumed ratio, given as costs. On the mere assumption, a life as short as `WEARING` is not replaced."""


def as_csv(rows):
    return pd.DataFrame(rows).to_csv(index=False) if rows else None


def lives_site(lives, items=(), planning="", until="2025-03-31", **shared):
    """`lives` are by asset, each with the one component "part". So are the `items`, as dicts.

    `shared` are further columns of `items.csv`, for every asset.
    """
    items = items or ([{"asset": asset} for asset in lives] if shared else [])
    rows = [
        {"asset": asset, "component": "part", "hours": life} for asset, own in lives.items() for life in own
    ]
    return Run(
        (as_csv(rows), 'type = "lives"'),
        settings=f"site.observed_until = {until}\n[planning]\n{planning}",
        items=as_csv([{"component": "part", **shared, **each} for each in items]),
    )


def fixed_site(items, planning="", until="2025-06-01", work=(), more=""):
    """Items on fixed intervals, which need no lives. `work` has the asset, component, day and code of stops.

    The plan starts on the day after `until`, and 2 June 2025 is a Monday.
    """
    rows = [("Other", "", "2020-01-10", "CM"), *work]
    log = "Asset,Component,Start,End,Work Type\n" + "".join(
        f"{asset},{part},{day} 08:00,{day} 08:01,{code}\n" for asset, part, day, code in rows
    )
    return Run(
        log,
        source='[sources.kinds]\nreplacement = ["NEW"]',
        settings=f"site.observed_until = {until}\ncounting.critical_share = "
        f"0.01\n{more}\n[planning]\n{planning}",
        items=as_csv([{"component": "part", "policy": "fixed", **each} for each in items]),
        period=until[:7],
        today=pd.Timestamp("2040-01-01").date(),
    )


def after(earlier, run):
    """`run`, with `earlier` as its previous month."""
    tables = {}
    for name in CARRIED_TABLES:
        getattr(earlier, name).to_parquet(content := io.BytesIO())
        tables[name] = content.getvalue()
    run.inputs = replace(run.inputs, previous=Previous(f"{earlier.window.period}.r1", "", tables))
    return run


def due_dates(run, asset="A", task=None):
    jobs = run.schedule[(run.schedule["asset"] == asset) & (run.schedule["task"] != "review")]
    jobs = jobs[jobs["task"] == task] if task else jobs
    return list(jobs["due_date"].dt.strftime("%Y-%m-%d").fillna(""))
