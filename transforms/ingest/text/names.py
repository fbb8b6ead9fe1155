"""Columns of names: one spelling for each name."""

from collections import Counter
from collections.abc import Callable, Iterable

import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest.values.shapes import Cells
from wearout.transforms.settings.names import name_key, tidy

_NO_ASSET = frozenset({"null", "\\n", "#n/a", "-", "#", "#ref!", "#value!"})
_NO_NAME = _NO_ASSET | {"na", "n/a", "nan", "none", "--", "\u2013", "?"}


def by_distinct(texts: Cells | pd.Series, change: Callable[[str], str]) -> pd.Series:
    """`change` of each cell, called once for each distinct text."""
    series = texts if isinstance(texts, pd.Series) else pd.Series(texts, dtype="str")
    before = series.unique().tolist()
    after = [change(text) for text in before]
    if after == before:
        return series
    return pd.Series(pd.array(after, "str").take(pd.factorize(series)[0]), index=series.index)


def are_among(cells: Cells, names: Iterable[str]) -> Bools:
    """Tell which cells are one of `names`, in any spelling."""
    return by_distinct(cells, name_key).isin([name_key(name) for name in names]).to_numpy()


def as_names(cells: Cells, is_asset: bool = False) -> pd.Series:
    """Tidied, with "" for none. A machine may well be called NA."""
    nothing = _NO_ASSET if is_asset else _NO_NAME
    return by_distinct(cells, lambda text: "" if text.lower() in nothing else tidy(text))


def speller(preferred: Iterable[str], used: Iterable[pd.Series]) -> Callable[[str], str]:
    """Gives each name the register's spelling, else the commonest, else the first in the alphabet."""
    counts: Counter[str] = Counter()
    for names in used:
        counts.update(names.value_counts(sort=False).to_dict())
    commonest_last = sorted(sorted(counts, reverse=True), key=lambda name: counts[name])
    spelling = {name_key(name): name for name in (*commonest_last, *sorted(preferred, reverse=True))}
    return lambda name: spelling.get(name_key(name), name)
