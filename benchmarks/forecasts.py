"""How good Wearout's forecasts are on real logs, each read with no settings.

    python benchmarks/forecasts.py LOG... [--against PYTHON] [--keep FOLDER]

It measures how often the yearly ranges held, and how far `backtest` is from what runs at those cut-offs
forecast. With `--against`, the interpreter of another build, it also compares the two builds' forecasts of
each item's next quarter. Both then read one plain copy of the events, so that only their forecasts differ.
`docs/benchmarks.md` names the public sources of the logs. It exits 1 on a missed target.
"""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import xlogy

from wearout.flows.sources.adding import add_logs
from wearout.flows.sources.collect import collect
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.window import Window
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.tables.schema import Tables

LEAST_HELD = {"failures": 0.85, "downtime_hours": 0.8}
MOST_GAP = 0.05
MOST_YEARS = 10
LEAST_EXPECTED = 0.01
"""The failures credited to an item with no forecast for a quarter, whose deviance would be infinite."""

ITEM, ENDS = ["asset", "component"], ["expected", "lower", "upper"]
PLAIN_SETTINGS = """\
[site]
observed_from = {first}
observed_until = {last}
[[sources]]
path = "log.csv"
date_order = "ymd"
columns = {{asset = "Asset", component = "Component", start = "Start", end = "End", kind = "Kind"}}
kinds = {{failure = ["failure"], replacement = ["replacement"], planned = ["planned"], idle = ["idle"]}}
"""
RUN_EACH_PERIOD = """
import shutil, sys
from pathlib import Path
from wearout.flows.cli.app import app

site = Path(sys.argv[1])
for period in sys.argv[2:]:
    app(["run", str(site), "--period", period, "--formats", "none"], standalone_mode=False)
    shutil.copy(next(site.glob("archive/runs/*/tables/forecast.parquet")), site / f"{period}.parquet")
    shutil.rmtree(site / "archive")
"""


class Site:
    """A site that this build runs in memory, for any period."""

    def __init__(self, folder: Path) -> None:
        self._inputs = collect(folder, None)
        self._readings = read_logs(self._inputs)

    def run(self, period: pd.Period | None = None) -> tuple[Tables, Window]:
        inputs = replace(self._inputs, period=period and str(period))
        normalised = normalise(inputs, self._readings)
        return compute(normalised, inputs, steps_for("plan")), normalised.window


