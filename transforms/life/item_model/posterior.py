"""Estimate each item's model from its own lives, those of its pool and those of the whole site.

A curve fitted to a few lives often shows wear-out that is not there. The posterior keeps that doubt, and
needs no random numbers. Families share one axis, the equivalent shape: that of the Weibull with the same
ratio between the ages at which 10% and 90% have failed.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.estimation.mixture import Mixture, grid_quantile
from wearout.transforms.life.estimation.posterior_limits import log_evidence
from wearout.transforms.life.families.base import Profile, Regular
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.item_model.family import POOLED_FAMILIES
from wearout.transforms.life.item_model.models import QUANTILE_WEIGHTS, QUANTILES
from wearout.transforms.life.item_model.pools import learn_priors
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples

SHAPES = np.geomspace(0.2, 20, 64)
WEAR_OUT_SHAPE = 1.2

_LOG_SHAPES = np.log(SHAPES)
_STEP = _LOG_SHAPES[1] - _LOG_SHAPES[0]
_START = special.softmax(-0.5 * (np.log(SHAPES / 1.4) / 0.7) ** 2)
_ABOUT_CENTRE = special.softmax(-0.5 * ((_LOG_SHAPES[:, None] - _LOG_SHAPES) / 0.1) ** 2, axis=1)
_WEAR_OUT_ODDS = 1.5


class ShapePosterior:
    """The chance of each of `SHAPES` for each item. Every item has a failure, or a pool that has one."""

    @ignore_float_errors
    def __init__(self, lives: Samples, families: NDArray[np.str_], pools: Ints) -> None:
        log_likelihood = np.zeros((len(lives), len(SHAPES)))
        for family, at in _by_family(np.where(lives.failures > 0, families, "")):
            grid = np.tile(_steepnesses(family), (len(at), 1))
            log_likelihood[at] = log_evidence(_profile(family, lives.take(at), grid))
        log_likelihood = np.where(np.isfinite(log_likelihood), log_likelihood, -1e300)
        likelihood = special.softmax(log_likelihood, axis=1)
        self.prior, by_item = learn_priors(likelihood, lives.failures > 0, pools, _START, _ABOUT_CENTRE)
        self._log_weights = special.log_softmax(log_likelihood + np.log(by_item), axis=1)
        self.weights = np.exp(self._log_weights)

    def wear_out(self) -> Columns:
        """The evidence must raise the site's odds by half, or a wearing site would carry every item."""
        chance = np.minimum(self.weights[:, SHAPES > WEAR_OUT_SHAPE].sum(axis=1), 1)
        usual = self.prior[SHAPES > WEAR_OUT_SHAPE].sum()
        is_shown = chance * (1 - usual) >= _WEAR_OUT_ODDS * usual * (1 - chance)
        return {"wear_out_probability": chance, "shows_wear_out": is_shown}

    @ignore_float_errors
    def log_quantiles(self) -> Floats:
        """Give ln(shape) at each of `QUANTILES`, in a row for each item."""
        edges = np.broadcast_to(
            np.append(_LOG_SHAPES, _LOG_SHAPES[-1] + _STEP), (len(self.weights), len(SHAPES) + 1)
        )
        on_grid = np.column_stack([grid_quantile(self.weights, edges - _STEP / 2, q) for q in QUANTILES])

        # Hundreds of lives make a peak narrower than the grid. Take the normal curve through three nodes.
        peak = self.weights.argmax(axis=1, keepdims=True).clip(1, len(SHAPES) - 2)
        left, top, right = (np.take_along_axis(self._log_weights, peak + side, 1) for side in (-1, 0, 1))
        bend = 2 * top - left - right
        offsets = (right - left) / (2 * bend) + special.ndtri(QUANTILES) / np.sqrt(bend)
        is_narrow = (bend > 1) & (np.exp(left) + np.exp(top) + np.exp(right) > 0.98)
        return np.where(is_narrow, _LOG_SHAPES[peak] + _STEP * offsets, on_grid)


