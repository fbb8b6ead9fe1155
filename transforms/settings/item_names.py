"""Find the items that the settings name. Case and spacing do not matter, as in a log."""

from collections.abc import Iterable

import pandas as pd

from wearout.transforms.core.errors import InputError, nearest
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.site import SETTINGS_FILE

MOST_NAMES_LISTED = 12


class ItemNames:
    """The names of a site's items. A `key` says where in the settings' `section` a name was written."""

    def __init__(self, items: pd.DataFrame, section: str) -> None:
        self.components: list[str] = items["component"].tolist()
        self._section = section
        self._is_retired: list[bool] = items["is_retired"].tolist()
        self._rows: dict[str, list[int]] = {}
        for row, asset in enumerate(items["asset"].tolist()):
            self._rows.setdefault(asset, []).append(row)
        self.assets = {name_key(asset): asset for asset in self._rows}
        """The log's spelling of each asset, by `name_key`."""

    def place(self, key: str) -> str:
        return f"{SETTINGS_FILE}, {self._section}.{key}"

    def in_service(self, asset: str) -> list[int]:
        """List the rows of an asset's items, less those retired. A retired asset keeps them all."""
        return [row for row in self._rows[asset] if not self._is_retired[row]] or self._rows[asset]

    def asset(self, name: str, key: str, others: Iterable[str] = (), if_part: str = "Write {part}.") -> str:
        """Give the log's spelling. `others` might have been meant, and `if_part` is the remedy for a part."""
        if asset := self.assets.get(name_key(name)):
            return asset
        for asset, rows in self._rows.items() if name.strip() else ():
            if self._component(rows, name) is not None:
                remedy = if_part.format(part=f'{{ asset = "{asset}", component = "{name}" }}')
                raise InputError(self.place(key), f'"{name}" is a component, not an asset.', remedy)
        raise self._unknown(key, f'nothing is named "{name}".', name, [*others, *self._rows])

    def find(self, asset: str, component: str, key: str) -> tuple[str, int | None]:
        """Give the asset, and the component's row if one is named. A site's only asset may be left out."""
        if not asset and len(self._rows) != 1:
            raise InputError(
                self.place(key), "the component has no asset.", 'Add asset = "..." to say which.'
            )
        asset = self.asset(asset or next(iter(self._rows)), key)
        return asset, self.row(asset, component, key) if component else None

    def row(self, asset: str, component: str, key: str) -> int:
        """Give the row of one item. `asset` is in the log's spelling."""
        row = self._component(self._rows[asset], component)
        if row is None:
            known = [self.components[each] for each in self._rows[asset] if self.components[each]]
            cause = f'"{asset}" has no component "{component}".' if component else "this setting is missing."
            raise self._unknown(key, cause, component, known)
        return row

    def refuse_asset_names(self, names: Iterable[str], key: str) -> None:
        for name in names:
            if asset := self.assets.get(name_key(name)):
                raise InputError(
                    self.place(f"{key}.{name}"),
                    f'this is also the name of the asset "{asset}", so a member could mean either.',
                    f'Rename it, as "{name} group" for instance.',
                )

    def _component(self, rows: list[int], name: str) -> int | None:
        wanted = name_key(name)
        return next((row for row in rows if name_key(self.components[row]) == wanted), None)

    def _unknown(self, key: str, cause: str, name: str, known: list[str]) -> InputError:
        remedy = "An item that has no row in the log yet must be listed in items.csv."
        if close := nearest(name, known):
            remedy = f'Did you mean "{close}"? {remedy}'
        elif 0 < len(known) <= MOST_NAMES_LISTED:
            remedy = "Choose from: " + ", ".join(f'"{each}"' for each in known) + f". {remedy}"
        return InputError(self.place(key), cause, remedy)
