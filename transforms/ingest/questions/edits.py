"""Applies an option's edits to a source's settings."""

from typing import Any

from wearout.transforms.ingest.notes import Edits
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

_ADDED_TO = ("confirmed", "rules", "kinds", "exclude")
"""An edit adds to these lists. It replaces any other value."""


def edited(source: Source, edits: Edits) -> Source:
    written: dict[str, Any] = source.model_dump(exclude_unset=True)
    for dotted, value in edits.items():
        section, _, key = dotted.partition(".")
        table = written.setdefault(section, {}) if key else written
        if section in _ADDED_TO and isinstance(value, list):
            if section == "kinds":
                moved = {name_key(code) for code in value}
                table |= {
                    kind: [code for code in codes if name_key(code) not in moved]
                    for kind, codes in table.items()
                }
            value = [*table.get(key or section, ()), *value]
        table[key or section] = value
    return Source.model_validate(written)
