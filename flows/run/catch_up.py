"""Catches a site up: seals the months that are due, revises those with late rows, delivers and alerts."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from wearout.flows.archive.store import Archive
from wearout.flows.delivery.alerts import alert_once
from wearout.flows.delivery.reports import deliver_due
from wearout.flows.errors import (
    BusyError,
    DeliveryError,
    FlowError,
    IncompleteMonthError,
    UnfinishedError,
    describe,
)
from wearout.flows.run.late_rows import late_note
from wearout.flows.run.month import Outcome, Route
from wearout.flows.run.workspace import LogCache, Request
from wearout.flows.sources.collect import read_settings_file
from wearout.flows.storage.locations import Location, locate
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import month_number, month_start, period_name
from wearout.transforms.ingest.window import check_period
from wearout.transforms.runs.backlog import months_to_run
from wearout.transforms.settings.operation import Delivery
from wearout.transforms.settings.site import Settings, parse_settings


@dataclass
class Tick:
    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: dict[str, Exception] = field(default_factory=dict)
    """By topic. Each topic is alerted once."""

    def raise_first(self) -> None:
        for problem in self.problems.values():
            raise problem


def run_tick(
    site: Location,
    formats: list[str] | None,
    route: Route,
    now: datetime | None = None,
    deliver: Callable[[Archive, Delivery], list[str]] = deliver_due,
    alert: Callable[[Location, dict[str, str], dict[str, str]], list[str]] = alert_once,
) -> Tick:
    """One tick of the schedule. It raises only `BusyError`, and lists any other failure as a problem."""
    site = locate(site)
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
                if _needs_a_person(incomplete.reason, incomplete.period, settings, now):
                    raise
                tick.notes.append(f"Waiting: {incomplete.cause}")
                break
            except UnfinishedError as unfinished:
                owed = next((each for each in periods or () if not is_final.get(each)), None)
                if owed and _needs_a_person("unfinished", owed, settings, now):
                    tick.problems["unfinished"] = unfinished
                else:
                    tick.notes.append(f"Waiting: {unfinished}")
                break
    except BusyError:
        raise
    except Exception as error:
        tick.problems[topic] = error
    if topic not in ("settings", "archive"):
        # Whatever became of this month, the reports of earlier ones are still owed to their readers.
        try:
            with archive.locked():
                if failures := deliver(archive, settings.delivery):
                    raise DeliveryError("\n".join(failures))
        except BusyError:
            raise
        except Exception as error:
            tick.problems["delivery"] = error
    notices = {each: each for outcome in tick.outcomes for each in outcome.changes_of_feed}
    revised = {outcome.context.window.period for outcome in tick.outcomes}
    if late := [
        each for outcome in tick.outcomes[-1:] for each in outcome.late if each.period not in revised
    ]:
        tick.notes.append(late_note(archive.site, late))
        notices[f"late rows {late}"] = tick.notes[-1]
    problems = {topic: describe(error) for topic, error in tick.problems.items()}
    with ExitStack() as turn:
        if not isinstance(site, Path) and topic != "settings" and (problems or notices):
            # Racing workers take turns, so that only one tells. A store that fails must not silence both.
            with suppress(FlowError, InputError):
                turn.enter_context(archive.locked())
        tick.notes += alert(site, problems, notices)
    return tick


def _needs_a_person(reason: str, period: str, settings: Settings, now: datetime) -> bool:
    """Rows may still come for a while after the month's end. But no wait decides between two exports."""
    if reason in ("overlap", "month_not_over", "observed_until"):
        return reason == "overlap"
    end = month_start(month_number(period) + 1, settings.site.timezone)
    return now > datetime.fromtimestamp(end, UTC) + timedelta(days=settings.schedule.stale_after_days)


def backfill(
    site: Location, first: str, last: str, formats: list[str] | None, route: Route
) -> Iterator[Outcome]:
    """Seal a range of months, oldest first, and deliver nothing."""
    for flag, period in (("--from", first), ("--to", last)):
        check_period(period, flag)
    if last < first:
        raise InputError("--to", f"{last} is before {first}.", "Give the older month as --from.")
    cache = LogCache()
    for month in range(month_number(first), month_number(last) + 1):
        yield route(Request(site, period_name(month), formats, mode="backfill", cache=cache))
