"""Finds the columns that say whether the machine stopped, and whether the order was cancelled."""

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.columns.time_candidates import duration_score
from wearout.transforms.ingest.kinds.codes import FLAG_KEPT
from wearout.transforms.ingest.kinds.context import MOST_KINDS, is_order_status
from wearout.transforms.ingest.kinds.meanings import (
    NO_FAULTS,
    answer_of,
    flag_role,
    is_zero,
    meaning_of,
    says_cancelled,
    says_not_stopped,
)
from wearout.transforms.ingest.layout.grid import Field, Roles, names_of
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

_STOPPED_ROLES = ("failure_flag", "stopped_flag")


def guess_stopped_column(fields: list[Field], mapping: Roles, source: Source, notes: Notes) -> list[Field]:
    """Take a flag, else a code that says "no stop", else a downtime that is mostly zero."""
    kind = mapping["kind"]
    flags = sorted(
        filter(_is_ticked_flag, fields), key=lambda field: -max(map(field.header.score, _STOPPED_ROLES))
    )
    downtimes = [field for field in mapping.get("duration", [])[:1] if _is_mostly_zero(field, kind)]
    flag = next(iter([*flags, *filter(_has_no_stop_code, fields), *downtimes]), None)
    if flag is None:
        return []
    options = [
        Option("stopped", Message("Yes, only those are failures"), {"columns.stopped": flag.name}),
        Option("all", Message("No, the others are failures too"), {"columns.stopped": []}),
    ]
    text = Message("Did the machine stop only in the rows where {column} says so?", column=quote([flag.name]))
    if source.kinds.failure and FLAG_KEPT not in source.confirmed:
        # Codes that are written as failures stay failures until the user says otherwise.
        notes.doubt("stopped", text, *options[::-1])
        return []
    notes.guess("columns.stopped", flag.name, "it says whether the machine stopped")
    marked = flag.profile.share(lambda text: answer_of(text, flag) is not False) * flag.profile.filled_share
    failures = kind[0].profile.share(lambda code: meaning_of(code) not in NO_FAULTS) if kind else 1
    is_hardly_used = marked < 0.01 * failures
    if flag in downtimes or is_hardly_used:
        notes.doubt("stopped", text, *options)
    return [flag]


def guess_status_columns(fields: list[Field], mapping: Roles, source: Source, notes: Notes) -> list[Field]:
    """Leave alone a column that the settings already filter by."""
    filtered = {name_key(name) for name in (*source.include, *source.exclude)}
    statuses = [
        field
        for field in fields
        if field.header.score("status") or is_order_status(field) or flag_role(field)
    ]
    # In a long list of reasons, "Part rejected" is why the line stood, and withdraws no order.
    codes = [
        field
        for field in mapping["kind"]
        if len(field.profile.distinct) <= MOST_KINDS or field.header.score("status")
    ]
    found = [
        field
        for field in (*codes, *statuses)
        if name_key(field.name) not in filtered and _has_cancelled(field)
    ]
    if found:
        notes.guess("columns.status", names_of(found), "it says that some orders are cancelled or deleted")
    return found


def _is_ticked_flag(field: Field) -> bool:
    """A flag that no one has ever ticked is not in use."""
    return flag_role(field) in _STOPPED_ROLES and field.profile.share_in(vocabulary.texts("yes")) > 0


def _has_no_stop_code(field: Field) -> bool:
    return len(field.profile.distinct) <= 12 and 0 < field.profile.share(says_not_stopped) < 1


def _is_mostly_zero(duration: Field, kind: list[Field]) -> bool:
    """Tell whether most of the rows that would be failures have a downtime of zero, and some have more."""
    if duration_score(duration) < EXACT:
        return False
    lengths = duration.sample.to_pylist()
    codes = kind[0].sample.to_pylist() if kind else [""] * len(lengths)
    stated = [
        text for text, code in zip(lengths, codes, strict=True) if text and meaning_of(code) not in NO_FAULTS
    ]
    return len(stated) >= 20 and len(stated) / 2 < sum(map(is_zero, stated)) <= len(stated) - 3


def _has_cancelled(field: Field) -> bool:
    if flag_role(field):
        return flag_role(field) == "cancelled_flag"
    if not field.profile.is_label or field.profile.is_prose:
        return False
    says = [says_cancelled(text) for text in field.cells.unique().to_pylist()]
    return any(says) and not all(says)
