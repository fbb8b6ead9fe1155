"""The families of life distributions, by the names that `fits` uses."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from wearout.transforms.life.families.base import Life
from wearout.transforms.life.families.exponential import Exponential
from wearout.transforms.life.families.exponential2 import Exponential2
from wearout.transforms.life.families.gamma import Gamma
from wearout.transforms.life.families.lognormal import Lognormal
from wearout.transforms.life.families.normal import Normal
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.families.weibull3 import Weibull3

__all__ = ["FAMILIES", "Life", "life_of"]

_REGISTERED: tuple[type[Life], ...] = (
    Exponential,
    Weibull,
    Lognormal,
    Gamma,
    Normal,
    Exponential2,
    Weibull3,
)
FAMILIES = {family.name: family for family in _REGISTERED}


def life_of(family: str, parameters: Mapping[str, ArrayLike]) -> Life:
    """The distribution that a row of `fits` describes, or those of several rows of one family."""
    kind = FAMILIES[family]
    return kind(**{name: np.asarray(parameters[name], dtype=np.float64) for name in kind.parameter_names()})
