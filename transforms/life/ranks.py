"""Probability plots: where each failure is drawn, and the straight line through the points."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.samples import Samples
from wearout.transforms.life.segments import Segments
from wearout.transforms.settings.models import Ranks

Ties = Literal["each", "highest"]
Direction = Literal["rrx", "rry"]


@dataclass(frozen=True, eq=False)
class Plot(Segments):
    """Each sample's failures, youngest first."""

    hours: Floats
    ranks: Floats
    probabilities: Floats
    """The median rank: the estimated share failed by that age."""

    def slope(self, x: Floats, y: Floats, direction: Direction) -> Floats:
        """Fit b in x = b y. `rrx` minimises the errors in x, and `rry` those in y."""
        if direction == "rrx":
            return self.total(x * y) / self.total(y * y)
        return self.total(x * x) / self.total(x * y)

    def line(self, x: Floats, y: Floats, direction: Direction) -> tuple[Floats, Floats]:
        """Fit a and b in x = a + b y."""
        slope = self.slope(self.centred(x), self.centred(y), direction)
        return self.mean(x) - slope * self.mean(y), slope


def plot_failures(samples: Samples, ranks: Ranks = "benard", ties: Ties = "each") -> Plot:
    """Compute median ranks, with Johnson's adjustment for suspensions. Entry ages are not allowed for.

    Each failure takes an equal share, with the lives still running, of the ranks that remain up to n + 1.
    """
    lives = samples.by_age
    failed = lives.failed
    still_running = (lives.spread(lives.sizes) - lives.positions)[lives.is_failure]
    size = failed.spread(lives.sizes)
    rank = -(size + 1) * np.expm1(failed.running_total(-np.log1p(1 / still_running)))
    probability = (
        (rank - 0.3) / (size + 0.4) if ranks == "benard" else special.betaincinv(rank, size - rank + 1, 0.5)
    )
    plot = Plot(failed.sizes, failed.hours, rank, probability)
    if ties == "highest":
        return plot.where(plot.is_last | (plot.hours != np.roll(plot.hours, -1)))
    return plot
