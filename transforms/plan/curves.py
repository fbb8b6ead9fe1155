"""The posterior in, the reliability curves that go with the advice out."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import gammainc

from wearout.transforms.arrays import Floats
from wearout.transforms.plan.pinned import pinned_curves
from wearout.transforms.plan.posterior import SHAPES, Posterior
from wearout.transforms.tables.schema import ITEM_NAMES

_MOST_ITEMS = 20
_AGES = np.linspace(0, 1, 41)[1:] ** 1.5
_LAST_RELIABILITY = 0.1


def advice_curves(items: pd.DataFrame, judged: pd.Index, posterior: Posterior) -> pd.DataFrame:
    """`judged` names the items of the posterior. A pinned model is drawn in its place."""
    worst = items[items.index.isin(judged) | items["family"].notna()].nsmallest(_MOST_ITEMS, "rank")
    drawn = worst[worst["is_critical"]].sort_index()
    pinned, fitted = drawn[drawn["family"].notna()], drawn[drawn["family"].isna()]
    curves = _posterior_curves(fitted, posterior.take(judged.get_indexer(fitted.index)))
    return pd.concat([curves, pinned_curves(pinned)]).sort_values(
        ITEM_NAMES, kind="stable", ignore_index=True
    )


def _posterior_curves(drawn: pd.DataFrame, posterior: Posterior) -> pd.DataFrame:
    last = _solve(lambda log_age: -_mean_reliability(posterior, log_age), -_LAST_RELIABILITY, (len(drawn), 1))
    log_ages = np.minimum(last, np.log(1e7)) + np.log(_AGES)

    def limit(share: float) -> Floats:
        """R is exp(-hazard), so its limits are those of the cumulative hazard."""
        log_hazard = _solve(lambda each: _hazard_below(posterior, log_ages, each), 1 - share, log_ages.shape)
        return np.exp(-np.exp(log_hazard))

    columns = {
        "hours": (0, np.exp(log_ages)),
        "reliability": (1, _mean_reliability(posterior, log_ages)),
        "reliability_lower": (1, limit(0.05)),
        "reliability_upper": (1, limit(0.95)),
    }
    names = drawn[ITEM_NAMES].take(np.repeat(np.arange(len(drawn)), len(_AGES) + 1)).reset_index(drop=True)
    return names.assign(
        **{name: np.insert(values, 0, new, axis=1).ravel() for name, (new, values) in columns.items()}
    )


def _log_relative_age(posterior: Posterior, log_ages: Floats) -> Floats:
    """ln(age^b / S(b)), by item, age and shape."""
    return log_ages[:, :, None] * SHAPES - posterior.log_exposure[:, None, :]


def _mean_reliability(posterior: Posterior, log_ages: Floats) -> Floats:
    given_shape = np.exp(
        -posterior.failures[:, None, None] * np.logaddexp(0, _log_relative_age(posterior, log_ages))
    )
    return (given_shape * posterior.weights[:, None, :]).sum(axis=2)


def _hazard_below(posterior: Posterior, log_ages: Floats, log_hazard: Floats) -> Floats:
    scaled = np.exp(np.minimum(log_hazard[:, :, None] - _log_relative_age(posterior, log_ages), 50))
    return (gammainc(posterior.failures[:, None, None], scaled) * posterior.weights[:, None, :]).sum(axis=2)


def _solve(rising: Callable[[Floats], Floats], target: float, shape: tuple[int, ...]) -> Floats:
    """Bisection for a logarithm between -20 and 20."""
    guess = np.zeros(shape)
    for step in 10 / 2.0 ** np.arange(16):
        guess += np.where(rising(guess) < target, step, -step)
    return guess
