"""How long a whole run of the steel example takes, and how the reports of large plants fare.

    python benchmarks/report.py [REPORT.html ...]

The run is `wearout run` in a new process on a new site, with every format. Its baseline is a process that
only imports pandas, DuckDB, SciPy's `stats` and WeasyPrint. Each figure is the best wall time of five.
Given reports, it only opens those in Chromium. The baseline is then the same file with scripts off.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from plant import plant_log, write_site
from playwright.sync_api import sync_playwright
from pypdf import PdfReader
from reading import best_times

WEAROUT = Path(sys.executable).with_name("wearout")
EVENTS, ASSETS = 1_000_000, 1_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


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
    print(f"{EVENTS:,} events: {pages(site)} pages with the appendix, in {time.perf_counter() - began:.0f} s")
    opening(*site.glob("archive/runs/*/report.html"))


def opening(report: Path) -> None:
    """Time the page until it is drawn, and then the first view, which unpacks the events."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)

        def seconds(has_scripts: bool) -> tuple[float, float]:
            page = browser.new_page(offline=True, java_script_enabled=has_scripts)
            began = time.perf_counter()
            page.goto(report.resolve().as_uri())
            page.locator("footer").bounding_box()
            opened = time.perf_counter()
            if has_scripts:
                page.locator(".tile .value a").first.dispatch_event("click")
                page.locator("#view tbody tr").first.bounding_box()
            viewed = time.perf_counter()
            page.close()
            return opened - began, viewed - opened

        plain = min(seconds(False)[0] for _ in range(5))
        opened, viewed = map(min, zip(*(seconds(True) for _ in range(5)), strict=True))
    print(
        f"{report.stat().st_size / 1e6:.1f} MB (target: 10) opens in {opened:.2f} s, "
        f"{opened / plain:.1f} times as long as without scripts; the first view takes {viewed:.2f} s"
    )


if __name__ == "__main__":
    for name in sys.argv[1:]:
        opening(Path(name))
    if not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            steel(Path(folder, "steel"))
            large(Path(folder, "large"))
