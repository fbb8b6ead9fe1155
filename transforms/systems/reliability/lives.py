"""Evaluate the life models of a diagram's items, from new or from their present age."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families import Life, by_family
from wearout.transforms.life.numerics import ignore_float_errors


class Lives:
    """Many lives of any families. Rows are of `item_models`, and may add `age_hours` and `life_factor`."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._families = [(at, life.map(lambda each: each[:, None])) for at, life in by_family(rows)]
        self._ages, self._factors = (
            rows[name].fillna(default).to_numpy(float)[:, None]
            if name in rows
            else np.full((len(rows), 1), default)
            for name, default in (("age_hours", 0.0), ("life_factor", 1.0))
        )

    @ignore_float_errors
    def log_reliability(self, hours: Floats, from_now: bool = False) -> Floats:
        """Give ln R by life and time. `hours` has a row for each life, or one for all.

        From now, that is R(age + t) / R(age). An item that has outlived its whole model fails at once.
        """
        hours = hours / self._factors
        result = np.empty(hours.shape)
        for at, life in self._families:
            if from_now:
                aged = life.log_reliability(self._ages[at] + hours[at]) - life.log_reliability(self._ages[at])
                result[at] = np.where(np.isnan(aged), -np.inf, np.minimum(aged, 0))
            else:
                result[at] = life.log_reliability(hours[at])
        return result

    def mean(self) -> Floats:
        return self._each(lambda life: life.positive_mean())

    def longest(self) -> Floats:
        """Give an age for each life that almost no part reaches."""
        return self._each(lambda life: life.quantile(np.array(1 - 1e-14)))

    @ignore_float_errors
    def _each(self, figure: Callable[[Life], Floats]) -> Floats:
        result = np.empty(self._factors.shape)
        for at, life in self._families:
            result[at] = figure(life)
        return (result * self._factors)[:, 0]
