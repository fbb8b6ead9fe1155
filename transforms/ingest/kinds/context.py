"""Gives the values of a column their meanings, each in the light of the others."""

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.kinds.meanings import (
    FAULTS,
    NO_FAULTS,
    answer_of,
    flag_role,
    meaning_of,
    meaning_of_prose,
    names_a_part,
)
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.settings.names import name_key, plain
from wearout.transforms.settings.source import Kinds

OPEN_MEANINGS = (None, "stop", "unplanned", "maintenance", "equipment", "other")
"""The meanings of a code that a reason may change. None is a code that is unknown, or no code."""

MOST_KINDS = 20
"""A column with more values than this lists reasons, and not kinds of work."""


def code_meanings(codes: list[str], fields: list[Field], written: Kinds) -> dict[str, str | None]:
    """Give each code of the kind column its meaning, in the light of the others. A written kind wins."""
    if not fields:
        return dict.fromkeys(codes)
    role = flag_role(fields[0]) if len(fields) == 1 else None
    guessed: dict[str, str | None]
    if role == "planned_flag":
        guessed = {code: "planned" if answer_of(code, fields[0]) else "unplanned" for code in codes}
    elif role:
        guessed = {code: "work" if answer_of(code, fields[0]) is False else "failure" for code in codes}
    else:
        guessed = _in_context({code: meaning_of(code) for code in codes})
        if "failure" in guessed.values():
            guessed = {code: "planned" if each == "maintenance" else each for code, each in guessed.items()}
    listed = written.by_code()
    return {code: listed.get(name_key(code), guessed[code]) for code in codes}


def reason_meanings(texts: list[str], field: Field, is_state_log: bool) -> list[str | None]:
    """Give each text of a reason column its meaning; None where it says no more than "stopped"."""
    if flag_role(field):
        return ["planned" if answer_of(text, field) else None for text in texts]
    if field.profile.is_prose:
        return [meaning_of_prose(text) for text in texts]
    meanings = _in_context({text: meaning_of(text) for text in (*field.profile.counts, *texts)})
    # Outside a log of states, "OK" or "Running" tells how the job ended.
    unheard = {"stop", "unplanned", "other", *([] if is_state_log else ["ignore"])}
    # Maintenance is the owner of failures, unless it stands among faults and few other owners.
    owners = field.profile.share(lambda text: meanings[text] in NO_FAULTS)
    is_among_faults = bool({"failure", "symptom"} & set(meanings.values())) and owners < 0.1
    settled = dict.fromkeys(unheard) | {"maintenance": "planned" if is_among_faults else "failure"}
    return [settled.get(str(meanings[text]), meanings[text]) for text in texts]


def names_trades(field: Field) -> bool:
    """Tell whether the column gives failures by trade, such as "Mechanical", beside delays.

    It then says whose each loss is, and a value that is no trade is some other owner.
    """
    profile = field.profile
    trades = profile.share(lambda text: meaning_of(text) == "equipment" and not names_a_part(text))
    faults = profile.share(lambda text: meaning_of(text) in FAULTS)
    return (
        trades >= max(0.7 * faults, 0.05) and profile.share(lambda text: meaning_of(text) == "delay") >= 0.1
    )


def names_owners(field: Field) -> bool:
    """Tell whether the column has a few values that set the machine against other owners."""
    if len(field.profile.distinct) > 12 or field.profile.mean_words > 2:
        return False
    meanings = _in_context({text: meaning_of(text) for text in field.profile.counts})
    equipment = field.profile.share(lambda text: meanings[text] == "equipment" and not names_a_part(text))
    return equipment >= 0.3 and "delay" in meanings.values()


def is_mixed(field: Field, is_state_log: bool) -> bool:
    """Tell whether so many known reasons are no failures that the unknown ones may not be either."""
    counts = field.profile.counts
    meanings = dict(zip(counts, reason_meanings(list(counts), field, is_state_log), strict=True))
    known = field.profile.share(lambda text: meanings[text] is not None)
    return field.profile.share(lambda text: meanings[text] in NO_FAULTS) >= known / 4


def is_order_status(field: Field) -> bool:
    """Tell whether the column says how far each order has got, as "Waiting" does beside "Closed"."""
    statuses = vocabulary.texts("statuses")
    return field.profile.share(lambda text: plain(text) in statuses and not meaning_of(text)) >= 0.3


def _in_context(meanings: dict[str, str | None]) -> dict[str, str | None]:
    """Beside "Mechanical" or "Maintenance", "Production" and "Other" are owners of a loss."""
    present = set(meanings.values())
    if "production" in present:
        # Beside "Production", "Machine stopped" is a state, and does not blame the machine.
        states = vocabulary.header_tiers("stopped_flag")
        meanings = {
            text: "stop" if meaning == "equipment" and vocabulary.words(text) in states else meaning
            for text, meaning in meanings.items()
        }
        present = set(meanings.values())
    says_stop = bool(present & {"stop", "ignore"})
    names_owners = not says_stop and bool(present & {"equipment", "maintenance"})
    settled: dict[str | None, str] = {"production": "delay" if names_owners else "ignore"}
    if names_owners and present & {"delay", "production"}:
        settled["other"] = "delay"
    return {text: settled.get(meaning, meaning) for text, meaning in meanings.items()}
