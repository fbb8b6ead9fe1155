"""`fit_fleet`: one family fitted to every item of a DataFrame of lives."""

from numbers import Real
from typing import get_args

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.life.estimation.comparison import Limits, describe_fit, describe_limits
from wearout.transforms.life.estimation.estimators import Estimator, estimate
from wearout.transforms.life.estimation.weibayes import limits_without_failures
from wearout.transforms.life.families import FAMILIES
from wearout.transforms.life.families.base import Regular
from wearout.transforms.life.frames import Columns, gather_samples, list_items, tabulate
from wearout.transforms.life.ranks import Ties
from wearout.transforms.life.samples import Samples
from wearout.transforms.life.validation import checked_lives
from wearout.transforms.settings.models import Method, Ranks
from wearout.transforms.tables.life import FITS
from wearout.transforms.tables.schema import ITEM, Table

_LIMITED = ("shape", "scale", "location", "mu", "sigma", "mean_hours", "b10_hours")
_ESTIMATES = {"family", "method", "failures", "suspensions", *_LIMITED, "log_likelihood", "reason"}
_LIMITS = {f"{name}_{side}" for name in _LIMITED for side in ("lower", "upper")}


def fit_fleet(
    lives: pd.DataFrame,
    family: str = "weibull",
    method: Method = "mle",
    *,
    shape: float | None = None,
    ranks: Ranks = "benard",
    ties: Ties = "each",
    confidence: float | None = None,
    limits: Limits = "posterior",
) -> pd.DataFrame:
    """Fit one family to the lives of every item, all at once.

    Args:
        lives: One row per life, in any order: `asset`, `component`, `hours`, `is_failure` (false for a
            suspension) and `entry_hours` (the age at which observation began). Only `hours` is required.
        family: `weibull`, `weibull3`, `lognormal`, `normal`, `exponential`, `exponential2` or `gamma`.
        method: `mle` (maximum likelihood), `rrx` or `rry` (rank regression on X or on Y), or `moments`.
        shape: A Weibull shape that is known, so that only the scale is estimated (Weibayes).
        ranks: For rank regression, `benard` or `exact` median ranks.
        ties: For rank regression, a point for `each` of equal failures, or one at their `highest` rank.
        confidence: For `mle`, adds two-sided limits at this level, such as 0.9.
        limits: `posterior` limits hold on small samples. Textbooks use `fisher` or `likelihood_ratio`.

    Returns:
        One row per item, sorted, under the column names of `fits`. An item with no estimate has nulls and a
        `reason`.

    Raises:
        InputError: An argument is unknown, or a life is unusable.
    """
    _check_names(family=family, method=method, ranks=ranks, ties=ties, limits=limits)
    estimator = Estimator(FAMILIES[family], method, ranks, ties, shape)
    _check_shape(estimator)
    _check_limits(estimator, confidence, limits)

    lives = checked_lives(lives, "lives")
    items, owners = list_items(lives)
    samples = gather_samples(lives, owners, len(items))
    columns = {"family": family, "method": method, **_fit(samples, estimator, confidence, limits)}
    names = _ESTIMATES if confidence is None else _ESTIMATES | _LIMITS
    table = Table(FITS.name, "item", ITEM, tuple(column for column in FITS.columns if column.name in names))
    return tabulate(table, items, [(np.arange(len(items)), columns)])


def _fit(samples: Samples, estimator: Estimator, confidence: float | None, limits: Limits) -> Columns:
    fit = estimate(samples, estimator)
    columns = describe_fit(samples, fit)
    if confidence is None:
        return columns
    columns |= describe_limits(samples, fit, confidence=confidence, kind=limits, known_shape=estimator.shape)
    if estimator.unknowns == 1:
        for name, limit in limits_without_failures(samples, estimator.shape or 1.0, confidence).items():
            columns[name] = np.where(samples.failures == 0, limit, columns.get(name, np.nan))
    return columns


def _check_names(**given: str) -> None:
    known = {
        "family": tuple(FAMILIES),
        "method": get_args(Method),
        "ranks": get_args(Ranks),
        "ties": get_args(Ties),
        "limits": get_args(Limits),
    }
    for argument, name in given.items():
        if name not in known[argument]:
            raise InputError(argument, f'"{name}" is not known.', choices(str(name), known[argument]))


def _check_shape(estimator: Estimator) -> None:
    shape = estimator.shape
    if shape is None:
        return
    if estimator.family.name != "weibull" or estimator.method == "moments":
        cause = f"it cannot be fixed for {estimator.family.name} by {estimator.method}."
        raise InputError("shape", cause, 'Use family="weibull" with "mle", "rrx" or "rry", or leave it out.')
    if not (isinstance(shape, Real) and 0 < float(shape) < np.inf):
        raise InputError(
            "shape", f"{shape!r} is not a positive number.", "Give the known shape, such as 2.5."
        )


def _check_limits(estimator: Estimator, confidence: float | None, limits: Limits) -> None:
    if confidence is None:
        if limits != "posterior":
            raise InputError(
                "limits", "there is no level to set them at.", "Add confidence=0.9, for example."
            )
        return
    if not (isinstance(confidence, Real) and 0 < float(confidence) < 1):
        raise InputError("confidence", f"{confidence!r} is not between 0 and 1.", "For 90% limits, give 0.9.")
    if estimator.method != "mle":
        raise InputError(
            "confidence", f"{estimator.method} gives no limits.", 'Use method="mle", or leave it out.'
        )
    if limits != "posterior" and not (issubclass(estimator.family, Regular) and estimator.shape is None):
        cause = f'"{limits}" needs weibull, lognormal, normal or gamma with both parameters free.'
        raise InputError("limits", cause, 'Use limits="posterior".')
