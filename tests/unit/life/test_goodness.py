"""Fit tests: their false alarms, their power, and when they decline."""

import numpy as np
import pytest
from samples import one_sample
from scipy import stats

from wearout.transforms.life.diagnostics.fit_tests import run_fit_tests
from wearout.transforms.life.samples import Samples

TRUTHS = {
    "exponential": stats.expon(scale=50),
    "lognormal": stats.lognorm(0.7, scale=50),
    "normal": stats.norm(100, 10),
    "weibull": stats.weibull_min(2.5, scale=50),
}
HOURS = [12.0, 19, 33, 41, 78, 95, 140]


def many(hours, is_failure=True):
    flags = np.broadcast_to(is_failure, hours.shape).ravel()
    return Samples(np.full(len(hours), hours.shape[1]), hours.ravel(), flags, np.zeros(hours.size))


def reasons(samples, **options):
    outcomes = run_fit_tests(samples, **options)
    for outcome in outcomes.values():
        assert (outcome.verdict == "not_applicable") == np.isnan(outcome.statistic)
    return {test: outcome.reason.item() for (_, test), outcome in outcomes.items()}


@pytest.mark.parametrize("size", [4, 10, 60])
@pytest.mark.parametrize("family", TRUTHS)
@pytest.mark.slow
def test_the_true_family_is_rejected_about_5_percent_of_the_time(family, size):
    outcomes = run_fit_tests(many(TRUTHS[family].rvs((4000, size), random_state=size)))
    rates = [np.mean(each.verdict == "rejected") for (name, _), each in outcomes.items() if name == family]
    assert len(rates) >= 2
    assert rates == pytest.approx([0.05] * len(rates), abs=0.017)


def test_mann_keeps_its_level_when_the_longest_lives_are_suspended():
    hours = np.sort(TRUTHS["weibull"].rvs((4000, 30), random_state=1))
    outcome = run_fit_tests(many(np.minimum(hours, hours[:, [11]]), np.arange(30) < 12))["weibull", "mann"]
    assert np.mean(outcome.verdict == "rejected") == pytest.approx(0.05, abs=0.015)


def test_every_test_rejects_a_heavy_tailed_sample():
    outcomes = run_fit_tests(many(stats.pareto(0.5).rvs((1, 300), random_state=1)))
    assert {outcome.verdict.item() for outcome in outcomes.values()} == {"rejected"}


def test_distances_match_scipy():
    outcomes = run_fit_tests(one_sample(HOURS))
    for family, distribution, values, known in [
        ("normal", stats.norm, HOURS, {}),
        ("lognormal", stats.norm, np.log(HOURS), {}),
        ("exponential", stats.expon, HOURS, {"loc": 0}),
        ("weibull", stats.gumbel_l, np.log(HOURS), {}),
    ]:
        for test, code in [("anderson_darling", "ad"), ("kolmogorov_smirnov", "ks")]:
            theirs = stats.goodness_of_fit(
                distribution, values, known_params=known, statistic=code, n_mc_samples=1, rng=0
            )
            assert outcomes[family, test].statistic.item() == pytest.approx(theirs.statistic, rel=1e-6)


def test_a_test_says_why_it_does_not_apply():
    longest_suspended = reasons(one_sample(HOURS, np.arange(7) < 6))
    assert longest_suspended.pop("mann") == ""
    assert set(longest_suspended.values()) == {"censored"}
    assert set(reasons(one_sample(HOURS, np.arange(7) != 2)).values()) == {"censored"}
    assert set(reasons(one_sample(HOURS, entry_hours=5)).values()) == {"entry_ages"}
    assert set(reasons(one_sample(HOURS[:2])).values()) == {"too_few_failures"}
    assert set(reasons(one_sample([8] * 6)).values()) == {"ties"}


def test_the_running_life_is_left_out_and_that_is_said():
    with_running = run_fit_tests(one_sample([*HOURS, 25], np.arange(8) < 7), last_is_running=True)
    for key, expected in run_fit_tests(one_sample(HOURS)).items():
        assert with_running[key].statistic == expected.statistic
        assert with_running[key].reason == "running_life_left_out"
