"""The `[models]` table of `wearout.toml`: how lives and repair times are fitted."""

from typing import Literal

from pydantic import Field

from wearout.transforms.settings.section import Section

Method = Literal["mle", "rrx", "rry", "moments"]
Ranks = Literal["benard", "exact"]


class Models(Section):
    """How a distribution is fitted to each item's lives and repair times, and which one is used.

    With a `selection` or `method` other than the default, that fit is also the item's life model.
    """

    selection: Literal["aicc", "index_of_fit"] = "aicc"
    """How the family is chosen. `"aicc"` takes the lowest AICc, or a simpler family that nearly ties with it.
    `"index_of_fit"` takes the straightest probability plot that passes its fit test."""

    method: Method = "mle"
    """How the chosen family's parameters are estimated: maximum likelihood, rank regression on X or on Y, or
    moments. Maximum likelihood stands in wherever another method gives no estimate."""

    ranks: Ranks = "benard"
    """The median ranks for rank regression and the index of fit: Benard's approximation, or exact."""

    repair_allowance_hours: float = Field(default=8.0, gt=0)
    """The time that a repair is allowed. Each item gets the number of repairs expected to take longer."""
