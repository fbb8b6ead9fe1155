"""One row of each worksheet that `[system]` can name."""

from typing import Annotated

from pydantic import Field, field_validator

from wearout.transforms.settings.names import tidy
from wearout.transforms.settings.section import Section

Score = Annotated[int, Field(ge=1, le=10)]

FMEA_HEADERS = {
    "equipment": "asset",
    "machine": "asset",
    "part": "component",
    "failure_mode": "mode",
    "potential_failure_mode": "mode",
    "s": "severity",
    "sev": "severity",
    "o": "occurrence",
    "occ": "occurrence",
    "probability": "occurrence",
    "d": "detection",
    "det": "detection",
    "causes": "cause",
    "effects": "effect",
    "actions": "action",
    "recommended_action": "action",
}
"""Other names that FMEA forms give to the columns."""


class FailureMode(Section):
    asset: str = ""
    """As in the log. Blank for any asset."""
    component: str = ""
    """As in the log. Blank for any component."""
    mode: str
    """How it fails, as in the log."""
    cause: str = ""
    """Why."""
    effect: str = ""
    """What follows."""
    action: str = ""
    """What is to be done about it."""
    severity: Score | None = None
    """From 1 to 10, the worst."""
    occurrence: Score | None = None
    """From 1 to 10, the most frequent."""
    detection: Score | None = None
    """From 1 to 10, the hardest to see coming."""

    @field_validator("asset", "component", "mode")
    @classmethod
    def _tidy(cls, name: str) -> str:
        return tidy(name)


class Judgement(Section):
    respondent: str = ""
    """Who judged. Blank if there is only one, or the judgements are already pooled."""
    criterion: str = ""
    """What the two are compared on. Blank to compare the criteria themselves, or if there are none."""
    first: str
    """A block, or a criterion."""
    second: str
    """Another."""
    ratio: float = Field(ge=0.01, le=100)
    """How many times the first outweighs the second, such as `3` or `1/3`."""

    @field_validator("ratio", mode="before")
    @classmethod
    def _fraction(cls, text: str) -> float:
        above, _, below = str(text).replace(",", ".").partition("/")
        try:
            return float(above) / float(below or 1)
        except (ValueError, ZeroDivisionError):
            raise ValueError(f'"{text}" is no ratio such as 3, 0.2 or 1/3') from None
