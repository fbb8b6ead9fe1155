"""The edge between DataFrames and arrays: lives into samples, and columns of results into tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.samples import Samples
from wearout.transforms.tables.schema import Table

Columns = dict[str, NDArray[Any]]
"""Columns of equal length. In text, `""` stands for null."""

Block = tuple[Ints, Mapping[str, Any]]
"""Rows of a table: the item of each, and an array or a constant for each column."""


def list_items(rows: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """Return the distinct items in sorted order, and each row's position among them."""
    assets, asset_names = pd.factorize(rows["asset"], sort=True)
    components, component_names = pd.factorize(rows["component"], sort=True)
    kinds = max(len(component_names), 1)
    owners, pairs = pd.factorize(assets * kinds + components, sort=True)
    items = {"asset": asset_names.take(pairs // kinds), "component": component_names.take(pairs % kinds)}
    return pd.DataFrame(items), owners


def gather_samples(rows: pd.DataFrame, owners: Ints, count: int) -> Samples:
    """Without `is_failure` every row is a failure, as repair times are."""
    hours = rows["hours"].to_numpy(dtype=np.float64)
    is_failure = (
        rows["is_failure"].to_numpy(dtype=bool) if "is_failure" in rows else np.ones(len(rows), dtype=bool)
    )
    has_entries = "entry_hours" in rows
    entry_hours = (
        rows["entry_hours"].to_numpy(dtype=np.float64, na_value=0) if has_entries else np.zeros(len(rows))
    )
    return Samples.gather(owners, count, hours, is_failure, entry_hours)


def scatter(columns: Columns, places: Ints, count: int) -> Columns:
    """Spread the values of some samples over all `count` samples, with NaN for the rest."""
    spread = {name: np.full(count, np.nan) for name in columns}
    for name, values in columns.items():
        spread[name][places] = values
    return spread


def tabulate(table: Table, keys: pd.DataFrame, blocks: Sequence[Block]) -> pd.DataFrame:
    """Make one table from blocks, whose items are numbered as the rows of `keys`.

    Rows follow the order of `keys`, then of the blocks. What a block leaves out is null, and so is infinity.
    """
    places = np.concatenate([np.zeros(0, dtype=np.int64), *(places for places, _ in blocks)])
    order = np.argsort(places, kind="stable")
    frame = {}
    for column in table.columns:
        if column.name in keys:
            frame[column.name] = keys[column.name].astype("str").array.take(places[order])
        elif column.type == "text":
            frame[column.name] = _text(
                [(len(rows), block.get(column.name, "")) for rows, block in blocks], order
            )
        else:
            kind = {"number": np.float64, "integer": np.int64, "boolean": np.bool_}[column.type]
            parts = [np.broadcast_to(block.get(column.name, np.nan), len(rows)) for rows, block in blocks]
            values = np.concatenate([np.zeros(0, dtype=kind), *parts])[order]
            frame[column.name] = (
                np.where(np.isinf(values), np.nan, values) if column.type == "number" else values
            )
    return pd.DataFrame(frame, copy=False)


def _text(parts: list[tuple[int, Any]], order: Ints) -> Any:
    """Build a column of a few distinct words from their codes, which is far faster than from strings."""
    words: dict[str, int] = {}
    codes = [np.zeros(0, dtype=np.int64)]
    for length, values in parts:
        part, texts = np.full(np.shape(values), -1), np.asarray(values)
        is_left = texts != ""
        while is_left.any():
            word = str(texts.flat[is_left.argmax()])
            is_word = texts == word
            part[is_word], is_left = words.setdefault(word, len(words)), is_left & ~is_word
        codes.append(np.broadcast_to(part, length))
    return pd.array(list(words), dtype="str").take(np.concatenate(codes)[order], allow_fill=True)
