"""What a kind of advice consists of: when it applies, the rule that an auditor is told, and its wording."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.plan.policies.intervals import Intervals
from wearout.transforms.plan.policies.pricing import PlanContext

_SURE, _FAIRLY_SURE = 0.95, 0.8


@dataclass(frozen=True, eq=False)
class Proposal:
    """An action for the items to which it `applies`. An item takes the first proposal that applies to it."""

    applies: pd.Series | Bools
    action: str
    reason: str
    task: pd.Series | str | None = None
    """The job that is scheduled at `intervals`: `replace`, `overhaul` or `inspect`. With no `intervals`, it
    is not scheduled. An item whose `action` is `investigate` gets a review, from `schedule/jobs.py`."""
    intervals: Intervals | None = None
    confidence: pd.Series | str | None = None
    """The default goes by the chance of a saving if the task has a price, and else by the number of lives."""


class Translator(Protocol):
    """The report's language. Name it `t` and write each message out, so that the catalogues pick it up."""

    def __call__(self, message: str, **values: object) -> str: ...

    def count(self, one: str, many: str, n: float, **values: object) -> str: ...


class Facts(NamedTuple):
    """What the wording may say of one item. Phrases are in the report's language, or `""` if unknown."""

    action: str
    reason: str
    confidence: str
    component: str
    next_task: str
    """That of its next job in the schedule, which may be a `review`."""
    interval: str
    """The advised interval, such as "3 weeks"."""
    running_interval: str
    """The same as operating time, such as "3 weeks of running"."""
    wear_out_chance: str
    failures_last_year: int
    complete_lives: int
    pooled_lives: int
    is_pinned: bool
    mean_life: str
    """By its life model, such as "520 h"."""
    last_planned: str
    """The month of its last planned job, if such work still goes on."""
    has_costs: bool
    may_wear: bool
    """Wear-out is likelier than not, whether or not the evidence is enough to act on."""
    changeout_life: str
    """For a major component whose changeouts show wear-out, the usual time between them."""
    break_even_length: str
    """Where a planned job's length is not known, the longest at which replacement would pay."""


class Wording(NamedTuple):
    headline: str
    why: str
    """Where an input would change the answer, this names it."""
    caveat: str = ""
    sureness: str = ""


@dataclass(frozen=True)
class AdviceKind:
    rules: Mapping[str, str]
    """Each `reason` that it gives, with the rule that `wearout explain` prints for it."""
    describe: Callable[[Translator, Facts], Wording]
    propose: Callable[[PlanContext], Iterable[Proposal]] = lambda _: ()


def confidence_from(chance: pd.Series) -> pd.Series:
    """Grade the chance that the advice is right. An unknown chance has no grade."""
    grades = np.select([chance >= _SURE, chance >= _FAIRLY_SURE], ["high", "medium"], "low")
    return pd.Series(grades, chance.index, "str").where(chance.notna())
