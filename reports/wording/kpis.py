"""The site's headline figures, for the month, the month before and the last twelve."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup

from wearout.reports.charts.monthly import trend_line
from wearout.reports.context import ReportContext, Row
from wearout.reports.language import NO_VALUE
from wearout.transforms.core.localtime import month_number, period_name

_HIGHER_IS_BETTER = ("availability", "mtbf_hours", "pm_compliance")
_TOTALS = ("unplanned_hours", "failures", "cost")


@dataclass(frozen=True)
class Figure:
    label: str
    month: str
    month_before: str
    year: str
    """Of a total, its monthly average."""
    note: str = ""
    target: str = ""
    is_met: bool | None = None
    trend: Markup = Markup()  # noqa: RUF009


def headline_figures(context: ReportContext) -> dict[str, Figure]:
    """By column. Hours lost lead, since an average availability says little of a plant.

    What the log cannot give is left out.
    """
    t, month = context.t, context.pooled()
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
    notes = _notes(context, month)
    figures = {
        name: _figure(context, name, label, show, notes.get(name, "")) for name, label, show in columns
    }
    return {name: figure for name, figure in figures.items() if {figure.month, figure.year} != {NO_VALUE}}


def pm_compliance(context: ReportContext) -> Figure:
    """With no job to judge it is not available, and never 100%."""
    t, table, target = (
        context.t,
        context.tables["pm_compliance"],
        context.settings.report.targets.pm_compliance,
    )
    months, year = (table[table["window"] == name].set_index("period") for name in ("month", "year"))
    label, period, shares = t("PM done on time"), context.window.period, months["compliance"]
    now, before = (shares.get(period_name(month_number(period) - back), math.nan) for back in (0, 1))
    if period in months.index:
        due, on_time = months.loc[period, ["due", "on_time"]]
        note = t.count("{done} of {n} job", "{done} of {n} jobs", due, done=t.number(on_time))
    elif (context.tables["due_jobs"]["status"] == "unknown").any():
        note = t("the log records no planned work")
    else:
        note = t("no job of an earlier plan fell due")
    periods = list(context.last_months["period"])
    return Figure(
        label,
        t("Not available") if math.isnan(now) else t.percent(now),
        t.percent(before),
        t.percent(year["compliance"].get(period)),
        note,
        "" if target is None else t.percent(target),
        _is_met(context, "pm_compliance", now, target),
        trend_line(t, context.palette, label, periods, shares.reindex(periods), t.percent, target),
    )


def why_no_figures(context: ReportContext) -> str:
    """Blank if the month has figures."""
    if context.pooled():
        return ""
    if context.tables["kpis"].empty:
        return context.t("The site has no log of dated stops, so there are no monthly figures.")
    return context.t("The log holds nothing for {month}, so it has no figures.", month=context.month)


def _figure(context: ReportContext, name: str, label: str, show: Callable[[float], str], note: str) -> Figure:
    now, before = (getattr(context.pooled(months_back=back), name, math.nan) for back in (0, 1))
    year = (
        getattr(context.ranges("year"), f"monthly_{name}")
        if name in _TOTALS
        else getattr(context.pooled("year"), name)
    )
    target, months = getattr(context.settings.report.targets, name, None), context.last_months
    return Figure(
        label,
        show(now),
        show(before),
        context.t.number(year, int(year < 100)) if name == "failures" else show(year),
        note,
        "" if target is None else show(target),
        _is_met(context, name, now, target),
        trend_line(context.t, context.palette, label, list(months["period"]), months[name], show, target),
    )


def _is_met(context: ReportContext, name: str, value: float, target: float | None) -> bool | None:
    """None where it cannot be said, as of a total that is within its target so far."""
    if target is None or math.isnan(value):
        return None
    is_met = value >= target - 1e-9 if name in _HIGHER_IS_BETTER else value <= target + 1e-9
    return None if is_met and name in _TOTALS and context.window.provisional else is_met


def _notes(context: ReportContext, month: Row) -> dict[str, str]:
    t, ranges, notes = context.t, context.ranges("month"), {}
    if month.planned_hours > 0:
        notes["unplanned_hours"] = t("and {hours} of planned work", hours=t.hours(month.planned_hours))
        notes["availability"] = t(
            "{share} without planned work", share=t.percent(ranges.unplanned_availability)
        )
    if month.all_up_availability >= 0:
        notes["availability"] = t("{share} with every asset up", share=t.percent(month.all_up_availability))
    if context.has_hours and month.cost > 0:
        notes["failures"] = t("all work cost {money}", money=t.money(month.cost, is_rough=True))
    if month.failures == 0:
        notes["mtbf_hours"] = t("no failure in {hours} of running", hours=t.hours(ranges.running_hours))
    elif ranges.mtbf_hours_lower > 0:
        limits = (t.plain(limit, 2) for limit in (ranges.mtbf_hours_lower, ranges.mtbf_hours_upper))
        notes["mtbf_hours"] = t("by chance, anywhere from {range}\u00a0h", range=t.between(*limits))
    if month.repairs > 1:
        notes["mttr_hours"] = t("half were over in {hours}", hours=t.hours(ranges.median_downtime_hours))
    return notes
