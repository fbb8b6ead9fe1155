"""Simulate plants in which there is nothing to find, and plant findings in them."""

from datetime import date
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings

PARTS = ("bearing", "seal", "motor", "belt", "valve", "sensor", "coupling", "filter")
MODES = ("leak", "noise", "overheating", "jam")
END = pd.Timestamp("2025-01-01")
SETTINGS = b'site.observed_until = 2024-12-31\n[[sources]]\npath = "*"\n'


class Shape(NamedTuple):
    machines: int = 6
    years: int = 3
    orders_a_year: float = 60
    """On each machine."""
    orders_a_burst: float = 1
    """A burst's orders are alike, and on one day."""
    is_day_work: bool = False
    """The plant runs on weekdays from 06:00 to 22:00, and does not say so."""


SHAPES = {
    "steady": Shape(),
    "bursts of three": Shape(orders_a_burst=3),
    "two shifts, five days": Shape(is_day_work=True),
    "one sparse year": Shape(machines=4, years=1, orders_a_year=15),
    "60 machines, five years": Shape(machines=60, years=5, orders_a_year=20),
}


class QuietPlant:
    """Sister machines whose parts all fail alike, at a steady rate."""

    gap = ("Pump 1", "impeller")

    def __init__(self, shape: Shape, seed: int) -> None:
        self.shape, self.random = shape, np.random.default_rng(seed)
        bursts = self.random.poisson(
            shape.machines * shape.years * shape.orders_a_year / shape.orders_a_burst
        )
        orders = self.orders(bursts)
        self.rows = orders.loc[orders.index.repeat(self.random.geometric(1 / shape.orders_a_burst, bursts))]

    def orders(self, count: int, years: float | None = None, **fixed: object) -> pd.DataFrame:
        days = pd.date_range(end=END - pd.Timedelta(days=1), periods=round(365 * (years or self.shape.years)))
        days = days[days.day_of_week < 5] if self.shape.is_day_work else days
        drawn = {
            "Asset": [f"Pump {n + 1}" for n in self.random.integers(self.shape.machines, size=count)],
            "Component": self.random.choice(PARTS, count),
            "Failure mode": self.random.choice(MODES, count),
            "day": self.random.choice(days, count),
        }
        return pd.DataFrame(drawn | fixed)

    def add(self, count: int, years: float | None = None, **fixed: object) -> Self:
        self.rows = pd.concat([self.rows, self.orders(count, years, **fixed)])
        return self

    def with_gap(self, events: int) -> Self:
        """In the last year, one impeller fails so often on average, and its sisters' a quarter of that."""
        for n in range(self.shape.machines):
            self.add(
                self.random.poisson(events / (4 if n else 1)), 1, Asset=f"Pump {n + 1}", Component=self.gap[1]
            )
        return self

    def log(self) -> bytes:
        first, last = (6, 22) if self.shape.is_day_work else (0, 24)
        minutes = self.random.integers(60 * first, 60 * last, len(self.rows))
        start = self.rows["day"] + pd.to_timedelta(minutes, "min")
        hours = self.random.lognormal(0, 0.7, len(self.rows)).round(2) + 0.01
        return self.rows.drop(columns="day").assign(Start=start, Hours=hours).to_csv(index=False).encode()


def history_of(log: bytes):
    inputs = Inputs(
        parse_settings(SETTINGS), "plant", (InputFile("log", "log.csv", log, 0),), date(2025, 6, 1), "2024-12"
    )
    normalised = normalise(inputs, read_logs(inputs))
    return compute(normalised, inputs, steps_for("history")), normalised.window, inputs.settings
