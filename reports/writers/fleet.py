"""Render one page that compares the latest months of several sites."""

import math
from dataclasses import dataclass

from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language
from wearout.reports.palette import Palette
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.priorities import first_actions
from wearout.reports.wording.questions import describe_questions
from wearout.reports.writers.templating import render_page


@dataclass(frozen=True)
class SiteStatus:
    name: str
    context: ReportContext | None
    report: str | None
    """The address of its latest report."""
    failure: str | None


def fleet_rows(sites: list[SiteStatus]) -> list[dict[str, str]]:
    """Describe each site. Those that failed come first, and then the least available."""
    ordered = sorted(sites, key=lambda each: (not each.failure, _availability(each)))
    return [_row(each) for each in ordered]


def fleet_page(sites: list[SiteStatus]) -> str:
    return render_page("fleet.html", Language("en"), Palette(), {"rows": fleet_rows(sites)})


def _availability(site: SiteStatus) -> float:
    month = site.context.tables.site_kpis() if site.context else None
    return month.availability if month and month.availability >= 0 else math.inf


def _row(site: SiteStatus) -> dict[str, str]:
    row = dict.fromkeys(("month", "hours", "failures", "availability", "year"), NO_VALUE)
    row |= {"site": site.name, "report": site.report or "", "failure": site.failure or ""}
    row |= {"action": "", "doubts": ""}
    if context := site.context:
        t, month, year = context.t, context.tables.site_kpis(), context.tables.site_kpis("year")
        row["month"] = t.marked_month(context.window.period, context.part_months, "MMM y")
        if context.window.provisional:
            row["month"] = f"{t.month(context.window.period, 'MMM y')} {t('(provisional)')}"
        row["action"] = "".join(f"{each.title}." for each in first_actions(context)[:1])
        doubts = [
            describe_questions(context),
            *(each for each in describe_findings(context) if each.is_grave),
        ]
        row["doubts"] = " ".join(f"{each.title}." for each in doubts if each)
        if month and year:
            row |= {
                "hours": t.hours(month.unplanned_hours),
                "failures": t.number(month.failures),
                "availability": t.percent(month.availability),
                "year": t.percent(year.availability),
            }
    return row
