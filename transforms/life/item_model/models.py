"""Read `item_models`, and compute any figure of an item's life: by its model, or over its uncertainty."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.families import PARAMETERS, Life, life_of
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.tables.schema import ITEM_NAMES

QUANTILES = np.array([0.05, 0.5, 0.95])
QUANTILE_WEIGHTS = np.array([0.185, 0.63, 0.185])
"""The extended Pearson-Tukey rule, which gives a mean from those three quantiles."""
UNCERTAINTY = ("steepness_lower", "steepness_upper", "pivot_hours", "life_factor_lower", "life_factor_upper")
COARSE, FINE = 144, 377
"""Sizes of lattice. Fibonacci numbers spread points most evenly over a square."""

Figure = Callable[..., NDArray[Any]]
"""A function of lives and of arrays, such as `hazard_at(life, hours)`.

All have three axes: the item; the curves that stand for its model's uncertainty; and the values asked for,
such as ages. `LifeModels` adds the second axis and reduces it again, so its callers see only the other two.
"""

_CELLS_AT_ONCE = 2**16


class _Nodes(NamedTuple):
    """Curves that stand for a model's uncertainty. On each axis, -1 is the lower limit and 1 the upper."""

    steepness: Floats
    life_factor: Floats


_MODEL = _Nodes(np.zeros(1), np.zeros(1))
_AT_LIMITS = _Nodes(np.repeat([-1.0, 0, 1], 3), np.tile([-1.0, 0, 1], 3))
_WEIGHTS = np.outer(QUANTILE_WEIGHTS, QUANTILE_WEIGHTS).ravel()


class LifeModels:
    """The models of some items. `at` numbers those in question, and each array has a row for each of them."""

    def __init__(self, item_models: pd.DataFrame, items: pd.DataFrame) -> None:
        rows = items[ITEM_NAMES].merge(item_models, "left", ITEM_NAMES)
        self.is_pinned: Bools = (rows["origin"] == "pinned").to_numpy()
        self.has_curve: Bools = rows["origin"].isin(["pinned", "fitted"]).to_numpy()
        """False where too few lives, or uncoded ones, leave only a constant rate."""
        self.shows_wear_out: Bools = rows["shows_wear_out"].to_numpy(bool)
        self.wear_out_probability: Floats = rows["wear_out_probability"].to_numpy(float)
        self.pooled_lives: Ints = rows["pooled_lives"].to_numpy(np.int64)
        self._family_of, self._families = rows["family"].factorize()
        self._parameters = {name: rows[name].to_numpy(float)[:, None, None] for name in PARAMETERS}
        self._log_uncertainty = np.log(rows[list(UNCERTAINTY)].astype(float).fillna(1).to_numpy())

    @cached_property
    def failure_rate(self) -> Floats:
        """Each item's failures per operating hour, with no planned work."""
        return self.expected(np.arange(len(self.has_curve)), failure_rate)[:, 0]

    def value(self, at: Ints, figure: Figure, *arrays: Floats) -> Floats:
        """Compute the figure by the model's parameters alone."""
        return self._evaluate(at, _MODEL, lambda values: values[:, 0], figure, arrays)

    def expected(self, at: Ints, figure: Figure, *arrays: Floats) -> Floats:
        """Average the figure over each model's uncertainty. A constant rate is already the mean rate."""

        def average(values: Floats) -> Floats:
            return np.einsum("ij...,j->i...", values, _WEIGHTS)

        means = self._evaluate(at, _AT_LIMITS, average, figure, arrays)
        is_plain = ~self.has_curve[at]
        means[is_plain] = self.value(at[is_plain], figure, *(each[is_plain] for each in arrays))
        return means

    def summarise(
        self,
        at: Ints,
        summary: Callable[[Floats], Floats],
        figure: Figure,
        *arrays: Floats,
        size: int = COARSE,
    ) -> Floats:
        """Compute the figure on `size` equally likely curves for each item, and pass those to `summary`."""
        return self._evaluate(at, _lattice(size), summary, figure, arrays)

    def with_limits(self, name: str, at: Ints, figure: Figure, hours: Floats, size: int = FINE) -> Columns:
        """Give the figure by the model, and its 90% limits, under that name."""
        value, ends = self.value(at, figure, hours), self.summarise(at, limits, figure, hours, size=size)
        return {
            name: value,
            f"{name}_lower": np.minimum(ends[..., 0], value),
            f"{name}_upper": np.maximum(ends[..., 1], value),
        }

    @ignore_float_errors
    def _evaluate(
        self,
        at: Ints,
        nodes: _Nodes,
        reduce: Callable[[Floats], Floats],
        figure: Figure,
        arrays: tuple[Floats, ...],
    ) -> Floats:
        """Work on a family at a time, in batches that fit the processor's cache."""
        count = len(nodes.steepness)
        no_life = life_of("exponential", {"scale": np.ones((0, count, 1))})
        empty = reduce(figure(no_life, *(each[:0, None] for each in arrays)))
        result = np.empty((len(at), *empty.shape[1:]), empty.dtype)
        batch = max(_CELLS_AT_ONCE // (count * max((each.shape[1] for each in arrays), default=1) + 1), 1)
        for number, family in enumerate(self._families):
            rows = np.flatnonzero(self._family_of[at] == number)
            for own in (rows[start : start + batch] for start in range(0, len(rows), batch)):
                lives = self._lives(family, at[own], nodes)
                result[own] = reduce(figure(lives, *(each[own, None] for each in arrays)))
        return result

    def _lives(self, family: str, at: Ints, nodes: _Nodes) -> Life:
        """Multiply every life by a factor, and then turn the curve about the pivot."""
        life = life_of(family, {name: values[at] for name, values in self._parameters.items()})
        if nodes is _MODEL:
            return life
        flat, steep, pivot, short, long = self._log_uncertainty[at].T[..., None, None]
        turn, slide = nodes.steepness[:, None], nodes.life_factor[:, None]
        power = np.exp(-np.abs(turn) * np.where(turn < 0, flat, steep))
        log_factor = np.abs(slide) * np.where(slide < 0, short, long)
        return life.stretched(power, pivot + power * (log_factor - pivot))


def reliability_at(life: Life, hours: Floats) -> Floats:
    return life.reliability(hours)


def hazard_at(life: Life, hours: Floats) -> Floats:
    return life.hazard(hours)


def age_at(life: Life, share_failed: Floats) -> Floats:
    return np.maximum(life.quantile(share_failed), 0)


def failure_rate(life: Life) -> Floats:
    return 1 / life.positive_mean()


def limits(values: Floats) -> Floats:
    """Summarise equally likely values by their lower and upper 90% limits, on the last axis."""
    at = (QUANTILES[[0, -1]] * values.shape[1]).astype(int)
    return np.moveaxis(np.sort(values, axis=1)[:, at], 1, -1)


@cache
def _lattice(size: int) -> _Nodes:
    """Spread points over two normal variables, scaled so that their 90% limits are at -1 and 1."""
    steps = special.ndtri((np.arange(size) + 0.5) / size) / special.ndtri(QUANTILES[-1])
    stride = round(size * (5**0.5 - 1) / 2)
    return _Nodes(steps, steps[np.arange(size) * stride % size])
