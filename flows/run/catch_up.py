"""Catches a site up: seals the months that are due, revises those with late rows, delivers and alerts."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from wearout.flows.archive.store import Archive
from wearout.flows.delivery.alerts import alert_once
from wearout.flows.delivery.reports import deliver_due
from wearout.flows.errors import BusyError, DeliveryError, IncompleteMonthError, describe
from wearout.flows.run.month import Outcome, Route
from wearout.flows.run.workspace import LogCache, Request
from wearout.flows.sources.collect import read_settings_file
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import month_number, period_name
from wearout.transforms.ingest.window import check_period
from wearout.transforms.runs.backlog import months_to_run
from wearout.transforms.settings.site import parse_settings


@dataclass
class Tick:
    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: dict[str, Exception] = field(default_factory=dict)
    """By topic. Each topic is alerted once."""

    def raise_first(self) -> None:
        for problem in self.problems.values():
            raise problem


def run_tick(site: Path, formats: list[str] | None, route: Route, now: datetime | None = None) -> Tick:
    """One tick of the schedule. It raises only `BusyError`, and lists any other failure as a problem."""
    tick, archive = Tick(), Archive(site.resolve())
    now = now or datetime.now(UTC)
    topic = "settings"
    try:
        settings = parse_settings(read_settings_file(site))
        topic = "archive"
        is_final = {period: not run.manifest.provisional for period, run in archive.latest().items()}
        periods = months_to_run(settings, is_final, now)
        cache = LogCache()
        for period in [None] if periods is None else periods:
            topic = f"run {period or 'first'}"
            try:
                tick.outcomes.append(route(Request(site, period, formats, mode="scheduled", cache=cache)))
            except IncompleteMonthError as incomplete:
                patience = timedelta(days=settings.schedule.stale_after_days)
                if incomplete.is_stale and now > incomplete.month_end + patience:
                    raise
                tick.notes.append(f"Waiting: {incomplete.cause}")
                break
    except BusyError:
        raise
    except Exception as error:
        tick.problems[topic] = error
    if topic not in ("settings", "archive"):
        # Whatever became of this month, the reports of earlier ones are still owed to their readers.
        with archive.locked():
            failures = deliver_due(archive, settings.delivery)
        if failures:
            tick.problems["delivery"] = DeliveryError("\n".join(failures))
    if site.is_dir():
        tick.notes += alert_once(site, {topic: describe(error) for topic, error in tick.problems.items()})
    return tick


def backfill(site: Path, first: str, last: str, formats: list[str] | None, route: Route) -> Iterator[Outcome]:
    """Seal a range of months, oldest first, and deliver nothing."""
    for flag, period in (("--from", first), ("--to", last)):
        check_period(period, flag)
    if last < first:
        raise InputError("--to", f"{last} is before {first}.", "Give the older month as --from.")
    cache = LogCache()
    for month in range(month_number(first), month_number(last) + 1):
        yield route(Request(site, period_name(month), formats, mode="backfill", cache=cache))
