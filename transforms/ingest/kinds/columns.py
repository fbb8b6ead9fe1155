"""Finds the columns that tell which rows are failures, by their values more than by their headers."""

from collections import Counter

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.columns.time_candidates import duration_score
from wearout.transforms.ingest.kinds.context import (
    OPEN_MEANINGS,
    code_meanings,
    names_owners,
    reason_meanings,
)
from wearout.transforms.ingest.kinds.meanings import (
    FAULTS,
    NO_FAULTS,
    answer_of,
    flag_role,
    is_zero,
    meaning_of,
    says_cancelled,
    says_not_stopped,
)
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, names_of
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.settings.names import name_key, plain
from wearout.transforms.settings.source import Source

_MOST_CODES = 60
_MOST_REASONS = 2
_CLASSES = {
    "symptom": "failure",
    "equipment": "failure",
    "replacement": "planned",
    "production": "ignore",
    "idle": "delay",
    "adjustment": "delay",
}


def guess_kind_columns(grid: Grid, mapping: Roles, source: Source, is_state_log: bool, notes: Notes) -> Roles:
    """Find those of `kind`, `stopped`, `reason` and `status` that are not in `mapping`."""
    texts = ("mode", "description", "reason", "groups")
    free = grid.unmapped({role: fields for role, fields in mapping.items() if role not in texts})
    free = [field for field in free if field.profile.texts and not field.header.has("person")]
    found: Roles = {}
    if "kind" not in mapping:
        found["kind"] = _kind_column(
            [field for field in free if field in grid.unmapped(mapping) or _is_terse(field)],
            is_state_log,
            notes,
        )
    kind = (mapping | found)["kind"]
    free = [field for field in free if field not in kind]
    has_no_kinds = source.columns.kind == ()
    if "stopped" not in mapping and not has_no_kinds:
        found["stopped"] = _stopped_column(free, kind, mapping.get("duration", []), source, notes)
    if "reason" not in mapping and not has_no_kinds:
        causes = [field for field in mapping.get("mode", []) if field not in kind and field.profile.is_label]
        found["reason"] = _reason_columns(
            grid, free, kind, causes, source, is_state_log, notes
        ) or _owner_column(free, kind, source, notes)
    if "status" not in mapping:
        filtered = {name_key(name) for name in (*source.include, *source.exclude)}
        found["status"] = [
            field
            for field in (*kind, *free)
            if name_key(field.name) not in filtered and _has_cancelled(field, field in kind)
        ]
        if found["status"]:
            notes.guess(
                "columns.status",
                names_of(found["status"]),
                "it says that some orders are cancelled or deleted",
            )
    return found


def _is_terse(field: Field) -> bool:
    """Tell whether a column of remarks or causes holds nothing but a few short codes."""
    return len(field.profile.distinct) <= 6 < len(field.profile.texts) / 5 and field.profile.share(len) <= 5


def _kind_column(fields: list[Field], is_state_log: bool, notes: Notes) -> list[Field]:
    scores = {field: _kind_score(field, is_state_log) for field in fields}
    best = max(scores, key=lambda field: scores[field], default=None)
    if best is None or not scores[best]:
        return []
    notes.guess("columns.kind", best.name, f"its values, such as {quote(best.profile.texts)}, and its header")
    shares = _class_shares(best)
    is_vouched_for = best.header.score("kind") or flag_role(best) or is_state_log
    if not is_vouched_for and (
        shares["ignore"] or shares["failure"] + shares["stop"] + shares["unplanned"] < 0.05
    ):
        text = Message(
            "Does {column}, with values such as {values}, say which rows are failures?",
            column=quote([best.name]),
            values=quote([text for text, _ in best.profile.counts.most_common()]),
        )
        notes.doubt(
            "kind",
            text,
            Option("yes", Message("Yes"), {"columns.kind": best.name}),
            Option("no", Message("No"), {"columns.kind": []}),
        )
    return [best]


