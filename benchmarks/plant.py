"""A made-up plant's downtime log, the same for the same seed.

    python benchmarks/plant.py SITE [EVENTS [ASSETS]]

Each asset has ten components. Each component has Weibull lives and lognormal repairs of its own, and one
stop in ten is planned work. Some items stop twenty times as often as others.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

COMPONENTS = 10
FIRST_DAY = np.datetime64("2020-01-01T00:00:00")
FIVE_YEARS = 1827 * 86400
LOG = "log.csv"


def plant_log(events: int, assets: int, seed: int = 1) -> pd.DataFrame:
    """In order of time, over five years."""
    rng, items = np.random.default_rng(seed), assets * COMPONENTS
    rates = rng.lognormal(0, 0.6, items)
    counts = rng.multinomial(events, rates / rates.sum())
    item = np.repeat(np.arange(items), counts)
    shape, repair_mu = rng.uniform(0.7, 3, items), rng.normal(8, 0.5, items)

    # An item's lives are stretched to fill the five years, with a last one still running at the end.
    lives = rng.weibull(shape[item])
    whole = np.bincount(item, lives, items) + rng.weibull(shape) * rng.uniform(size=items)
    start = pd.Series(lives).groupby(item).cumsum().to_numpy() / whole[item] * FIVE_YEARS
    # However crowded an asset is, its repairs take no more than about a tenth of its time.
    haste = min(1, FIVE_YEARS / 10 / (events / assets) / 5000)
    repair = 1 + haste * rng.lognormal(repair_mu[item], 0.9)

    order = np.argsort(start, kind="stable")
    item, start = item[order], FIRST_DAY + start[order].astype(int)
    return pd.DataFrame(
        {
            "Asset": _named([f"A{number + 1000}" for number in range(assets)], item // COMPONENTS),
            "Component": _named([f"Part {number}" for number in range(COMPONENTS)], item % COMPONENTS),
            "Start": start,
            "End": start + repair[order].astype(int),
            "Type": _named(["Corrective", "Preventive"], (rng.uniform(size=events) < 0.1).astype(int)),
            "Cost": rng.lognormal(5, 1, events).round(2),
        }
    )


def write_site(site: Path, log: pd.DataFrame) -> Path:
    """Its settings name only the file, so every run guesses how to read it."""
    site.mkdir(parents=True)
    (site / "wearout.toml").write_text(f'[[sources]]\npath = "{LOG}"\n')
    pyarrow.csv.write_csv(pa.table(log), site / LOG, pyarrow.csv.WriteOptions(quoting_style="none"))
    return site


def _named(names: list[str], numbers: np.ndarray) -> pd.api.extensions.ExtensionArray:
    return pd.array(names, "str").take(numbers)


if __name__ == "__main__":
    events = int(sys.argv[2]) if len(sys.argv) > 2 else 1_000_000
    write_site(
        Path(sys.argv[1]), plant_log(events, int(sys.argv[3]) if len(sys.argv) > 3 else events // 1000)
    )
