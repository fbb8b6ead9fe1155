"""The names in the settings in, the site's items out. Case and spacing do not matter, as in a log."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError

import pandas as pd

from wearout.transforms.core.errors import InputError, nearest
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.site import SETTINGS_FILE
from wearout.transforms.settings.system import Part
from wearout.transforms.systems.structure.nodes import Draft, Node, link

_MOST_NAMES_LISTED = 12


def place(key: str) -> str:
    return f"{SETTINGS_FILE}, system.{key}"


class ItemNames:
    def __init__(self, items: pd.DataFrame) -> None:
        self.components: list[str] = items["component"].tolist()
        self._is_retired: list[bool] = items["is_retired"].tolist()
        self._rows: dict[str, list[int]] = {}
        for row, asset in enumerate(items["asset"].tolist()):
            self._rows.setdefault(asset, []).append(row)
        self.assets = {name_key(asset): asset for asset in self._rows}
        """By `name_key`, the log's spelling."""

    def in_service(self, asset: str) -> list[int]:
        """The rows of an asset's items, less those retired. A retired asset keeps them all."""
        return [row for row in self._rows[asset] if not self._is_retired[row]] or self._rows[asset]

    def asset(self, name: str, key: str, others: Iterable[str] = (), if_part: str = "Write {part}.") -> str:
        """In the log's spelling. `others` might have been meant, and `if_part` is the remedy for a part."""
        if asset := self.assets.get(name_key(name)):
            return asset
        for asset, rows in self._rows.items() if name.strip() else ():
            if self._component(rows, name) is not None:
                remedy = if_part.format(part=f'{{ asset = "{asset}", component = "{name}" }}')
                raise InputError(place(key), f'"{name}" is a component, not an asset.', remedy)
        raise _unknown(key, f'nothing is named "{name}".', name, [*others, *self._rows])

    def find(self, part: Part, key: str) -> tuple[str, int | None]:
        """The asset, and the component's row if one is named."""
        if not part.asset and len(self._rows) != 1:
            raise InputError(place(key), "the component has no asset.", 'Add asset = "..." to say which.')
        asset = self.asset(part.asset or next(iter(self._rows)), key)
        if not part.component:
            return asset, None
        if (row := self._component(self._rows[asset], part.component)) is None:
            known = [self.components[each] for each in self._rows[asset] if self.components[each]]
            raise _unknown(key, f'"{asset}" has no component "{part.component}".', part.component, known)
        return asset, row

    def refuse_asset_names(self, names: Iterable[str], key: str) -> None:
        for name in names:
            if asset := self.assets.get(name_key(name)):
                raise InputError(
                    place(f"{key}.{name}"),
                    f'this is also the name of the asset "{asset}", so a member could mean either.',
                    f'Rename it, as "{name} group" for instance.',
                )

    def _component(self, rows: list[int], name: str) -> int | None:
        wanted = name_key(name)
        return next((row for row in rows if name_key(self.components[row]) == wanted), None)


def link_or_explain(drafts: Mapping[str, Draft], key: str) -> list[Node]:
    try:
        return link(drafts)
    except CycleError as error:
        loop = [name for name in error.args[1][:0:-1] if drafts[name].kind != "path"]
        cause = f"it holds itself: {' > '.join([*loop, loop[0]])}."
        raise InputError(
            place(f"{key}.{loop[0]}"), cause, "Take one of these out of the one before."
        ) from None


def only_root(names: list[str], key: str) -> str:
    if len(names) > 1:
        listed = ", ".join(f'"{name}"' for name in sorted(names)[:_MOST_NAMES_LISTED])
        raise InputError(place(key), "this setting is missing.", f"Set it to one of {listed}.")
    return names[0]


def _unknown(key: str, cause: str, name: str, known: list[str]) -> InputError:
    remedy = "An item that has no row in the log yet must be listed in items.csv."
    if close := nearest(name, known):
        remedy = f'Did you mean "{close}"? {remedy}'
    elif 0 < len(known) <= _MOST_NAMES_LISTED:
        remedy = "Choose from: " + ", ".join(f'"{each}"' for each in known) + f". {remedy}"
    return InputError(place(key), cause, remedy)
