"""A subject in, `plan.ics` out: a whole-day event for each dated job.

An event's identifier is its site, item, task and place in line. So next month's file moves the events of
this one, and cancels those that it no longer has.
"""

import re
import uuid
from datetime import UTC, datetime, timedelta
from importlib.metadata import version

import pandas as pd
from icalendar import Calendar, Event, vText

from wearout.reports.context import ReportContext, Row
from wearout.reports.wording.advice import headline
from wearout.reports.wording.advice_reasons import why
from wearout.reports.wording.plan_terms import placing, task_name
from wearout.transforms.core.localtime import month_number
from wearout.transforms.settings.names import name_key, tidy

MOST_EVENTS = 2000
"""Calendar programs refuse much larger files."""

_REVISIONS_A_MONTH = 1000
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f]")


def plan_calendar(context: ReportContext) -> bytes:
    t, schedule = context.t, context.tables["schedule"]
    calendar = Calendar()
    calendar.add("prodid", f"-//Wearout//{version('wearout')}//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _Text(t("{site}: maintenance plan", site=tidy(context.site_name))))
    dated, advised = (
        schedule[schedule["due_date"].notna()],
        context.advised.set_index(["asset", "component"], drop=False),
    )
    notes: dict[tuple[str, str], str] = {}

    def add(job: Row, status: str, description: str = "") -> None:
        names = "\n".join(
            [*map(name_key, (context.site_name, job.asset, job.component)), job.task, str(job.sequence)]
        )
        event = Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, names)))
        event.add("dtstamp", datetime.fromtimestamp(context.window.cutoff + context.revision, UTC))
        event.add(
            "sequence", max(month_number(context.window.period), 0) * _REVISIONS_A_MONTH + context.revision
        )
        event.add("dtstart", job.due_date.date())
        event.add("dtend", job.due_date.date() + timedelta(days=1))
        event.add("summary", _Text(f"{task_name(t, job.task)}: {context.name(job.asset, job.component)}"))
        event.add("status", status)
        event.add("transp", "TRANSPARENT")
        if description:
            event.add("description", _Text(description))
        calendar.add_component(event)

    for nth, job in enumerate(dated.head(MOST_EVENTS).itertuples(), 1):
        if (key := (job.asset, job.component)) not in notes:
            row = next(advised.loc[[key]].itertuples())
            notes[key] = f"{headline(t, row)}. {why(context, row)}"
        lines = [notes[key], *_facts(context, job)]
        if nth == MOST_EVENTS < len(dated):
            lines.append(t("This calendar ends here. The workbook has the later jobs."))
        add(job, "CONFIRMED", "\n".join(lines))
    for job in context.tables["withdrawn_jobs"].head(MOST_EVENTS).itertuples():
        add(job, "CANCELLED")
    return calendar.to_ical()


def _facts(context: ReportContext, job: Row) -> list[str]:
    t, facts = context.t, []
    if job.task != "review":
        first, last = (t.day(day) for day in (job.earliest_date, job.latest_date))
        facts += [
            f"{placing(t, job.reason)}.",
            t("It is on time from {first} to {last}.", first=first, last=last),
        ]
    if pd.notna(job.crew_hours):
        facts.append(t("Crew hours: {hours}", hours=t.hours(job.crew_hours)))
    return facts


class _Text(vText):
    """icalendar takes a backslash before an N for a line break, so each stretch between backslashes goes
    alone.
    """

    def to_ical(self) -> bytes:
        return b"\\\\".join(vText(part).to_ical() for part in _CONTROLS.sub(" ", self).split("\\"))
