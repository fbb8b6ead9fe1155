"""What the next month and year should bring, and how such forecasts have done."""

from collections.abc import Callable

import pandas as pd

from wearout.reports.charts.forecast import draw_forecasts
from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import BacktestRow, ForecastRow, SiteForecastRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, item_column, list_rows
from wearout.reports.wording.planning.plan_terms import quantity_name, rough
from wearout.transforms.core.localtime import shift_period

_MOST_ITEMS = 6


def view(context: ReportContext) -> View | None:
    t, site = context.t, context.tables["site_forecast"].dropna(subset="expected")
    if site.empty:
        return None
    following = shift_period(context.window.period, 1)
    ahead, record = site[site["horizon"] == "month"].assign(period=following), []
    for quantity in ahead["quantity"]:
        past = context.tables.where("backtest", horizon="month", quantity=quantity).sort_values("period")
        if len(past):
            recent = past[past["period"] > shift_period(following, -12)]
            months = pd.concat([recent, ahead[ahead["quantity"] == quantity]])
            title, show = quantity_name(t, quantity), _shown(t, quantity)
            chart = draw_forecasts(t, context.palette, title, months, show)
            record.append((chart, _record(t, quantity, past)))
    return {
        "title": t("The forecast"),
        "site": _site(t, site, following),
        "items": _items(context, "failures", t("Failures, next 12 months")),
        "spares": _items(context, "spares", t("Parts replaced, next 12 months")),
        "record": record,
        "has_sealed": context.tables["backtest"]["sealed_by"].notna().any(),
    }


def _shown(t: Language, quantity: str) -> Callable[[float], str]:
    """Return a format for the quantity, with no more digits than a forecast deserves."""
    if quantity == "cost":
        return lambda value: t.money(float(f"{value:.3g}"), is_rough=True)

    def amount(value: float) -> str:
        return t.number(value) if value % 1 == 0 else rough(t, value)

    return (lambda value: t.in_hours(amount(value))) if quantity == "downtime_hours" else amount


def _with_range(t: Language, row: SiteForecastRow | ForecastRow) -> Cell:
    show = _shown(t, row.quantity)
    limits = "" if pd.isna(row.upper) else f"({t.between(show(row.lower), show(row.upper))})"
    return Cell(show(row.expected), limits, is_strong=True)


def _with_plan(t: Language) -> Column[SiteForecastRow | ForecastRow]:
    return Column(t("With the plan"), lambda row: _shown(t, row.quantity)(row.expected_with_plan))


def _plan_matters(rows: pd.DataFrame) -> bool:
    return bool(((rows["expected_with_plan"] - rows["expected"]).abs() > 1e-6 * rows["expected"]).any())


def _site(t: Language, site: pd.DataFrame, following: str) -> Listing:
    year = site[site["horizon"] == "year"]
    month = {row.quantity: row for row in SiteForecastRow.each(site[site["horizon"] == "month"])}
    columns: list[Column[SiteForecastRow]] = [
        Column(t("Whole site"), lambda row: quantity_name(t, row.quantity), "name"),
        Column(t.month(following), lambda row: _with_range(t, month[row.quantity]), "range"),
        Column(t("Next 12 months"), lambda row: _with_range(t, row), "range"),
    ]
    if _plan_matters(year):
        columns.append(_with_plan(t))
    return list_rows(year[year["quantity"].isin(list(month))], columns)


def _items(context: ReportContext, quantity: str, header: str) -> Listing | None:
    t, rows = context.t, context.tables.where("forecast", horizon="year", quantity=quantity)
    rows = rows[rows["expected"] > 0]
    if len(rows) < 2:
        return None
    columns: list[Column[ForecastRow]] = [
        item_column(context),
        Column(header, lambda row: _with_range(t, row), "range"),
    ]
    if _plan_matters(rows):
        columns.append(_with_plan(t))
    return list_rows(rows.sort_values("expected", ascending=False, kind="stable"), columns, _MOST_ITEMS)


def _record(t: Language, quantity: str, rows: pd.DataFrame) -> str:
    show, last = _shown(t, quantity), next(BacktestRow.each(rows.tail(1)))
    limits = t.between(show(last.lower), show(last.upper))
    values = {"month": t.month(last.period), "range": limits, "actual": show(last.actual)}
    if pd.isna(last.sealed_by):
        outcome = t("For {month} the range would have been {range}, and {actual} came.", **values)
    elif last.is_within:
        outcome = t("For {month} the range was {range}, and it held: {actual} came.", **values)
    else:
        outcome = t("For {month} the range was {range}, and it missed: {actual} came.", **values)
    held = t.count(
        "It has held in {held} of {n} month.",
        "It has held in {held} of {n} months.",
        len(rows),
        held=t.number(rows["is_within"].sum()),
    )
    return f"{outcome} {held}"
