"""Typed cells in, text out that reads back the same whatever the log's conventions."""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.ingest.formats.sheet import trimmed
from wearout.transforms.ingest.values.shapes import Cells, blank_cells, to_cells


def as_text(value: object) -> str:
    match value:
        case str():
            return value
        case None:
            return ""
        case float() | Decimal():
            return _number(float(value))
        case datetime():
            return (value + timedelta(microseconds=500_000 * (value.year < 9999))).isoformat(" ", "seconds")
        case timedelta():
            minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
            return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case _:
            return str(value)


def typed_cells(values: Sequence[object]) -> Cells:
    """`as_text` of each. The values of one type are converted together."""
    if not (kinds := set(map(type, values))):
        return blank_cells(0)
    held, kind_of = (np.fromiter(each, object, len(values)) for each in (values, map(type, values)))
    groups = [np.flatnonzero(np.equal(kind_of, np.array(kind, object))) for kind in kinds]
    texts = [
        _BY_TYPE.get(kind, _one_by_one)(held[at].tolist()) for kind, at in zip(kinds, groups, strict=True)
    ]
    return trimmed(pa.concat_arrays(texts).take(np.argsort(np.concatenate(groups), kind="stable")))


def _number(value: float) -> str:
    if not math.isfinite(value):
        return ""
    if value.is_integer():
        return str(int(value))
    text = np.format_float_positional(value, precision=12, trim="-")
    # With three decimals it could be taken for thousands.
    return text + "0" if len(text.partition(".")[2]) == 3 else text


def _one_by_one(values: list[Any]) -> Cells:
    return to_cells([as_text(value) for value in values])


def _numbers(values: list[float]) -> Cells:
    """Arrow's shortest form serves, but for an exponent, -0, or three or over twelve decimals."""
    numbers = pa.array(values, pa.float64())
    texts = numbers.cast(pa.large_string())
    is_odd = pc.match_substring_regex(texts, r"[a-z]|^-0$|\.\d{3}$|\.\d{13}")
    return pc.replace_with_mask(texts, is_odd, _one_by_one(numbers.filter(is_odd).to_pylist()))


def _datetimes(values: list[datetime]) -> Cells:
    if any(value.tzinfo or not 1000 <= value.year < 9999 for value in values):
        return _one_by_one(values)
    rounded = pa.array(values, pa.timestamp("us")).to_numpy() + np.timedelta64(500, "ms")
    return pa.array(rounded.astype("M8[s]")).cast(pa.large_string())


_BY_TYPE: dict[type, Callable[[list[Any]], Cells]] = {str: to_cells, float: _numbers, datetime: _datetimes}
