"""The families of life distributions, by the names that `fits` uses."""

from collections.abc import Iterator, Mapping
from importlib import import_module

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.families.base import Life
from wearout.transforms.life.families.weibull_mixture import WeibullMixture

__all__ = ["FAMILIES", "PARAMETERS", "Life", "by_family", "life_of"]

PARAMETERS = ("shape", "scale", "location", "mu", "sigma", "early_share", "early_scale")

_NAMES = ("exponential", "weibull", "lognormal", "gamma", "normal", "exponential2", "weibull3")
"""Each is a module of this package, whose class has that name with a capital."""

FAMILIES: dict[str, type[Life]] = {
    name: getattr(import_module(f"{__name__}.{name}"), name.capitalize()) for name in _NAMES
}


def life_of(family: str, parameters: Mapping[str, ArrayLike]) -> Life:
    """The distribution that a row of `fits` describes, or those of several rows of one family."""
    kind = WeibullMixture if family == WeibullMixture.name else FAMILIES[family]
    return kind(**{name: np.asarray(parameters[name], dtype=np.float64) for name in kind.parameter_names()})


def by_family(rows: pd.DataFrame) -> Iterator[tuple[Ints, Life]]:
    """Yield the positions of each family's rows, and their distributions."""
    parameters = {name: rows[name].to_numpy(float) for name in PARAMETERS if name in rows}
    for family, at in rows.groupby("family").indices.items():
        yield at, life_of(family, {name: values[at] for name, values in parameters.items()})
