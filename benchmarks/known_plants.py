"""Seeded plants whose true life distributions are known, as the files that a site would have."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import gamma

from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings

START, CUTOFF, YEAR_LATER = pd.Timestamp("2021-01-01"), pd.Timestamp("2024-01-01"), pd.Timestamp("2025-01-01")
HOUR = pd.Timedelta(hours=1)
REPAIR_HOURS = 2
SETTINGS = b'[site]\nobserved_from = 2021-01-01\nobserved_until = 2023-12-31\n[[sources]]\npath = "log.csv"\n'


@dataclass(frozen=True)
class Mix:
    shapes: tuple[float, ...] = (0.7, 1, 1.5, 2.5, 4)
    failures: tuple[int, int] = (4, 60)
    """Expected in three years, log-uniform."""
    ratios: tuple[float, ...] = (3, 10, 30)
    items_to_a_type: int = 20


class Plant:
    """One part on each asset. The items of a true type have one shape, and each its own scale and costs."""

    def __init__(self, mix: Mix, items: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.assets = np.array([f"A{each:05}" for each in range(items)])
        kinds = np.arange(items) // mix.items_to_a_type
        self.types = {"none given": None, "true": kinds, "meaningless": random.permutation(kinds)}
        self.shape = random.choice(mix.shapes, kinds[-1] + 1)[kinds].astype(float)
        self.ratio = random.choice(mix.ratios, items).astype(float)
        self.mean = (CUTOFF - START) / HOUR / np.exp(random.uniform(*np.log(mix.failures), items))
        self.scale = self.mean / gamma(1 + 1 / self.shape)
        # Each item has run for years when the log begins, and runs on for a year after it ends.
        clock, parts = -10 * self.mean, []
        while len(at := np.flatnonzero(clock < (YEAR_LATER - START) / HOUR)):
            clock[at] += self.scale[at] * random.weibull(self.shape[at]) + 1 / 60
            parts.append(pd.DataFrame({"item": at, "hours": clock[at]}))
            clock[at] += REPAIR_HOURS
        failures = pd.concat(parts).query("hours >= 0")
        self.failures = failures.assign(start=START + (failures["hours"] * HOUR).dt.floor("s"))

    def count(self, since: pd.Timestamp, until: pd.Timestamp) -> np.ndarray:
        within = self.failures[self.failures["start"].between(since, until, "left")]
        return np.bincount(within["item"], minlength=len(self.assets))

    def modelled(self, types: str = "none given", only: slice = slice(None)):
        """From the text of its log and `items.csv`, all that the plan stage takes."""
        rows = self.failures[self.failures["item"].isin(np.arange(len(self.assets))[only])]
        log = pd.DataFrame(
            {"Asset": self.assets[rows["item"]], "Component": "part", "Start": rows["start"].array}
        )
        items = pd.DataFrame({"asset": self.assets, "component": "part", "type": self.types[types]})
        items = items.assign(preventive_cost=100, failure_cost=(100 * self.ratio).astype(int))[only]
        files = (
            InputFile(
                "log",
                "log.csv",
                log.assign(End=log["Start"] + REPAIR_HOURS * HOUR).to_csv(index=False).encode(),
                0,
            ),
            InputFile("items", "items.csv", items.to_csv(index=False).encode()),
        )
        inputs = Inputs(parse_settings(SETTINGS), "plant", files, date(2025, 6, 1), "2023-12")
        normalised = normalise(inputs, read_logs(inputs))
        tables = compute(normalised, inputs, steps_for("systems"))
        return tables, normalised.window, inputs