@ignore_float_errors
def posterior_models(
    lives: Samples, families: NDArray[np.str_], pools: Ints
) -> Iterator[tuple[Ints, Columns]]:
    """Yield blocks of `item_models`. The parameters are the median shape, and a central scale at it."""
    posterior = ShapePosterior(lives, families, pools)
    log_shapes = posterior.log_quantiles()
    yield np.arange(len(lives)), posterior.wear_out()
    lives = _with_borrowed_failures(lives, pools, np.exp(log_shapes[:, 1]))
    for family, at in _by_family(families):
        log_steepness = np.log(_steepnesses(family))
        # The outer quantiles may lie half a step beyond the grid, where one more node is needed.
        nodes, values = (
            np.pad(each, 1, "reflect", reflect_type="odd") for each in (_LOG_SHAPES, log_steepness)
        )
        yield at, _summary(family, lives.take(at), np.exp(np.interp(log_shapes[at], nodes, values)))


@ignore_float_errors
def _summary(family: type[Regular], lives: Samples, steepness: Floats) -> Columns:
    """Describe the posterior by its median curve, and by how that curve may turn and slide."""
    _, mode, width, skew = (each.reshape(-1, 1) for each in _profile(family, lives, steepness))
    centres = Mixture(np.ones_like(mode), mode, width, skew)
    earliest, median, latest = (centres.quantile(q).reshape(steepness.shape) for q in QUANTILES)
    flatter, _, steeper = (steepness / steepness[:, 1:2]).T
    centre_to_pivot = (median[:, 2] - median[:, 0]) / (1 / flatter - 1 / steeper)
    # The three curves do not quite meet in one point, so the model passes through their weighted mean.
    turned = centre_to_pivot[:, None] * (1 - steepness[:, 1:2] / steepness)
    centre = (median - turned) @ QUANTILE_WEIGHTS
    return family.at(steepness[:, 1], centre).parameters | {
        "steepness_lower": flatter,
        "steepness_upper": steeper,
        "pivot_hours": np.exp(centre + centre_to_pivot),
        "life_factor_lower": np.exp(earliest[:, 1] - median[:, 1]),
        "life_factor_upper": np.exp(latest[:, 1] - median[:, 1]),
    }


def _with_borrowed_failures(lives: Samples, pools: Ints, shapes: Floats) -> Samples:
    """Lend each item that has never failed one failure, at the Weibull scale of its pool."""
    borrowers = np.flatnonzero(lives.failures == 0)
    if not len(borrowers):
        return lives
    lenders, first, lender_of = np.unique(pools[borrowers], return_index=True, return_inverse=True)
    shared = lives.where(lives.spread(np.isin(pools, lenders)))
    owners = np.searchsorted(lenders, pools[shared.owners])
    pooled = Samples.gather(owners, len(lenders), shared.hours, shared.is_failure, shared.entry_hours)
    scales = Weibull.given_shape(pooled, shapes[borrowers[first]]).scale
    return Samples.gather(
        np.append(lives.owners, borrowers),
        len(lives),
        np.append(lives.hours, scales[lender_of]),
        np.append(lives.is_failure, np.ones(len(borrowers), bool)),
        np.append(lives.entry_hours, np.zeros(len(borrowers))),
    )


def _by_family(families: NDArray[np.str_]) -> Iterator[tuple[type[Regular], Ints]]:
    for name, family in POOLED_FAMILIES.items():
        if len(at := np.flatnonzero(families == name)):
            yield family, at


def _profile(family: type[Regular], lives: Samples, steepness: Floats) -> Profile:
    @ignore_float_errors
    def of_batch(batch: Samples, among: Ints) -> Profile:
        start = family.at(np.ones(len(batch)), np.log(batch.longest))
        return start.profile(batch, steepness[among])

    return Profile(*map(np.vstack, zip(*lives.in_batches(of_batch, "pooling shapes"), strict=True)))


@cache
def _steepnesses(family: type[Regular]) -> Floats:
    """Find the family's steepness for each of `SHAPES`."""
    trials = np.geomspace(0.1, 100, 2000)
    shapes = family.at(trials, np.zeros_like(trials)).equivalent_shape()
    return np.exp(np.interp(_LOG_SHAPES, np.log(shapes), np.log(trials)))