def _kind_score(field: Field, is_state_log: bool) -> float:
    """The header counts for less than values that have known and different meanings."""
    header, profile = field.header, field.profile
    if role := flag_role(field):
        is_exact = header.score(role) == EXACT
        return {"planned_flag": 70 if is_exact else 30, "failure_flag": 35}.get(role, 0)
    named = header.score("kind")
    if not profile.is_label or len(profile.distinct) > _MOST_CODES * (1 + 2 * is_state_log):
        return 40 * (named == EXACT)
    shares = _class_shares(field)
    known = (
        sum(shares.values())
        - shares["other"]
        - profile.share(lambda text: meaning_of(text) == "equipment") / 2
    )
    classes = {each for each in shares if each != "other" and shares[each]}
    by_values = 60 * known * profile.filled_share + 15 * min(max(len(classes) - 1, 0), 2)
    if classes == {"planned", "unplanned"} and known >= 0.9:
        return (
            55 + by_values
        )  # It leaves the rest to a reason, where a column of activities would decide alone.
    if named == EXACT:
        return 40 + by_values
    says_stop = bool(classes & {"failure", "stop", "unplanned", "maintenance", "planned"})
    is_only_owner = classes == {"failure"} and not profile.share(lambda text: meaning_of(text) == "failure")
    if header.has("not_kind") or not says_stop or is_only_owner or _is_order_status(field):
        return 0
    if named >= EXACT - 45 and known >= 0.2 and not header.score("mode"):
        return 20 + by_values
    enough = 0.3 if is_state_log and ("ignore" in classes or header.score("status")) else 0.6
    is_codes = profile.mean_words <= 4 or header.score("status")
    return (
        by_values
        if known * profile.filled_share >= enough
        and len(classes) > 1
        and is_codes
        and (header.score("status") or not header.score("asset"))
        else 0
    )


def _class_shares(field: Field) -> Counter[str]:
    shares: Counter[str] = Counter()
    for text, count in field.profile.counts.items():
        if meaning := meaning_of(text):
            shares[_CLASSES.get(meaning, meaning)] += count / len(field.profile.texts)  # type: ignore[assignment]
    return shares


def _is_order_status(field: Field) -> bool:
    """ "Waiting" and "In repair" beside "Closed" tell how far the order has got."""
    statuses = vocabulary.texts("statuses")
    return field.profile.share(lambda text: plain(text) in statuses and not meaning_of(text)) >= 0.3


def _stopped_column(
    fields: list[Field], kind: list[Field], duration: list[Field], source: Source, notes: Notes
) -> list[Field]:
    flag = _stopped_flag(fields) or next(
        (field for field in duration[:1] if _is_mostly_zero(field, kind)), None
    )
    if flag is None:
        return []
    options = [
        Option("stopped", Message("Yes, only those are failures"), {"columns.stopped": flag.name}),
        Option("all", Message("No, the others are failures too"), {"columns.stopped": []}),
    ]
    text = Message("Did the machine stop only in the rows where {column} says so?", column=quote([flag.name]))
    if source.kinds.failure:
        # Codes that are written as failures stay failures until the user says otherwise.
        notes.doubt("stopped", text, *options[::-1])
        return []
    notes.guess("columns.stopped", flag.name, "it says whether the machine stopped")
    marked = flag.profile.share(lambda text: answer_of(text, flag) is not False) * flag.profile.filled_share
    failures = kind[0].profile.share(lambda code: meaning_of(code) not in NO_FAULTS) if kind else 1
    if flag in duration or marked < 0.01 * failures:
        notes.doubt("stopped", text, *options)
    return [flag]


def _stopped_flag(fields: list[Field]) -> Field | None:
    """Find a yes or no under a header such as "Breakdown", or else a code that says "no stop"."""
    roles = ("failure_flag", "stopped_flag")
    flags = [
        field
        for field in fields
        if flag_role(field) in roles and field.profile.share_in(vocabulary.texts("yes"))
    ]
    coded = (
        field
        for field in fields
        if len(field.profile.distinct) <= 12 and 0 < field.profile.share(says_not_stopped) < 1
    )
    return max(flags, key=lambda field: max(map(field.header.score, roles)), default=None) or next(
        coded, None
    )


def _is_mostly_zero(duration: Field, kind: list[Field]) -> bool:
    """Tell whether most of the rows that would be failures have a downtime of zero, and some have more."""
    lengths = duration.sample.to_pylist()
    codes = kind[0].sample.to_pylist() if kind else [""] * len(lengths)
    zeros = [
        is_zero(text)
        for text, code in zip(lengths, codes, strict=True)
        if text and meaning_of(code) not in NO_FAULTS
    ]
    return (
        duration_score(duration) >= EXACT
        and len(zeros) >= 20
        and len(zeros) / 2 < sum(zeros) <= len(zeros) - 3
    )


