"""Link the drafts of a diagram or a fault tree, and word the faults in their settings."""

from collections.abc import Mapping
from graphlib import CycleError

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.item_names import MOST_NAMES_LISTED
from wearout.transforms.settings.site import SETTINGS_FILE
from wearout.transforms.systems.structure.nodes import Draft, Node, link


def place(key: str) -> str:
    return f"{SETTINGS_FILE}, system.{key}"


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
        listed = ", ".join(f'"{name}"' for name in sorted(names)[:MOST_NAMES_LISTED])
        raise InputError(place(key), "this setting is missing.", f"Set it to one of {listed}.")
    return names[0]
