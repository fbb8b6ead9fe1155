"""The codes that text columns may hold, where more than one step uses them."""

from enum import StrEnum, auto


class Kind(StrEnum):
    """What an event is."""

    FAILURE = auto()
    REPLACEMENT = auto()
    PLANNED = auto()
    IDLE = auto()
    DELAY = auto()
    WORK = auto()


class WorkAction(StrEnum):
    """What a description says was done."""

    REPLACE = auto()
    REPAIR = auto()
    INSPECT = auto()
    SERVICE = auto()
    ADJUST = auto()


class Span(StrEnum):
    """The stretch of time that a figure covers. Each ends at the cut-off."""

    MONTH = auto()
    YEAR = auto()
    ALL = auto()


class Level(StrEnum):
    """How finely losses are broken down."""

    ASSET = auto()
    COMPONENT = auto()
    MODE = auto()


class RankedBy(StrEnum):
    """What a loss is measured in."""

    HOURS = auto()
    COUNT = auto()
    COST = auto()


class SisterBasis(StrEnum):
    """What tells that assets are sisters."""

    TYPE = auto()
    MODEL = auto()
    GUESS = auto()


PLANNED_KINDS = (Kind.PLANNED, Kind.REPLACEMENT)
"""The kinds whose hours are planned downtime."""

STOP_KINDS = (Kind.FAILURE, *PLANNED_KINDS, Kind.IDLE)
"""The kinds that own their hours. A delay has only the hours that none of these has, and work has none."""

RENEWING_KINDS = (Kind.FAILURE, Kind.REPLACEMENT)
"""The kinds that end an item's life."""
