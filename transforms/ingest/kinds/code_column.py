"""Finds the column of codes, such as "Corrective" and "Preventive", that first decides a row's kind."""

from collections import defaultdict

from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.columns.structure import Crossing
from wearout.transforms.ingest.kinds.context import is_order_status
from wearout.transforms.ingest.kinds.meanings import flag_role, meaning_of
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Kinds

_MOST_CODES, _MOST_STATES = 60, 180
_FEWEST_ROWS, _MOST_UNREAD = 20, 8
_CLASSES = {
    "symptom": "failure",
    "equipment": "failure",
    "replacement": "planned",
    "production": "ignore",
    "idle": "delay",
    "adjustment": "delay",
}
"""Meanings that count as one when a column's variety is judged."""


def guess_code_column(fields: list[Field], written: Kinds, is_state_log: bool, notes: Notes) -> list[Field]:
    """A column that mostly has the codes which the settings list wins over any other."""
    listed = written.by_code()
    has_listed = [
        field
        for field in fields
        if listed and field.profile.share(lambda code: name_key(code) in listed) >= 0.5
    ]
    scores = {field: _score(field, is_state_log) + 200 * (field in has_listed) for field in fields}
    best = max(scores, key=lambda field: scores[field], default=None)
    if best is None or not scores[best]:
        return []
    notes.guess("columns.kind", best.name, f"its values, such as {quote(best.profile.texts)}, and its header")
    shares = _class_shares(best)
    is_vouched_for = best.header.score("kind") or flag_role(best) or is_state_log or best in has_listed
    leaves_few_failures = shares["failure"] + shares["stop"] + shares["unplanned"] < 0.05
    if not is_vouched_for and (shares["ignore"] or leaves_few_failures):
        notes.doubt(
            "kind",
            _tells_failures(best),
            Option("yes", Message("Yes"), {"columns.kind": best.name}),
            Option("no", Message("No"), {"columns.kind": []}),
        )
    return [best]


def doubt_unread_kinds(fields: list[Field], asset: list[Field], notes: Notes) -> None:
    """Ask before taking every row for a failure, where a column such as "Type" has unknown codes."""
    for field in fields:
        profile = field.profile
        if (
            field.header.score("kind") >= EXACT - 15
            and len(profile.texts) >= _FEWEST_ROWS
            and 1 < len(profile.distinct) <= _MOST_UNREAD
            and profile.share(lambda text: meaning_of(text) is None) >= 0.5
            and not (asset and Crossing(asset[-1], field).first_gives_second)
        ):
            no = Option("no", Message("No"), {"columns.kind": []})
            yes = Option("yes", Message("Yes"), {"columns.kind": field.name})
            notes.doubt("kind", _tells_failures(field), no, yes, is_always_asked=True)
            return


def _tells_failures(field: Field) -> Message:
    return Message(
        "Does {column}, with values such as {values}, say which rows are failures?",
        column=quote([field.name]),
        values=quote([text for text, _ in field.profile.counts.most_common()]),
    )


def is_terse(field: Field) -> bool:
    """Tell whether a column of remarks or causes holds nothing but a few short codes."""
    profile = field.profile
    return len(profile.distinct) <= 6 and len(profile.texts) > 30 and profile.share(len) <= 5


def _score(field: Field, is_state_log: bool) -> float:
    """Give up to 90 for values that have known and different meanings, and up to 40 for the header."""
    header, profile = field.header, field.profile
    if role := flag_role(field):
        return {"planned_flag": 70 if header.score(role) == EXACT else 30, "failure_flag": 35}.get(role, 0)
    named = header.score("kind")
    if not profile.is_label or len(profile.distinct) > (_MOST_STATES if is_state_log else _MOST_CODES):
        return 40 if named == EXACT else 0

    shares = _class_shares(field)
    shares.pop("other", None)
    classes = set(shares)
    # The name of a trade or a part says less than a word such as "breakdown".
    known = sum(shares.values()) - profile.share(lambda text: meaning_of(text) == "equipment") / 2
    by_values = 60 * known * profile.filled_share + 15 * min(max(len(classes) - 1, 0), 2)
    if classes == {"planned", "unplanned"} and known >= 0.9:
        # It leaves the rest to a reason, where a column of activities would decide alone.
        return 55 + by_values
    if named == EXACT:
        return 40 + by_values
    if not _may_tell_kinds(field, classes):
        return 0
    if named >= EXACT - 45 and known >= 0.2 and not header.score("mode"):
        return 20 + by_values

    is_status = bool(header.score("status"))
    enough = 0.3 if is_state_log and ("ignore" in classes or is_status) else 0.6
    is_codes = is_status or (profile.mean_words <= 4 and not header.score("asset"))
    return by_values if is_codes and len(classes) > 1 and known * profile.filled_share >= enough else 0


def _may_tell_kinds(field: Field, classes: set[str]) -> bool:
    """Rule out a priority, a department, a list of faults or trades, and the state of an order."""
    says_stop = bool(classes & {"failure", "stop", "unplanned", "maintenance", "planned"})
    says_failure = field.profile.share(lambda text: meaning_of(text) == "failure") > 0
    is_only_faults = classes == {"failure"} and not says_failure
    return says_stop and not (is_only_faults or field.header.has("not_kind") or is_order_status(field))


def _class_shares(field: Field) -> defaultdict[str, float]:
    shares: defaultdict[str, float] = defaultdict(float)
    for text, count in field.profile.counts.items():
        if meaning := meaning_of(text):
            shares[_CLASSES.get(meaning, meaning)] += count / len(field.profile.texts)
    return shares
