"""Confidence limits, against exact theory, brute-force integration and simulation."""

import numpy as np
import pytest
from samples import one_sample
from scipy import special, stats

from wearout.transforms.life import fit_fleet
from wearout.transforms.life.estimation.posterior_limits import posterior_of
from wearout.transforms.life.families import FAMILIES

FAILURES, SUSPENSIONS = [120.0, 180, 260, 410, 530, 900], [90.0, 300, 700, 1000]
TAILS = np.array([0.05, 0.95])


def limits(fit, name):
    return [fit[f"{name}_lower"], fit[f"{name}_upper"]]


def coverage(fits, name, truth):
    return ((fits[f"{name}_lower"] <= truth) & (truth <= fits[f"{name}_upper"])).mean()


def first_failures(random, items, failures, shape):
    """Each item's lives up to its last failure, with as many again suspended at that age."""
    hours = np.sort(100 * random.weibull(shape, (items, 2 * failures)))
    return np.minimum(hours, hours[:, [failures - 1]]), np.arange(2 * failures) < failures


@pytest.mark.parametrize("failures", [5, 7, 12, 40])
@pytest.mark.parametrize("censoring", ["none", "at the last failure", "at random"])
@pytest.mark.slow
def test_limits_on_the_weibull_shape_cover_87_to_93_percent(as_lives, failures, censoring):
    random, shape = np.random.default_rng(failures), {5: 0.7, 7: 4, 12: 1, 40: 2.5}[failures]
    if censoring == "none":
        lives = as_lives(100 * random.weibull(shape, (2000, failures)))
    elif censoring == "at the last failure":
        lives = as_lives(*first_failures(random, 2000, failures, shape))
    else:
        hours, ends = 100 * random.weibull(shape, (2, 2000, failures * 3 // 2))
        ends *= 2 ** (1 / shape)
        lives = as_lives(np.minimum(hours, ends), hours <= ends)
    fits = fit_fleet(lives, confidence=0.9).query("failures >= 5")
    assert 0.87 <= coverage(fits, "shape", shape) <= 0.93


def test_fisher_limits_fall_short_on_small_samples(as_lives):
    lives = as_lives(*first_failures(np.random.default_rng(1), 2000, 5, 2))
    assert coverage(fit_fleet(lives, confidence=0.9, limits="fisher"), "shape", 2) < 0.82


@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("weibull", {"shape": 2, "scale": 100}),
        ("lognormal", {"mu": 3, "sigma": 0.8}),
        ("normal", {"mu": 100, "sigma": 15}),
        ("gamma", {"shape": 2.5, "scale": 10}),
        ("exponential", {"scale": 10}),
        ("exponential2", {"scale": 50, "location": 30}),
    ],
)
@pytest.mark.slow
def test_every_limit_covers_with_six_failures_in_nine(as_lives, in_scipy, family, truth):
    distribution = in_scipy(family, truth)
    hours = np.sort(distribution.rvs((3000, 9), random_state=3))
    fits = fit_fleet(as_lives(np.minimum(hours, hours[:, [5]]), np.arange(9) < 6), family, confidence=0.9)
    for name, value in {
        **truth,
        "mean_hours": distribution.mean(),
        "b10_hours": distribution.ppf(0.1),
    }.items():
        assert 0.87 <= coverage(fits, name, value) <= 0.93, name


@pytest.mark.parametrize(
    ("failures", "suspensions"),
    [([5], [9]), ([5, 9], []), ([5, 5.1, 5.15], []), ([3, 5, 6, 7, 7.5], [8] * 1500)],
)
def test_weibull_limits_on_extreme_samples_match_exact_integration(fit_one, failures, suspensions):
    shapes, count = np.geomspace(0.05, 3000, 4000), len(failures)
    log_sums = special.logsumexp(shapes[:, None] * np.log(failures + suspensions), axis=1)
    weights = special.softmax(
        (count - 1) * np.log(shapes) + shapes * np.log(failures).sum() - count * log_sums
    )

    def chance_of_a_lower_b10(hours):
        exposure = np.exp(np.minimum(log_sums - shapes * np.log(hours), 600))
        return weights @ special.gammaincc(count, -np.log(0.9) * exposure)

    fit = fit_one(failures, suspensions, confidence=0.9)

    assert limits(fit, "shape") == pytest.approx(shapes[np.searchsorted(weights.cumsum(), TAILS)], rel=0.03)
    assert list(map(chance_of_a_lower_b10, limits(fit, "b10_hours"))) == pytest.approx(TAILS, abs=0.006)


