"""Finds the columns of reasons, which say whose loss a stop is where its code does not."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.kinds.context import (
    OPEN_MEANINGS,
    code_meanings,
    is_order_status,
    names_owners,
    reason_meanings,
)
from wearout.transforms.ingest.kinds.meanings import FAULTS, NO_FAULTS, flag_role
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, names_of
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.settings.source import Source

_MOST_REASONS = 2


class _Telling(NamedTuple):
    fields: list[Field]
    merit: float
    """0 where the columns would change little."""
    is_told: Bools
    """The rows of the sample to which they give a kind."""


def guess_reason_columns(
    grid: Grid, fields: list[Field], mapping: Roles, source: Source, is_state_log: bool, notes: Notes
) -> list[Field]:
    """Take in turn the column that tells most of the rows that are still open."""
    kind = mapping["kind"]
    codes = pd.Series(grid.sample.joined([grid.sample.field(field.name, "") for field in kind]), dtype="str")
    meanings = code_meanings(codes.unique().tolist(), kind, source.kinds)
    is_open = codes.map(lambda code: meanings[code] in OPEN_MEANINGS).to_numpy(bool)

    # Where the mode has several columns each row fills one, so they go together.
    modes = [field for field in mapping.get("mode", []) if field not in kind and field.profile.is_label]
    candidates = [[field] for field in fields if field not in modes and _could_be_reason(field)]
    if modes:
        candidates.append(modes)
    chosen: list[Field] = []
    for _ in range(_MOST_REASONS):
        tellings = [_telling(group, group is modes, is_open, is_state_log) for group in candidates]
        best = max(tellings, key=lambda telling: telling.merit, default=None)
        if best is None or not best.merit:
            break
        chosen += best.fields
        is_open = is_open & ~best.is_told
        # A second column must be a flag, or tell of the rows that the first leaves blank.
        leaves_rows = chosen[0].profile.filled_share < 0.8 or flag_role(chosen[0])
        candidates = [
            group for group in candidates if group is not best.fields and (leaves_rows or flag_role(group[0]))
        ]
    if chosen:
        values = [text for field in chosen for text in _no_faults(field, is_state_log)]
        notes.guess("columns.reason", names_of(chosen), f"values such as {quote(values)} are no failures")
    if prose := [field for field in chosen if field.profile.is_prose]:
        _doubt(prose[0], chosen, is_state_log, notes)
    return chosen


def guess_owner_column(fields: list[Field], mapping: Roles, source: Source, notes: Notes) -> list[Field]:
    """Find a column that gives some of the rows that are coded as failures to other owners."""
    owner = next((field for field in fields if _could_be_reason(field) and names_owners(field)), None)
    if owner is None or not mapping["kind"] or source.kinds.failure:
        return []
    notes.guess("columns.reason", owner.name, "it says whose loss each stop is")
    _doubt(owner, [owner], is_state_log=False, notes=notes)
    return [owner]


def _could_be_reason(field: Field) -> bool:
    if role := flag_role(field):
        return role == "planned_flag"
    is_other = field.header.has("not_kind") or field.header.score("asset") >= EXACT - 45
    return field.profile.is_label and not is_other and not is_order_status(field)


def _telling(group: list[Field], is_mode: bool, is_open: Bools, is_state_log: bool) -> _Telling:
    """A header for causes needs one row that is no fault. Any other column, and free text, must show more."""
    is_fault, is_no_fault = np.zeros(len(is_open), bool), np.zeros(len(is_open), bool)
    for field in group:
        encoded = field.sample.dictionary_encode()
        meanings = reason_meanings(encoded.dictionary.to_pylist(), field, is_state_log)
        at = encoded.indices.to_numpy()
        is_fault |= np.array([meaning in FAULTS for meaning in meanings])[at] & is_open
        is_no_fault |= np.array([meaning in NO_FAULTS for meaning in meanings])[at] & is_open
    is_told, count = is_fault | is_no_fault, max(int(is_open.sum()), 1)
    known, changed = float(is_told.sum() / count), float(is_no_fault.sum() / count)
    header = group[0].header
    if group[0].profile.is_prose:
        merit = known / 2 if changed >= 0.1 else 0
    elif is_mode or header.score("mode") or header.score("kind") or flag_role(group[0]):
        merit = known + 0.2 + header.score("mode") / 1000 if changed else 0
    else:
        merit = known if known >= 0.4 and changed >= 0.05 else 0
    return _Telling(group, merit, is_told)


def _no_faults(field: Field, is_state_log: bool) -> list[str]:
    """List the column's values that are no failures, the commonest first."""
    texts = [text for text, _ in field.profile.counts.most_common()]
    meanings = reason_meanings(texts, field, is_state_log)
    return [text for text, meaning in zip(texts, meanings, strict=True) if meaning in NO_FAULTS]


def _doubt(doubted: Field, chosen: list[Field], is_state_log: bool, notes: Notes) -> None:
    text = Message(
        "Are the rows whose {column} says such things as {values} no failures?",
        column=quote([doubted.name]),
        values=quote(_no_faults(doubted, is_state_log), 2),
    )
    others = [field.name for field in chosen if field is not doubted]
    notes.doubt(
        "reason",
        text,
        Option("by_text", Message("They are no failures"), {"columns.reason": names_of(chosen)}),
        Option("failures", Message("They are failures"), {"columns.reason": others}),
    )
