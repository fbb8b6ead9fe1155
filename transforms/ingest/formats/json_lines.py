"""JSON Lines, or one JSON list of objects."""

import json
import re
from contextlib import suppress
from itertools import chain
from typing import Any

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import Format, Sheet, check_extent
from wearout.transforms.ingest.formats.typed import typed_cells

_REMEDY = "Write one JSON object on each line, or export the log again."


def read(name: str, text: bytes) -> list[Sheet]:
    rows = _parse(name, text) if text.lstrip().startswith(b"[") else _parse_lines(name, text)
    if set(map(type, rows)) - {dict}:
        number = next(at for at, row in enumerate(rows, start=1) if not isinstance(row, dict))
        raise InputError(f"{name}, row {number}", "this is no JSON object.", _REMEDY)
    if dict in set(map(type, chain.from_iterable(map(dict.values, rows)))):
        rows = [_flat(row) for row in rows]
    header = list(dict.fromkeys(chain.from_iterable(rows)))
    check_extent(name, len(rows), len(header))
    try:
        columns = [typed_cells([row.get(key) for row in rows]) for key in header]
    except UnicodeError:
        raise InputError(name, "it has a \\u escape that is no character.", _REMEDY) from None
    return [Sheet(columns, "JSON Lines", header=header)]


def _parse_lines(name: str, text: bytes) -> list[Any]:
    """As one list, which is thrice as fast. Failing that, line by line, to name the one at fault."""
    lines = [line if line.strip() else b"{}" for line in text.splitlines()]
    with suppress(ValueError, RecursionError):
        if len(rows := json.loads(b"[%b]" % b",\n".join(lines))) == len(lines):
            return rows
    return [_parse(f"{name}, line {number}", line) for number, line in enumerate(lines, start=1)]


def _parse(place: str, text: bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(place, f"this is not JSON ({error}).", _REMEDY) from None


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """An object inside a row gives columns such as `asset.name`."""
    row = {}
    for key, value in record.items():
        if isinstance(value, dict):
            row.update({f"{key}.{inner}": each for inner, each in value.items()})
        else:
            row[key] = value
    return row


FORMAT = Format(
    ("jsonl", "ndjson"), lambda text: bool(re.match(rb'\s*(\[\s*)?\{\s*"', text)), read, is_text=True
)
