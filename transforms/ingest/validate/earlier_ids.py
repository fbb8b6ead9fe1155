"""Finds the row that a correction names by an id from before more, or other, columns were mapped.

An id is a hash of the mapped values, so the search hashes the rows again: with some roles left blank, with
the column that a role's header would give it, and with the cells as they stand before any repair.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, product

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.columns.roles import role_score
from wearout.transforms.ingest.layout.grid import Field, Roles
from wearout.transforms.ingest.notes import Notes
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.rows.log import TEXT_ROLES, Log, logged_values, text_values, with_every_role
from wearout.transforms.ingest.validate.identity import (
    CONTENT_ROLES,
    content_of,
    digests_of,
    hashed_text,
    variants_in,
)

_MOST_HASHES = 10_000_000
_FEWEST_TRIES, _MOST_TRIES = 20, 400
_COLUMNS = {role: column for column, role in TEXT_ROLES.items()} | {
    "cost": "cents",
    "end": "end",
    "duration": "duration",
}


@dataclass(frozen=True)
class _Change:
    """One way in which a role may once have been read."""

    columns: dict[str, pa.Array]
    mapping: Roles


def find_earlier_ids(targets: set[str], readings: list[Reading]) -> dict[str, list[int]]:
    """Map each target that is found to the places of its rows, counted over all the readings."""
    found: dict[str, list[int]] = {}
    tries = int(np.clip(_MOST_HASHES // sum(len(each.grid) for each in readings), _FEWEST_TRIES, _MOST_TRIES))
    first_row = 0
    for reading in readings:
        if reading.log:
            for target, rows in _search(
                targets, reading, reading.log, max(tries // len(readings), _FEWEST_TRIES)
            ):
                found.setdefault(target, []).extend(first_row + at for at in rows)
        first_row += len(reading.grid)
    return found


def _search(targets: set[str], reading: Reading, log: Log, tries: int) -> Iterator[tuple[str, list[int]]]:
    grid, left = reading.grid, set(targets)
    mapping = with_every_role(
        {role: [grid.field(each.name, role) for each in log.mapping[role]] for role in CONTENT_ROLES}
    )
    try:
        unrepaired = content_of(logged_values(grid, mapping, reading.source, Notes()))
    except InputError:
        unrepaired = content_of(log.rows)
    contents = [content_of(log.rows)]
    contents += [] if contents[0].equals(unrepaired) else [unrepaired]
    for changes in islice(_combinations(_changes(reading, mapping, unrepaired), reading), tries):
        for content in contents:
            for name, values in (item for change in changes for item in change.columns.items()):
                content = content.set_column(content.column_names.index(name), name, values)
            digests = pd.Series(digests_of(content), dtype="str")
            hits = digests[digests.isin([target.partition("-")[0] for target in left])]
            then = {role: mapping[role] for role in CONTENT_ROLES} | {
                role: fields for change in changes for role, fields in change.mapping.items()
            }
            for digest, alike in hits.groupby(hits):
                at = alike.index.to_numpy()
                variants = variants_in(grid.unmapped(then), at)
                for variant in np.unique(variants):
                    if (target := f"{digest}-{variant}".removesuffix("-1")) in left:
                        left.remove(target)
                        yield target, at[variants == variant].tolist()
            if not left:
                return


def _changes(reading: Reading, mapping: Roles, content: pa.Table) -> dict[str, list[_Change]]:
    """List for each role its other readings, the blank one first."""
    grid, changes = reading.grid, dict[str, list[_Change]]()
    for role, column in _COLUMNS.items():
        others: list[list[Field]] = [[]] * bool(mapping[role])
        if role in TEXT_ROLES.values():
            named = [
                field for field in grid.fields if _header_score(field, role) and [field] != mapping[role]
            ]
            if getattr(reading.source.columns, role) is None or len(mapping[role]) > 1:
                others += [
                    [field] for field in sorted(named, key=lambda each: -_header_score(each, role))[:2]
                ]
            changes[role] = [
                _Change({column: hashed_text(column, text_values(grid, role, fields))}, {role: fields})
                for fields in others
            ]
        else:
            changes[role] = [_Change({column: pa.nulls(len(grid), pa.int64())}, {role: []}) for _ in others]
    if mapping["cost"]:  # The first release read "1.200,-" as a negative amount.
        changes["cost"].append(_Change({"cents": pc.negate(content["cents"])}, {}))
    changes["start"] = [*_other_starts(reading, mapping), _as_unread(reading, mapping)]
    return changes


def _header_score(field: Field, role: str) -> float:
    if role == "kind":
        return max(field.header.score(each) for each in ("kind", "planned_flag", "failure_flag"))
    return role_score(field, role)


def _other_starts(reading: Reading, mapping: Roles) -> Iterator[_Change]:
    """The start may have lacked its clock time, or have been another date."""
    others = [mapping["start"][:1]] * (len(mapping["start"]) == 2)
    if reading.source.columns.start is None:
        others += [[field] for field in reading.grid.unmapped(mapping) if field.profile.is_date][:2]
    for fields in others:
        try:
            rows = logged_values(reading.grid, with_every_role({"start": fields}), reading.source, Notes())
        except InputError:
            continue
        yield _Change({"start": content_of(rows)["start"]}, {"start": fields})


def _as_unread(reading: Reading, mapping: Roles) -> _Change:
    """A release that could not read the row's times hashed their text."""
    grid = reading.grid
    start, end = (pd.Series(grid.joined(mapping[side]), dtype="str") for side in ("start", "end"))
    unknown = pa.nulls(len(grid), pa.int64())
    return _Change({"start": unknown, "end": unknown, "unread": pa.array(start + end)}, {})


def _combinations(changes: dict[str, list[_Change]], reading: Reading) -> Iterator[tuple[_Change, ...]]:
    """Try first what the settings alone map, and then the fewest changes."""
    roles = [role for role in changes if changes[role]]
    guessed = [
        role
        for role in roles
        if role not in ("start", "asset") and getattr(reading.source.columns, role) is None
    ]
    yield tuple(changes[role][0] for role in guessed if changes[role][0].mapping == {role: []})
    for size in range(len(roles) + 1):
        for some in combinations(roles, size):
            yield from product(*(changes[role] for role in some))
