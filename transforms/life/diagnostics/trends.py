"""Whether a repairable item fails more or less often as time goes on, and how often it fails.

Each sample's lives are in time order. Laid end to end they make the item's clock of operating hours.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.numerics import Equations, ignore_float_errors, solve
from wearout.transforms.life.samples import Samples

FALSE_ALARM_RATE = 0.05
"""The chance that a whole fleet with no trend gets any verdict of one."""
FEWEST_LIVES = 5
"""With fewer complete lives even a perfect trend is not significant."""

_LAST_STRETCHES = (1 / 4, 1 / 8, 1 / 16)
"""As shares of an item's record."""
_MARKED = 0.1
"""The binomial chance of a count that is markedly high or low."""


@ignore_float_errors
def describe_trends(
    samples: Samples, confidence: float, is_uncoded: Bools | bool = False
) -> dict[str, NDArray[Any]]:
    """Compute the value columns of `trends`. A sample that `is_uncoded` is not tested."""
    clock = _Clock(samples)
    laplace = (clock.mean_share - 0.5) * np.sqrt(12 * clock.free_failures)
    failed = samples.failed
    variation = np.where(samples.failures_differ, failed.deviation(failed.hours), np.nan) / failed.mean(
        failed.hours
    )
    mtbf_lower, mtbf_upper = mtbf_limits(
        samples.exposure, samples.failures, confidence, clock.ends_on_failure
    )
    return {
        **_verdicts(samples, clock, np.broadcast_to(is_uncoded, len(samples))),
        "failures": samples.failures,
        "operating_hours": samples.exposure,
        "laplace_z": laplace,
        "lewis_robinson_z": laplace / variation,
        **_power_law(clock, confidence),
        **_log_linear(clock),
        "mtbf_hours": samples.exposure / np.where(samples.failures > 0, samples.failures, np.nan),
        "mtbf_hours_lower": mtbf_lower,
        "mtbf_hours_upper": mtbf_upper,
    }


@ignore_float_errors
def mtbf_limits(
    hours: Floats, failures: Ints, confidence: float, ends_on_failure: Bools
) -> tuple[Floats, Floats]:
    """Give exact two-sided limits at a constant rate. With no failures there is still a lower one.

    A record that ends at a date, not on a failure, allows for one more failure in its lower limit.
    """
    tail, hours = (1 - confidence) / 2, np.where(hours > 0, hours, np.nan)
    lower = hours / special.gammainccinv(failures + ~ends_on_failure, tail)
    return lower, np.where(failures > 0, hours / special.gammaincinv(failures, tail), np.nan)


def _verdicts(samples: Samples, clock: "_Clock", is_uncoded: Bools) -> dict[str, NDArray[Any]]:
    """Correlate the lives with their order. Unlike Laplace's test, this takes no irregularity for a trend."""
    failed, is_tested = samples.failed, (samples.failures >= FEWEST_LIVES) & ~is_uncoded
    correlation = np.where(samples.failures_differ, failed.correlation(failed.hours, -failed.positions), 0.0)
    z = np.where(is_tested, np.sqrt(samples.failures - 1) * correlation, np.nan)
    limit = -special.ndtri(FALSE_ALARM_RATE / 2 / max(is_tested.sum(), 1))
    has_eased, has_quickened = _late_turns(samples, clock)
    verdicts = {
        "uncoded": is_uncoded,
        "too_few": ~is_tested,
        "worsening": (z > limit) & ~has_eased,
        "improving": (z < -limit) & ~has_quickened,
    }
    verdict = np.select(list(verdicts.values()), list(verdicts), "stable")
    return {"verdict": verdict, "trend_z": z, "trend_z_limit": np.where(is_tested, limit, np.nan)}


