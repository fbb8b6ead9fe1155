"""The families of life distributions, by the names that `fits` uses."""

from collections.abc import Mapping
from importlib import import_module

import numpy as np
from numpy.typing import ArrayLike

from wearout.transforms.life.families.base import Life

__all__ = ["FAMILIES", "Life", "life_of"]

_NAMES = ("exponential", "weibull", "lognormal", "gamma", "normal", "exponential2", "weibull3")
"""Each is a module of this package, whose class has that name with a capital."""

FAMILIES: dict[str, type[Life]] = {
    name: getattr(import_module(f"{__name__}.{name}"), name.capitalize()) for name in _NAMES
}


def life_of(family: str, parameters: Mapping[str, ArrayLike]) -> Life:
    """The distribution that a row of `fits` describes, or those of several rows of one family."""
    kind = FAMILIES[family]
    return kind(**{name: np.asarray(parameters[name], dtype=np.float64) for name in kind.parameter_names()})
