"""Make `item_models`. A model is pinned, else what `[models]` asks for, else the best supported."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.history.fleet import is_uncoded
from wearout.transforms.life.estimation.comparison import Comparison
from wearout.transforms.life.families import PARAMETERS, by_family
from wearout.transforms.life.item_model.family import (
    FEWEST_LIVES,
    POOLED_FAMILIES,
    choose_family,
    find_early_failures,
)
from wearout.transforms.life.item_model.models import QUANTILES, UNCERTAINTY
from wearout.transforms.life.item_model.pools import pool_numbers
from wearout.transforms.life.item_model.posterior import WEAR_OUT_SHAPE, posterior_models
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.life import ITEM_MODELS
from wearout.transforms.tables.schema import ITEM_NAMES

_FAILURES_IF_NONE = 0.5
_NO_PARAMETERS = dict.fromkeys(PARAMETERS, np.nan)
_CERTAIN = dict.fromkeys(UNCERTAINTY, np.nan)

_Blocks = Iterator[tuple[Ints, dict[str, Any]]]
"""Items, and values for some of their columns. A later block overwrites an earlier one."""


@ignore_float_errors
def model_items(
    lives: Comparison, register: pd.DataFrame, stays_apart: Bools, settings: Models
) -> pd.DataFrame:
    """`register` has a row for each sample of `lives`. An item that `stays_apart` joins no pool.

    An asset's uncoded rows are of many parts, so the gaps between them are no lives. They keep a mere rate.
    """
    is_bin = is_uncoded(register).to_numpy()
    failures, pools = lives.samples.failures, pool_numbers(register["type"], stays_apart | is_bin)
    pooled_lives = np.where(pools >= 0, np.bincount(pools + 1, failures)[pools + 1], failures)
    columns: dict[str, Any] = {
        column.name: np.full(len(register), np.nan, object if column.type == "text" else float)
        for column in ITEM_MODELS.values
    }
    sources = (
        _constant_rates(lives.samples),
        [(np.flatnonzero(is_bin), {"reason": "uncoded"})],
        _fitted(lives, pools, np.flatnonzero((pooled_lives >= FEWEST_LIVES) & ~is_bin), settings),
        _pinned(register),
    )
    for at, values in (block for blocks in sources for block in blocks):
        for name, each in values.items():
            columns[name][at] = each

    models = register[ITEM_NAMES].assign(**columns)
    mean = np.empty(len(models))
    for at, life in by_family(models):
        mean[at] = life.positive_mean()
    return models.assign(
        mean_hours=np.where(np.isfinite(mean), mean, np.nan),
        shows_wear_out=models["shows_wear_out"] == 1,
        complete_lives=failures,
        pooled_lives=pooled_lives.astype(int),
    )


def _constant_rates(lives: Samples) -> _Blocks:
    """Take hours run per failure. An item that has not run is taken to be like the site's average."""
    average = lives.exposure.sum() / max(lives.failures.sum(), _FAILURES_IF_NONE) or YEAR_HOURS
    has_run = lives.exposure > 0
    values = {
        "family": "exponential",
        "scale": np.where(has_run, lives.exposure / np.maximum(lives.failures, _FAILURES_IF_NONE), average),
        "origin": np.where(has_run, "constant_rate", "assumed"),
        "reason": "too_few_lives",
    }
    yield np.arange(len(lives)), values | _constant_rate_limits(lives.failures)


def _constant_rate_limits(failures: Ints) -> dict[str, Floats]:
    lower, _, upper = failures / special.gammainccinv(failures, QUANTILES[:, None])
    return {"life_factor_lower": lower, "life_factor_upper": upper}


def _fitted(lives: Comparison, pools: Ints, judged: Ints, settings: Models) -> _Blocks:
    """Give the items that have enough lives a family, and then its parameters and uncertainty."""
    families, reasons = choose_family(lives, pools)
    asks_for_a_fit = settings.selection != "aicc" or settings.method != "mle"
    is_asked_for = (lives.samples.failures >= FEWEST_LIVES) & asks_for_a_fit
    families = np.where(is_asked_for, lives.choice.families, families)
    reasons = np.where(is_asked_for, "settings", reasons)
    has_posterior = np.isin(families, list(POOLED_FAMILIES))
    yield (
        judged,
        {"family": families[judged], "origin": "fitted", "reason": reasons[judged], **_NO_PARAMETERS},
    )
    may_be_mixed = judged[(has_posterior & (reasons == "weibull_rejected"))[judged]]
    yield from _posteriors(lives, pools, judged, np.where(has_posterior, families, "weibull"), may_be_mixed)
    yield from _own_fits(lives, judged[(is_asked_for | ~has_posterior)[judged]])


def _posteriors(lives: Comparison, pools: Ints, judged: Ints, families: Any, may_be_mixed: Ints) -> _Blocks:
    """Take each item's posterior. One with early failures is a mixture, judged on its other lives."""
    mixed, mixture = find_early_failures(lives, may_be_mixed)
    yield mixed, {"family": mixture.name, **mixture.parameters}
    families[mixed] = "weibull"
    is_early = np.zeros(len(lives.samples.hours), bool)
    is_early[lives.samples.rows_of(mixed)] = mixture.is_early(lives.samples.take(mixed))
    worn = lives.samples.where(~is_early).take(judged)
    for at, values in posterior_models(worn, families[judged], pools[judged]):
        yield judged[at], values


def _own_fits(lives: Comparison, items: Ints) -> _Blocks:
    """Take the parameters of the selected fit. It keeps the uncertainty that `_posteriors` gave it."""
    for _, fit, at in lives.selected_among(items):
        life = fit.life.take(at)
        yield at, _NO_PARAMETERS | life.parameters
        yield at[~(life.equivalent_shape() > 1 + 1e-9)], {"shows_wear_out": False}
        if life.name == "exponential":
            yield at, _CERTAIN | _constant_rate_limits(lives.samples.failures[at])


def _pinned(register: pd.DataFrame) -> _Blocks:
    """A pinned model has no doubt to guard against, so any wear counts."""
    for at, life in by_family(register):
        shape = life.equivalent_shape() - 1e-9
        values = {
            "family": life.name,
            "origin": "pinned",
            "reason": "pinned",
            "shows_wear_out": shape > 1,
            "wear_out_probability": shape > WEAR_OUT_SHAPE,
        }
        yield at, _NO_PARAMETERS | _CERTAIN | life.parameters | values
