"""One row of `routines.csv`."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from wearout.transforms.settings.names import tidy
from wearout.transforms.settings.section import Section

ROUTINES_FILE = "routines.csv"

UNIT_HOURS = {"hours": 1, "days": 24, "weeks": 168, "months": 730, "years": 8760}

_UNIT_SPELLINGS = {
    "hr": "hours",
    "hrs": "hours",
    "wk": "weeks",
    "wks": "weeks",
    "yr": "years",
    "yrs": "years",
}
_LONGEST_HOURS = 100 * UNIT_HOURS["years"]


class StatedRoutine(Section):
    asset: str = ""
    """As in the log, or a `type` for all its assets. Blank for every asset whose log has the task."""
    component: str = ""
    """Blank for any."""
    task: str
    """What is done, in your words. With no `cycle`, also `replace`, `overhaul`, `inspect` or `changeout`, for
    an advised job."""
    cycle: float | None = Field(default=None, gt=0)
    """How often. Blank keeps the cycle that the log or the advice gives."""
    unit: Literal["days", "weeks", "months", "years", "hours"] | None = None
    """Of `cycle`. Hours are running hours, and the others calendar time."""
    last_done: date | None = None
    """Where the log does not say."""
    trade: str = ""
    """Who does it."""
    hours: float | None = Field(default=None, gt=0, le=1e6)
    """How long one job takes. The default is the median of its latest orders."""
    crew_size: float | None = Field(default=None, gt=0, le=1e6)
    """How many people it takes. The default is 1."""
    logged_as: str = ""
    """Words that its orders have in the log, where they lack some of the words of `task`."""
    dropped: bool = False
    """`yes` takes the routine out of the plan."""

    @field_validator("asset", "component", "task", "trade")
    @classmethod
    def _tidy(cls, name: str) -> str:
        return tidy(name)

    @field_validator("unit", mode="before")
    @classmethod
    def _any_spelling(cls, text: str) -> str:
        """Take any start of a unit's name, and the codes of SAP and Maximo."""
        text = text.strip().lower()
        return _UNIT_SPELLINGS.get(text) or next((unit for unit in UNIT_HOURS if unit.startswith(text)), text)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not any(char.isalnum() for char in self.logged_as or self.task):
            raise ValueError("the task has no word by which to find its orders")
        if self.cycle and not self.unit:
            raise ValueError("a cycle needs a unit: days, weeks, months, years or hours")
        if self.cycle and self.unit and self.cycle * UNIT_HOURS[self.unit] > _LONGEST_HOURS:
            raise ValueError("the cycle is over a hundred years")
        return self
