"""The life step: fit and test every item's lives and repair times, and give each item one life model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.history.fleet import is_uncoded, item_numbers
from wearout.transforms.history.step import repairs
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.curves import life_curves, repair_curves
from wearout.transforms.life.diagnostics.kaplan_meier import kaplan_meier
from wearout.transforms.life.diagnostics.trends import describe_trends
from wearout.transforms.life.estimation.comparison import CONFIDENCE, Comparison, compare_families
from wearout.transforms.life.frames import Block, gather_samples, tabulate
from wearout.transforms.life.item_model.models import LifeModels
from wearout.transforms.life.item_model.table import model_items
from wearout.transforms.life.maintainability import describe_repairs
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.life import (
    CURVES,
    FIT_TESTS,
    FITS,
    ITEM_MODELS,
    MAINTAINABILITY,
    SURVIVAL,
    TRENDS,
)
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

MOST_ITEMS_WITH_ALL_LIMITS = 1_000
MOST_ITEMS_DRAWN = 100
MOST_SURVIVAL_POINTS = 200


def fit_lives(tables: Tables, window: Window, inputs: Inputs) -> Tables:
    findings = tables["findings"]
    coarse = findings[findings["reason"] == "coarse_dates"]
    return model_fleet(
        tables["lives"],
        repairs(tables["stops"]),
        tables["items"],
        tables["register"],
        coarse,
        inputs.settings.models,
    )


def model_fleet(
    lives: pd.DataFrame,
    repair_times: pd.DataFrame,
    items: pd.DataFrame,
    register: pd.DataFrame,
    coarse: pd.DataFrame,
    settings: Models,
) -> dict[str, pd.DataFrame]:
    """Make every table of `LIFE_TABLES`, sorted by its key.

    `lives` has each item's rows in time order, and `repair_times` the `hours` of the failures that have
    ended. `items` lists every item of either. `coarse` lists those whose dates are too coarse to show wear.
    """
    items = items.sort_values(ITEM_NAMES, ignore_index=True)
    keys, is_critical = items[ITEM_NAMES], items["is_critical"].to_numpy(bool)
    worst_first = np.lexsort((items["rank"].to_numpy(float), ~is_critical))
    drawn = worst_first[is_critical[worst_first]][:MOST_ITEMS_DRAWN]

    life_samples = gather_samples(lives, item_numbers(lives, items), len(items))
    repair_samples = gather_samples(repair_times[["hours"]], item_numbers(repair_times, items), len(items))
    variables = {
        "life": compare_families(life_samples, settings, last_is_running=True),
        "repair": compare_families(repair_samples, settings),
    }
    trends = describe_trends(life_samples, CONFIDENCE, is_uncoded(keys).to_numpy())
    trends["verdict"] = np.where(items["is_sorted"], "too_few", trends["verdict"])

    # Lives that drift or are rounded are no sample of their type's distribution.
    has_trend = np.isin(trends["verdict"], ["worsening", "improving"])
    stays_apart = has_trend | keys.index.isin(item_numbers(coarse, keys))
    item_models = model_items(
        variables["life"], keys.merge(register, "left", ITEM_NAMES), stays_apart, settings
    )

    curves = [
        life_curves(LifeModels(item_models, keys), life_samples, drawn),
        *repair_curves(variables["repair"], drawn),
    ]
    overruns = describe_repairs(variables["repair"], trends["mtbf_hours"], settings.repair_allowance_hours)
    return {
        ITEM_MODELS.name: item_models[ITEM_MODELS.names],
        FITS.name: tabulate(
            FITS, keys, list(fit_blocks(variables, worst_first[:MOST_ITEMS_WITH_ALL_LIMITS]))
        ),
        FIT_TESTS.name: tabulate(FIT_TESTS, keys, list(fit_test_blocks(variables))),
        TRENDS.name: tabulate(TRENDS, keys, [(np.arange(len(items)), trends)]),
        MAINTAINABILITY.name: tabulate(MAINTAINABILITY, keys, overruns),
        CURVES.name: tabulate(CURVES, keys, curves),
        SURVIVAL.name: tabulate(SURVIVAL, keys, list(_survival_blocks(variables["repair"], drawn))),
    }


def fit_blocks(variables: dict[str, Comparison], detailed: Ints) -> Iterator[Block]:
    for variable, comparison in variables.items():
        present = np.flatnonzero(comparison.samples.sizes)
        is_detailed = np.isin(np.arange(len(comparison.samples)), detailed)
        for family, method in sorted(comparison.fits):
            described = comparison.describe(family, method, is_detailed)
            columns = {name: each[present] for name, each in described.items()}
            yield present, {"variable": variable, "family": family, "method": method, **columns}


def fit_test_blocks(variables: dict[str, Comparison]) -> Iterator[Block]:
    for variable, comparison in variables.items():
        present = np.flatnonzero(comparison.samples.sizes)
        for family, test in sorted(comparison.outcomes):
            columns = {
                name: each[present] for name, each in comparison.outcomes[family, test]._asdict().items()
            }
            yield present, {"variable": variable, "family": family, "test": test, **columns}


def _survival_blocks(repair_fits: Comparison, drawn: Ints) -> Iterator[Block]:
    for item in drawn:
        columns = kaplan_meier(repair_fits.samples.take(item[None]), MOST_SURVIVAL_POINTS)
        yield np.full(len(columns["hours"]), item), columns
