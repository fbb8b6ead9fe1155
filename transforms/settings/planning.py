"""The `[planning]` table of `wearout.toml`: how advice is weighed and scheduled."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from wearout.transforms.settings.section import Section, Weekday


class Shutdown(Section):
    """A planned stop. Jobs that fall due near it move into it, even on days that the crew has off."""

    start: date
    """Its first day."""
    end: date
    """Its last day."""
    assets: tuple[str, ...] = ()
    """The assets that stop. The default is all."""

    @model_validator(mode="after")
    def _start_before_end(self) -> Self:
        if self.end < self.start:
            raise ValueError("end is before start")
        return self


class WhatIf(Section):
    """An interval of replacement to price beside the advice. It is not scheduled."""

    name: str = Field(min_length=1)
    """What the report calls it. Several items may share one."""
    asset: str = ""
    """As in the log. A site with one asset may leave it out."""
    component: str = ""
    """As in the log."""
    interval_hours: float = Field(ge=1, le=1e7)
    """In operating time."""


class Planning(Section):
    """How advice is weighed and scheduled. See [Advice](advice.md) and [Planning](planning.md)."""

    policy: Literal["optimal", "threshold", "allocation", "fixed"] = "optimal"
    """How intervals are chosen, for items with no `policy` of their own."""
    thresholds: tuple[Annotated[float, Field(gt=0, lt=1)], ...] = Field(default=(), max_length=20)
    """Reliabilities at which to replace, such as `[0.9, 0.7]`. Each is priced, and the `threshold` policy
    takes the cheapest."""
    cost_ratio: float = Field(default=5, gt=1)
    """How many planned jobs one failure costs, for items with no costs and no job length."""
    labour_cost_per_hour: float = Field(default=0, ge=0, le=1e15)
    """For one person. It is added to the cost of each job and failure, by its length and `crew_size`."""
    production_loss_per_hour: float = Field(default=0, ge=0, le=1e15)
    """Likewise, for each hour that the asset is down."""
    botched_share: float = Field(default=0, ge=0, lt=1)
    """The share of planned replacements that cause a failure at once."""
    hidden_availability: float = Field(default=0.95, gt=0, lt=1)
    """The share of time for which an item whose failure is hidden must be fit to work."""
    horizon_weeks: int = Field(default=52, ge=1, le=520)
    """How far past the cut-off the schedule runs."""
    dates: Literal["floating", "fixed"] = "floating"
    """Whether a job's interval counts from when it was last done, or from when it was last due."""
    crew_hours_per_week: float | None = Field(default=None, gt=0, le=1e9)
    """The person-hours for planned jobs in a full week. The default is no limit."""
    trade_hours_per_week: dict[str, Annotated[float, Field(gt=0, le=1e9)]] = Field(default_factory=dict)
    """The same for each trade, such as `{ electrical = 20 }`. A job must fit both limits."""
    working_days: tuple[Weekday, ...] = Field(default=("mon", "tue", "wed", "thu", "fri"), min_length=1)
    """The crew's. It also has the `[calendar]`'s holidays off."""
    major_cost: float | None = Field(default=None, gt=0)
    """A part whose changeouts cost this much is a major component. The default is found from the log."""
    major_hours: float | None = Field(default=None, gt=0)
    """So is one whose changeouts take this long."""
    shutdowns: tuple[Shutdown, ...] = ()
    scenarios: tuple[WhatIf, ...] = ()

    @field_validator("thresholds")
    @classmethod
    def _highest_first(cls, thresholds: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(thresholds), reverse=True))

    @model_validator(mode="after")
    def _policy_has_its_input(self) -> Self:
        if self.policy == "threshold" and not self.thresholds:
            raise ValueError("the threshold policy needs a line such as thresholds = [0.9]")
        return self
