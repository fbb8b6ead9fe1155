"""How often major components show wear-out by chance, and how well their budget holds on a real log.

Run it as `python benchmarks/changeouts.py SITE`, on a site made from a log with costs. It exits 1 on a missed
target. The figures in the manual are for the excavator work orders of NIST's Nestor.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from wearout.flows.sources.collect import collect
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.plan.changeouts.orders import TYPE, changeout_orders
from wearout.transforms.plan.changeouts.tables import changeout_tables

SHUFFLES = 40
MOST_FALSE_SHARE = 0.06


def history(site: Path, period: str | None = None):
    inputs = collect(site, period)
    normalised = normalise(inputs, read_logs(inputs))
    return compute(normalised, inputs, steps_for("history")), normalised.window, inputs.settings.planning


def judged_types(tables, planning, zone: str) -> pd.DataFrame:
    types = changeout_tables(tables, planning, zone)["changeouts"].drop_duplicates(TYPE)
    return types[types["usual_life_hours"].notna()]


def false_wear_out(site: Path) -> float:
    """Shuffle the dates among each asset's events. Only types with three removals can show wear-out."""
    tables, window, planning = history(site)
    real = judged_types(tables, planning, window.timezone)
    print(f"As logged, {real['shows_wear_out'].sum()} of {len(real)} types show wear-out.")
    events, random, found = tables["events"], np.random.default_rng(0), []
    by_asset = np.argsort(events["asset"].to_numpy(), kind="stable")
    for _ in range(SHUFFLES):
        order = np.empty(len(events), int)
        order[by_asset] = np.lexsort((random.random(len(events)), events["asset"].factorize(sort=True)[0]))
        shuffled = events.assign(started_at=events["started_at"].array.take(order))
        found += list(
            judged_types(tables | {"events": shuffled}, planning, window.timezone)["shows_wear_out"]
        )
    print(f"With dates shuffled, {np.mean(found):.1%} of {len(found):,} do.")
    return float(np.mean(found))


def budgets(site: Path) -> None:
    """Set each past year's budget against what the major components then known cost in it."""
    tables, window, planning = history(site)
    orders = changeout_orders(tables["events"], tables["assets"], planning)
    for years in range(len(window.months) // 12 - 3, 0, -1):
        then, cut, _ = history(site, shift_period(window.period, -12 * years))
        made = changeout_tables(then, planning, window.timezone)
        if made["spares_budget"].empty:
            continue
        budget, start = made["spares_budget"].iloc[0], pd.Timestamp(cut.cutoff, unit="s", tz="UTC")
        following = orders[orders["started_at"].between(start, start + pd.DateOffset(years=1), "left")]
        known = following.merge(made["changeouts"][["asset", "component"]].drop_duplicates())
        print(
            f"After {cut.period}: {budget['cost']:,.0f} "
            f"({budget['cost_lower']:,.0f} to {budget['cost_upper']:,.0f}). "
            f"Those parts took {known['cost'].sum():,.0f}, and all major ones {following['cost'].sum():,.0f}."
        )


if __name__ == "__main__":
    share = false_wear_out(Path(sys.argv[1]))
    budgets(Path(sys.argv[1]))
    sys.exit(share > MOST_FALSE_SHARE)
