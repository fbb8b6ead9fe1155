"""Word the site's headline figures for the month, the month before and the last twelve months."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from wearout.reports.addresses import of_figure
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE
from wearout.reports.rows import SiteKpiRow
from wearout.transforms.core.localtime import shift_period

_HIGHER_IS_BETTER = ("availability", "mtbf_hours", "pm_compliance")
_TOTALS = ("unplanned_hours", "failures", "cost")


class MonthlySeries(NamedTuple):
    """What a chart of one figure by month needs. `values` is indexed by period."""

    title: str
    values: pd.Series
    show: Callable[[float], str]
    target: float | None = None
    part_months: Sequence[str] = ()
    address: Callable[[str], str] | None = None
    """Where a month leads to."""


@dataclass(frozen=True)
class Figure:
    """A headline figure. `year` is for the last twelve months together."""

    label: str
    month: str
    month_before: str
    year: str
    note: str
    target: str
    is_met: bool | None
    history: MonthlySeries


def headline_figures(context: ReportContext) -> dict[str, Figure]:
    """Return the figures that the log can give, by their columns in `site_kpis`.

    Hours lost come first, since an average availability says little about a plant.
    """
    t, month = context.t, context.tables.site_kpis()
    if not month:
        return {}
    is_fleet = context.tables["kpis"]["asset"].nunique() > 1
    columns: list[tuple[str, str, Callable[[float], str]]] = [
        ("unplanned_hours", t("Hours lost to failures"), t.hours),
        ("failures", t("Failures"), t.number),
        ("availability", t("Availability, average per asset") if is_fleet else t("Availability"), t.percent),
        ("all_up_availability", t("Time with every asset up"), t.percent),
        ("mtbf_hours", t("Running time per failure (MTBF)"), t.hours),
        ("mttr_hours", t("Mean downtime (MTTR)"), t.hours),
        ("cost", t("Cost of all work"), lambda amount: t.money(amount, is_rough=True)),
    ]
    if _is_all_up_inflated(month):
        columns = [column for column in columns if column[0] != "all_up_availability"]
    notes = _notes(context, month)
    figures = {
        name: _figure(context, name, label, show, notes.get(name, "")) for name, label, show in columns
    }
    return {name: figure for name, figure in figures.items() if {figure.month, figure.year} != {NO_VALUE}}


def monthly_series(
    context: ReportContext, name: str, title: str, values: pd.Series, show: Callable[[float], str]
) -> MonthlySeries:
    """Give a figure its target, and each of its months the way to its events."""
    target = getattr(context.settings.report.targets, name, None)
    return MonthlySeries(
        title, values, show, target, context.part_months, lambda period: of_figure(name, (period, period))
    )


def pm_compliance(context: ReportContext) -> Figure:
    """Describe the share of PM done on time. With no job to judge it has no value, never 100%."""
    t, tables, period = context.t, context.tables, context.window.period
    months = tables.where("pm_compliance", window="month").set_index("period")
    year = tables.where("pm_compliance", window="year").set_index("period")
    shares, target = months["compliance"], context.settings.report.targets.pm_compliance
    now = shares.get(period, math.nan)
    note = ""
    if period in months.index:
        due, on_time = months.loc[period, ["due", "on_time"]]
        note = t.count("{done} of {n} job", "{done} of {n} jobs", due, done=t.number(on_time))
    label = t("PM done on time")
    return Figure(
        label,
        t.percent(now),
        t.percent(shares.get(shift_period(period, -1))),
        t.percent(year["compliance"].get(period)),
        note,
        "" if target is None else t.percent(target),
        _is_met(context, "pm_compliance", now, target),
        monthly_series(
            context, "pm_compliance", label, shares.reindex(tables.last_months["period"]), t.percent
        ),
    )


def delays(context: ReportContext) -> str:
    """Give the month's hours of delay, or else the year's. Return "" if there were none."""
    t = context.t
    for window, span in (("month", context.month_name), ("year", context.year_name)):
        if (site := context.tables.site_kpis(window)) and site.delay_hours > 0:
            return t(
                "In {span} the assets stood {hours} for reasons that are not the equipment's. "
                "Such delays are no failures, and do not lower availability.",
                span=span,
                hours=t.hours(site.delay_hours),
            )
    return ""


def why_no_figures(context: ReportContext) -> str:
    """Say why the month has no figures, or return "" if it has some."""
    if context.tables.site_kpis():
        return ""
    if context.tables["kpis"].empty:
        return context.t("The site has no log of dated stops, so there are no monthly figures.")
    return context.t("The log holds nothing for {month}, so it has no figures.", month=context.month_name)


def _figure(context: ReportContext, name: str, label: str, show: Callable[[float], str], note: str) -> Figure:
    tables, target = context.tables, getattr(context.settings.report.targets, name, None)
    now = getattr(tables.site_kpis(), name)
    before = getattr(tables.site_kpis(months_back=1), name, math.nan)
    return Figure(
        label,
        show(now),
        show(before),
        show(getattr(tables.site_kpis("year"), name)),
        note,
        "" if target is None else show(target),
        _is_met(context, name, now, target),
        monthly_series(context, name, label, tables.last_months.set_index("period")[name], show),
    )


def _is_met(context: ReportContext, name: str, value: float, target: float | None) -> bool | None:
    """Judge a target. Return None if it is unknown, as for a total within its target in a part month."""
    if target is None or math.isnan(value):
        return None
    is_met = value >= target - 1e-9 if name in _HIGHER_IS_BETTER else value <= target + 1e-9
    return None if is_met and name in _TOTALS and context.is_part_month else is_met


def _is_all_up_inflated(month: SiteKpiRow) -> bool:
    """Tell whether the time with every asset up exceeds their average, as a dormant asset can make it."""
    return month.all_up_availability > month.availability + 1e-9


def _notes(context: ReportContext, month: SiteKpiRow) -> dict[str, str]:
    t, ranges, notes = context.t, context.tables.site_ranges("month"), {}
    if month.planned_hours > 0:
        notes["unplanned_hours"] = t("and {hours} of planned work", hours=t.hours(month.planned_hours))
        share = t.percent(ranges.unplanned_availability)
        notes["availability"] = t("{share} without planned work", share=share)
    if month.all_up_availability >= 0 and not _is_all_up_inflated(month):
        notes["availability"] = t("{share} with every asset up", share=t.percent(month.all_up_availability))
    if context.tables.has_hours and month.cost > 0:
        notes["failures"] = t("all work cost {money}", money=t.money(month.cost, is_rough=True))
    if month.failures == 0:
        notes["mtbf_hours"] = t("no failure in {hours} of running", hours=t.hours(ranges.running_hours))
    elif ranges.mtbf_hours_lower > 0:
        limits = (t.plain(limit, 2) for limit in (ranges.mtbf_hours_lower, ranges.mtbf_hours_upper))
        notes["mtbf_hours"] = t("allowing for chance, {range}\u00a0h", range=t.between(*limits))
    if month.repairs > 1:
        notes["mttr_hours"] = t("half took {hours} or less", hours=t.hours(ranges.median_downtime_hours))
    return notes
