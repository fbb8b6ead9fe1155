"""Estimate one family's parameters for each sample, with a reason wherever there is no estimate."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.life.families import Life
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.ranks import Ties, plot_failures
from wearout.transforms.life.samples import Samples
from wearout.transforms.settings.models import Method, Ranks


@dataclass(frozen=True)
class Estimator:
    family: type[Life]
    method: Method = "mle"
    ranks: Ranks = "benard"
    ties: Ties = "each"
    shape: float | None = None
    """A Weibull shape that is known, so that only the scale is estimated."""

    @property
    def unknowns(self) -> int:
        return len(self.family.parameter_names()) - (self.shape is not None)


class Fit(NamedTuple):
    """One entry for each sample. Where there is no estimate, the numbers are NaN and there is a reason."""

    life: Life
    log_likelihood: Floats
    reasons: NDArray[np.str_]

    @property
    def exists(self) -> Bools:
        return self.reasons == ""


@ignore_float_errors
def estimate(samples: Samples, estimator: Estimator) -> Fit:
    reasons = _reasons_for_no_estimate(samples, estimator)
    possible = np.flatnonzero(reasons == "")
    names = estimator.family.parameter_names()
    values = np.full((len(names) + 1, len(samples)), np.nan)
    if len(possible):
        batches = samples.take(possible).in_batches(
            lambda batch, _: _estimate_batch(batch, estimator), "fitting"
        )
        values[:, possible] = np.hstack(batches)
    # A log-likelihood of minus infinity is no obstacle: a regression line can rule a life out.
    exists = np.isfinite(values[:-1]).all(axis=0) & ~np.isnan(values[-1])
    *parameters, log_likelihood = np.where(exists, values, np.nan)
    life = estimator.family(**dict(zip(names, parameters, strict=True)))
    return Fit(life, log_likelihood, np.where((reasons == "") & ~exists, "no_maximum", reasons))


@ignore_float_errors
def _estimate_batch(samples: Samples, estimator: Estimator) -> Floats:
    """Return a row for each parameter, and then a row of log-likelihoods."""
    life = _apply(samples, estimator)
    return np.vstack([*life.parameters.values(), life.log_likelihood(samples)])


def _reasons_for_no_estimate(samples: Samples, estimator: Estimator) -> NDArray[np.str_]:
    """Name the first thing that rules each estimate out, or give `""`."""
    method, unknowns = estimator.method, estimator.unknowns
    # Only the likelihood can learn a spread from one failure and the lives that outlasted it.
    has_spread = samples.has_spread if method == "mle" and unknowns == 2 else samples.failures_differ
    lacks_spread = ~has_spread & (unknowns > 1)
    barriers = {
        "method_not_offered": np.full(len(samples), method not in estimator.family.methods),
        "no_failures": samples.failures == 0,
        "entry_ages": samples.has_entry_ages & (method != "mle"),
        "censored": (samples.failures < samples.sizes) & (method == "moments"),
        "too_few_failures": (samples.failures < unknowns) & (lacks_spread | (unknowns > 2)),
        "no_spread": lacks_spread,
    }
    return np.select(list(barriers.values()), list(barriers), "")


def _apply(samples: Samples, estimator: Estimator) -> Life:
    family, method = estimator.family, estimator.method
    shape = None if estimator.shape is None else np.full(len(samples), float(estimator.shape))
    if method == "moments":
        return family.moments(samples)
    if method == "mle":
        return family.maximum_likelihood(samples) if shape is None else Weibull.given_shape(samples, shape)
    plot = plot_failures(samples, estimator.ranks, estimator.ties)
    return family.regression(plot, method) if shape is None else Weibull.regression_given_shape(plot, shape)
