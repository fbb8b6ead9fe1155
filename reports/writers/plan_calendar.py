"""Write `plan.ics`, with a whole-day event for each dated job.

An event's identifier comes from its site, item, task and sequence number. The next file therefore moves
the events of this one, and cancels those that it no longer has.
"""

import uuid
from datetime import UTC, datetime, timedelta
from functools import cache
from importlib.metadata import version

import pandas as pd
from icalendar import Calendar, Event, Timezone, vText

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import AdvisedItem, JobRow, RoutineRow, WithdrawnJobRow
from wearout.reports.wording.planning.advice_reasons import headline, why
from wearout.reports.wording.planning.plan_terms import placing, task_name
from wearout.reports.wording.planning.programme import basis_of, cycle
from wearout.transforms.core.localtime import month_number
from wearout.transforms.core.text import printable
from wearout.transforms.plan.programme.logged import ROUTINE
from wearout.transforms.plan.schedule.jobs import withdrawn_jobs
from wearout.transforms.settings.names import name_key, tidy
from wearout.transforms.tables.schema import ITEM_NAMES

MOST_EVENTS = 2000
"""Calendar programs refuse much larger files."""

_REVISIONS_A_MONTH = 1000
_UTC_ZONE = (
    "BEGIN:VTIMEZONE\r\nTZID:UTC\r\nBEGIN:STANDARD\r\nDTSTART:19700101T000000\r\n"
    "TZOFFSETFROM:+0000\r\nTZOFFSETTO:+0000\r\nEND:STANDARD\r\nEND:VTIMEZONE\r\n"
)
"""What an empty plan holds, since RFC 5545 wants a calendar to have a component."""


def plan_calendar(context: ReportContext) -> bytes:
    t, schedule = context.t, context.tables.jobs
    calendar = Calendar()
    calendar.add("prodid", f"-//Wearout//{version('wearout')}//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _Text(t("{site}: maintenance plan", site=tidy(context.site_name))))
    dated = schedule[schedule["due_date"].notna()]
    version_number = max(month_number(context.window.period), 0) * _REVISIONS_A_MONTH + context.revision
    notes = _Notes(context)
    mark = f"{t('Draft')}: " if context.is_draft else ""

    def add(job: JobRow | WithdrawnJobRow, status: str, description: str = "") -> None:
        names = "\n".join(
            [*map(name_key, (context.site_name, job.asset, job.component)), job.task, str(job.sequence)]
        )
        event = Event()
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, mark + names)))
        event.add("dtstamp", datetime.fromtimestamp(context.window.cutoff + context.revision, UTC))
        event.add("sequence", version_number)
        event.add("dtstart", job.due_date.date())
        event.add("dtend", job.due_date.date() + timedelta(days=1))
        event.add("summary", _Text(f"{mark}{task_name(t, job.task)}: {context.names.item(job)}"))
        event.add("status", status)
        event.add("transp", "TRANSPARENT")
        if description:
            event.add("description", _Text(description))
        calendar.add_component(event)

    for nth, job in enumerate(JobRow.each(dated.head(MOST_EVENTS)), 1):
        lines = [notes.on(job.asset, job.component, job.task), *_facts(t, job)]
        if nth == MOST_EVENTS < len(dated):
            lines.append(t("This calendar ends here. The workbook has the later jobs."))
        add(job, "CONFIRMED", "\n".join(lines))
    for withdrawn in WithdrawnJobRow.each(_withdrawn(context).head(MOST_EVENTS)):
        add(withdrawn, "CANCELLED")
    if not calendar.subcomponents:
        calendar.add_component(Timezone.from_ical(_UTC_ZONE))
    return calendar.to_ical()


def _withdrawn(context: ReportContext) -> pd.DataFrame:
    """List the jobs to cancel: last month's, and those of this month's earlier revisions."""
    schedules = context.earlier.schedules if context.earlier else []
    gone = [withdrawn_jobs(each, context.tables["schedule"]) for each in reversed(schedules)]
    return pd.concat([*gone, context.tables["withdrawn_jobs"]]).drop_duplicates([*ROUTINE, "sequence"])


class _Notes:
    """Says why each job is in the plan."""

    def __init__(self, context: ReportContext) -> None:
        self._context = context
        self._advised = context.tables.advised.set_index(ITEM_NAMES, drop=False)
        self._routines = {
            (row.asset, row.component, row.task): row for row in RoutineRow.each(context.tables["programme"])
        }
        self.on = cache(self._on)

    def _on(self, asset: str, component: str, task: str) -> str:
        t, routine = self._context.t, self._routines[asset, component, task]
        if basis := basis_of(t, routine):
            return sentences(t("Every {cycle}.", cycle=cycle(t, routine)), basis)
        row = next(AdvisedItem.each(self._advised.loc[[(asset, component)]]))
        return f"{headline(t, row)}. {why(self._context, row)}"


def _facts(t: Language, job: JobRow) -> list[str]:
    first, last = (t.day(day) for day in (job.earliest_date, job.latest_date))
    facts = [
        f"{placing(t, job.reason, job.task)}.",
        t("It is on time from {first} to {last}.", first=first, last=last),
    ]
    if job.trade:
        facts.append(t("Trade: {trade}", trade=job.trade))
    if pd.notna(job.crew_hours):
        facts.append(t("Crew hours: {hours}", hours=t.hours(job.crew_hours)))
    return facts


class _Text(vText):
    """Text that escapes its own backslashes, since icalendar takes one before an N for a line break."""

    def to_ical(self) -> bytes:
        return b"\\\\".join(vText(part).to_ical() for part in printable(self, keep="\n").split("\\"))
