"""Many sites: each catches up by itself, and one page compares them."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.reopening import report_context_of
from wearout.flows.archive.store import Archive
from wearout.flows.errors import FlowError, describe
from wearout.reports.writers.fleet import SiteStatus, fleet_page
from wearout.transforms.core.errors import InputError

Failures = dict[Path, str | None]
"""For each site, why it failed, or None."""


def catch_up_locally(sites: list[Path], formats: list[str] | None, workers: int | None) -> Failures:
    """A process for each site, so that even one that is killed stops no other."""
    options = [] if formats is None else ["--formats", ",".join(formats) or "none"]

    def catch_up(site: Path) -> str | None:
        command = [
            sys.executable,
            "-P",
            "-m",
            "wearout.flows.cli",
            "catch-up",
            "--quiet",
            *options,
            "--",
            str(site),
        ]
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", stdin=subprocess.DEVNULL
        )
        return (
            (done.stderr.strip() or f"Its process ended with {done.returncode}.") if done.returncode else None
        )

    with ThreadPoolExecutor(workers or os.cpu_count()) as pool:
        return dict(zip(sites, pool.map(catch_up, sites), strict=True))


def write_page(failures: Failures, page: Path) -> list[SiteStatus]:
    standings = [_standing(site, failure) for site, failure in failures.items()]
    replace_file(page, fleet_page(standings).encode())
    return standings


def _standing(site: Path, failure: str | None) -> SiteStatus:
    """A site that failed still shows its last report, if it has one."""
    archive = Archive(site.resolve())
    try:
        if not archive.latest():
            return SiteStatus(archive.site.name, None, None, failure)
        run = archive.find(None)
        report = min((path.as_uri() for path in run.folder.glob("report.*")), default=None)
        return SiteStatus(run.manifest.site, report_context_of(archive, run), report, failure)
    except (InputError, FlowError, OSError) as error:
        return SiteStatus(archive.site.name, None, None, failure or describe(error))
