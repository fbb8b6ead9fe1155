"""Turn a frame's columns into lists that JSON holds and gzip packs well."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

Json = dict[str, object]


def coded(texts: pd.Series) -> Json:
    """Give each distinct text once, and for each row its place among them."""
    codes, values = texts.fillna("").factorize()
    return {"values": values.tolist(), "codes": codes.tolist()}


def steps(numbers: ArrayLike) -> list[int]:
    """Give whole numbers that mostly rise as the differences between them."""
    return np.diff(np.asarray(numbers, np.int64), prepend=0).tolist()


def nullable(numbers: pd.Series) -> list[float | None]:
    values = numbers.to_numpy(float, na_value=np.nan)
    return [value if math.isfinite(value) else None for value in values.tolist()]


def days(dates: pd.Series) -> list[str]:
    return dates.dt.strftime("%Y-%m-%d").fillna("").tolist()


def records(frame: pd.DataFrame) -> Json:
    """Give a frame by its columns. The script makes an object of each row."""
    listed: Json = {}
    for name, column in frame.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            listed[name] = days(column)
        elif pd.api.types.is_numeric_dtype(column):
            listed[name] = nullable(column)
        else:
            listed[name] = column.astype(object).fillna("").tolist()
    return listed
