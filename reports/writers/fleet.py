"""One page that compares the latest month of several sites."""

from dataclasses import dataclass

from wearout.reports.actions import first_actions
from wearout.reports.doubts import doubts
from wearout.reports.language import NO_VALUE, Language
from wearout.reports.pages import fill
from wearout.reports.palette import Palette
from wearout.reports.subject import Subject


@dataclass(frozen=True)
class SiteStanding:
    name: str
    subject: Subject | None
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
    month = standing.subject and standing.subject.pooled()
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
    if subject := standing.subject:
        t, month, year = subject.t, subject.pooled(), subject.pooled("year")
        row["month"] = t.month(subject.window.period, "MMM y") + (" " + t("(provisional)")) * bool(
            subject.window.provisional
        )
        row["action"] = "".join(f"{each.item}: {each.headline}." for each in first_actions(subject, 1))
        row["doubts"] = " ".join(f"{doubt.title}." for doubt in doubts(subject) if doubt.is_grave)
        if month and year:
            row |= {
                "hours": t.hours(month.unplanned_hours),
                "failures": t.number(month.failures),
                "availability": t.percent(month.availability),
                "year": t.percent(year.availability),
            }
    return row
