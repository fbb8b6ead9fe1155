"""What a kind of insight consists of: how it is found, the rule that an auditor is told, and its wording."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.plan.advice.kind import Translator
from wearout.transforms.settings.names import name_key


@dataclass(frozen=True, eq=False)
class Insight:
    kind: str
    at_stake: float
    """In a year, in `unit`."""
    unit: str
    figures: dict[str, Any]
    """What its sentence says. The values must suit JSON."""
    asset: str = ""
    component: str = ""
    dimension: str = ""
    subject: str = ""
    weight: float = 0
    """How much it matters: what could soon be saved, as a share of the site's yearly loss."""
    chance: float = np.nan
    """Of finding as much anywhere on the site by luck."""
    rows: Ints = field(default_factory=lambda: np.empty(0, int))
    """Its events, as places in the table `events`."""
    identity: tuple[str, ...] = ()
    """What makes it the same insight next month, if not its names."""

    @property
    def id(self) -> str:
        names = self.identity or (self.asset, self.component, self.dimension, self.subject)
        digest = hashlib.sha256("\n".join(map(name_key, names)).encode()).hexdigest()
        return f"{self.kind}-{digest[:6]}"


class Words(Translator, Protocol):
    """The report's language and names. Call it `t`, and write each message out, for the catalogues."""

    span: str
    """The last twelve months, or as many as the log has."""
    this_month: str

    def number(self, value: float, decimals: int = 0) -> str: ...

    def percent(self, share: float) -> str: ...

    def amount(self, value: float, unit: str) -> str: ...

    def times(self, ratio: float) -> str: ...

    def years(self, hours: float) -> str: ...

    def listing(self, names: list[str]) -> str: ...

    def asset(self, asset: str) -> str: ...

    def topic(self, insight: Insight) -> str:
        """Name its part, fault or task, or give `""` if it has none."""

    def place(self, insight: Insight) -> str:
        """Name its asset and topic, or the whole site."""

    def position(self, position: str) -> str: ...

    def task(self, task: str) -> str: ...

    def date(self, day: str, pattern: str = "d MMM y") -> str:
        """Format a day or a month that is written as in ISO 8601."""


class Wording(NamedTuple):
    title: str
    finding: str
    """With its figures and their baseline."""
    next_step: str
    owner: str
    """The role."""


def label(t: Words, component: str = "", subject: str = "", dimension: str = "") -> str:
    """Name a part or a fault that is not the insight's own. Only a bare number needs its dimension."""
    return t.topic(Insight("", 0, "", {}, "", component, dimension if subject.isdigit() else "", subject))


def most_often(t: Words, figures: dict[str, Any]) -> str:
    """Word the figure `commonest`, from `Facets.commonest`, or give "" if it names nothing."""
    named = [
        f"{label(t, *names)} ({t.amount(orders, 'count')})" for *names, orders in figures.get("commonest", ())
    ]
    return t("Look first at {topics}.", topics=t.listing(named)) if named else ""


def _unplanned_events(evidence: Evidence, insight: Insight) -> Bools:
    names = (insight.asset, insight.component, insight.dimension, insight.subject)
    return evidence.select(*names) & evidence.is_unplanned


@dataclass(frozen=True)
class InsightKind:
    name: str
    rule: str
    """What `wearout explain` prints."""
    find: Callable[[Evidence], list[Insight] | None]
    """Gives None where the log is too thin to tell."""
    describe: Callable[[Words, Insight], Wording]
    question: Callable[[Words], str]
    """What it looks for, to complete "The log is too thin to tell ..."."""
    scope: Callable[[Evidence, Insight], Bools] = _unplanned_events
    """The events that a fix should make rarer."""