def largest_gap(site: Site, backtest: pd.DataFrame) -> tuple[int, float]:
    """Run the site at up to ten cut-offs. Give their number, and the largest relative gap of any figure."""
    periods = sorted(set(backtest["period"]))
    chosen, gaps = periods[:: -(len(periods) // -10) or 1], [0.0]
    for period in chosen:
        real = site.run(pd.Period(period) - 1)[0]["site_forecast"]
        both = backtest[backtest["period"] == period].merge(real, on=["horizon", "quantity"])
        for name in ENDS:
            said, run = both[f"{name}_x"], both[f"{name}_y"]
            gaps += list(((said - run).abs() / np.maximum(said, run)).fillna(0))
    return len(chosen), max(gaps)


def write_plain_site(events: pd.DataFrame, months: pd.PeriodIndex, parent: Path) -> Path:
    """Write the stops in a layout that every build reads alike, in a folder that is named for its content."""
    stops = events[events["kind"].isin(["failure", "replacement", "planned", "idle"])]
    pattern = "%Y-%m-%d" if stops["is_date_only"].all() and stops["ended_at"].isna().all() else "%F %T"
    times = {name: stops[f"{name.lower()}ed_at"].dt.strftime(pattern) for name in ("Start", "End")}
    log = stops[[*ITEM, "kind"]].rename(columns=str.title).assign(**times).to_csv(index=False)
    folder = parent / hashlib.sha256(log.encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "log.csv").write_text(log, "utf-8")
    first, last = months[0].start_time.date(), months[-1].end_time.date()
    (folder / "wearout.toml").write_text(PLAIN_SETTINGS.format(first=first, last=last))
    return folder


def quarterly_cutoffs(months: pd.PeriodIndex) -> pd.PeriodIndex:
    """Every third month with a quarter before and after it; in a log of under three years, every month."""
    possible = months[2:-3][-12 * MOST_YEARS :]
    return possible[::-3][::-1] if len(months) >= 36 else possible


def other_builds_forecasts(python: str, folder: Path, cutoffs: pd.PeriodIndex) -> list[pd.DataFrame]:
    if missing := [str(each) for each in cutoffs if not (folder / f"{each}.parquet").exists()]:
        shutil.rmtree(folder / "archive", ignore_errors=True)
        done = subprocess.run(
            [python, "-I", "-c", RUN_EACH_PERIOD, str(folder), *missing], capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(f"{python} could not run {folder}:\n{done.stderr}")
    return [pd.read_parquet(folder / f"{each}.parquet") for each in cutoffs]


def deviance(forecast: pd.DataFrame, stops: pd.DataFrame, cutoff: pd.Period) -> float:
    """Add up the Poisson deviance of the next quarter's failures, over the items that the log has named."""
    month = stops["started_at"].dt.tz_localize(None).dt.to_period("M")
    named = pd.MultiIndex.from_frame(stops.loc[month <= cutoff, ITEM].drop_duplicates())
    ahead = stops[(stops["kind"] == "failure") & (month > cutoff) & (month <= cutoff + 3)]
    actual = ahead.groupby(ITEM).size().reindex(named, fill_value=0)
    year = forecast.query("horizon == 'year' and quantity == 'failures'").set_index(ITEM)["expected"]
    expected = np.fmax(year.reindex(named) / 4, LEAST_EXPECTED)
    return 2 * (xlogy(actual, actual / expected) - actual + expected).sum()


def compare(tables: Tables, window: Window, python: str, parent: Path) -> tuple[int, float, float]:
    """Give the number of cut-offs, and the deviance of the other build and of this one."""
    months = pd.PeriodIndex(sorted(set(tables["kpis"]["period"])), freq="M")
    months = months[:-1] if window.provisional else months
    if not len(cutoffs := quarterly_cutoffs(months)):
        return 0, 0, 0
    folder = write_plain_site(tables["events"], months, parent)
    site = Site(folder)
    stops = site.run(months[-1])[0]["stops"].query("kind != 'idle'").astype(dict.fromkeys(ITEM, "str"))
    cutoffs = cutoffs[cutoffs.to_timestamp(how="end") > stops["started_at"].min().tz_localize(None)]
    theirs = other_builds_forecasts(python, folder, cutoffs)
    ours = [site.run(each)[0]["forecast"] for each in cutoffs]
    other, own = (sum(map(deviance, each, [stops] * len(cutoffs), cutoffs)) for each in (theirs, ours))
    return len(cutoffs), other, own


def held(backtest: pd.DataFrame) -> str:
    shares = backtest.groupby(["horizon", "quantity"])["is_within"].agg(["mean", "size"])
    return ", ".join(f"{' '.join(key)} {share:.0%} ({n})" for key, share, n in shares.itertuples()) or "none"


def measure(logs: list[Path], python: str | None, scratch: Path, keep: Path) -> list[str]:
    """Print each log's figures, and return the targets that are missed."""
    missed, backtests = [], []
    for number, log in enumerate(logs):
        add_logs(scratch / str(number), [log])
        site = Site(scratch / str(number))
        tables, window = site.run()
        backtests.append(tables["backtest"])
        print(f"{log.name}\n  ranges held: {held(tables['backtest'])}", flush=True)
        runs, gap = largest_gap(site, tables["backtest"])
        print(f"  backtest against {runs} runs: at most {gap:.1%} apart", flush=True)
        missed += [f"backtest of {log.name}"] * (gap > MOST_GAP)
        quarters, other, own = compare(tables, window, python, keep) if python else (0, 0, 0)
        if quarters:
            print(f"  deviance of {quarters} quarters: {own:.1f} against {other:.1f}, {own / other - 1:+.1%}")
            missed += [f"deviance of {log.name}"] * bool(own > other)
    together = pd.concat(backtests)
    print(f"Together: {held(together)}")
    years = together[together["horizon"] == "year"].groupby("quantity")["is_within"].mean()
    return missed + [f"yearly {name}" for name, share in years.items() if share < LEAST_HELD[name]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("logs", nargs="+", type=Path, metavar="LOG")
    parser.add_argument("--against", metavar="PYTHON", help="The interpreter of another build.")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="Keeps that build's forecasts for reuse.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        missed = measure(options.logs, options.against, Path(scratch), options.keep or Path(scratch))
    print(f"Missed: {', '.join(missed)}." if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
