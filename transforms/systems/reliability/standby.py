"""Cold standby: a spare does not age until it is needed and always starts, so the members' lives add up."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.systems.structure.circuit import FAILS, WORKS, Chances, chances_of

STEP = 0.04
"""Between the logarithms of a curve's times."""

_SHARES = np.linspace(0, 1, 97)[:, None] ** 3 / 2
"""Of a time, up to half of it. They crowd towards 0, where a density may be infinite."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A life as ln(-ln R) at evenly spaced ln(hours), which for a Weibull is a straight line."""

    hours: Floats
    log_hazard: Floats

    @classmethod
    @ignore_float_errors
    def through(cls, hours: Floats, chances: Chances) -> Self:
        works, fails = np.clip(chances, 1e-300, 1)
        return cls(hours, np.log(np.where(fails < 0.5, -np.log1p(-fails), -np.log(works))))

    @ignore_float_errors
    def log_reliability(self, hours: Floats) -> Floats:
        """Interpolate by a cubic held between its middle two points, and extrapolate by a straight line."""
        y, place = self.log_hazard, np.log(np.maximum(hours, 1e-300) / self.hours[0]) / STEP
        at = np.clip(place.astype(np.int64), 1, len(y) - 3)
        x, before, left, right, after = place - at, y[at - 1], y[at], y[at + 1], y[at + 2]
        line = left + x * (right - left)
        bend = (
            x * (x - 1) / 6 * ((2 - x) * (before - 2 * left + right) + (x + 1) * (left - 2 * right + after))
        )
        return -np.exp(np.where((x >= 0) & (x <= 1), np.clip(line + bend, left, right), line))

    def then(self, spare: "Curve") -> "Curve":
        """Give the life of this one followed by the spare.

        If the two end by t, one of them lasted under t / 2. So each is integrated over that half only:
        F(t) = int F2(t - u) dF1(u) + int F1(t - u) dF2(u) - F1(t / 2) F2(t / 2), and R likewise with a plus.
        """
        early = [chances_of(each.log_reliability(_SHARES * self.hours)) for each in (self, spare)]
        late = [chances_of(each.log_reliability((1 - _SHARES) * self.hours)) for each in (self, spare)]
        total = _integral(late[1], early[0][:, FAILS]) + _integral(late[0], early[1][:, FAILS])
        both = early[0][-1] * early[1][-1]
        return Curve.through(self.hours, total + np.stack([both[WORKS], -both[FAILS]]))


def _integral(heights: Chances, failed: Floats) -> Chances:
    """Integrate `heights` over `failed`, from 0, by trapezoids and one step of Richardson extrapolation."""
    fine, coarse = (
        ((heights[step::step] + heights[:-step:step]) * np.diff(failed[::step], axis=0)[:, None]).sum(0) / 2
        for step in (1, 2)
    )
    return heights[0] * failed[0] + np.maximum(fine + (fine - coarse) / 3, fine / 2)
