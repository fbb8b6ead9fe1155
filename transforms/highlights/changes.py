"""Finds what is worse this month than chance explains, against the twelve months before.

The site, each asset and each component are tested, so that some would look worse every month by luck alone.
Bonferroni's correction holds the chance of any false alarm to `FALSE_ALARMS`. Each of those three levels has
an equal part of that, so that thousands of components do not drown the site's own test.
"""

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import period_name
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.tables.highlights import CHANGES
from wearout.transforms.tables.schema import ITEM_NAMES

FALSE_ALARMS = 0.1
FEWEST_MONTHS = 3
"""Whole ones before this one, to say what is usual."""

_FEWEST_STOPS_NOW, _FEWEST_STOPS_BEFORE = 3, 5


def knows_what_is_usual(window: Window) -> bool:
    return len(np.setdiff1d(window.months[:-1], window.part_months)) >= FEWEST_MONTHS


@ignore_float_errors
def find_changes(failures: pd.DataFrame, kpis: pd.DataFrame, window: Window) -> pd.DataFrame:
    """`failures` have `asset`, `component`, `began` and `length_hours`."""
    periods = pd.Index([period_name(month) for month in window.months[-13:]])
    kpis = kpis[kpis["period"].isin(periods)]
    if not knows_what_is_usual(window) or failures.empty or kpis.empty:
        return CHANGES.empty(window.timezone)
    row, assets = pd.factorize(kpis["asset"], sort=True)
    hours = np.zeros((len(assets), len(periods)))
    hours[row, periods.get_indexer(kpis["period"])] = kpis["scheduled_hours"] - kpis["dormant_hours"]
    failures = failures.assign(
        place=assets.get_indexer(failures["asset"]),
        month=np.searchsorted(window.edges[-len(periods) - 1 :], failures["began"], side="right") - 1,
    )
    failures = failures[(failures["place"] >= 0) & (failures["month"] >= 0)]
    place, month = failures["place"].to_numpy(), failures["month"].to_numpy()
    lengths, is_now = failures["length_hours"].to_numpy(float), month == len(periods) - 1

    part, components = pd.factorize(failures["component"], sort=True)
    item, items = pd.factorize(place * len(components) + part, sort=True)
    owner, part_of_item = np.divmod(items, max(len(components), 1))
    component = components.take(part_of_item)
    of_items = _test_failure_rate(item, month, hours[owner]).assign(
        asset=assets.take(owner), component=component
    )
    tests = [of_items[(component != "") & (np.bincount(owner)[owner] > 1)]]
    levels = [(place, hours, assets)]
    if len(assets) > 1:
        levels.append((np.zeros_like(place), hours.sum(axis=0)[None], pd.Index([""])))  # The whole site.
    for units, exposure, names in levels:
        for each in (_test_failure_rate(units, month, exposure), _test_stop_lengths(units, is_now, lengths)):
            tests.append(each.assign(asset=names.take(each.index), component=""))
    tested = pd.concat(tests, ignore_index=True).dropna(subset="chance")
    level = (tested["asset"] != "").astype(int) + (tested["component"] != "")
    tested["chance"] *= level.nunique() * level.map(level.value_counts())
    worse = tested[(tested["chance"] < FALSE_ALARMS) & (tested["now"] > tested["usual"])]
    # A component that is named says all that its asset would.
    named = worse.loc[worse["component"] != "", "asset"]
    is_echo = (worse["component"] == "") & (worse["measure"] == "failures") & worse["asset"].isin(named)
    return worse[~is_echo].sort_values(["chance", *ITEM_NAMES], ignore_index=True)


def _test_failure_rate(units: Ints, month: Ints, hours: Floats) -> pd.DataFrame:
    """Given their total, this month's failures are binomial at its share of the hours.

    Real failures come in bursts. So counts are first divided by how much more they have varied from month to
    month than a constant rate allows: the unit's own figure, or the median of its level if that is larger.
    """
    counts = np.bincount(units * hours.shape[1] + month, minlength=hours.size).reshape(hours.shape)
    counts = np.where(hours > 0, counts, 0)
    now, before, exposure = counts[:, -1], counts[:, :-1].sum(axis=1), hours[:, :-1].sum(axis=1)
    months = (hours[:, :-1] > 0).sum(axis=1)
    expected = hours * (before / exposure)[:, None]
    dispersion = np.nansum(((counts - expected) ** 2 / expected)[:, :-1], axis=1) / (months - 1)
    is_tested = (months >= FEWEST_MONTHS) & (hours[:, -1] > 0)
    reliable = dispersion[is_tested & (before >= _FEWEST_STOPS_BEFORE)]
    dispersion = np.fmax(dispersion, max(np.median(reliable), 1) if len(reliable) else 1)
    chance = special.betainc(now / dispersion, before / dispersion + 1, hours[:, -1] / hours.sum(axis=1))
    chance = np.where(is_tested, np.where(now > 0, chance, 1), np.nan)
    return pd.DataFrame({"measure": "failures", "now": now, "usual": expected[:, -1], "chance": chance})


def _test_stop_lengths(units: Ints, is_now: Bools, lengths: Floats) -> pd.DataFrame:
    """Mann and Whitney's test, by its normal approximation. Ties are not allowed for, which is cautious."""
    stops = pd.DataFrame({"unit": units, "is_now": is_now, "hours": lengths}).dropna()
    stops["rank"] = stops.groupby("unit")["hours"].rank()
    now, before = (
        stops[stops["is_now"] == side]
        .groupby("unit")
        .agg(n=("rank", "size"), ranks=("rank", "sum"), median=("hours", "median"))
        for side in (True, False)
    )
    now, before = now[now["n"] >= _FEWEST_STOPS_NOW].align(
        before[before["n"] >= _FEWEST_STOPS_BEFORE], "inner"
    )
    total = now["n"] + before["n"] + 1
    z = (now["ranks"] - now["n"] * total / 2 - 0.5) / np.sqrt(now["n"] * before["n"] * total / 12)
    return pd.DataFrame(
        {"measure": "downtime", "now": now["median"], "usual": before["median"], "chance": special.ndtr(-z)}
    )