def _reason_columns(
    grid: Grid,
    fields: list[Field],
    kind: list[Field],
    causes: list[Field],
    source: Source,
    is_state_log: bool,
    notes: Notes,
) -> list[Field]:
    """Take in turn the column that tells most of the rows that are still open.

    `causes` are the columns of the mode. Where they are several, each row fills one, so they go together.
    """
    sample = grid.sample
    codes = pd.Series(sample.joined([sample.field(field.name, "") for field in kind]), dtype="str")
    meanings = code_meanings(codes.unique().tolist(), kind, source.kinds)
    is_open = codes.map(lambda code: meanings[code] in OPEN_MEANINGS).to_numpy(bool)
    candidates = [[field] for field in fields if field not in causes and _could_be_reason(field)] + [
        causes
    ] * bool(causes)
    chosen: list[Field] = []
    for _ in range(_MOST_REASONS):
        told = [_told(group, group is causes, is_open, is_state_log) for group in candidates]
        if not told or not max(merit for merit, _ in told):
            break
        at = int(np.argmax([merit for merit, _ in told]))
        chosen += candidates.pop(at)
        is_open = is_open & ~told[at][1]
        # A second column must be a flag, or tell of rows that are blank in the first.
        candidates = [
            group
            for group in candidates
            if flag_role(group[0]) or chosen[0].profile.filled_share < 0.8 or flag_role(chosen[0])
        ]
    if chosen:
        values = [text for field in chosen for text in _no_faults(field, is_state_log)]
        evidence = f"values such as {quote(values)} are no failures"
        notes.guess("columns.reason", names_of(chosen), evidence)
    if prose := [field for field in chosen if field.profile.is_prose]:
        _doubt_reason(prose[0], chosen, is_state_log, notes)
    return chosen


def _owner_column(fields: list[Field], kind: list[Field], source: Source, notes: Notes) -> list[Field]:
    """Find a column that gives some of the rows that are coded as failures to other owners."""
    owner = next((field for field in fields if _could_be_reason(field) and names_owners(field)), None)
    if owner is None or not kind or source.kinds.failure:
        return []
    notes.guess("columns.reason", owner.name, "it says whose loss each stop is")
    _doubt_reason(owner, [owner], False, notes)
    return [owner]


def _doubt_reason(doubted: Field, chosen: list[Field], is_state_log: bool, notes: Notes) -> None:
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


def _could_be_reason(field: Field) -> bool:
    header = field.header
    if role := flag_role(field):
        return role == "planned_flag"
    is_other = header.has("not_kind") or header.score("asset") >= EXACT - 45 or _is_order_status(field)
    return field.profile.is_label and not is_other


def _told(group: list[Field], is_mode: bool, is_open: Bools, is_state_log: bool) -> tuple[float, Bools]:
    """Return how well the columns tell the open rows (0 if they change little), and which they tell."""
    is_fault, is_no_fault = np.zeros(len(is_open), bool), np.zeros(len(is_open), bool)
    for field in group:
        encoded = field.sample.dictionary_encode()
        meanings = reason_meanings(encoded.dictionary.to_pylist(), field, is_state_log)
        at = encoded.indices.to_numpy()
        is_fault |= np.array([meaning in FAULTS for meaning in meanings])[at] & is_open
        is_no_fault |= np.array([meaning in NO_FAULTS for meaning in meanings])[at] & is_open
    header, count = group[0].header, max(int(is_open.sum()), 1)
    known, changed = (is_fault | is_no_fault).sum() / count, is_no_fault.sum() / count
    is_cause = header.score("mode") or header.score("kind") or is_mode or flag_role(group[0])
    if group[0].profile.is_prose:
        merit = 0.5 * known * (changed >= 0.1)
    elif is_cause:
        merit = (known + 0.2 + header.score("mode") / 1000) * (changed > 0)
    else:
        merit = known * (known >= 0.4 and changed >= 0.05)
    return float(merit), is_fault | is_no_fault


def _no_faults(field: Field, is_state_log: bool) -> list[str]:
    texts = [text for text, _ in field.profile.counts.most_common()]
    return [
        text
        for text, meaning in zip(texts, reason_meanings(texts, field, is_state_log), strict=True)
        if meaning in NO_FAULTS
    ]


def _has_cancelled(field: Field, is_kind: bool) -> bool:
    if flag_role(field):
        return flag_role(field) == "cancelled_flag"
    profile = field.profile
    is_status = field.header.score("status") or _is_order_status(field) or is_kind
    if not is_status or not profile.is_label or profile.is_prose:
        return False
    values = field.cells.unique().to_pylist()
    return any(map(says_cancelled, values)) and not all(map(says_cancelled, values))
