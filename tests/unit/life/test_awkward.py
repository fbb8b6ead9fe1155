"""Samples that break fitters: tiny, tied, almost all suspended, and of extreme scale and shape."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from wearout.transforms.life import fit_fleet
from wearout.transforms.life.families import FAMILIES

KINDS = ("two", "three", "four", "tied", "suspended", "mixed")
SEARCHED = ("weibull", "lognormal", "normal", "gamma")
LEEWAY = 1e-6


@pytest.fixture(scope="module")
def lives():
    random, samples = np.random.default_rng(5), []
    for kind, shape, scale, _ in product(KINDS, (0.3, 1, 3, 12, 40), (1e-3, 1, 1e3, 1e7), range(3)):
        hours = random.weibull(shape, {"two": 2, "three": 3, "four": 4, "suspended": 60}.get(kind, 12))
        ends = np.full(len(hours), np.inf)
        if kind == "tied":
            hours = random.choice(hours[:3], len(hours))
        elif kind == "suspended":
            ends[:] = np.quantile(hours, 0.05)
        elif kind != "two":
            ends = random.weibull(shape, len(hours)) * 3 ** (1 / shape)
        columns = {"hours": scale * np.minimum(hours, ends), "is_failure": hours <= ends}
        samples.append(pd.DataFrame({"asset": f"{len(samples):03}", **columns}))
    return pd.concat(samples, ignore_index=True)


def log_likelihood(distribution, sample):
    hours, failed = sample["hours"].to_numpy(), sample["is_failure"].to_numpy()
    entered = sample["entry_hours"].to_numpy() if "entry_hours" in sample else np.zeros(0)
    survived = distribution.logsf(hours[~failed]).sum() - distribution.logsf(entered[entered > 0]).sum()
    return distribution.logpdf(hours[failed]).sum() + survived


@pytest.mark.parametrize(("family", "method"), list(product(FAMILIES, ("mle", "rrx", "rry", "moments"))))
@pytest.mark.slow
def test_every_sample_gets_an_estimate_or_a_reason(lives, family, method):
    fits = fit_fleet(lives, family, method, confidence=0.9 if method == "mle" else None)
    parameters = fits[FAMILIES[family].parameter_names()]

    assert len(fits) == 360
    assert parameters.notna().all(axis=1).equals(fits["reason"].isna())
    assert parameters.isna().all(axis=1).equals(fits["reason"].notna())
    if method == "mle":
        fitted = fits[fits["reason"].isna()]
        for name in parameters:
            assert (fitted[f"{name}_lower"] < fitted[f"{name}_upper"].fillna(np.inf)).all()


@pytest.mark.parametrize("family", SEARCHED)
def test_an_estimate_exists_whenever_a_life_outlasts_a_failure(lives, family):
    first_failure = lives["hours"].where(lives["is_failure"]).groupby(lives["asset"]).min()
    should_exist = lives.groupby("asset")["hours"].max() > first_failure
    assert list(fit_fleet(lives, family)["reason"].isna()) == list(should_exist)


def by_surpyval(family, sample):
    surpyval = pytest.importorskip("surpyval")
    model = getattr(surpyval, {"lognormal": "LogNormal"}.get(family, family.title()))
    first, second = model.fit(sample["hours"].to_numpy(), c=1 - sample["is_failure"].to_numpy(int)).params
    return {
        "weibull": {"scale": first, "shape": second},
        "gamma": {"shape": first, "scale": 1 / second},
    }.get(family, {"mu": first, "sigma": second})


def by_scipy(family, sample):
    data = stats.CensoredData.right_censored(sample["hours"], ~sample["is_failure"])
    if family == "normal":
        return dict(zip(("mu", "sigma"), stats.norm.fit(data), strict=True))
    model = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}[family]
    shape, _, scale = model.fit(data, floc=0)
    return {"shape": shape, "scale": scale, "sigma": shape, "mu": np.log(scale)}


@pytest.mark.parametrize("peer", [by_surpyval, by_scipy])
@pytest.mark.parametrize("family", SEARCHED)
@pytest.mark.slow
def test_the_likelihood_is_never_worse_than_a_peers(lives, in_scipy, peer, family):
    """The peers are slow, so each family takes a quarter. benchmarks/life_peers.py leaves none out."""
    fits, gaps = fit_fleet(lives, family).iloc[SEARCHED.index(family) :: 4], []
    for _, fit in fits[fits["reason"].isna()].iterrows():
        sample = lives[lives["asset"] == fit["asset"]]
        ours = log_likelihood(in_scipy(family, fit), sample)
        assert fit["log_likelihood"] == pytest.approx(ours, abs=LEEWAY)
        with warnings.catch_warnings(action="ignore"):
            try:
                gaps.append(ours - log_likelihood(in_scipy(family, peer(family, sample)), sample))
            except (ValueError, stats.FitError):
                continue
    assert np.isfinite(gaps).sum() > 70
    assert np.nanmin(gaps) > -LEEWAY


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_no_nearby_parameters_are_likelier_with_entry_ages(as_lives, in_scipy, family):
    random = np.random.default_rng(8)
    hours = 50 + 100 * random.weibull(2, (12, 40))
    entry_hours = hours * random.uniform(0, 0.9, hours.shape) * (random.random(hours.shape) < 0.5)
    lives = as_lives(hours, random.random(hours.shape) < 0.7, entry_hours=entry_hours)
    fits = fit_fleet(lives, family).dropna(subset="log_likelihood")

    assert len(fits) >= 10
    for _, fit in fits.iterrows():
        sample = lives[lives["asset"] == fit["asset"]]
        assert fit["log_likelihood"] == pytest.approx(log_likelihood(in_scipy(family, fit), sample), abs=1e-8)
        for name, factor in product(FAMILIES[family].parameter_names(), (0.9999, 1.0001)):
            nearby = in_scipy(family, {**fit, name: fit[name] * factor})
            assert log_likelihood(nearby, sample) < fit["log_likelihood"] + 1e-10


def test_weibull3_finds_the_peak_that_a_general_optimiser_finds(in_scipy):
    hours = 200 + 500 * np.random.default_rng(2).weibull(2.5, 80)
    sample = pd.DataFrame({"hours": np.minimum(hours, 900), "is_failure": hours < 900})

    def loss(parameters):
        return -log_likelihood(stats.weibull_min(*parameters), sample)

    best = optimize.minimize(loss, [2.5, 200, 500], method="Nelder-Mead", options={"xatol": 1e-5})
    fit = fit_fleet(sample, "weibull3").iloc[0]

    assert list(fit[["shape", "location", "scale"]]) == pytest.approx(best.x, rel=1e-5)
    assert fit["log_likelihood"] > -best.fun - 1e-9
