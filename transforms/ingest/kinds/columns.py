"""Finds the columns that tell which rows are failures, by their values more than by their headers."""

from wearout.transforms.ingest.kinds.code_column import doubt_unread_kinds, guess_code_column, is_terse
from wearout.transforms.ingest.kinds.flag_columns import guess_status_columns, guess_stopped_column
from wearout.transforms.ingest.kinds.reason_columns import guess_owner_column, guess_reason_columns
from wearout.transforms.ingest.layout.grid import Grid, Roles
from wearout.transforms.ingest.notes import Notes
from wearout.transforms.settings.source import Source

_SHARED_ROLES = ("mode", "description", "reason", "groups")
"""A column with one of these roles may tell kinds too."""


def guess_kind_columns(grid: Grid, mapping: Roles, source: Source, is_state_log: bool, notes: Notes) -> Roles:
    """Return `mapping` with those of `kind`, `stopped`, `reason` and `status` that it lacks."""
    mapping = dict(mapping)
    free = grid.unmapped({role: fields for role, fields in mapping.items() if role not in _SHARED_ROLES})
    free = [field for field in free if field.profile.texts and not field.header.has("person")]
    if "kind" not in mapping:
        unused = grid.unmapped(mapping)
        candidates = [field for field in free if field in unused or is_terse(field)]
        mapping["kind"] = guess_code_column(candidates, source.kinds, is_state_log, notes)
    free = [field for field in free if field not in mapping["kind"]]
    is_all_failures = source.columns.kind == ()
    if "stopped" not in mapping and not is_all_failures:
        mapping["stopped"] = guess_stopped_column(free, mapping, source, notes)
    if "reason" not in mapping and not is_all_failures:
        reasons = guess_reason_columns(grid, free, mapping, source, is_state_log, notes)
        mapping["reason"] = reasons or guess_owner_column(free, mapping, source, notes)
    if source.columns.kind is None and not (mapping["kind"] or mapping["reason"] or mapping["stopped"]):
        doubt_unread_kinds(grid.unmapped(mapping), mapping["asset"], notes)
    if "status" not in mapping:
        mapping["status"] = guess_status_columns(free, mapping, source, notes)
    return mapping
