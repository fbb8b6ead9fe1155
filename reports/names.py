"""Name assets and items as a report shows them."""

import unicodedata

import pandas as pd

from wearout.reports.language import Language
from wearout.reports.rows import Item

LONGEST_NAME = 100

_LONGEST_BESIDE_CODE = 40
_LEFT_TO_RIGHT = "\u200e"


class Names:
    def __init__(self, t: Language, items: pd.DataFrame, asset_names: pd.DataFrame) -> None:
        self.t = t
        self.logged: dict[str, str] = dict(zip(asset_names["asset"], asset_names["name"], strict=True))
        """The name that the log gives beside an asset's code."""
        self._assets_with_parts = set(items.loc[items["component"] != "", "asset"])
        self._is_one_asset = items["asset"].nunique() == 1

    def item(self, item: Item) -> str:
        """Name an item. On an asset that has parts, the item with no part says so."""
        if not item.component and item.asset not in self._assets_with_parts:
            return self.asset(item.asset)
        part = self.component(item.component)
        return part if self._is_one_asset else f"{self.asset(item.asset)}: {part}"

    def asset(self, asset: str) -> str:
        """Name an asset by its code and any name. A bare number gets a word before it, to stand out."""
        if name := f"{self.logged.get(asset, '')} ".removeprefix(f"{asset} ").strip():
            return shortened(f"{asset} {shortened(name, _LONGEST_BESIDE_CODE)}")
        return self.t("Asset {number}", number=asset) if asset.isdigit() else shortened(asset)

    def component(self, component: str) -> str:
        return shortened(component) or self.t("no part named")


def shortened(name: str, most: int = LONGEST_NAME) -> str:
    """Cut a long name in the middle, since names often differ only at the end."""
    return isolated(name if len(name) <= most else f"{name[: most // 2]}\u2026{name[1 - most // 2 :]}")


def isolated(text: str) -> str:
    """End right-to-left text with a left-to-right mark, so that the figures after it keep their order."""
    if text.isascii() or text.endswith(_LEFT_TO_RIGHT):
        return text
    is_reversed = any(unicodedata.bidirectional(char) in ("R", "AL") for char in text)
    return text + _LEFT_TO_RIGHT if is_reversed else text
