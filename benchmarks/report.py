"""How long a whole run of the steel example takes, and how long the report of a large plant is.

    python benchmarks/report.py

The run is `wearout run` in a new process on a new site, with every format. Its baseline is a process that
only imports pandas, DuckDB, SciPy's `stats` and WeasyPrint. Each figure is the best wall time of five.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from plant import plant_log, write_site
from pypdf import PdfReader
from reading import best_times

WEAROUT = Path(sys.executable).with_name("wearout")
EVENTS, ASSETS = 200_000, 1_000


def call(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def pages(site: Path) -> int:
    (report,) = site.glob("archive/runs/*/report.pdf")
    return len(PdfReader(report).pages)


def steel(site: Path) -> None:
    def run() -> None:
        shutil.rmtree(site / "archive", ignore_errors=True)
        (site / "wearout.duckdb").unlink(missing_ok=True)
        call(WEAROUT, "run", site)

    call(WEAROUT, "init", "--example", "steel-cold-mill", "--out", site)
    imports = (sys.executable, "-c", "import pandas, duckdb, scipy.stats, weasyprint")
    times = best_times({"imports": lambda: call(*imports), "run": run})
    print(
        f"steel, {pages(site)} pages: {times['run']:.1f} s, and the imports {times['imports']:.1f} s: "
        f"{times['run'] / times['imports']:.1f} times (target: 6)"
    )


def large(site: Path) -> None:
    write_site(site, plant_log(EVENTS, ASSETS))
    began = time.perf_counter()
    call(WEAROUT, "run", site, "--formats", "html,pdf")
    print(f"{10 * ASSETS:,} items: {pages(site)} pages (target: 40), in {time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        steel(Path(folder, "steel"))
        large(Path(folder, "large"))
