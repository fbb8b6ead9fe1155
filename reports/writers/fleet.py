"""One page that compares the latest month of several sites."""

from dataclasses import dataclass

from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language
from wearout.reports.palette import Palette
from wearout.reports.wording.advice import first_actions
from wearout.reports.wording.findings import describe_findings
from wearout.reports.writers.templating import fill


@dataclass(frozen=True)
class SiteStanding:
    name: str
    context: ReportContext | None
    report: str | None
    """The address of its latest report."""
    failure: str | None


def fleet_rows(standings: list[SiteStanding]) -> list[dict[str, str]]:
    """Sites that failed come first, and then the least available."""
    return [
        _row(each) for each in sorted(standings, key=lambda each: (not each.failure, _availability(each)))
    ]


def fleet_page(standings: list[SiteStanding]) -> str:
    return fill("fleet.html", Language("en"), Palette(), rows=fleet_rows(standings))


def _availability(standing: SiteStanding) -> float:
    month = standing.context and standing.context.pooled()
    return month.availability if month and month.availability >= 0 else 2


def _row(standing: SiteStanding) -> dict[str, str]:
    row = dict.fromkeys(("month", "hours", "failures", "availability", "year"), NO_VALUE)
    row |= {
        "site": standing.name,
        "report": standing.report or "",
        "failure": standing.failure or "",
        "action": "",
        "doubts": "",
    }
    if context := standing.context:
        t, month, year = context.t, context.pooled(), context.pooled("year")
        row["month"] = t.month(context.window.period, "MMM y") + (" " + t("(provisional)")) * bool(
            context.window.provisional
        )
        row["action"] = "".join(f"{each.item}: {each.headline}." for each in first_actions(context, 1))
        row["doubts"] = " ".join(f"{doubt.title}." for doubt in describe_findings(context) if doubt.is_grave)
        if month and year:
            row |= {
                "hours": t.hours(month.unplanned_hours),
                "failures": t.number(month.failures),
                "availability": t.percent(month.availability),
                "year": t.percent(year.availability),
            }
    return row
