"""One row of `items.csv`."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from wearout.transforms.site.names import tidy
from wearout.transforms.site.section import Section

ITEMS_FILE = "items.csv"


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

    @field_validator("asset", "component", "type")
    @classmethod
    def _tidy(cls, name: str) -> str:
        return tidy(name)

    @field_validator("consequence", mode="before")
    @classmethod
    def _any_case(cls, text: str) -> str:
        return text.lower().replace("environmental", "environment").replace("operational", "production")

    @model_validator(mode="after")
    def _installed_before_retired(self) -> Self:
        if self.installed and self.retired and self.retired < self.installed:
            raise ValueError("retired is before installed")
        return self
