"""Decides which rows count where exports overlap.

An order that a newer export has again counts only there. Where two exports are plainly of the same records,
the newer also wins over all the dates that it covers. Where that is unclear, the rows are kept.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.exports.matching import NONE, Export, Records, same_orders, same_stops
from wearout.transforms.ingest.notes import Doubt, Message, Option
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.settings.site import Exports

_MOST_DELETED = 0.1
_LONGEST_DELETED_RUN = 4
_SHARED_TO_ASK = 0.2


@dataclass(frozen=True)
class Unclear:
    """Two exports that have some of the same records, and disagree about others."""

    newer: str
    older: str
    rows: Ints
    """The places of the rows in doubt."""
    is_conflict: bool
    """Each has rows that the other lacks, so keeping both may count a stop twice."""

    @property
    def name(self) -> str:
        return f"{self.newer} and {self.older}"


@dataclass(frozen=True)
class Overlaps:
    kept: Ints
    """For each row, the place of the row that stands for it."""
    is_superseded: Bools
    is_deleted: Bools
    unclear: list[Unclear]


def resolve_overlaps(records: Records, readings: list[Reading], answers: Exports) -> Overlaps:
    """Each set of identical rows is judged in the newest file that has it."""
    kept = records.kept
    edges = np.cumsum([0, *(len(each.grid) for each in readings)])
    exports = _oldest_first(
        [
            Export(each.grid.file, each.source_index, records, np.arange(first, last))
            for each, first, last in zip(readings, edges, edges[1:], strict=False)
        ],
        answers,
    )
    newest = np.zeros(len(kept), np.int64)
    for rank, export in enumerate(exports):
        newest[kept[export.rows]] = rank
    successor, is_deleted = np.arange(len(kept)), np.zeros(len(kept), bool)
    unclear: list[Unclear] = []
    is_decided = np.zeros(len(kept), bool)
    for rank, older in enumerate(exports):
        sets = kept[older.rows]
        stands = newest[sets] == rank
        is_decided[older.rows[~stands]] = True
        for newer in exports[:rank:-1]:
            is_apart = older.span[1] < newer.span[0] and older.shared_orders.isdisjoint(newer.shared_orders)
            if is_apart or not (stands.any() or older.recency == newer.recency):
                continue
            found, is_gone, doubt = _compare(older, newer, answers)
            is_found, is_gone = stands & (found != NONE), stands & is_gone
            successor[sets[is_found]] = kept[found[is_found]]
            is_deleted[sets[is_gone]] = True
            stands &= ~is_found & ~is_gone
            if doubt:
                unclear.append(doubt)
            else:
                is_decided[older.rows[is_found | is_gone]] = True
    while (successor[successor] != successor).any():
        successor = successor[successor]
    # What a third export has decided is in doubt no longer.
    unclear = [replace(each, rows=each.rows[~is_decided[each.rows]]) for each in reversed(unclear)]
    unclear = [each for each in unclear if len(each.rows)]
    return Overlaps(successor[kept], successor[kept] != kept, is_deleted, unclear)


def _oldest_first(exports: list[Export], answers: Exports) -> list[Export]:
    """The sort is stable, so names decide only where nothing else does."""
    ordered = sorted(exports, key=lambda each: each.recency)
    for newer in exports:
        replaced = [at for at, each in enumerate(ordered) if _is_listed(answers.replaces, newer, each)]
        if replaced and ordered.index(newer) < replaced[-1]:
            ordered.remove(newer)
            ordered.insert(replaced[-1], newer)
    return ordered


def _is_listed(pairs: Mapping[str, Sequence[str]], one: Export, other: Export) -> bool:
    def is_named(export: Export, pattern: str) -> bool:
        return export.name == pattern or fnmatchcase(export.name, pattern)

    return any(
        is_named(one, first) and any(is_named(other, each) for each in others)
        for first, others in pairs.items()
    )


def _compare(older: Export, newer: Export, answers: Exports) -> tuple[Ints, Bools, Unclear | None]:
    """Return for each row of `older` its successor and whether it is deleted; and what is unclear."""
    orders, nothing = same_orders(older, newer), np.zeros(len(older.rows), bool)
    is_replaced = _is_listed(answers.replaces, newer, older)
    is_apart = _is_listed(answers.beside, newer, older) or _is_listed(answers.beside, older, newer)
    if older.name == newer.name or older.span[1] < newer.span[0] or (is_apart and not is_replaced):
        return orders, nothing, None
    found = np.where(orders != NONE, orders, same_stops(older, newer))
    is_missing = newer.covers(older.rows) & (found == NONE)
    if is_replaced:
        return found, is_missing, None
    is_copy = (newer.find(older.rows, "content") != NONE) & (found != NONE)
    # A log of another kind may list the same stops, with other facts about them.
    is_match = (found != NONE) if older.source == newer.source else is_copy | (orders != NONE)
    is_plain = _is_plain(older, newer, is_match, is_missing)
    if is_plain and older.recency != newer.recency:
        return found, is_missing, None
    shared = int((found != NONE).sum())
    fewer = min(shared + is_missing.sum(), older.covers(newer.rows).sum())
    if not is_plain and shared < max(2, _SHARED_TO_ASK * fewer):
        return orders, nothing, None
    is_extra = older.covers(newer.rows) & (same_orders(newer, older) == NONE)
    is_extra &= same_stops(newer, older) == NONE
    # Of two versions of an order the newer counts, so only a tie leaves that in doubt.
    is_edited = (found != NONE) & ~is_copy & (is_plain | (orders == NONE))
    rows = np.append(older.rows[is_missing | is_edited], newer.rows[is_extra & is_plain])
    is_conflict = bool(is_edited.any() or (is_missing.any() and is_extra.any()))
    doubt = Unclear(newer.name, older.name, rows, is_conflict) if len(rows) else None
    return np.where(is_copy & is_plain, found, orders), nothing, doubt


def _is_plain(older: Export, newer: Export, is_match: Bools, is_missing: Bools) -> bool:
    """Tell whether `newer` lacks no more than deletions explain, and so is no filtered or cut export."""
    records, matched, missing = older.records, int(is_match.sum()), older.rows[is_missing]
    if not len(missing):
        return matched >= 2 or bool(records.is_timed[older.rows[is_match]].any())
    if matched < 2 * len(missing) or len(missing) > max(2, _MOST_DELETED * (matched + len(missing))):
        return False
    absent = records.asset[missing][~np.isin(records.asset[missing], newer.assets)]
    in_time = is_missing[np.argsort(records.start[older.rows], kind="stable")]
    longest_run = np.bincount(np.cumsum(~in_time)[in_time]).max()
    return bool(len(absent) == len(set(absent)) and longest_run <= _LONGEST_DELETED_RUN)


def overlap_doubt(unclear: list[Unclear], rows: pd.DataFrame) -> Doubt:
    """`rows` say where each row stands and what it is, for those who must answer."""
    by_name = {each.name: each for each in unclear}

    def options_for(names: Sequence[str]) -> list[Option]:
        def setting(key: str, is_reversed: bool = False) -> dict[str, list[str]]:
            edits: dict[str, list[str]] = {}
            for pair in (by_name[name] for name in names):
                first, second = (pair.older, pair.newer) if is_reversed else (pair.newer, pair.older)
                edits.setdefault(f"exports.{key}.{first}", []).append(second)
            return edits

        first = by_name[names[0]]
        return [
            Option("keep", Message("Keep the rows of both"), site=setting("beside")),
            Option("first", Message("{file} is newer, and wins", file=first.newer), site=setting("replaces")),
            Option(
                "second",
                Message("{file} is newer, and wins", file=first.older),
                site=setting("replaces", is_reversed=True),
            ),
        ]

    text = Message(
        "{newer} and {older} have some of the same records, and differ in others. Does one replace the "
        "other? Rows in doubt: {rows}.",
        newer=unclear[0].newer,
        older=unclear[0].older,
        rows=len(unclear[0].rows),
    )
    always = Option(
        "keep_always", Message("Keep the rows of all exports, from now on"), site={"exports.beside.*": ["*"]}
    )
    shown = pd.concat(rows.take(each.rows).assign(files=each.name) for each in unclear)
    return Doubt(
        "overlap",
        text,
        [*options_for(list(by_name)), always],
        values=list(by_name),
        options_for=options_for,
        exhibit=shown if len(unclear) > 1 else shown.drop(columns="files"),
    )
