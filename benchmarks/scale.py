"""A whole run, stage by stage, against DuckDB's own copy of the same CSV to parquet.

    python benchmarks/scale.py [--events N] [--assets N] [--turns N] [--scripted]

The run is `wearout run SITE --formats none` in a process of its own, start-up included. The copy is timed
inside a process that has already started. They take turns, and each figure is the best of the turns.
With `--scripted`, `scripted.py` is timed too, which needs the `peers` group. It exits 1 on a missed target.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from plant import COMPONENTS, LOG

MOST_TIMES_THE_COPY = 40
MOST_BYTES = 2e9
"""For up to a million events."""

COPY = """
import duckdb, sys, time
connection, began = duckdb.connect(), time.perf_counter()
connection.read_csv(sys.argv[1]).write_parquet(sys.argv[2])
print(f"copy {time.perf_counter() - began} s", file=sys.stderr)
"""


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    stages: dict[str, float]
    """As the process itself tells them."""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--assets", type=int, help="The default is one for each 1,000 events.")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--scripted", action="store_true")
    given = parser.parse_args()
    assets = given.assets or max(given.events // 1000, 1)

    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder, "site")
        measure(Path(__file__).with_name("plant.py"), site, given.events, assets)
        print(f"{given.events:,} events on {assets * COMPONENTS:,} items, {size(site / LOG)} of CSV")
        copies, runs = [], []
        for _ in range(given.turns):
            copies += [measure("-c", COPY, site / LOG, Path(folder, "copy.parquet")) for _ in range(2)]
            runs.append(first_run(site))
        copy, run = min(each.stages["copy"] for each in copies), min(runs, key=lambda each: each.seconds)
        peak = max(each.peak_bytes for each in runs)

        rows = {"DuckDB's copy": copy, **run.stages}
        rows |= {"start-up and summary": run.seconds - sum(run.stages.values()), "whole run": run.seconds}
        for name, seconds in rows.items():
            print(f"{name:<22}{seconds:8.2f} s{seconds / copy:8.1f} x")
        print(f"CPU time {run.cpu_seconds:.1f} s, peak memory {peak / 1e9:.2f} GB, written {size(site)}")
        print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")

        if given.scripted:
            script = measure(Path(__file__).with_name("scripted.py"), site / LOG, Path(folder, "scripted"))
            print(
                f"pandas and relife {script.seconds:.1f} s = {script.seconds / run.seconds:.1f} x the run, "
                f"peak memory {script.peak_bytes / 1e9:.2f} GB, by step {script.stages}"
            )
    is_too_big = given.events <= 1_000_000 and peak > MOST_BYTES
    return int(is_too_big or (given.events >= 1_000_000 and run.seconds > MOST_TIMES_THE_COPY * copy))


def first_run(site: Path) -> Measured:
    shutil.rmtree(site / "archive", ignore_errors=True)
    (site / "wearout.duckdb").unlink(missing_ok=True)
    return measure("-m", "wearout.flows.cli", "run", site, "--formats", "none")


def measure(*arguments: object) -> Measured:
    """Of one Python process, which keeps its bytecode as an installed one does, and calls no Prefect API."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PREFECT_API_URL": ""}
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment
    ) as child:
        told = child.stderr.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - began
    if status:
        sys.exit(f"{command} failed:\n{told}")
    stages = {name: float(taken) for name, taken in re.findall(r"^(\w+) +([\d.]+) s$", told, re.MULTILINE)}
    unit = 1 if sys.platform == "darwin" else 1024
    return Measured(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit, stages)


def size(path: Path) -> str:
    """Of a file, or of what a run has added to a site."""
    files = [path] if path.is_file() else [each for each in path.rglob("*") if each.name != LOG]
    return f"{sum(each.stat().st_size for each in files) / 1e6:,.0f} MB"


if __name__ == "__main__":
    sys.exit(main())
