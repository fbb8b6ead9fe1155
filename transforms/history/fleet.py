"""Numbers the site's assets and items, and says when each is observed."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import to_seconds
from wearout.transforms.ingest.window import Window
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind
from wearout.transforms.tables.schema import ITEM_NAMES


class ActiveSpans(NamedTuple):
    """For each asset, the time observed less any long silence at either end. Outside it, it is dormant."""

    since: Ints
    until: Ints
    is_catch_all: Bools
    """A name such as "Various" or "Line 1, 2" is no machine, and all of its running time is dormant."""


@dataclass(frozen=True, eq=False)
class Fleet:
    assets: pd.Index
    items: pd.DataFrame
    """`asset` and `component`, in order."""
    asset_of_item: Ints
    since: Ints
    """For each asset, the instant from which it is observed. One that no log of stops covers never is."""
    until: Ints
    installed: Floats
    """For each item; NaN where unknown. A component with no date of its own has its asset's."""
    retired: Floats

    @classmethod
    def of(
        cls, events: pd.DataFrame, given_lives: pd.DataFrame, register: pd.DataFrame, window: Window
    ) -> Self:
        logged = (
            events[ITEM_NAMES]
            .assign(is_downtime=events["kind"].isin([Kind.FAILURE, *PLANNED_KINDS]))
            .drop_duplicates()
        )
        named = pd.concat(
            frame[ITEM_NAMES]
            for frame in (logged[logged["is_downtime"]], given_lives, register[register["component"] != ""])
        )
        # An asset is itself an item only if something happened to it as a whole, or it has no parts.
        others = pd.Index(pd.concat([logged["asset"], register["asset"]]))
        bare = pd.DataFrame({"asset": others.difference(named["asset"].unique()), "component": ""})
        items = pd.concat([named, bare]).astype("str").drop_duplicates()
        items = items.sort_values(ITEM_NAMES, ignore_index=True)
        asset_of_item, assets = pd.factorize(items["asset"])

        whole = register[register["component"] == ""].set_index("asset").reindex(assets)
        own = items.merge(register, how="left", on=ITEM_NAMES)
        installed, retired = (to_seconds(whole[name]) for name in ("installed_at", "retired_at"))
        is_logged: Bools = assets.isin(logged["asset"].unique()) | (
            bool(len(events)) & ~assets.isin(given_lives["asset"].unique())
        )
        since = np.minimum(np.fmax(installed, window.start), window.cutoff)
        until = np.where(is_logged, np.maximum(np.fmin(retired, window.cutoff), since), since)
        return cls(
            assets,
            items,
            asset_of_item.astype(np.int64),
            since.astype(np.int64),
            until.astype(np.int64),
            np.fmax(to_seconds(own["installed_at"]), installed[asset_of_item]),
            np.fmin(to_seconds(own["retired_at"]), retired[asset_of_item]),
        )

    def asset_numbers(self, frame: pd.DataFrame) -> Ints:
        return _numbers(frame["asset"], self.assets)

    def item_numbers(self, frame: pd.DataFrame, assets: Ints | None = None) -> Ints:
        return item_numbers(frame, self.items, assets)

    def name_items(self, numbers: Ints) -> pd.DataFrame:
        return self.items.take(numbers).reset_index(drop=True)


def item_numbers(frame: pd.DataFrame, items: pd.DataFrame, assets: Ints | None = None) -> Ints:
    """Each row's place in `items`, or -1. `assets` are the rows' `asset_numbers`, if they are at hand."""
    asset_of_item, asset_names = items["asset"].factorize()
    component_of_item, components = items["component"].factorize()
    assets = _numbers(frame["asset"], asset_names) if assets is None else assets
    width = len(components) + 1
    known = pd.Index(asset_of_item * width + component_of_item)
    return known.get_indexer(assets * width + _numbers(frame["component"], components)).astype(np.int64)


def is_uncoded(items: pd.DataFrame) -> pd.Series:
    """Find the items that are the rows naming no part, on an asset that has parts."""
    return (items["component"] == "") & items["asset"].duplicated(keep=False)


def _numbers(names: pd.Series, known: pd.Index) -> Ints:
    position, distinct = pd.factorize(names)
    return known.get_indexer(distinct)[position].astype(np.int64)
