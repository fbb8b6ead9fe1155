"""The names in `[planning]` in, the site's items out."""

import pandas as pd

from wearout.transforms.core.errors import InputError, choices, nearest
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.planning import WhatIf
from wearout.transforms.settings.site import SETTINGS_FILE


def place(key: str) -> str:
    return f"{SETTINGS_FILE}, planning.{key}"


def spelling(name: str, known: pd.Series, key: str) -> str:
    """As the log has it. Case and spacing do not matter."""
    names = known.unique().tolist()
    if (found := next((each for each in names if name_key(each) == name_key(name)), None)) is None:
        remedy = (
            choices(name, names) if len(names) <= 12 or nearest(name, names) else "Write it as in the log."
        )
        raise InputError(
            place(key),
            f'nothing here is named "{name}".' if name else "this setting is missing.",
            f"{remedy} An item that has no row in the log yet must be listed in items.csv.",
        )
    return found


def item_of(scenario: WhatIf, items: pd.DataFrame, key: str) -> int:
    if scenario.asset or items["asset"].nunique() != 1:
        items = items[items["asset"] == spelling(scenario.asset, items["asset"], f"{key}.asset")]
    component = spelling(scenario.component, items["component"], f"{key}.component")
    return int(items.index[items["component"] == component][0])
