"""Replacing at a fixed age, against running to failure."""

from typing import NamedTuple

import numpy as np
from scipy.special import gamma, gammainc, gammaincinv

from wearout.transforms.arrays import Floats
from wearout.transforms.plan.posterior import SHAPES, Posterior

_DAY, _WEEK, _MONTH = 24, 168, 730
INTERVALS = np.array(
    sorted(
        [days * _DAY for days in (1, 2, 3, 5, 10)]
        + [weeks * _WEEK for weeks in (1, 2, 3, 6)]
        + [months * _MONTH for months in (1, 2, 3, 4, 6, 9, 12, 18, 24, 36)]
    ),
    float,
)
"""The intervals that plants use, in operating hours."""

_SCALE_NODES = (np.arange(9) + 0.5) / 9
_LOG_HAZARDS = np.linspace(-30, 6, 1441)
_NEGLIGIBLE = 1e-7


class Rates(NamedTuple):
    """Long-run jobs per operating hour, averaged over the posterior. An interval in each column."""

    planned: Floats
    failures: Floats
    failures_if_left: Floats
    """One for each item."""


def job_rates(posterior: Posterior) -> Rates:
    """A cycle ends at the interval or at a failure, and lasts the integral of R up to that age."""
    planned, failures = np.zeros((2, len(posterior.failures), len(INTERVALS)))
    if_left = np.zeros(len(posterior.failures))
    counts, count = np.unique(posterior.failures, return_inverse=True)
    log_gammas = np.log(gammaincinv(counts[:, None], _SCALE_NODES))[count]
    for column, shape in enumerate(SHAPES):
        at = np.flatnonzero(posterior.weights[:, column] > _NEGLIGIBLE)
        weight = posterior.weights[at, column]
        log_rate = log_gammas[at] - posterior.log_exposure[at, column, None]
        log_hazard = log_rate[:, :, None] + shape * np.log(INTERVALS)
        mean_life = np.exp(-log_rate / shape) * gamma(1 + 1 / shape)
        cycle = np.minimum(INTERVALS * np.exp(_log_share_lived(shape, log_hazard)), mean_life[:, :, None])
        survives = np.exp(-np.exp(np.minimum(log_hazard, 50)))
        planned[at] += weight[:, None] * (survives / cycle).mean(axis=1)
        failures[at] += weight[:, None] * ((1 - survives) / cycle).mean(axis=1)
        if_left[at] += weight * (1 / mean_life).mean(axis=1)
    return Rates(planned, failures, if_left)


def _log_share_lived(shape: float, log_hazard: Floats) -> Floats:
    """ln of the mean of R up to the age with this cumulative hazard, from a table of the incomplete gamma."""
    table = np.log(gamma(1 + 1 / shape) * gammainc(1 / shape, np.exp(_LOG_HAZARDS))) - _LOG_HAZARDS / shape
    return np.interp(log_hazard, _LOG_HAZARDS, table)
