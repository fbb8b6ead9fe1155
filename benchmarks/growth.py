"""How much room a site takes after three years of cumulative monthly exports.

    python benchmarks/growth.py LOG COLUMN YYYY-MM [FORMATS]

LOG is a CSV file, and COLUMN has its rows' dates. For each of the 36 months from YYYY-MM, the rows up to that
month's end are exported under one name, and given to `wearout run EXPORT --out SITE`. FORMATS is as for
`--formats`, and the default is none. It uses only the command, so it measures any release.
"""

import io
import sys
import tempfile
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pandas as pd

from wearout.flows.cli.app import app

MONTHS = 36
KINDS = ("raw", "logs", "tables", "documents", "other")


def sizes(site: Path) -> Counter[str]:
    found: Counter[str] = Counter()
    for path in (each for each in site.rglob("*") if each.is_file()):
        folders = path.relative_to(site).parts[:-1]
        is_document = "runs" in folders and path.stem in ("report", "plan")
        kind = next((name for name in KINDS if name in folders), "documents" if is_document else "other")
        found[kind] += path.stat().st_size
    return found


def main(log_file: str, column: str, first: str, formats: str = "none") -> None:
    log = pd.read_csv(log_file, dtype=str, keep_default_na=False)
    months = pd.to_datetime(log[column], format="mixed").dt.to_period("M")
    print(*(f"{name:>10}" for name in ("months", "export MB", *KINDS, "site MB")))
    with tempfile.TemporaryDirectory() as folder:
        site, export = Path(folder, "site"), Path(folder, "log.csv")
        for number, month in enumerate(pd.period_range(first, periods=MONTHS, freq="M"), 1):
            log[months.between(pd.Period(first), month)].to_csv(export, index=False)
            arguments = ["run", str(export), "--out", str(site), "--period", str(month), "--formats", formats]
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                app(arguments, standalone_mode=False)
            if number % 12 == 0:
                found = sizes(site)
                figures = (export.stat().st_size, *(found[kind] for kind in KINDS), found.total())
                print(f"{number:10}", *(f"{size / 1e6:10.2f}" for size in figures), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
