"""The base of every table in `wearout.toml`."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Frozen, and strict about keys, so that a misspelt setting is never ignored.

    A field's docstring is its entry in the settings reference.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)
