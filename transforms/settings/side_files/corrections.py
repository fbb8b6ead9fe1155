"""One row of `corrections.csv`."""

import re
from typing import Literal, Self

from pydantic import field_validator, model_validator

from wearout.transforms.settings.section import Section

CORRECTIONS_FILE = "corrections.csv"

NAME_FIELDS = ("asset", "component", "mode")


class Correction(Section):
    action: Literal["change", "exclude", "merge"]
    """Change one field of a row, leave a row out, or make two names one."""
    target: str
    """The row's `row_id` from the ledger; for `merge`, the name to give up."""
    field: (
        Literal["asset", "component", "mode", "kind", "start", "end", "duration", "cost", "description"]
        | None
    ) = None
    """What to change; for `merge`, `asset`, `component` or `mode`."""
    value: str = ""
    """The new value, such as `2006-11-30 17:00`, `90 min` or the name to keep. Blank clears the field."""
    reason: str
    """Why. The ledger shows it."""

    @field_validator("action", "field", mode="before")
    @classmethod
    def _any_case(cls, text: str) -> str:
        return text.lower()

    @model_validator(mode="after")
    def _fits_its_action(self) -> Self:
        if self.action == "merge" and (self.field not in NAME_FIELDS or not self.value):
            raise ValueError(
                "a merge needs asset, component or mode as its field, and the name to keep as its value"
            )
        if self.action != "merge" and not re.fullmatch(r"r[0-9a-f]{16}(-\d+)?", self.target):
            raise ValueError(f'"{self.target}" is no row_id; "wearout check" and the ledger table give them')
        if self.action == "change" and not self.field:
            raise ValueError("a change needs a field")
        return self
