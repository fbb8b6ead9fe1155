"""The base of every table in `wearout.toml`."""

from typing import Literal, get_args

from pydantic import BaseModel, ConfigDict

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Section(BaseModel):
    """Frozen, and strict about keys, so that a misspelt setting is never ignored.

    A field's docstring is its entry in the settings reference.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)
