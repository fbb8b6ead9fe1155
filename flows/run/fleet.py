"""Catches many sites up, each by itself, and writes one page that compares them."""

import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.reopen import report_context_of
from wearout.flows.archive.store import Archive
from wearout.flows.errors import FlowError, describe
from wearout.flows.storage.locations import Location, locate
from wearout.reports.writers.fleet import SiteStatus, fleet_page
from wearout.transforms.core.errors import InputError

Failures = dict[Location, str | None]
"""For each site, why it failed, or None."""


def catch_up_locally(sites: Sequence[Location], formats: list[str] | None, workers: int | None) -> Failures:
    """A process for each site, so that even one that is killed stops no other."""
    options = [] if formats is None else ["--formats", ",".join(formats) or "none"]
    command = [sys.executable, "-P", "-m", "wearout.flows.cli", "catch-up", "--quiet", *options, "--"]

    def catch_up(site: Location) -> str | None:
        done = subprocess.run(
            [*command, str(locate(site))],
            capture_output=True,
            text=True,
            errors="replace",
            stdin=subprocess.DEVNULL,
        )
        if done.returncode == 0:
            return None
        return done.stderr.strip() or f"Its process ended with {done.returncode}."

    with ThreadPoolExecutor(workers or os.cpu_count()) as pool:
        return dict(zip(sites, pool.map(catch_up, sites), strict=True))


def write_page(failures: Failures, page: Location) -> list[SiteStatus]:
    statuses = [_status(site, failure) for site, failure in failures.items()]
    replace_file(locate(page), fleet_page(statuses).encode())
    return statuses


def _status(site: Location, failure: str | None) -> SiteStatus:
    """A site that failed still shows its last report, if it has one."""
    archive = Archive(locate(site).resolve())
    try:
        if not archive.latest():
            return SiteStatus(archive.site.name, None, None, failure)
        run = archive.find(None)
        report = min(
            (run.location(name).as_uri() for name in run.documents if name.startswith("report.")),
            default=None,
        )
        return SiteStatus(run.manifest.site, report_context_of(archive, run), report, failure)
    except (InputError, FlowError, OSError) as error:
        return SiteStatus(archive.site.name, None, None, failure or describe(error))
