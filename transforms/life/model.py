"""The model stage: a site's lives and repair times in, the tables of `LIFE_TABLES` out."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.curves import draw_curves
from wearout.transforms.life.diagnostics.kaplan_meier import kaplan_meier
from wearout.transforms.life.diagnostics.trends import describe_trends
from wearout.transforms.life.estimation.comparison import CONFIDENCE, Comparison, compare_families
from wearout.transforms.life.frames import find_items, gather_samples, tabulate
from wearout.transforms.life.maintainability import describe_repairs
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.life import (
    CURVES,
    FIT_TESTS,
    FITS,
    MAINTAINABILITY,
    SURVIVAL,
    TRENDS,
)
from wearout.transforms.tables.schema import ITEM_NAMES

MOST_ITEMS_WITH_ALL_LIMITS = 1_000
MOST_ITEMS_DRAWN = 100
MOST_SURVIVAL_POINTS = 200

_Blocks = Iterator[tuple[Ints, Mapping[str, Any]]]


def model_fleet(
    lives: pd.DataFrame, repairs: pd.DataFrame, items: pd.DataFrame, settings: Models
) -> dict[str, pd.DataFrame]:
    """Every table of `LIFE_TABLES` by name, sorted by its key.

    `lives` has each item's rows in time order. `repairs` has the `hours` of the failures that have ended.
    `items` lists every item of either, with `is_critical` and a `rank` (1 is worst) to cap long tables by.
    An item whose lives `is_sorted` gets no verdict on a trend.
    """
    items = items.sort_values(ITEM_NAMES, ignore_index=True)
    keys, everyone = items[ITEM_NAMES], np.arange(len(items))
    is_critical = items["is_critical"].to_numpy(dtype=bool)
    worst_first = np.lexsort(
        (items["rank"].to_numpy(dtype=float) if "rank" in items else everyone, ~is_critical)
    )
    detailed = worst_first[:MOST_ITEMS_WITH_ALL_LIMITS]
    drawn = worst_first[is_critical[worst_first]][:MOST_ITEMS_DRAWN]

    owners = find_items(lives, items)
    life_samples = gather_samples(lives, owners, len(items))
    repair_samples = gather_samples(repairs[["hours"]], find_items(repairs, items), len(items))
    variables = {
        "life": compare_families(life_samples, settings, last_is_running=True),
        "repair": compare_families(repair_samples, settings),
    }
    trends = describe_trends(life_samples, CONFIDENCE)
    if "is_sorted" in items:
        trends["verdict"] = np.where(items["is_sorted"], "too_few", trends["verdict"])
    overruns = describe_repairs(variables["repair"], trends["mtbf_hours"], settings.repair_allowance_hours)
    return {
        FITS.name: tabulate(FITS, keys, list(fit_blocks(variables, detailed))),
        FIT_TESTS.name: tabulate(FIT_TESTS, keys, list(fit_test_blocks(variables))),
        TRENDS.name: tabulate(TRENDS, keys, [(everyone, trends)]),
        MAINTAINABILITY.name: tabulate(MAINTAINABILITY, keys, overruns),
        CURVES.name: tabulate(CURVES, keys, list(_curve_blocks(variables, drawn))),
        SURVIVAL.name: tabulate(SURVIVAL, keys, list(_survival_blocks(variables, drawn))),
    }


def fit_blocks(variables: dict[str, Comparison], detailed: Ints) -> _Blocks:
    for variable, comparison in variables.items():
        present = np.flatnonzero(comparison.samples.sizes)
        is_detailed = np.isin(np.arange(len(comparison.samples)), detailed)
        for family, method in sorted(comparison.fits):
            described = comparison.describe(family, method, is_detailed)
            columns = {name: each[present] for name, each in described.items()}
            yield present, {"variable": variable, "family": family, "method": method, **columns}


def fit_test_blocks(variables: dict[str, Comparison]) -> _Blocks:
    for variable, comparison in variables.items():
        present = np.flatnonzero(comparison.samples.sizes)
        for family, test in sorted(comparison.outcomes):
            columns = {
                name: each[present] for name, each in comparison.outcomes[family, test]._asdict().items()
            }
            yield present, {"variable": variable, "family": family, "test": test, **columns}


def _curve_blocks(variables: dict[str, Comparison], drawn: Ints) -> _Blocks:
    for variable, comparison in variables.items():
        for places, columns in draw_curves(comparison, drawn, variable):
            yield places, {"variable": variable, **columns}


def _survival_blocks(variables: dict[str, Comparison], drawn: Ints) -> _Blocks:
    for variable, comparison in variables.items():
        for item in drawn:
            columns = kaplan_meier(comparison.samples.take(item[None]), CONFIDENCE, MOST_SURVIVAL_POINTS)
            yield np.full(len(columns["hours"]), item), {"variable": variable, **columns}
