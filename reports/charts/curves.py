"""Draw an item's reliability, hazard, cost and repair curves. One that rests on few lives is dashed."""

import math

import pandas as pd

from wearout.reports.charts.axes import Axis, highest, linear_axis, log_axis, share_axis
from wearout.reports.charts.plot import DASHED, DOTTED, PANEL, Chart, Plot
from wearout.reports.language import Language
from wearout.reports.palette import INK, Palette
from wearout.reports.rows import AdviceRow
from wearout.reports.wording.planning.plan_terms import amount, basis_unit


def draw_reliability(t: Language, palette: Palette, curve: pd.DataFrame, is_rough: bool) -> Chart:
    hours, with_pm = curve["hours"], curve["reliability_with_pm"]
    has_pm = with_pm.notna().any()
    plot = Plot(_ages(t, hours), share_axis(t, t("No failure yet")), *PANEL)
    _banded(palette, plot, hours, curve, "reliability", is_rough, t("Without PM") if has_pm else "")
    plot.tooltips(hours, curve["reliability"], _shares(t, hours, curve["reliability"]))
    if has_pm:
        plot.line(hours, with_pm, INK, DOTTED, key=t("With PM"))
        tips = [t("{value}, with PM", value=each) for each in _shares(t, hours, with_pm)]
        plot.tooltips(hours[1:], with_pm[1:], tips[1:])
    return plot.chart(t("Reliability, with and without PM") if has_pm else t("Reliability"))


def draw_hazard(t: Language, palette: Palette, curve: pd.DataFrame, is_rough: bool) -> Chart:
    """Draw the hazard. Its axis ignores the first hours, where a falling hazard is unbounded."""
    curve = curve.dropna(subset="hazard")
    hours, rates = curve["hours"], 1000 * curve[["hazard", "hazard_lower", "hazard_upper"]]
    later = rates[hours > hours.max() / 25]
    top = min(highest(later), 2 * highest(later["hazard"]))
    plot = Plot(_ages(t, hours), linear_axis(t, top, t("Failures per 1,000 running hours")), *PANEL)
    _banded(palette, plot, hours, rates, "hazard", is_rough, "")
    tips = (f"{t.hours(age)}: {t.plain(rate, 2)}" for age, rate in zip(hours, rates["hazard"], strict=True))
    plot.tooltips(hours, rates["hazard"], tips)
    return plot.chart(t("Risk by age (hazard)"))


def draw_costs(t: Language, palette: Palette, curve: pd.DataFrame, item: AdviceRow, is_rough: bool) -> Chart:
    """Draw the cost by interval. Its axis ignores the shortest intervals, whose cost is unbounded."""
    hours, costs = curve["interval_hours"], curve["cost_per_year"]
    left = curve["run_to_failure_cost_per_year"].iloc[0]
    advised = item.interval_hours if item.action == "replace" else math.nan
    top = min(highest(costs, left), max(2 * left, 1.2 * highest(costs[hours >= advised])))
    title = t("Running hours between replacements")
    x = linear_axis(t, hours.max(), title, is_tight=True)
    if advised < hours.max() / 15:
        x = log_axis(t, hours.min(), hours.max(), title)
    plot = Plot(x, linear_axis(t, top, t("A year, in {unit}", unit=basis_unit(t, item.basis))), *PANEL)
    _banded(palette, plot, hours, curve, "cost_per_year", is_rough, t("Replaced"))
    plot.hline(left, dashes="", key=t("Left to fail"))
    plot.vline(advised, key=t("Advised"))
    tips = (f"{t.hours(age)}: {amount(t, item.basis, cost)}" for age, cost in zip(hours, costs, strict=True))
    plot.tooltips(hours, costs, tips)
    return plot.chart(t("Cost against interval"))


def draw_maintainability(
    t: Language, palette: Palette, curve: pd.DataFrame, logged: pd.DataFrame, is_rough: bool
) -> Chart:
    """Draw the fitted times to repair beside `logged`, their Kaplan-Meier estimate."""
    hours = curve["hours"]
    curve = curve.assign(
        maintainability_lower=1 - curve["reliability_upper"],
        maintainability_upper=1 - curve["reliability_lower"],
    )
    x = linear_axis(t, highest(hours), t("Hours since the stop began"), is_tight=True)
    plot, logged = Plot(x, share_axis(t, t("Back in service")), *PANEL), logged[logged["hours"] <= x.high]
    _banded(palette, plot, hours, curve, "maintainability", is_rough, t("Fitted"))
    plot.dots(
        logged["hours"], 1 - logged["reliability"], INK, 2 if len(logged) < 60 else 1.2, key=t("Logged")
    )
    plot.tooltips(hours, curve["maintainability"], _shares(t, hours, curve["maintainability"]))
    return plot.chart(t("Time to repair (maintainability)"))


def _shares(t: Language, hours: pd.Series, shares: pd.Series) -> list[str]:
    return [f"{t.hours(age)}: {t.percent(share)}" for age, share in zip(hours, shares, strict=True)]


def _ages(t: Language, hours: pd.Series) -> Axis:
    return linear_axis(t, highest(hours), t("Running hours since a repair"), is_tight=True)


def _banded(
    palette: Palette, plot: Plot, x: pd.Series, curve: pd.DataFrame, name: str, is_rough: bool, key: str
) -> None:
    lower, upper = curve[f"{name}_lower"], curve[f"{name}_upper"]
    if (upper > lower).any():
        plot.band(x, lower, upper, palette.band)
    plot.line(x, curve[name], palette.accent, DASHED if is_rough else "", key=key)
