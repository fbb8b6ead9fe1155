"""How often a month is held: when its export is missing or cut, and when nothing is wrong.

    python benchmarks/holds.py LOG...

Each log is read with no settings, and dealt into one export for each month. Every whole month but the first
is then judged as a tick would judge it, with the earlier months sealed. `docs/benchmarks.md` names the logs.
"""

import sys
from collections import Counter
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import DAY, month_number, month_start, months_of, period_name
from wearout.transforms.ingest.exports.coverage import Coverage
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.validate.verdicts import understand
from wearout.transforms.ingest.window import Reach
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings

SETTINGS = parse_settings(b'[[sources]]\npath = "*"')
ROWS_TO_BE_MISSED = 10
TRUE = ("true, the latest", "true, with the next")
FAULTY = ("stale", "missing between two", "cut in half")


def dated_rows(path: Path) -> tuple[pd.DataFrame, range]:
    """The log's rows, each in its month's export, and the whole months after the first."""
    inputs = Inputs(SETTINGS, "site", (InputFile("log", path.name, path.read_bytes(), 0),), date.today())
    readings = read_logs(inputs)
    window = normalise(inputs, readings).window
    rows = understand(readings, {}, inputs)[0]
    rows = rows.loc[rows["start"].notna() & rows["duplicate"].isna(), ["start", "asset"]]
    month = months_of(rows["start"].to_numpy(), "UTC")
    months = range(window.months[0] + 1, month_number(window.period) + 1)
    return rows.assign(month=month, log=month - month.min(), is_repeat=False), months


def is_held(rows: pd.DataFrame, month: int) -> bool:
    reach = Reach(rows["start"].to_numpy(), SETTINGS, date.today())
    files = [str(each) for each in range(rows["log"].max() + 1)]
    coverage = Coverage(rows, files, np.empty(0), reach, SETTINGS)
    return coverage.hold(period_name(month), [period_name(month - 1)]) is not None


def measure(path: Path) -> tuple[Counter[str], Counter[str]]:
    """Count the months that are held, and those that are tried, in each case."""
    rows, months = dated_rows(path)
    held, tried = Counter[str](), Counter[str]()
    for month in months:
        after = rows["month"] - month
        cases = dict(zip(TRUE, (after <= 0, after <= 1), strict=True))
        if (after == 0).sum() >= ROWS_TO_BE_MISSED:
            is_early = rows["start"] < month_start(month, "UTC") + 15 * DAY
            faulty = (after < 0, (after < 0) | (after == 1), is_early | (after == 1))
            cases |= dict(zip(FAULTY, faulty, strict=True))
        for case, is_there in cases.items():
            tried[case] += 1
            held[case] += is_held(rows[is_there], month)
    return held, tried


def main() -> None:
    cases, all_held, all_tried = (*TRUE, *FAULTY), Counter[str](), Counter[str]()
    print(f"{'held':28}", *(f"{case:>20}" for case in cases))
    for path in map(Path, sys.argv[1:]):
        held, tried = measure(path)
        all_held, all_tried = all_held + held, all_tried + tried
        print(f"{path.name[:28]:28}", *(f"{f'{held[case]} of {tried[case]}':>20}" for case in cases))
    shares = (
        f"{all_held[case]} of {all_tried[case]}, {all_held[case] / all_tried[case]:.1%}" for case in cases
    )
    print(f"{'all':28}", *(f"{share:>20}" for share in shares))


if __name__ == "__main__":
    main()
