"""One row of `actions.csv`."""

import re
from datetime import date
from typing import Self

from pydantic import field_validator, model_validator

from wearout.transforms.settings.names import tidy
from wearout.transforms.settings.section import Section

ACTIONS_FILE = "actions.csv"


class NotedAction(Section):
    insight_id: str = ""
    """The insight that it answers, as the report prints it, such as `chronic-3f9a1c`."""
    asset: str = ""
    """In place of an insight, the asset whose failures it should make rarer."""
    component: str = ""
    """And its part."""
    action: str = ""
    """What is to be done, in your words."""
    owner: str = ""
    """Who will do it."""
    due: date | None = None
    """By when."""
    done: date | None = None
    """The day on which it was done."""

    @field_validator("asset", "component", "action", "owner")
    @classmethod
    def _tidy(cls, text: str) -> str:
        return tidy(text)

    @field_validator("insight_id")
    @classmethod
    def _as_printed(cls, text: str) -> str:
        if not re.fullmatch(r"[a-z_]+-[0-9a-f]{6}", text := text.strip().lower()):
            raise ValueError(f'"{text}" is no insight\'s id, which is like chronic-3f9a1c')
        return text

    @model_validator(mode="after")
    def _is_about_something(self) -> Self:
        if not self.insight_id and not self.asset:
            raise ValueError("it needs an insight_id, or an asset")
        return self
