"""A bare list of lives in, rows like those of the `lives` table out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.layout.grid import Grid, Roles
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.notes import Notes
from wearout.transforms.ingest.rows.conventions import Conventions
from wearout.transforms.ingest.rows.log import filtered
from wearout.transforms.ingest.text.names import as_names, by_distinct, speller
from wearout.transforms.ingest.validate.reasons import first_reason, settle
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.settings.names import plain
from wearout.transforms.settings.source import UNIT_SECONDS, Source

_FAILED = frozenset({"f", "fail", "failed", "failure"})
_SUSPENDED = frozenset({"s", "c", "suspended", "suspension", "censored", "survived", "running"})
_MOST_COPIES = 1_000_000


def read_lives(name: str, content: bytes, *, default_asset: str) -> pd.DataFrame:
    """Every life in the file. A row that cannot be used is an error."""
    source = Source(path=name)
    grid = lives_grid(name, read_sheets(name, content), source, Notes())
    rows = lives_rows(grid, source, default_asset, Notes())
    if len(bad := np.flatnonzero(rows["status"] == "rejected")):
        places = "; ".join(
            f"{grid.place(at)}: {' '.join(f.cells[at].as_py() for f in grid.fields)}" for at in bad[:5]
        )
        remedy = (
            "A life is a number above zero and above its entry age, and is_failure is 1 or 0. "
            "Mend or remove those rows."
        )
        raise InputError(name, f"{len(bad)} of its {len(rows)} rows cannot be used ({places}).", remedy)
    for column in ("asset", "component", "mode"):
        rows[column] = by_distinct(rows[column], speller([], [rows[column]]))
    return each_life(rows)


def lives_grid(name: str, sheets: list[Sheet], source: Source, notes: Notes) -> Grid:
    """A list that begins with a number has no header: it is lives, then perhaps whether each failed."""
    first = sheets[0] if len(sheets) == 1 else None
    if first and first.header is None and 1 <= len(first.columns) <= 2:
        filled = [text for text in first.columns[0].slice(0, 100).to_pylist() if text]
        if filled and Numbers(pa.array(filled[:1], pa.large_string())).is_number[0]:
            sheets = [replace(first, header=["hours", "is_failure"][: len(first.columns)])]
    return to_grid(name, sheets, source, notes)


def lives_rows(grid: Grid, source: Source, default_asset: str, notes: Notes) -> pd.DataFrame:
    """A row for each row of the grid, with its `status` and `reason`."""
    found = _find_columns(grid, source)
    for role, fields in found.items():
        if fields:
            notes.guess(role, fields[0].name, "the header", is_lasting=False)
    conventions = Conventions(grid, source, notes)
    read = {role: Numbers(grid.joined(found[role])) for role in ("life", "entry", "count")}
    hours, entry, count = (
        each.values(conventions.decimal(found[role][0], each, list(read.values())) if found[role] else ".")
        for role, each in read.items()
    )
    to_hours = UNIT_SECONDS[conventions.stated_unit(found["life"][0]) or "hours"] / 3600
    entry, count = np.where(read["entry"].is_blank, 0, entry), np.where(read["count"].is_blank, 1, count)
    is_failure = _failures(grid, found)
    rows = pd.DataFrame(
        {
            "asset": as_names(grid.joined(found["asset"]), is_asset=True)
            if found["asset"]
            else default_asset,
            "component": as_names(grid.joined(found["component"])),
            "hours": hours * to_hours,
            "is_failure": is_failure == 1,
            "mode": as_names(grid.joined(found["mode"])),
            "entry_hours": entry * to_hours,
            "count": count,
        }
    )
    rejected = first_reason(
        shifted_cells=grid.is_shifted,
        unreadable_value=~np.isfinite(hours + entry + is_failure)
        | ~((count >= 1) & (count <= _MOST_COPIES) & (count % 1 == 0)),
        not_positive=(hours <= entry) | (entry < 0),
        no_asset=rows["asset"] == "",
    )
    return rows.join(settle(excluded=first_reason(filtered=filtered(grid, source)), rejected=rejected))


def each_life(rows: pd.DataFrame) -> pd.DataFrame:
    """The used rows, each as often as its count says."""
    used = rows[rows["status"] == "used"]
    lives = used.loc[used.index.repeat(used["count"].astype(int))]
    return lives.drop(columns=["count", "status", "reason"]).reset_index(drop=True)


def _find_columns(grid: Grid, source: Source) -> Roles:
    named = {"asset": "asset", "component": "component", "mode": "mode", "duration": "life"}
    found = {
        role: [grid.field(name, f"columns.{setting}") for name in names]
        for setting, role in named.items()
        if (names := getattr(source.columns, setting)) is not None
    }
    for role in ("entry", "life", "is_suspension", "is_failure", "count", "asset", "component", "mode"):
        free = grid.unmapped(found)
        if role == "life":
            free = [field for field in free if field.profile.is_number]
        if role == "is_failure":
            free = [
                field
                for field in free
                if field.header.score(role) == EXACT
                or field.profile.share_in(_FAILED | _SUSPENDED | vocabulary.answers()) > 0.5
            ]
        best = max(free, key=lambda field: field.header.score(role), default=None)
        is_named = best is not None and best.header.score(role) >= (40 if role == "life" else EXACT - 30)
        if role not in found:
            found[role] = [best] if best and (is_named or (role == "life" and len(free) == 1)) else []
    if not found["life"]:
        raise InputError(grid.file, "no column holds the lives.", 'Head that column "hours".')
    for field in grid.fields:
        is_spare = not any(field in used for used in found.values())
        if (
            is_spare
            and not found["is_failure"] + found["is_suspension"]
            and field.profile.share_in(_FAILED | _SUSPENDED | {"0", "1"}) == 1
        ):
            cause = f'"{field.name}" may tell failures from suspensions, but not which is which.'
            raise InputError(grid.file, cause, 'Head it "is_failure" or "censored", or remove it.')
    return found


def _failures(grid: Grid, found: Roles) -> np.ndarray:
    """1 for a failure, 0 for a suspension, NaN for neither."""
    fields = found["is_failure"] or found["is_suspension"]
    if not fields:
        return np.ones(len(grid))
    yes = 1.0 if found["is_failure"] else 0.0
    meanings = dict.fromkeys((*vocabulary.texts("yes"), "1.0"), yes) | dict.fromkeys(
        (*vocabulary.texts("no"), "0.0"), 1 - yes
    )
    if "t" not in fields[0].profile.distinct:  # Else F is false, not a failure.
        meanings |= dict.fromkeys(_FAILED, 1.0) | dict.fromkeys(_SUSPENDED, 0.0)
    if found["is_suspension"] == fields:
        meanings[""] = 1.0
    return by_distinct(fields[0].cells, plain).map(meanings).to_numpy(float)
