"""What a column's header says about it."""

import re
from functools import cache, cached_property

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.vocabulary import Phrase, header_tiers, longest_in, phrases

ROLES = ("id", "asset", "component", "duration", "kind", "mode", "cost", "description")
FLAG_ROLES = ("planned_flag", "failure_flag", "stopped_flag", "cancelled_flag")
TIME_WORDS = ("start", "end", "either", "opened", "closed", "moment", "day", "month", "year")

EXACT = 100
"""The score of a header that is one of the surest names of a role. Each tier below costs 15."""
_PARTIAL = 55
_WEAKEST = 15
_BETWEEN_LANGUAGES = re.compile(
    r"\s*\n\s*/?|\s/\s*|/\s|(?<=[^\W\d]{4})/(?=[^\W\d]{4})|(?<=[^\x00-\u024f])\s*[/(](?=[A-Za-z]{4})"
)
_CAMEL_HUMP = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[A-Za-z]{3})(?=\d)|(?<=\d)(?=[A-Za-z]{3})"
)


class Header:
    def __init__(self, text: str) -> None:
        self.text = text
        whole = vocabulary.words(_CAMEL_HUMP.sub(" ", text[:200]))
        self.words: Phrase = tuple(part for word in whole for part in _split_compound(word))
        self._scores: dict[str, int] = {}

    def has(self, *groups: str) -> bool:
        return any(longest_in(self.words, phrases("header_words", group)) for group in groups)

    @cached_property
    def unit(self) -> str | None:
        """The unit of time that it names. A single letter counts only at the end."""
        named = [word for word in self.words if len(word) > 1 or word == self.words[-1]]
        if not re.search(r"[(\[\uff08]", self.text):
            # In Japanese and Korean one word is "time" and "hours", and only in brackets is it a unit.
            named = [
                word for word in named if word.isascii() or (word,) not in phrases("header_words", "moment")
            ]
        return next(
            (vocabulary.units()[word] for word in reversed(named) if word in vocabulary.units()), None
        )

    @cached_property
    def core(self) -> Phrase:
        """Without fillers, and without words such as "name" and "number"."""
        return _without(self.words, phrases("fillers") | _tags())

    @cached_property
    def is_count(self) -> bool:
        """ "Number of readings" counts things, where "Reading number" names one."""
        return self.words[:1] in phrases("header_words", "number") and self.words[1:2] == ("of",)

    @cached_property
    def is_known(self) -> bool:
        return self.has(*TIME_WORDS, "number") or any(
            self.score(role) for role in (*ROLES, *FLAG_ROLES, "status")
        )

    def score(self, role: str) -> int:
        """How surely it names the role; 0 for not at all. Of a header in two languages, either will do."""
        if role not in self._scores:
            halves = [half for half in _BETWEEN_LANGUAGES.split(self.text[:200]) if half]
            is_bilingual = len(halves) == 2 and not any(
                Header(half).has("other", "person") for half in halves
            )
            readings = [self, *map(Header, halves)] if is_bilingual else [self]
            self._scores[role] = max(each._own_score(role) for each in readings)
        return self._scores[role]

    def _own_score(self, role: str) -> int:
        tiers = header_tiers(role)
        spellings = [self.words, _without(self.words, phrases("fillers")), self.core]
        core = self.core
        if role in ("duration", "life", "reading"):
            core = tuple(
                word for word in core if word not in vocabulary.units() and word not in ("hh", "mm", "ss")
            )
            bare = _without(core, phrases("totals"))
            if self.unit:
                spellings.append(self.core[:-1])  # The word for "time" may be that for "hours" too.
            spellings += [core, bare, _without(bare, phrases("header_words", "event"))]
            if role == "duration" and self.unit and not bare:
                return EXACT - 25
            # The word for "hour" may also be that for a time of day, as in "Hora parada".
            is_unit = role == "duration" and self.unit and not self.has("moment")
            if is_unit and bare not in tiers and _says_stopped(bare):
                return EXACT - 15
        for spelling in spellings:
            if spelling in tiers:
                return EXACT - 15 * tiers[spelling]
        names = {core[at:end] for at in range(len(core)) for end in range(at + 1, min(at + 5, len(core)) + 1)}
        scores = [
            _PARTIAL - 10 * tiers[name] + 2 * len(name) - 3 * (len(core) - len(name))
            for name in names & tiers.keys()
            if not _says_otherwise(core, name, role)
        ]
        return max((score for score in scores if score >= _WEAKEST), default=0)


def _says_otherwise(core: Phrase, name: Phrase, role: str) -> bool:
    """ "Machine type" is no machine, and "Planned cost" no cost."""
    rest = tuple(word for word in core if word not in name)
    groups = ("other", "person", "unreal") + (() if role == "duration" else ("moment",))
    return any(longest_in(rest, phrases("header_words", group)) for group in groups)


def _says_stopped(words: Phrase) -> bool:
    """Beside a unit of time, a word such as "stopped" in any language heads the downtime."""
    known = phrases("kind_words", "stop") | phrases("codes", "stop") | phrases("header_words", "lost")
    return len(words) == 1 and any((form,) in known for form in (words[0], words[0].removesuffix("s")))


def _without(text: Phrase, unwanted: frozenset[Phrase]) -> Phrase:
    return tuple(word for word in text if (word,) not in unwanted)


@cache
def _tags() -> frozenset[Phrase]:
    return phrases("header_words", "number") | phrases("header_words", "name")


@cache
def _known_words() -> frozenset[str]:
    named = [name for role in (*ROLES, *FLAG_ROLES, "status", "group") for name in header_tiers(role)]
    groups = (*TIME_WORDS, "event", "unreal", "number", "name", "other", "person", "unit")
    named += [phrase for group in groups for phrase in phrases("header_words", group)]
    return frozenset(word for phrase in named for word in phrase) | frozenset(vocabulary.units())


def _split_compound(word: str) -> Phrase:
    """STARTDATE, machineid and Maschinennummer are each two known words, and "Machines" is one."""
    known = _known_words()
    if word not in known:
        if (one := vocabulary.singular(word, known)) != word:
            return (one,)
        for at in range(2 if word.startswith(("eq", "wo")) else 3, len(word) - 1):
            left, right = word[:at], word[at:]
            if right in known and (len(right) > 2 or right in ("id", "no", "nr")):
                for stem in (left, left.removesuffix("s"), left.removesuffix("n")):
                    if stem in known:
                        return stem, right
    return (word,)
