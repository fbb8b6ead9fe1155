"""How much room a site takes after three years of cumulative monthly exports.

    python benchmarks/growth.py [SITE]

Each month the whole log so far is exported under one name, and given to `wearout run LOG --out SITE`, which
makes every format. The last export has 1.7 MB. With SITE, the site is kept there.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd
from plant import plant_log

from wearout.flows.run.month import run_site
from wearout.flows.run.workspace import Request
from wearout.flows.sources.adding import add_logs

MONTHS = pd.period_range("2020-01", periods=36, freq="M")
EVENTS_IN_FIVE_YEARS = 39_500
ASSETS = 40


def sizes(site: Path) -> Counter[str]:
    found: Counter[str] = Counter()
    for path in (each for each in site.rglob("*") if each.is_file()):
        parts = path.relative_to(site).parts
        if parts[:2] == ("archive", "runs"):
            kind = "tables" if "tables" in parts else "documents"
        else:
            kind = parts[1] if parts[:2] == ("archive", "raw") else "logs" if parts[0] == "logs" else "other"
        found[kind] += path.stat().st_size
    return found


def main() -> None:
    log, kinds = plant_log(EVENTS_IN_FIVE_YEARS, ASSETS), ("raw", "logs", "tables", "documents", "other")
    print("month  export MB", *kinds, "total MB", sep="  ")
    with tempfile.TemporaryDirectory() as folder:
        site, export = Path(sys.argv[1] if len(sys.argv) > 1 else f"{folder}/site"), Path(folder, "log.csv")
        for number, month in enumerate(MONTHS, 1):
            log[log["Start"] <= month.end_time].to_csv(export, index=False)
            add_logs(site, [export])
            run_site(Request(site=site, period=str(month)))
            if number % 12 == 0:
                found = sizes(site)
                figures = (export.stat().st_size, *(found[kind] for kind in kinds), found.total())
                print(f"{number:5}", *(f"{size / 1e6:6.2f}" for size in figures), sep="  ", flush=True)


if __name__ == "__main__":
    main()
