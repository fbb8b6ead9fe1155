"""How good Wearout's advice and forecasts are on plants whose truth is known, and how fast the advice is.

Run it as `python benchmarks/advice.py [worth] [other] [ranges] [speed]`. It exits 1 on a missed target.
"""

import sys
import time
from datetime import date

import numpy as np
import pandas as pd
from known_plants import CUTOFF, SETTINGS, YEAR_LATER, Mix, Plant

from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.life import fit_fleet
from wearout.transforms.life.estimation.comparison import compare_families
from wearout.transforms.life.frames import gather_samples
from wearout.transforms.life.item_model.table import model_items
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.plan.advice.tables import advise
from wearout.transforms.plan.step import build_context, plan
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings

SEEDS = range(5)
"""The rules for choosing a model were tuned on seeds 100 and 101, and not on these."""
ITEMS, SITES_OF_30 = 3000, 30
TYPES = ("none given", "true", "meaningless")
PLANTS = {
    "weibull": Mix(),
    "lognormal": Mix(("lognormal",)),
    "gamma": Mix(("gamma",)),
    "mixed": Mix(("weibull", "lognormal", "gamma")),
    "two modes": Mix(("two_modes",)),
}
WEIBULL_ONLY = {
    "weibull": ((88.82, 94.60), (97.53, 99.06), (89.39, 94.74)),
    "lognormal": ((75.11, 77.44), (83.22, 82.32), (75.55, 77.65)),
    "gamma": ((88.54, 93.76), (96.56, 98.23), (89.08, 93.87)),
    "mixed": ((83.51, 87.99), (92.38, 93.05), (84.03, 88.19)),
    "two modes": ((55.20, 58.24), (64.08, 60.55), (56.11, 58.39)),
}
"""The two percentages won on these plants, for each of `TYPES`, by commit c318a7d, which assumed a Weibull.

The advice must win as much, or on Weibull plants lose under a point.
"""
WEIBULL_TARGETS = {"none given": (86, 5), "true": (97, 1), "meaningless": (87, 5)}
"""The least percentage won, and the most of needless PM."""
OTHER_MIXES = {
    "most wear out": Mix(shapes=(1, 2, 3, 3.5, 5), failures=(5, 40), ratios=(5, 20), items_to_a_type=10),
    "few wear out": Mix(
        shapes=(0.6, 0.8, 0.9, 1, 1, 1, 1.8, 3), failures=(3, 100), ratios=(4, 8, 50), items_to_a_type=30
    ),
    "short logs": Mix(shapes=(0.8, 1, 1.3, 2, 3), failures=(3, 15), ratios=(5, 10, 20), items_to_a_type=8),
}


def modelled(plant: Plant, types: str = "none given", only: slice = slice(None)):
    """All that the plan stage takes, from the text of the plant's files."""
    log, items = plant.files(types, only)
    files = (InputFile("log", "log.csv", log, 0), InputFile("items", "items.csv", items))
    inputs = Inputs(parse_settings(SETTINGS), "plant", files, date(2025, 6, 1), "2023-12")
    normalised = normalise(inputs, read_logs(inputs))
    return compute(normalised, inputs, steps_for("systems")), normalised.window, inputs


def advice_for(tables, window, inputs) -> pd.DataFrame:
    return advise(build_context(tables, inputs), tables["item_allocation"])[1]["advice"]


def percentages(mix: Mix, types: str, seeds: range) -> np.ndarray:
    plants = (Plant(mix, ITEMS, seed) for seed in seeds)
    found = 100 * np.mean([plant.score(advice_for(*modelled(plant, types))) for plant in plants], axis=0)
    print("  types {:<12} saving won {:.2f}% ({:.2f}% in money), needless PM {:.1f}%".format(types, *found))
    return found


def worth() -> bool:
    is_met = True
    for name, mix in PLANTS.items():
        print(f" {name}", flush=True)
        for types, earlier in zip(TYPES, WEIBULL_ONLY[name], strict=True):
            *won, needless = percentages(mix, types, SEEDS)
            gain = min(np.subtract(won, earlier))
            if name == "weibull":
                least_won, most_needless = WEIBULL_TARGETS[types]
                is_met &= gain > -1 and min(won) >= least_won and needless <= most_needless
            else:
                is_met &= gain >= 0
    return is_met


def ranges() -> bool:
    """Against the year that follows the log, which Wearout does not see."""
    items, months, backtested = [], [], []
    for seed in SEEDS:
        plant = Plant(Mix(), ITEMS, seed)
        year = plan(*modelled(plant))["forecast"].query("horizon == 'year' and quantity == 'failures'")
        year = year.set_index("asset").reindex(plant.assets)
        items += list(
            pd.Series(plant.count(CUTOFF, YEAR_LATER), plant.assets).between(year["lower"], year["upper"])
        )
        for first in range(SITES_OF_30):
            only = slice(first, None, ITEMS // 30)
            tables, key = plan(*modelled(plant, only=only)), "horizon == 'month' and quantity == 'failures'"
            month = tables["site_forecast"].query(key).iloc[0]
            months.append(
                month["lower"]
                <= plant.count(CUTOFF, CUTOFF + pd.DateOffset(months=1))[only].sum()
                <= month["upper"]
            )
            backtested += list(tables["backtest"].query(key)["is_within"])
    held = {"an item's year": items, "30 items' next month": months, "their earlier months": backtested}
    for name, each in held.items():
        print(f"  {name:<22} {np.mean(each):.1%} of {len(each):,}")
    return all(0.85 <= np.mean(each) <= 0.97 for each in held.values())


def speed() -> bool:
    """Time the item models and the advice together, from fits that are already made."""
    plant, ratios = Plant(Mix(), 10_000, 0), []
    for types in ("none given", "true"):
        tables, window, inputs = modelled(plant, types)
        lives, items, settings = tables["lives"], tables["items"], inputs.settings.models
        samples = gather_samples(lives, item_numbers(lives, items), len(items))
        fits, times = compare_families(samples, settings, last_is_running=True), []
        for _ in range(7):
            start = time.process_time()
            fit_fleet(lives)
            middle = time.process_time()
            models = model_items(fits, tables["register"], np.zeros(len(items), bool), settings)
            advice_for(tables | {"item_models": models}, window, inputs)
            times.append((middle - start, time.process_time() - middle))
        fit, advice = np.min(times, axis=0)
        ratios.append(advice / fit)
        print(
            f"  types {types:<12} {len(lives):,} lives: fit {fit:.3f} s, models and advice {advice:.2f} s, "
            f"{ratios[-1]:.1f} times"
        )
    return max(ratios) <= 20


def other_mixes() -> bool:
    """These have no target."""
    for name, mix in OTHER_MIXES.items():
        print(f" {name}: {mix}")
        for types in TYPES:
            percentages(mix, types, range(2))
    return True


def main() -> int:
    parts = {"worth": worth, "other": other_mixes, "ranges": ranges, "speed": speed}
    missed = []
    for name in sys.argv[1:] or parts:
        print(name, flush=True)
        missed += [] if parts[name]() else [name]
    print(f"Missed: {', '.join(missed)}." if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
