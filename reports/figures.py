"""The site's headline figures, for the month, the month before and the last twelve."""

from collections.abc import Callable
from dataclasses import dataclass

from wearout.reports.language import NO_VALUE
from wearout.reports.subject import Subject


@dataclass(frozen=True)
class Figure:
    label: str
    month: str
    month_before: str
    year: str


def headline_figures(subject: Subject) -> list[Figure]:
    """Hours lost lead, since an average availability says little of a plant.

    What the log cannot give is left out.
    """
    t, spans = subject.t, (subject.pooled(), subject.pooled(months_back=1), subject.pooled("year"))
    is_fleet = subject.tables["kpis"]["asset"].nunique() > 1
    columns: list[tuple[str, str, Callable[[float], str]]] = [
        (t("Hours lost to failures"), "unplanned_hours", t.hours),
        (t("Failures"), "failures", t.number),
        (t("Availability, average per asset") if is_fleet else t("Availability"), "availability", t.percent),
        (t("Time with every asset up"), "all_up_availability", t.percent),
        (t("Running time per failure (MTBF)"), "mtbf_hours", t.hours),
        (t("Mean downtime (MTTR)"), "mttr_hours", t.hours),
        (t("Cost of all work"), "cost", t.money),
    ]
    figures = [
        Figure(label, *(show(getattr(span, column)) if span else NO_VALUE for span in spans))
        for label, column, show in columns
    ]
    return [figure for figure in figures if {figure.month, figure.year} != {NO_VALUE}]


def why_no_figures(subject: Subject) -> str:
    """Blank if the month has figures."""
    if subject.pooled():
        return ""
    if subject.tables["kpis"].empty:
        return subject.t("The site has no log of dated stops, so there are no monthly figures.")
    return subject.t("The log holds nothing for {month}, so it has no figures.", month=subject.month)
