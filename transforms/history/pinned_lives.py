"""Finds the life models in `items.csv` whose mean life the log contradicts."""

import numpy as np
import pandas as pd
from scipy.special import gamma, pdtr, pdtrc

from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.tables.schema import ITEM_NAMES

MOST_TIMES_OFF = 3

_BY_CHANCE = 0.05
_FEWEST_FAILURES = 3


def pinned_lives(register: pd.DataFrame, lives: pd.DataFrame) -> list[dict[str, object]]:
    """List the items whose mean life in the log is over three times off, either way, and not by chance.

    `subject` is the pinned mean and `value` the log's, in hours. The furthest off come first.
    """
    pinned = register[register["family"].notna()].reset_index(drop=True)
    if pinned.empty:
        return []
    own = lives.assign(item=item_numbers(lives, pinned), run=lives["hours"] - lives["entry_hours"])
    totals = own.groupby("item").agg(
        run=("run", "sum"), failures=("is_failure", "sum"), lives=("run", "size")
    )
    totals = totals.reindex(pinned.index, fill_value=0)
    mean, failures = _mean_hours(pinned), totals["failures"].astype(int)
    expected, logged = totals["run"] / mean, totals["run"] / failures.clip(lower=1)

    is_shorter = (failures >= _FEWEST_FAILURES) & (failures > MOST_TIMES_OFF * expected)
    # A part that is replaced before it fails runs long between failures, so here every life counts.
    is_longer = expected > MOST_TIMES_OFF * totals["lives"].clip(lower=1)
    chance = np.where(is_shorter, pdtrc(failures - 1, expected), pdtr(failures, expected))
    found = pinned[ITEM_NAMES].assign(
        subject=mean.map("{:.6g}".format), rows=failures, value=logged, remedy='off = ["pinned_life"]'
    )
    times_off = np.maximum(logged / mean, mean / logged)[(is_shorter | is_longer) & (chance < _BY_CHANCE)]
    return found.loc[times_off.sort_values(ascending=False, kind="stable").index].to_dict("records")


def _mean_hours(pinned: pd.DataFrame) -> pd.Series:
    shape, scale, mu, sigma = (pinned[name] for name in ("shape", "scale", "mu", "sigma"))
    means = {
        "weibull": scale * gamma(1 + 1 / shape),
        "gamma": scale * shape,
        "exponential": scale,
        "lognormal": np.exp((mu + sigma**2 / 2).where(pinned["family"] == "lognormal")),
        "normal": mu,
    }
    return pd.Series(np.select([pinned["family"] == name for name in means], list(means.values()), np.nan))