def _late_turns(samples: Samples, clock: "_Clock") -> tuple[Bools, Bools]:
    """Find the records whose end speaks against a worsening, and those whose end speaks against a recovery.

    Its last quarter has no more than its share of the failures. Or a last stretch has markedly fewer than the
    two before it, and not markedly more than its share. For a recovery it is the reverse.
    """

    def failures_in_last(share: float) -> Ints:
        return samples.count(samples.is_failure & (clock.shares > 1 - share))

    def are_few_or_many(count: Ints, total: Ints, share: float) -> tuple[Bools, Bools]:
        return special.bdtr(count, total, share) < _MARKED, special.bdtrc(count - 1, total, share) < _MARKED

    excess = failures_in_last(1 / 4) - samples.failures / 4
    has_eased, has_quickened = excess <= 0, excess >= 0
    for share in _LAST_STRETCHES:
        last = failures_in_last(share)
        has_fallen, has_risen = are_few_or_many(last, failures_in_last(3 * share), 1 / 3)
        is_low, is_high = are_few_or_many(last, samples.failures, share)
        has_eased |= has_fallen & ~is_high
        has_quickened |= has_risen & ~is_low
    return has_eased, has_quickened


class _Clock:
    """When each failure came, as a share of the item's whole record."""

    def __init__(self, samples: Samples) -> None:
        elapsed = samples.running_total(samples.hours - samples.entry_hours)
        self.hours, self.failures = samples.largest(elapsed), samples.failures
        self.ends_on_failure = samples.count(samples.is_last & samples.is_failure) > 0
        # A failure that ends the record could have come nowhere else, and so says nothing of a trend.
        is_free = samples.is_failure & ~samples.is_last
        self.shares = shares = elapsed / samples.spread(self.hours)
        self.free_failures = samples.count(is_free)
        self.mean_share = samples.total(shares * is_free) / self.free_failures
        self.log_sum = -samples.total(np.log(shares) * is_free)
        self.can_be_fitted = (self.failures >= 2) & (self.log_sum > 0)


def _power_law(clock: _Clock, confidence: float) -> dict[str, Floats]:
    """Crow's model: (t / scale)^shape failures are expected by t. The limits on the shape are exact."""
    log_sum, tail = np.where(clock.can_be_fitted, clock.log_sum, np.nan), (1 - confidence) / 2
    shape = clock.failures / log_sum
    return {
        "power_law_shape": shape,
        "power_law_shape_lower": special.gammaincinv(clock.free_failures, tail) / log_sum,
        "power_law_shape_upper": special.gammainccinv(clock.free_failures, tail) / log_sum,
        "power_law_shape_unbiased": np.where(clock.free_failures > 1, clock.free_failures - 1, np.nan)
        / log_sum,
        "power_law_scale": clock.hours / clock.failures ** (1 / shape),
        "current_mtbf_hours": clock.hours / (clock.failures * shape),
    }


def _log_linear(clock: _Clock) -> dict[str, Floats]:
    """Cox and Lewis's model: the rate is exp(intercept + slope x t)."""
    mean_share = (clock.mean_share * clock.free_failures + clock.ends_on_failure) / clock.failures

    def mismatch_for(which: Ints) -> Equations:
        def mismatch(growth: Floats) -> tuple[Floats, Floats]:
            is_flat = np.abs(growth) < 1e-3
            expected = np.where(is_flat, 0.5 + growth / 12, -1 / np.expm1(-growth) - 1 / growth)
            slope = np.where(is_flat, 1 / 12, 1 / growth**2 - 0.25 / np.sinh(growth / 2) ** 2)
            return expected - mean_share[which], slope

        return mismatch

    growth = solve(mismatch_for, np.where(clock.can_be_fitted, 12 * (mean_share - 0.5), np.nan))
    log_mean_rate = np.maximum(growth, 0) + np.log(special.exprel(-np.abs(growth)))
    return {
        "log_linear_intercept": np.log(clock.failures / clock.hours) - log_mean_rate,
        "log_linear_slope": growth / clock.hours,
    }
