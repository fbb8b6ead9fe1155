"""Which family is chosen, and the reason given."""

import numpy as np
import pytest
from samples import one_sample
from scipy import stats

from wearout.transforms.life.estimation.comparison import compare_families
from wearout.transforms.life.estimation.selection import choose_by_aicc
from wearout.transforms.life.samples import Samples
from wearout.transforms.settings.models import Models

BY_PLOT = Models(selection="index_of_fit")


def chosen(samples, settings):
    choice = compare_families(samples, settings).choice
    return choice.families.item(), choice.reasons.item()


@pytest.mark.parametrize(
    ("scores", "family", "reason"),
    [
        ({"exponential": 101.9, "weibull": 100}, "exponential", "simpler_near_tie"),
        ({"exponential": 102.1, "weibull": 100}, "weibull", "lowest_aicc"),
        ({"exponential": 110, "weibull": 100.1, "lognormal": 100}, "lognormal", "lowest_aicc"),
        ({"exponential": 110, "weibull": 105, "normal": 90}, "weibull", "lowest_aicc"),
        ({"exponential": 120, "weibull": 103.9, "exponential2": 100}, "weibull", "simpler_near_tie"),
        ({"exponential": 120, "weibull": 104.1, "exponential2": 100}, "exponential2", "lowest_aicc"),
        ({"exponential": 100, "weibull": np.nan}, "exponential", "too_few_to_choose"),
    ],
)
def test_the_aicc_rule(scores, family, reason):
    arrays = {name: np.array([score], dtype=float) for name, score in scores.items()}
    rejected = dict.fromkeys(scores, np.array([False]))
    choice = choose_by_aicc(arrays, arrays, rejected, np.array([False]))
    assert (choice.families.item(), choice.reasons.item()) == (family, reason)


def test_rounding_is_not_taken_for_a_location():
    whole_hours = np.ceil(stats.lognorm(0.8, scale=2).rvs(200, random_state=1))
    assert chosen(one_sample(whole_hours), Models()) == ("lognormal", "rounded_times")


def test_aicc_counts_failures_not_lives():
    hours = np.array([10.0, 20, 30, 40, 50, 5, 5, 5])
    comparison = compare_families(one_sample(hours, np.arange(8) < 5), Models())
    log_likelihood = -5 * np.log(165 / 5) - 5
    assert comparison.aicc["exponential"] == pytest.approx([-2 * log_likelihood + 2 + 4 / (5 - 2)])


@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("exponential", stats.expon(scale=50)),
        ("weibull", stats.weibull_min(3, scale=50)),
        ("lognormal", stats.lognorm(1.2, scale=50)),
        ("gamma", stats.gamma(0.3, scale=50)),
        ("exponential2", stats.expon(30, 50)),
        ("weibull3", stats.weibull_min(1.5, 200, 50)),
    ],
)
def test_large_samples_reveal_their_family(family, truth):
    hours = truth.rvs(100 * 400, random_state=1)
    samples = Samples(np.full(100, 400), hours, hours > 0, np.zeros(len(hours)))
    comparison = compare_families(samples, Models())
    # Three tests at 5% reject the true family now and then, and it may then not be selected.
    is_rejected = comparison.is_rejected[family]
    assert is_rejected.mean() <= 0.15
    assert np.mean(comparison.choice.families[~is_rejected] == family) >= 0.85


def test_the_index_of_fit_rule_moves_on_when_a_test_rejects():
    # These lie straight on exponential paper, but the line misses the origin, which Bartlett notices.
    shifted = 100 + stats.expon.ppf((np.arange(1, 11) - 0.3) / 10.4)
    assert chosen(one_sample(shifted), BY_PLOT) == ("lognormal", "next_index_of_fit")
    assert chosen(one_sample(shifted - 100), BY_PLOT)[1] == "best_index_of_fit"


def test_the_index_of_fit_rule_says_when_it_could_not_test():
    hours = [12.0, 19, 33, 41, 78, 95]
    assert chosen(one_sample(hours, np.arange(6) != 1), BY_PLOT)[1] == "untested_index_of_fit"
    assert chosen(one_sample(hours[:2]), BY_PLOT) == ("exponential", "too_few_to_choose")
    assert chosen(one_sample(hours, entry_hours=3), BY_PLOT) == chosen(
        one_sample(hours, entry_hours=3), Models()
    )
    assert chosen(one_sample(stats.pareto(0.5).rvs(300, random_state=1)), BY_PLOT)[1] == "all_rejected"


@pytest.mark.parametrize("hours", [[1200.0, 1350, 1500], [1200.0, 1350, 1500, 1650]])
def test_a_few_close_lives_are_no_constant_rate(hours):
    assert chosen(one_sample(hours), Models()) == ("weibull", "next_aicc")
