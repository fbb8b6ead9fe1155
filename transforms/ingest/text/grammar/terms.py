"""What a word or phrase of a description can mean."""

from dataclasses import dataclass, field
from enum import IntEnum, IntFlag, auto


class Role(IntFlag):
    """A term may have several: "no" negates, and also brings in a number."""

    START = auto()
    """Stands before each row."""
    FILLER = auto()
    """Is read as if it were not there."""
    NOUN = auto()
    """A word that is not listed, and may name a part."""
    OTHER = auto()
    BREAK = auto()
    CONJUNCTION = auto()
    JOINS = auto()
    """May stand between two parts that share a head, as in "boom and arm pins" or "boom to arm pin"."""
    LINK = auto()
    """What follows is a place or a cause, such as "on the engine"."""
    NEGATION = auto()
    """Cancels the action or symptom after it. Before any other word, it says that something does not work."""
    EXCLUSION = auto()
    """Only cancels."""
    DENIAL = auto()
    """Cancels the action or symptom before it."""
    NUMBER = auto()
    NUMBER_WORD = auto()
    MEASURE = auto()
    PART = auto()
    QUALIFIER = auto()
    WEAK_QUALIFIER = auto()
    SYMPTOM = auto()
    ACTION = auto()
    POSITION = auto()
    TAKES_QUALIFIER = auto()
    BORROWED = auto()
    RENEWS = auto()


ENDS_CLAUSE = Role.START | Role.BREAK | Role.CONJUNCTION | Role.DENIAL
ENDS_PHRASE = ENDS_CLAUSE | Role.LINK | Role.NEGATION | Role.EXCLUSION | Role.SYMPTOM | Role.ACTION

GRAMMAR_ROLES = {
    "fillers": Role.FILLER,
    "nouns": Role.NOUN,
    "others": Role.OTHER,
    "breaks": Role.BREAK,
    "conjunctions": Role.CONJUNCTION | Role.JOINS,
    "joins": Role.JOINS,
    "links": Role.LINK,
    "negations": Role.NEGATION,
    "exclusions": Role.EXCLUSION,
    "denials": Role.DENIAL,
    "numbers": Role.NUMBER_WORD,
    "measures": Role.MEASURE,
}


class Size(IntEnum):
    """The groups under `[parts]`. A job on a smaller part names larger ones only to say where it is."""

    SMALL = 0
    UNITS = 1
    SECTIONS = 2
    SYSTEMS = 3
    FLUIDS = 4


SLOTS = ("side", "end", "level")
"""The groups under `[positions]`."""


@dataclass
class Term:
    text: str
    """As the vocabulary or the settings have it."""
    roles: int = 0
    part: str = ""
    size: Size = Size.SMALL
    qualifier: str = ""
    symptom: str = ""
    is_vague: bool = False
    action: str = ""
    positions: dict[str, str] = field(default_factory=dict)
    """By slot."""
    number: int = 0
