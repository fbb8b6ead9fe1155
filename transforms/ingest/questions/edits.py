"""Applies an option's edits to settings, whether they are plain tables or a document with comments."""

from collections.abc import Callable, MutableMapping
from typing import Any

from wearout.transforms.ingest.notes import Edits
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

Table = MutableMapping[str, Any]

_ADDED_TO = ("confirmed", "rules", "kinds", "exclude", "findings", "exports")
"""An edit adds to the lists under these keys. A tuple or any other value replaces, and None removes."""


def edited(source: Source, edits: Edits) -> Source:
    written: dict[str, Any] = source.model_dump(mode="json", exclude_unset=True)
    apply_edits(written, edits)
    return Source.model_validate(written)


def apply_edits(
    root: Table, edits: Edits, depth: int = 1, as_item: Callable[[object], object] = lambda value: value
) -> None:
    """Change `root` in place. A key has at most `depth` tables, since a header may hold dots itself."""
    for dotted, value in edits.items():
        *parents, key = path = dotted.split(".", depth)
        table = root
        for name in parents:
            if name not in table:
                table[name] = {}
            table = table[name]
        if value is None:
            table.pop(key, None)
        elif path[0] in _ADDED_TO and isinstance(value, list):
            if path[0] == "kinds":
                _unlist(table, key, value)
            _extend(table, key, [as_item(each) for each in value])
        else:
            table[key] = [as_item(each) for each in value] if isinstance(value, tuple) else as_item(value)


def _extend(table: Table, key: str, values: list[object]) -> None:
    if key not in table:
        table[key] = values
        return
    if not isinstance(table[key], list):
        table[key] = [table[key]]
    for value in values:
        if value not in table[key]:
            table[key].append(value)


def _unlist(kinds: Table, kept: str, codes: list[str]) -> None:
    """A code has one kind, so it leaves the other kinds' lists."""
    moved = {name_key(code) for code in codes}
    for kind in [each for each in kinds if each != kept]:
        if not isinstance(kinds[kind], list):
            if name_key(str(kinds[kind])) in moved:
                del kinds[kind]
            continue
        for code in [each for each in kinds[kind] if name_key(str(each)) in moved]:
            kinds[kind].remove(code)
