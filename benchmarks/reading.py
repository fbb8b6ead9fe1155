"""How long a million rows take to become `events`, and their descriptions to be read, against DuckDB.

    python benchmarks/reading.py [ROWS]

The baseline is DuckDB's own copy of the same CSV to parquet, which guesses types and checks nothing.
Each figure is the best wall time of five, with the jobs taking turns.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from plant import LOG, plant_log, write_site

from wearout.flows.archive.draft import Draft
from wearout.flows.archive.store import Archive
from wearout.flows.sources.collect import collect
from wearout.transforms.core.database import connect
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.text.coding import code_descriptions
from wearout.transforms.ingest.text.grammar.language import Language, load_language
from wearout.transforms.pipeline import as_stored
from wearout.transforms.settings.source import Source

TURNS = 5


def described(log: pd.DataFrame, english: Language) -> pd.DataFrame:
    """With six or seven words in place of the component. No two descriptions are alike."""
    rng = np.random.default_rng(2)
    choices = (
        ["Replace", "REPAIR", "check", "Operator reports"],
        ["LH", "RH", "rear", "main"],
        [
            word
            for rules in english.parts.values()
            for name, words in rules.items()
            for word in (name, *words)
        ],
        [word for name, words in english.symptoms["specific"].items() for word in (name, *words)],
    )
    words = [pd.Series(rng.choice(each, len(log)), dtype="str") for each in choices]
    text = words[0] + " " + words[1] + " " + words[2] + " " + words[3] + " ref " + log.index.astype("str")
    return log.drop(columns="Component").assign(Description=text)


def duckdb_copy(site: Path) -> None:
    with connect() as connection:
        connection.read_csv(str(site / LOG)).write_parquet(str(site / "copy.parquet"))


def to_events(site: Path) -> None:
    """Every guess is made, and `events` and `ledger` are written."""
    inputs = collect(site, None)
    tables = as_stored(normalise(inputs, read_logs(inputs)).tables, inputs.timezone)
    Draft(Archive(site)).write_tables(tables, inputs.timezone)


def best_times(jobs: dict[str, Callable[[], object]]) -> dict[str, float]:
    times = dict.fromkeys(jobs, np.inf)
    for _ in range(TURNS):
        for name, job in jobs.items():
            began = time.perf_counter()
            job()
            times[name] = min(times[name], time.perf_counter() - began)
    return times


def main(rows: int) -> None:
    english, rules = load_language("en"), Source(path=LOG, languages=("en",))
    log = plant_log(rows, 1000)
    with tempfile.TemporaryDirectory() as folder:
        plain = write_site(Path(folder, "plain"), log)
        wordy = write_site(Path(folder, "wordy"), described(log, english))
        logged = read_logs(collect(wordy, None))[0].rows
        times = best_times(
            {
                "copy": lambda: duckdb_copy(plain),
                "events": lambda: to_events(plain),
                "copy with text": lambda: duckdb_copy(wordy),
                "text": lambda: code_descriptions(logged, rules),
            }
        )
    print(f"{rows:,} rows")
    for name, baseline, target in (("events", "copy", 8), ("text", "copy with text", 3)):
        ratio = times[name] / times[baseline]
        print(
            f"{name:<11}{times[name]:6.2f} s = {ratio:.1f} x DuckDB's {times[baseline]:.2f} s (target: "
            f"{target})"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
