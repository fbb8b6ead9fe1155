"""Name assets and items as a report shows them."""

import pandas as pd

from wearout.reports.language import Language
from wearout.reports.rows import Item

LONGEST_NAME = 100


class Names:
    def __init__(self, t: Language, items: pd.DataFrame) -> None:
        self.t = t
        self._assets_with_parts = set(items.loc[items["component"] != "", "asset"])
        self._is_one_asset = items["asset"].nunique() == 1

    def item(self, item: Item) -> str:
        """Name an item. On an asset that has parts, the item with no part is called "uncoded"."""
        if not item.component and item.asset not in self._assets_with_parts:
            return self.asset(item.asset)
        part = self.component(item.component)
        return part if self._is_one_asset else f"{self.asset(item.asset)}: {part}"

    def asset(self, asset: str) -> str:
        """Name an asset. A bare number gets a word before it, to stand out in a sentence."""
        return self.t("Asset {number}", number=asset) if asset.isdigit() else shortened(asset)

    def component(self, component: str) -> str:
        return shortened(component) or self.t("uncoded")


def shortened(name: str, most: int = LONGEST_NAME) -> str:
    """Cut a long name in the middle, since names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}\u2026{name[1 - most // 2 :]}"