@pytest.mark.slow
def test_weibull3_limits_cover_on_large_samples(as_lives, in_scipy):
    truth = {"shape": 2, "scale": 100, "location": 50}
    distribution = in_scipy("weibull3", truth)
    fits = fit_fleet(as_lives(distribution.rvs((400, 150), random_state=3)), "weibull3", confidence=0.9)
    for name, value in {
        **truth,
        "mean_hours": distribution.mean(),
        "b10_hours": distribution.ppf(0.1),
    }.items():
        assert 0.85 <= coverage(fits, name, value) <= 0.95, name


def test_normal_limits_are_students_and_the_chi_square(fit_one):
    fit = fit_one(FAILURES, family="normal", confidence=0.9)
    mean, deviation = np.mean(FAILURES), np.std(FAILURES, ddof=1)
    b10 = mean + deviation / np.sqrt(6) * stats.nct.ppf(TAILS, 5, stats.norm.ppf(0.1) * np.sqrt(6))

    assert limits(fit, "mu") == pytest.approx(stats.t.ppf(TAILS, 5, mean, deviation / np.sqrt(6)), rel=1e-3)
    assert limits(fit, "sigma") == pytest.approx(deviation * np.sqrt(5 / stats.chi2.isf(TAILS, 5)), rel=2e-3)
    assert limits(fit, "b10_hours") == pytest.approx(b10, abs=0.5)


def test_limits_at_a_known_shape_are_the_chi_square(fit_one):
    squares = np.sum(np.square(FAILURES + SUSPENSIONS))
    expected = np.sqrt(2 * squares / stats.chi2.isf(TAILS, 12))
    assert limits(fit_one(FAILURES, SUSPENSIONS, shape=2, confidence=0.9), "scale") == pytest.approx(expected)


def test_a_known_shape_gives_a_lower_limit_with_no_failures(fit_one):
    fit = fit_one([], SUSPENSIONS, shape=2, confidence=0.9)
    all_survive = stats.weibull_min(2, scale=fit["scale_lower"]).sf(SUSPENSIONS).prod()

    assert all_survive == pytest.approx(0.05)
    assert fit["reason"] == "no_failures"
    assert np.isnan([fit["scale"], fit["scale_upper"]]).all()


@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma"])
@pytest.mark.slow
def test_limits_match_a_dense_grid(fit_one, in_scipy, family):
    spread, log_size = np.meshgrid(np.geomspace(0.05, 20, 260), np.linspace(2, 14, 420))
    parameters = {"shape": spread, "sigma": spread, "scale": np.exp(log_size), "mu": log_size}
    grid = in_scipy(family, parameters)
    weights = np.exp(sum(map(grid.logpdf, FAILURES)) + sum(map(grid.logsf, SUSPENSIONS))).ravel()

    def quantiles(values):
        order = np.argsort(values.ravel())
        return values.ravel()[order][np.searchsorted(np.cumsum(weights[order]), TAILS * weights.sum())]

    fit = fit_one(FAILURES, SUSPENSIONS, family=family, confidence=0.9)
    samples = one_sample(FAILURES + SUSPENSIONS, np.arange(10) < 6)
    posterior = posterior_of(FAMILIES[family].maximum_likelihood(samples), samples)
    band = np.vstack(posterior.reliability_limits(np.array([[50.0, 400, 1500]]), 0.9)).T

    name = "sigma" if family == "lognormal" else "shape"
    assert limits(fit, name) == pytest.approx(quantiles(spread), rel=0.02)
    assert limits(fit, "b10_hours") == pytest.approx(quantiles(grid.ppf(0.1)), rel=0.02)
    with np.errstate(over="ignore"):
        assert limits(fit, "mean_hours") == pytest.approx(quantiles(grid.mean()), rel=0.03)
    assert band == pytest.approx(np.array([quantiles(grid.sf(age)) for age in (50, 400, 1500)]), abs=0.004)
