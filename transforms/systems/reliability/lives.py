"""The life that each item has in a diagram: its pinned model, its selected fit, or a constant rate."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.life.families import Life, life_of
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

MODEL_COLUMNS = ["family", "shape", "scale", "location", "mu", "sigma"]
BASES = ("pinned", "fitted", "constant_rate", "assumed")
"""Where a life comes from, the surest first."""

_FAILURES_IF_NONE = 0.5


class Lives:
    """Many lives of any families. Rows have `MODEL_COLUMNS`, and may have `age_hours` and `life_factor`."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._families = list(by_family(rows))
        self._ages, self._factors = (
            rows[name].fillna(default).to_numpy(float)[:, None]
            if name in rows
            else np.full((len(rows), 1), default)
            for name, default in (("age_hours", 0.0), ("life_factor", 1.0))
        )

    @ignore_float_errors
    def log_reliability(self, hours: Floats, from_now: bool = False) -> Floats:
        """By life and time. `hours` has a row for each life, or one for all.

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
        return self._each(lambda life: life.restricted_mean(np.array(1e300)))

    def longest(self) -> Floats:
        """An age that next to none reaches."""
        return self._each(lambda life: life.quantile(np.array(1 - 1e-14)))

    @ignore_float_errors
    def _each(self, figure: Callable[[Life], Floats]) -> Floats:
        result = np.empty(self._factors.shape)
        for at, life in self._families:
            result[at] = figure(life)
        return (result * self._factors)[:, 0]


def by_family(rows: pd.DataFrame) -> Iterator[tuple[Ints, Life]]:
    """The places of each family's rows, and their lives with the parameters as columns."""
    parameters = {name: rows[name].to_numpy(float)[:, None] for name in MODEL_COLUMNS[1:] if name in rows}
    for family, at in rows.groupby("family").indices.items():
        yield at, life_of(family, {name: values[at] for name, values in parameters.items()})


def modelled_items(tables: Tables) -> pd.DataFrame:
    """`items`, with `MODEL_COLUMNS` and the `life_basis` that they come from."""
    items, fits, register = tables["items"].reset_index(drop=True), tables["fits"], tables["register"]
    keys = items[ITEM_NAMES]
    selected = fits[(fits["variable"] == "life") & fits["is_selected"].eq(True)]
    fitted, pinned = (
        keys.merge(rows.reindex(columns=ITEM_NAMES + MODEL_COLUMNS), "left", ITEM_NAMES)[MODEL_COLUMNS]
        for rows in (selected, register[register["family"].notna()])
    )
    mean, is_observed = _seen_means(items, tables["lives"])
    is_pinned, is_fitted = pinned["family"].notna(), fitted["family"].notna()
    constant = {"family": "exponential", "scale": mean}
    model = {
        name: np.where(is_pinned, pinned[name], np.where(is_fitted, fitted[name], constant.get(name, np.nan)))
        for name in MODEL_COLUMNS
    }
    basis = np.select([is_pinned, is_fitted, is_observed], BASES[:-1], BASES[-1])
    return items.assign(**model, life_basis=basis)


def _seen_means(items: pd.DataFrame, lives: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    seen = lives[ITEM_NAMES].assign(run=lives["hours"] - lives["entry_hours"], failures=lives["is_failure"])
    seen = items[ITEM_NAMES].merge(seen.groupby(ITEM_NAMES, as_index=False).sum(), "left", ITEM_NAMES)
    run, failures = (
        seen["run"].astype(float).fillna(items["age_hours"]),
        seen["failures"].astype(float).fillna(0),
    )
    return constant_rate_means(run, failures), run > 0


def constant_rate_means(run: pd.Series, failures: pd.Series) -> pd.Series:
    """Hours run per failure. An item that has not run at all is taken to be like the site's average."""
    pooled = run.sum() / max(failures.sum(), _FAILURES_IF_NONE) or float(YEAR_HOURS)
    return (run / failures.clip(lower=_FAILURES_IF_NONE)).where(run > 0, pooled)
