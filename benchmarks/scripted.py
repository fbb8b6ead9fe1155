"""The core of a run as a data team would script it: pandas, and relife, the fastest library for the fits.

    python benchmarks/scripted.py LOG FOLDER

It makes monthly KPIs, a Pareto, lives, a Weibull fit of each item and a replacement age where one wears out.
It knows the log's layout, checks no row, merges no overlap and splits no stop at a month's end. It has no
other family, limit, test, trend, schedule or archive.
"""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy

ITEM = ["Asset", "Component"]
HOUR = pd.Timedelta(hours=1)
COST_RATIO = 5


def main(log: Path, out: Path) -> None:
    with timed("tables"):
        events = pd.read_csv(log, parse_dates=["Start", "End"])
        events["hours"] = (events["End"] - events["Start"]) / HOUR
        failures = events[events["Type"] == "Corrective"]
        tables = {
            "events": events,
            "kpis": kpis(events),
            "pareto": pareto(failures),
            "lives": lives(failures),
        }
    with timed("fits"):
        models = dict(fit_each(tables["lives"]))
    with timed("ages"):
        rows = [(*item, *model.get_params(), replacement_age(model)) for item, model in models.items()]
        tables["fits"] = pd.DataFrame(rows, columns=[*ITEM, "shape", "rate", "age_hours"])
    with timed("writing"):
        out.mkdir(exist_ok=True)
        for name, table in tables.items():
            table.to_parquet(out / f"{name}.parquet")


def kpis(events: pd.DataFrame) -> pd.DataFrame:
    is_failure = events["Type"] == "Corrective"
    rows = events.assign(
        month=events["Start"].dt.to_period("M"), failures=is_failure, unplanned=events["hours"] * is_failure
    )
    sums = rows.groupby(["Asset", "month"])[["hours", "unplanned", "failures", "Cost"]].sum().reset_index()
    scheduled = 24 * sums["month"].dt.days_in_month
    return sums.assign(
        availability=1 - sums["hours"] / scheduled,
        mtbf=(scheduled - sums["hours"]) / sums["failures"],
        mttr=sums["unplanned"] / sums["failures"],
    )


def pareto(failures: pd.DataFrame) -> pd.DataFrame:
    lost = failures.groupby(ITEM)["hours"].sum().sort_values(ascending=False).reset_index()
    return lost.assign(share=lost["hours"].cumsum() / lost["hours"].sum())


def lives(failures: pd.DataFrame) -> pd.DataFrame:
    """From each repair to the item's next failure, or to the end of the log."""
    following = failures.groupby(ITEM)["Start"].shift(-1)
    hours = (following.fillna(failures["End"].max()) - failures["End"]) / HOUR
    return failures[ITEM].assign(hours=hours, is_failure=following.notna())[hours > 0]


def fit_each(lives: pd.DataFrame) -> Iterator[tuple[tuple[str, str], Weibull]]:
    for item, rows in lives.groupby(ITEM):
        with suppress(ValueError, RuntimeError, ArithmeticError):
            yield item, Weibull().fit(rows["hours"].to_numpy(), event=rows["is_failure"].to_numpy())


def replacement_age(model: Weibull) -> float | None:
    if model.get_params()[0] > 1:
        with suppress(ValueError, RuntimeError, ArithmeticError):
            return float(AgeReplacementPolicy(model).compute_optimal_ar(cf=COST_RATIO, cp=1))
    return None


@contextmanager
def timed(name: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"{name} {time.perf_counter() - began:.1f} s", file=sys.stderr)


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):
        main(Path(sys.argv[1]), Path(sys.argv[2]))
