"""The few stops or orders that made the month or the year, planned ones too."""

from typing import Any

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.insights.evidence import LARGE_TIMES_USUAL, Evidence
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.tables.codes import RankedBy, Span

RULE = (
    "For the month: one job takes 35% of it, 10 times the year's median job, and 40% of an average month. "
    "For the year: at most 15 jobs, each 20 times the median, take 40% of it. Planned jobs count."
)

_FEWEST_JOBS, _MOST_LARGE = 8, 15
_MONTH_SHARE, _MONTH_TIMES_USUAL, _SHARE_OF_USUAL_MONTH = 0.35, 10, 0.4
_YEAR_SHARE = 0.4
_LONGEST_BELIEVED_HOURS = 3 * 7 * 24


def find(evidence: Evidence) -> list[Insight] | None:
    found, is_judged = [], False
    for unit, sizes in evidence.sizes.items():
        size = sizes * (evidence.is_unplanned | evidence.is_planned)
        if unit != RankedBy.COUNT and np.count_nonzero(size) >= _FEWEST_JOBS:
            is_judged, usual = True, float(np.median(size[size > 0]))
            found += [*_of_month(evidence, unit, size, usual), *_of_year(evidence, unit, size, usual)]
    return found if is_judged else None


def _of_month(evidence: Evidence, unit: str, size: Floats, usual: float) -> list[Insight]:
    in_month = size * (evidence.age == 0)
    largest, total = int(in_month.argmax()), in_month.sum()
    usual_month = size.sum() / max(evidence.months_in_year, 1)
    if in_month[largest] < max(
        _MONTH_SHARE * total, _MONTH_TIMES_USUAL * usual, _SHARE_OF_USUAL_MONTH * usual_month
    ):
        return []
    total = max(_reported_total(evidence, unit, evidence.is_planned[largest]), size[largest])
    figures = {"total": total, "usual": usual, **_earlier_like_it(evidence, largest, size)}
    # A large job of this month is news, so it weighs as three such in a year would.
    weight = min(3 * size[largest] / size.sum(), 0.5)
    identity = (unit, evidence.events["event_id"].iloc[largest])
    return [_insight(evidence, unit, size, np.array([largest]), figures, weight, identity)]


def _reported_total(evidence: Evidence, unit: str, is_planned: bool) -> float:
    """Give the month's total as page one has it, with the hours of stops that began before the month."""
    names = ["cost"] if unit == RankedBy.COST else ["unplanned_hours", *["planned_hours"] * int(is_planned)]
    return sum(evidence.reported(Span.MONTH, name) for name in names)


def _earlier_like_it(evidence: Evidence, at: int, size: Floats) -> dict[str, Any]:
    """Find the last other large job on the same part of the same machine."""
    part = evidence.facets.part.codes
    is_alike = (evidence.asset == evidence.asset[at]) & (part == part[at]) & (size >= size[at] / 5)
    earlier = np.flatnonzero(is_alike[:at] & (part[at] >= 0))
    return {"earlier": f"{evidence.events['started_at'].iloc[earlier[-1]]:%Y-%m}"} if len(earlier) else {}


def _of_year(evidence: Evidence, unit: str, size: Floats, usual: float) -> list[Insight]:
    large = np.flatnonzero(size >= LARGE_TIMES_USUAL * usual)
    large = large[np.argsort(-size[large], kind="stable")][:_MOST_LARGE]
    share = size[large].sum() / size.sum()
    if share < _YEAR_SHARE or evidence.months_in_year < 3:
        return []
    jobs = (evidence.in_year & (evidence.is_unplanned | evidence.is_planned)).sum()
    figures = {"total": size.sum(), "usual": usual, "large": len(large), "jobs": jobs}
    return [_insight(evidence, unit, size, large, figures, 0.15 * share, (unit, "year"))]


def _insight(
    evidence: Evidence,
    unit: str,
    size: Floats,
    at: Ints,
    figures: dict[str, Any],
    weight: float,
    identity: tuple[str, str],
) -> Insight:
    largest = evidence.events.iloc[at[0]]
    figures |= {
        "largest": size[at[0]],
        "is_planned": evidence.is_planned[at[0]],
        "day": f"{largest['started_at']:%Y-%m-%d}",
    }
    names = {"asset": largest["asset"], "component": largest["component"], "subject": largest["mode"]}
    rows = evidence.rows(at)
    return Insight(
        "large_job", size[at].sum(), unit, figures, **names, weight=weight, rows=rows, identity=identity
    )


def describe(t: Words, insight: Insight) -> Wording:
    figures, unit = insight.figures, insight.unit
    values = {
        "place": t.place(insight),
        "largest": t.amount(figures["largest"], unit),
        "total": t.amount(figures["total"], unit),
        "usual": t.amount(figures["usual"], unit),
        "day": t.date(figures["day"]),
    }
    planned = t("It was planned work, so it is in no figure for failures.") if figures["is_planned"] else ""
    if "jobs" in figures:
        finding = t.count(
            "In {span}, {n} of {jobs} jobs took {share} of {total}. "
            "The usual job takes {usual}, not counting those logged at zero.",
            "In {span}, {n} of {jobs} jobs took {share} of {total}. "
            "The usual job takes {usual}, not counting those logged at zero.",
            figures["large"],
            span=t.span,
            jobs=t.number(figures["jobs"]),
            share=t.percent(insight.at_stake / figures["total"]),
            **values,
        )
        largest = t("The largest was {place}, on {day}, with {largest}.", **values)
        step = t("Go through these jobs one by one: which could come again, and what would make it smaller?")
        if unit == RankedBy.HOURS and figures["largest"] > _LONGEST_BELIEVED_HOURS:
            step = t(
                "Check whether the machines stood so long, or the orders only stayed open. Correct those "
                "that did, and ask of the others what would have made them shorter."
            )
        return Wording(
            t("A few large jobs dominate the year"),
            f"{finding} {largest} {planned}".strip(),
            step,
            t("Maintenance manager"),
        )

    finding = t(
        "One job, on {day}, took {largest} of the {total} in {month}. "
        "The usual job takes {usual}, not counting those logged at zero.",
        month=t.this_month,
        **values,
    )
    if "earlier" in figures:
        finding += " " + t(
            "It follows another large one on a part of that kind in {month}.",
            month=t.date(figures["earlier"], "MMMM y"),
        )
    if figures["is_planned"]:
        step = t("Compare it with its estimate, and note what the next one should do differently.")
    elif unit == RankedBy.COST:
        step = t("Have the removed parts examined for the cause, and check the same part on its sisters.")
    else:
        step = t("Find out where the hours went: waiting, finding the fault, parts or repair.")
    title = t("One large job: {place}", **values)
    return Wording(title, f"{finding} {planned}".strip(), step, t("Maintenance manager"))


KIND = InsightKind("large_job", RULE, find, describe, lambda t: t("whether a few jobs make the loss"))
