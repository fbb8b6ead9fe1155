"""The fits and test statistics of four plant studies and a textbook. `data/README.md` credits them."""

from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import one_sample

from wearout.transforms.life import fit_fleet
from wearout.transforms.life.estimation.comparison import compare_families
from wearout.transforms.life.families import life_of
from wearout.transforms.settings.models import Models

DATA = Path(__file__).parent / "data"
FIGURES = pd.read_csv(DATA / "study_figures.csv", dtype=str, keep_default_na=False)
SAMPLES = {
    row.sample: np.array(row.values.split(), dtype=float)
    for row in pd.read_csv(DATA / "study_samples.csv", dtype=str).itertuples()
}


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.slow
def test_reproduces_the_study(sample):
    figures = FIGURES[FIGURES["sample"] == sample]
    assert len(figures)
    for figure in figures.itertuples():
        value = compute(figure)
        if isinstance(value, str):
            assert value == figure.recomputed, figure
            continue
        last_digit = 10.0 ** Decimal(figure.recomputed).as_tuple().exponent
        rounding = 0.6 * last_digit if "." in figure.recomputed else 0
        assert value == pytest.approx(float(figure.recomputed), rel=1e-6, abs=rounding), figure
        if figure.published:
            assert value == pytest.approx(float(figure.published), abs=float(figure.tolerance)), figure


def test_a_location_that_would_be_negative_is_held_at_zero():
    lives = pd.DataFrame({"hours": SAMPLES["textbook machine_x"]})
    fit = fit_fleet(lives, "weibull3", "rrx", ranks="exact").iloc[0]
    assert list(fit[["location", "shape", "scale"]]) == pytest.approx([0, 3.9186937, 5915.8186], rel=1e-7)


@cache
def by_the_studies_rule(sample):
    return compare_families(one_sample(SAMPLES[sample]), Models(selection="index_of_fit"))


@cache
def fitted(sample, family, method, ranks, less=0.0):
    options = (
        {"confidence": 0.95, "limits": "likelihood_ratio"}
        if method == "mle"
        else {"ranks": ranks or "benard"}
    )
    return fit_fleet(pd.DataFrame({"hours": SAMPLES[sample] - less}), family, method, **options).iloc[0]


def compute(figure):
    sample, family, method, quantity = figure.sample, figure.family, figure.method, figure.quantity
    if quantity == "selected":
        return by_the_studies_rule(sample).choice.families.item()
    if quantity == "index_of_fit":
        return by_the_studies_rule(sample).index_of_fit[family, "mle"].item()
    if method in ("bartlett", "mann", "kolmogorov_smirnov"):
        return getattr(by_the_studies_rule(sample).outcomes[family, method], quantity).item()
    if quantity == "likeliest":
        families = ("weibull", "lognormal", "normal", "exponential")
        return max(families, key=lambda each: fitted(sample, each, method, figure.ranks)["log_likelihood"])

    less = float(figure.less or 0)
    fit = fitted(sample, family, method, figure.ranks, less)
    life = life_of(family, fit)
    if quantity == "quantile":
        return less + float(life.quantile(float(figure.at)))
    if figure.at:
        return float(getattr(life, quantity)(float(figure.at) - less))
    return {
        **fit,
        "rate": 1 / fit["scale"],
        "median": np.exp(fit["mu"]) if family == "lognormal" else None,
        "mean": fit["mean_hours"],
    }[quantity]
