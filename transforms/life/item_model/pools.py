"""Decide which items share their evidence."""

import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.settings.names import name_key


def type_numbers(types: pd.Series) -> Ints:
    """Number the types, whatever their case and spacing. An item with no type gets -1."""
    spellings, names = types.fillna("").factorize()
    return pd.factorize(pd.Series([name_key(name) or None for name in names], dtype=object))[0][spellings]


def is_uncoded(items: pd.DataFrame) -> pd.Series:
    """Find the items that are the rows naming no part, on an asset that has parts."""
    return (items["component"] == "") & items["asset"].duplicated(keep=False)
