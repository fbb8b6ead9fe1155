"""One row of `items.csv`."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from wearout.transforms.settings.names import tidy
from wearout.transforms.settings.section import Section

ITEMS_FILE = "items.csv"

PINNED_NUMBERS = ("shape", "scale", "mu", "sigma")

_PARAMETERS = {
    None: (),
    "weibull": ("shape", "scale"),
    "lognormal": ("mu", "sigma"),
    "normal": ("mu", "sigma"),
    "exponential": ("scale",),
    "gamma": ("shape", "scale"),
}


class Item(Section):
    asset: str
    """As in the log."""
    component: str = ""
    """Blank for the asset as a whole."""
    type: str = ""
    """What it is, such as `gear pump`. Items of one type share evidence of wear-out, and a whole asset can be
    advised for replacement once it has one."""
    installed: date | None = None
    """Its first day in service, when it was new."""
    retired: date | None = None
    """Its last day in service."""
    consequence: Literal["safety", "environment", "hidden", "production", "none"] | None = None
    """What its failure does. The first three are never left to run to failure."""
    preventive_cost: float | None = Field(default=None, gt=0)
    """Of one planned replacement or overhaul, besides the site's costs per hour."""
    failure_cost: float | None = Field(default=None, gt=0)
    """Of one failure, likewise."""
    preventive_hours: float | None = Field(default=None, gt=0)
    """How long one planned job takes."""
    crew_size: float | None = Field(default=None, gt=0)
    """How many people it takes. The default is 1."""
    inspection_hours: float | None = Field(default=None, gt=0)
    """How long one inspection takes. With it, an item that is not replaced is inspected."""
    current_interval_hours: float | None = Field(default=None, ge=1, le=1e7)
    """How often the plant does its planned job now. For `statutory`, in calendar time."""
    current_task: Literal["replace", "overhaul", "inspect"] | None = None
    """What that job is. The default is `replace`."""
    last_done: date | None = None
    """When that job was last done, where the log does not say."""
    policy: Literal["optimal", "threshold", "allocation", "fixed", "statutory", "group"] | None = None
    """How its interval is chosen. The default is the site's."""
    family: Literal["weibull", "lognormal", "normal", "exponential", "gamma"] | None = None
    """Pins its life model, which diagrams and advice then use whatever the log says."""
    shape: float | None = Field(default=None, ge=0.1, le=100)
    """For `weibull` and `gamma`."""
    scale: float | None = Field(default=None, ge=0.001, le=1e12)
    """In hours, for `weibull`, `gamma` and `exponential`."""
    mu: float | None = Field(default=None, le=1e12)
    """For `normal`, the mean in hours. For `lognormal`, the mean of ln(hours)."""
    sigma: float | None = Field(default=None, gt=0, le=1e12)
    """The standard deviation, on the same scale as `mu`."""

    @field_validator("asset", "component", "type")
    @classmethod
    def _tidy(cls, name: str) -> str:
        return tidy(name)

    @field_validator("consequence", mode="before")
    @classmethod
    def _any_case(cls, text: str) -> str:
        return text.lower().replace("environmental", "environment").replace("operational", "production")

    @field_validator("family", "current_task", "policy", mode="before")
    @classmethod
    def _lower_case(cls, text: str) -> str:
        return text.lower()

    @model_validator(mode="after")
    def _whole_model(self) -> Self:
        given = tuple(name for name in PINNED_NUMBERS if getattr(self, name) is not None)
        if given != (wanted := _PARAMETERS[self.family]):
            if not self.family:
                raise ValueError(f"{given[0]} needs a family, such as weibull")
            raise ValueError(f"the family {self.family} takes {' and '.join(wanted)}, and nothing else")
        mu, sigma = self.mu or 0, self.sigma or 0
        if self.family == "lognormal" and not (-7 <= mu <= 28 and sigma <= 5):
            raise ValueError("a lognormal's mu and sigma are of ln(hours): mu from -7 to 28, sigma up to 5")
        if self.family == "normal" and mu <= 0:
            raise ValueError("a normal's mu is its mean life, which is above 0")
        return self

    @model_validator(mode="after")
    def _policy_has_its_input(self) -> Self:
        if self.policy in ("fixed", "statutory") and self.current_interval_hours is None:
            raise ValueError(f"the policy {self.policy} needs a current_interval_hours")
        if self.policy == "group" and not self.type:
            raise ValueError("the policy group needs a type, which says what is replaced together")
        return self

    @model_validator(mode="after")
    def _installed_before_retired(self) -> Self:
        if self.installed and self.retired and self.retired < self.installed:
            raise ValueError("retired is before installed")
        return self
