"""JSON Lines, or one JSON list of objects."""

import json
import re
from typing import Any

from wearout.transforms.errors import InputError
from wearout.transforms.ingest.formats.sheet import Sheet, check_extent, typed_cells

_REMEDY = "Write one JSON object on each line, or export the log again."


def is_json(text: bytes) -> bool:
    return re.match(rb'\s*(\[\s*)?\{\s*"', text) is not None


def read(name: str, text: bytes) -> Sheet:
    if text.lstrip().startswith(b"["):
        records = _parse(name, text)
    else:
        lines = enumerate(text.splitlines(), start=1)
        records = [_parse(f"{name}, line {number}", line) if line.strip() else {} for number, line in lines]
    rows = []
    for number, record in enumerate(records, start=1):
        if not isinstance(record, dict):
            raise InputError(f"{name}, row {number}", "this is no JSON object.", _REMEDY)
        rows.append(_flat(record))
    header = list(dict.fromkeys(key for row in rows for key in row))
    check_extent(name, len(rows), len(header))
    try:
        return Sheet(
            [typed_cells(row.get(key) for row in rows) for key in header], "JSON Lines", header=header
        )
    except UnicodeError:
        raise InputError(name, "it has a \\u escape that is no character.", _REMEDY) from None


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
