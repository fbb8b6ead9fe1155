"""Codes in, kinds of stop out."""

from functools import lru_cache

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.layout.grid import Field, Guess
from wearout.transforms.settings.names import name_key, plain, tidy
from wearout.transforms.settings.source import KINDS, Kind, Kinds

_BY_PRIORITY: tuple[Kind, ...] = ("failure", "replacement", "idle", "planned")
_MOST_LISTED = 30


def kinds_of(codes: list[str], column: Field, given: Kinds, guesses: list[Guess]) -> list[Kind | None]:
    """The kind of each distinct code of a column; None where it is unknown."""
    listed = given.by_code()
    kinds = [listed.get(name_key(code)) or _from_flag(code, column) or guess_kind(code) for code in codes]
    for kind in (*KINDS, None):
        new = {
            name_key(code): tidy(code)
            for code, found in sorted(zip(codes, kinds, strict=True), key=lambda pair: pair[0], reverse=True)
            if found == kind and name_key(code) not in listed
        }
        if new and kind:
            guesses.append(
                Guess(f"kinds.{kind}", sorted(new.values()), "from their words", len(new) <= _MOST_LISTED)
            )
        elif new:
            evidence = "unknown, so counted as failures and flagged: list each under its kind"
            guesses.append(
                Guess("kinds.failure", sorted(new.values())[:_MOST_LISTED], evidence, is_lasting=False)
            )
    return kinds


@lru_cache(maxsize=4096)
def guess_kind(code: str) -> Kind | None:
    """The longest phrase decides, so "not planned" is no planned work."""
    text = vocabulary.words(code)
    for kind in KINDS:
        if text in vocabulary.phrases("codes", kind):
            return kind
    lengths = {
        kind: vocabulary.longest_in(text, vocabulary.phrases("kind_words", kind)) for kind in _BY_PRIORITY
    }
    best = max(lengths, key=lambda kind: lengths[kind])
    # "Planned repair" is planned, where "PM breakdown" is not.
    if (
        best == "failure"
        and lengths[best] == 1
        and text[:1] in vocabulary.header_tiers("planned_flag")
        and text[0] != "pm"
    ):
        return "planned"
    return best if lengths[best] else None


def _from_flag(code: str, column: Field) -> Kind | None:
    """Yes or no under a header such as "Preventive" or "Breakdown". An empty box is a no."""
    is_yes = plain(code) in vocabulary.texts("yes")
    if is_yes or not code or plain(code) in vocabulary.texts("no"):
        if (
            column.header.score("planned_flag") == EXACT
            and column.profile.share_in(vocabulary.answers()) > 0.5
        ):
            return "planned" if is_yes else "failure"
        if (
            column.header.score("failure_flag") == EXACT
            and column.profile.share_in(vocabulary.answers()) > 0.5
        ):
            return "failure" if is_yes else "planned"
    return None
