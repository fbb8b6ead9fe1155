"""One row of `items.csv`."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from wearout.transforms.site.names import tidy
from wearout.transforms.site.section import Section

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
    """What it is, such as `gear pump`. A whole asset can be advised for replacement once it has a type."""
    installed: date | None = None
    """Its first day in service, when it was new."""
    retired: date | None = None
    """Its last day in service."""
    consequence: Literal["safety", "environment", "hidden", "production", "none"] | None = None
    """What its failure does. The first three are never left to run to failure."""
    preventive_cost: float | None = Field(default=None, gt=0)
    """Of one planned replacement."""
    failure_cost: float | None = Field(default=None, gt=0)
    """Of one failure."""
    preventive_hours: float | None = Field(default=None, gt=0)
    """How long one planned job takes."""
    crew_size: float | None = Field(default=None, gt=0)
    """How many people it takes. The default is 1."""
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

    @field_validator("family", mode="before")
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
    def _installed_before_retired(self) -> Self:
        if self.installed and self.retired and self.retired < self.installed:
            raise ValueError("retired is before installed")
        return self
