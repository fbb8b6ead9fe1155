"""Decides whether a month is held: kept from being final until its rows come, or someone answers."""

from dataclasses import replace

from wearout.flows.archive.store import Archive
from wearout.flows.commands import settle_command
from wearout.flows.errors import IncompleteMonthError
from wearout.transforms.core.localtime import day_of
from wearout.transforms.ingest.exports.coverage import Hold
from wearout.transforms.ingest.normalise import Normalised
from wearout.transforms.ingest.window import Window


def held_window(archive: Archive, normalised: Normalised) -> Window:
    """Return the window as the report and the manifest give it. The steps never see a hold."""
    hold = hold_of(archive, normalised, normalised.window.period)
    return replace(normalised.window, provisional=hold.reason) if hold else normalised.window


def incomplete(archive: Archive, normalised: Normalised, window: Window) -> IncompleteMonthError:
    """Say why a provisional month is not final, and what would make it so."""
    period, settle = window.period, settle_command(archive.site, window.period)
    hold = hold_of(archive, normalised, period)
    if not hold:
        last_day = day_of(window.cutoff - 1, window.timezone)
        cause, remedy = f"is not complete, since they reach only to {last_day}", "Add a newer export."
    elif hold.reason == "overlap":
        cause, remedy = f"is held, since {hold.cause}", f"{settle} asks which is right."
    else:
        cause = f"is not complete, since {hold.cause}"
        remedy = f"Add the missing export. If the month was quiet, say so with {settle}."
    return IncompleteMonthError(period, str(window.provisional), f"{period} {cause}.", remedy)


def hold_of(archive: Archive, normalised: Normalised, period: str) -> Hold | None:
    """A month that is already final stays so, unless the doubt has come with a change in its rows."""
    if normalised.coverage is None:
        return None
    final = {month: run for month, run in archive.latest().items() if not run.manifest.provisional}
    hold = normalised.coverage.hold(period, final)
    if hold and period in final and hold.reason != "log_stops_early":
        gained = normalised.events_by_month.get(period, 0) - final[period].manifest.events_by_month.get(
            period, 0
        )
        if gained == 0 or (gained > 0 and hold.reason != "overlap"):
            return None
    return hold
