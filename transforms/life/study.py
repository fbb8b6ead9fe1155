"""Rank the fits of a bare list of lives, and compute its probability plot, for `wearout fit`."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.diagnostics.kaplan_meier import kaplan_meier, spaced_indices
from wearout.transforms.life.diagnostics.trends import mtbf_limits
from wearout.transforms.life.estimation.comparison import CONFIDENCE, Comparison, compare_families
from wearout.transforms.life.estimation.posterior_limits import posterior_of
from wearout.transforms.life.frames import gather_samples, list_items, tabulate
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.ranks import plot_failures
from wearout.transforms.life.samples import Samples
from wearout.transforms.life.step import fit_blocks, fit_test_blocks
from wearout.transforms.settings.models import Models, Ranks
from wearout.transforms.tables.life import FIT_TESTS, FITS

_MOST_POINTS = 500
_LINE_POINTS = 40


class Study(NamedTuple):
    """One item. `cumulative_hazard` is -ln R, which Weibull paper draws on a logarithmic axis."""

    asset: str
    component: str
    fits: pd.DataFrame
    """Rows of `fits`, best first by the rule of selection."""
    tests: pd.DataFrame
    """Rows of `fit_tests`."""
    points: pd.DataFrame
    """The failures: `hours` and `cumulative_hazard`."""
    lines: pd.DataFrame
    """The selected fit, then the Weibull: `family`, `cumulative_hazard`, `hours` and its limits, if any."""
    mtbf_hours_lower: float


def study_lives(lives: pd.DataFrame, settings: Models, most_items: int) -> tuple[list[Study], int]:
    """Study the items with the most failures, in that order. Also return the number of items in all."""
    items, owners = list_items(lives)
    samples = gather_samples(lives, owners, len(items))
    chosen = np.argsort(-samples.failures, kind="stable")[:most_items]
    return [_study(items.iloc[[item]], samples.take(item[None]), settings) for item in chosen], len(items)


def _study(item: pd.DataFrame, lives: Samples, settings: Models) -> Study:
    comparison = compare_families(lives, settings)
    fits = tabulate(FITS, item, list(fit_blocks({"life": comparison}, np.array([0]))))
    tests = tabulate(FIT_TESTS, item, list(fit_test_blocks({"life": comparison})))
    points = plot_points(lives, settings.ranks)
    return Study(
        item["asset"].item(),
        item["component"].item(),
        _ranked(fits, settings),
        tests,
        points,
        _lines(comparison, points),
        mtbf_limits(lives.exposure, lives.failures, CONFIDENCE, np.array([False]))[0].item(),
    )


def _ranked(fits: pd.DataFrame, settings: Models) -> pd.DataFrame:
    """Keep one row for each family, by the method asked for where that gave an estimate, best first."""
    scored = fits.assign(
        aicc=fits.groupby("family")["aicc"].transform("min"),
        is_asked_for=(fits["method"] == settings.method) & fits["reason"].isna(),
        is_likelihood=fits["method"] == "mle",
    )
    rows = scored.sort_values(["is_asked_for", "is_likelihood"], kind="stable").groupby("family").tail(1)
    order = [settings.selection, "log_likelihood", "family"]
    return rows.sort_values(order, ascending=[settings.selection == "aicc", False, True])[FITS.names]


@ignore_float_errors
def plot_points(lives: Samples, ranks: Ranks) -> pd.DataFrame:
    """Plot median ranks. Those cannot allow for entry ages, which get the middles of Kaplan-Meier steps."""
    if lives.has_entry_ages.item():
        steps = kaplan_meier(lives, len(lives.hours))
        hours, after = steps["hours"], steps["reliability"]
        reliability = (np.append(1, after)[:-1] + after) / 2
    else:
        plot = plot_failures(lives, ranks)
        hours, reliability = plot.hours, 1 - plot.probabilities
    shown = spaced_indices(int(np.count_nonzero(reliability)), _MOST_POINTS)
    return pd.DataFrame({"hours": hours[shown], "cumulative_hazard": -np.log(reliability[shown])})


def _lines(comparison: Comparison, points: pd.DataFrame) -> pd.DataFrame:
    lines = []
    for method, fit, _ in comparison.selected_among(np.array([0])):
        hazards = np.geomspace(*hazard_span(points["cumulative_hazard"].to_numpy()), _LINE_POINTS)
        shares = -np.expm1(-hazards)
        line = {"family": fit.life.name, "cumulative_hazard": hazards, "hours": fit.life.quantile(shares)}
        if method == "mle":
            lower, upper = posterior_of(fit.life, comparison.samples).age_limits(shares, CONFIDENCE)
            line |= {"hours_lower": lower[0], "hours_upper": upper[0]}
        lines.append(pd.DataFrame(line))
        weibull = comparison.fits["weibull", method]
        if fit is not weibull and weibull.exists.item():
            line = {"family": "weibull", "cumulative_hazard": hazards, "hours": weibull.life.quantile(shares)}
            lines.append(pd.DataFrame(line))
    columns = ["family", "cumulative_hazard", "hours", "hours_lower", "hours_upper"]
    return (pd.concat(lines, ignore_index=True) if lines else pd.DataFrame()).reindex(columns=columns)


def hazard_span(hazards: Floats) -> tuple[float, float]:
    """Span a little more than the points, and at least from B10 to the Weibull's scale."""
    return min(hazards.min() / 2, 0.05), max(hazards.max() * 1.5, 1.5)
