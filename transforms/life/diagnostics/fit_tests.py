"""Tests of whether a family fits a sample, at the 5% level.

Their critical values allow for parameters that were estimated from the same sample. They assume complete
lives, so on censored ones a test says that it does not apply.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.life.estimation.estimators import Estimator, estimate
from wearout.transforms.life.families import FAMILIES
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import SAME_HOURS, Samples
from wearout.transforms.settings.models import Method

_LEVEL = 0.05
_MOST_TIED = 5
"""Failures to each distinct value, on average."""
_FEWEST_FAILURES = {"anderson_darling": 4, "bartlett": 3, "kolmogorov_smirnov": 4, "mann": 3}

_BySize = Callable[[Floats], Floats]


class _Distances(NamedTuple):
    """How the distance tests are run for a family: its estimator, and critical values by sample size."""

    method: Method
    kolmogorov_smirnov: _BySize
    anderson_darling: _BySize


# Stephens's approximations of the Lilliefors and Anderson-Darling limits. The Weibull's Lilliefors limit is
# a curve fitted to simulation. The tests check the false-alarm rate of each.
_GAUSSIAN = _Distances(
    "moments",
    lambda n: 0.895 / (np.sqrt(n) - 0.01 + 0.85 / np.sqrt(n)),
    lambda n: 0.752 / (1 + 0.75 / n + 2.25 / n**2),
)
_DISTANCES = {
    "exponential": _Distances(
        "mle",
        lambda n: 1.094 / (np.sqrt(n) + 0.26 + 0.5 / np.sqrt(n)) + 0.2 / n,
        lambda n: 1.321 / (1 + 0.6 / n),
    ),
    "lognormal": _GAUSSIAN,
    "normal": _GAUSSIAN,
    "weibull": _Distances(
        "mle",
        lambda n: 0.895 / (np.sqrt(n) + 0.2 + 0.3 / np.sqrt(n)),
        lambda n: 0.757 / (1 + 0.2 / np.sqrt(n)),
    ),
}
CUSTOMARY_TESTS = {
    "exponential": "bartlett",
    "weibull": "mann",
    "lognormal": "kolmogorov_smirnov",
    "normal": "kolmogorov_smirnov",
}
"""The test that the index-of-fit rule puts each family to."""


class Outcome(NamedTuple):
    """One test of one family, with an entry for each sample. The fields are columns of `fit_tests`."""

    statistic: Floats
    critical_lower: Floats
    critical_upper: Floats
    verdict: NDArray[np.str_]
    reason: NDArray[np.str_]


Outcomes = dict[tuple[str, str], Outcome]
"""By family and test."""


@ignore_float_errors
def run_fit_tests(samples: Samples, *, last_is_running: bool = False) -> Outcomes:
    """Run every test of every family.

    With `last_is_running`, a final suspension is the life in progress. Nearly every item has one, and it was
    not cut short by anything that bears on the others, so they are tested without it.
    """
    is_running = samples.is_last & ~samples.is_failure & last_is_running
    note = np.where(samples.count(is_running) > 0, "running_life_left_out", "")
    lives = samples.where(~is_running).by_age
    suspended, none = lives.where(~lives.is_failure), np.full(len(lives), np.nan)
    failed = lives.failed
    # The tests take rounding for a bad fit, so they do not apply where few values are distinct.
    is_new = (failed.positions == 0) | (np.diff(failed.log_hours, prepend=0) > SAME_HOURS)
    is_rounded = _MOST_TIED * failed.count(is_new) < failed.sizes

    def outcome(test: str, statistic: Floats, upper: Floats, lower: Floats = none) -> Outcome:
        # Mann's test uses only the gaps between failures, so lives that outlast them all do no harm.
        harmless_from = lives.failed.longest if test == "mann" else np.inf
        barriers = {
            "too_few_failures": lives.failures < _FEWEST_FAILURES[test],
            "entry_ages": lives.has_entry_ages,
            "censored": suspended.smallest(suspended.hours) < harmless_from,
            "ties": ~lives.failures_differ | is_rounded | ~np.isfinite(statistic),
        }
        barrier = np.select(list(barriers.values()), list(barriers), "")
        applies, is_rejected = barrier == "", (statistic > upper) | (statistic < lower)
        verdict = np.select([~applies, is_rejected], ["not_applicable", "rejected"], "not_rejected")
        statistic, lower, upper = (np.where(applies, each, np.nan) for each in (statistic, lower, upper))
        return Outcome(statistic, lower, upper, verdict, np.where(applies, note, barrier))

    outcomes = {
        ("exponential", "bartlett"): outcome("bartlett", *_bartlett(lives.failed)),
        ("weibull", "mann"): outcome("mann", *_mann(lives)),
    }
    complete, size = lives.where(lives.spread(lives.is_complete)), lives.failures.astype(np.float64)
    for family, rule in _DISTANCES.items():
        life = estimate(complete, Estimator(FAMILIES[family], rule.method)).life
        log_reliability = life.map(complete.spread).log_reliability(complete.hours)
        for test, statistic, limit in (
            ("kolmogorov_smirnov", _kolmogorov_smirnov, rule.kolmogorov_smirnov),
            ("anderson_darling", _anderson_darling, rule.anderson_darling),
        ):
            outcomes[family, test] = outcome(test, statistic(complete, log_reliability), limit(size))
    return outcomes


def find_rejected(outcomes: Outcomes, count: int) -> dict[str, Bools]:
    """Flag, for each family, the samples for which any of its tests rejects it."""
    rejected = {name: np.zeros(count, bool) for name in FAMILIES}
    for (family, _), outcome in outcomes.items():
        rejected[family] |= outcome.verdict == "rejected"
    return rejected


def _bartlett(failed: Samples) -> tuple[Floats, Floats, Floats]:
    n = failed.sizes
    statistic = (
        2 * n * (np.log(failed.mean(failed.hours)) - failed.mean(failed.log_hours)) / (1 + (n + 1) / (6 * n))
    )
    return statistic, special.chdtri(n - 1, _LEVEL / 2), special.chdtri(n - 1, 1 - _LEVEL / 2)


def _mann(lives: Samples) -> tuple[Floats, Floats]:
    """Compare the later gaps between log failures with the earlier ones, each over its expected length."""
    failed = lives.failed
    expected = np.log(-np.log1p(-(failed.positions + 0.5) / failed.spread(lives.sizes + 0.25)))
    gaps = np.diff(failed.log_hours, append=0) / np.diff(expected, append=0)
    gaps[failed.is_last] = 0
    early, late = failed.sizes // 2, (failed.sizes - 1) // 2
    is_early = failed.positions < failed.spread(early)
    statistic = early * failed.total(gaps * ~is_early) / (late * failed.total(gaps * is_early))
    return statistic, special.fdtri(2 * late, 2 * early, 1 - _LEVEL)


def _kolmogorov_smirnov(lives: Samples, log_reliability: Floats) -> Floats:
    size = lives.spread(lives.sizes)
    excess = -np.expm1(log_reliability) - lives.positions / size
    return lives.largest(np.maximum(excess, 1 / size - excess))


def _anderson_darling(lives: Samples, log_reliability: Floats) -> Floats:
    rising = (2 * lives.positions + 1) / lives.spread(lives.sizes)
    log_unreliability = np.log(np.maximum(-np.expm1(log_reliability), 1e-300))
    return -lives.sizes - lives.total(rising * log_unreliability + (2 - rising) * log_reliability)
