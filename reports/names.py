"""Name assets and items as a report shows them."""

import pandas as pd

from wearout.reports.language import Language
from wearout.reports.rows import Item

LONGEST_NAME = 100

_LONGEST_BESIDE_CODE = 40


class Names:
    def __init__(self, t: Language, items: pd.DataFrame, asset_names: pd.DataFrame) -> None:
        self.t = t
        self.logged: dict[str, str] = dict(zip(asset_names["asset"], asset_names["name"], strict=True))
        """The name that the log gives beside an asset's code."""
        self._assets_with_parts = set(items.loc[items["component"] != "", "asset"])
        self._is_one_asset = items["asset"].nunique() == 1

    def item(self, item: Item) -> str:
        """Name an item. On an asset that has parts, the item with no part is called "uncoded"."""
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
        return shortened(component) or self.t("uncoded")


def shortened(name: str, most: int = LONGEST_NAME) -> str:
    """Cut a long name in the middle, since names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}\u2026{name[1 - most // 2 :]}"
