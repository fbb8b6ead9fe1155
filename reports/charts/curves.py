"""An item's curves in, its charts out. A curve that rests on few lives is dashed, and shows its band."""

import math

import pandas as pd

from wearout.reports.charts.axes import Axis, highest, linear_axis, log_axis, share_axis
from wearout.reports.charts.plot import DASHED, DOTTED, PANEL, Chart, Plot
from wearout.reports.context import ReportContext, Row
from wearout.reports.palette import INK
from wearout.reports.wording.plan_terms import amount, basis_unit


def draw_reliability(context: ReportContext, curve: pd.DataFrame, is_rough: bool) -> Chart:
    t, hours, has_pm = context.t, curve["hours"], curve["reliability_with_pm"].notna().any()
    plot = Plot(_ages(context, hours), share_axis(t, t("No failure yet")), *PANEL)
    _banded(context, plot, hours, curve, "reliability", is_rough, t("Without PM") * bool(has_pm))
    plot.tips(hours, curve["reliability"], _shares(context, hours, curve["reliability"]))
    if has_pm:
        plot.line(hours, curve["reliability_with_pm"], INK, DOTTED, key=t("With PM"))
        tips = (
            t("{value}, with PM", value=each)
            for each in _shares(context, hours, curve["reliability_with_pm"])
        )
        plot.tips(hours[1:], curve["reliability_with_pm"][1:], list(tips)[1:])
    return plot.chart(t("Reliability, with and without PM") if has_pm else t("Reliability"))


def draw_hazard(context: ReportContext, curve: pd.DataFrame, is_rough: bool) -> Chart:
    """The axis leaves out the first hours, in which a falling hazard is without bound."""
    t, curve = context.t, curve.dropna(subset="hazard")
    hours, rates = curve["hours"], 1000 * curve[["hazard", "hazard_lower", "hazard_upper"]]
    later = rates[hours > hours.max() / 25]
    top = min(highest(later), 2 * highest(later["hazard"]))
    plot = Plot(_ages(context, hours), linear_axis(t, top, t("Failures per 1,000 running hours")), *PANEL)
    _banded(context, plot, hours, rates, "hazard", is_rough, "")
    tips = (f"{t.hours(age)}: {t.plain(rate, 2)}" for age, rate in zip(hours, rates["hazard"], strict=True))
    plot.tips(hours, rates["hazard"], tips)
    return plot.chart(t("Risk by age (hazard)"))


def draw_costs(context: ReportContext, curve: pd.DataFrame, item: Row, is_rough: bool) -> Chart:
    """The axis leaves out the shortest intervals, whose cost is without bound."""
    t, hours, costs = context.t, curve["interval_hours"], curve["cost_per_year"]
    left = curve["cost_if_left_per_year"].iloc[0]
    advised = item.interval_hours if item.action == "replace" else math.nan
    top = min(highest(costs, left), max(2 * left, 1.2 * highest(costs[hours >= advised])))
    title = t("Running hours between replacements")
    x = linear_axis(t, hours.max(), title, is_tight=True)
    if advised < hours.max() / 15:
        x = log_axis(t, hours.min(), hours.max(), title)
    plot = Plot(x, linear_axis(t, top, t("A year, in {unit}", unit=basis_unit(t, item.basis))), *PANEL)
    _banded(context, plot, hours, curve, "cost_per_year", is_rough, t("Replaced"))
    plot.level(left, dashes="", key=t("Left to fail"))
    plot.upright(advised, key=t("Advised"))
    tips = (f"{t.hours(age)}: {amount(t, item.basis, cost)}" for age, cost in zip(hours, costs, strict=True))
    plot.tips(hours, costs, tips)
    return plot.chart(t("Cost against interval"))


def draw_maintainability(
    context: ReportContext, curve: pd.DataFrame, logged: pd.DataFrame, is_rough: bool
) -> Chart:
    """`logged` is the Kaplan-Meier estimate of the repairs."""
    t, hours = context.t, curve["hours"]
    curve = curve.assign(
        maintainability_lower=1 - curve["reliability_upper"],
        maintainability_upper=1 - curve["reliability_lower"],
    )
    x = linear_axis(t, highest(hours), t("Hours since the stop began"), is_tight=True)
    plot, logged = Plot(x, share_axis(t, t("Back in service")), *PANEL), logged[logged["hours"] <= x.high]
    _banded(context, plot, hours, curve, "maintainability", is_rough, t("Fitted"))
    plot.dots(
        logged["hours"], 1 - logged["reliability"], INK, 2 if len(logged) < 60 else 1.2, key=t("Logged")
    )
    plot.tips(hours, curve["maintainability"], _shares(context, hours, curve["maintainability"]))
    return plot.chart(t("Time to repair (maintainability)"))


def _shares(context: ReportContext, hours: pd.Series, shares: pd.Series) -> list[str]:
    return [
        f"{context.t.hours(age)}: {context.t.percent(share)}"
        for age, share in zip(hours, shares, strict=True)
    ]


def _ages(context: ReportContext, hours: pd.Series) -> Axis:
    return linear_axis(context.t, highest(hours), context.t("Running hours since a repair"), is_tight=True)


def _banded(
    context: ReportContext, plot: Plot, x: pd.Series, curve: pd.DataFrame, name: str, is_rough: bool, key: str
) -> None:
    lower, upper = curve[f"{name}_lower"], curve[f"{name}_upper"]
    if (upper > lower).any():
        plot.band(x, lower, upper, context.palette.band)
    plot.line(x, curve[name], context.palette.accent, DASHED * is_rough, key=key)
