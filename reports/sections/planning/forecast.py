"""What the next month and year should bring."""

from collections.abc import Callable

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import ForecastRow, SiteForecastRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, item_column, list_rows
from wearout.reports.wording.planning.plan_terms import quantity_name, rough
from wearout.transforms.core.localtime import shift_period

_MOST_ITEMS = 5


def view(context: ReportContext) -> View | None:
    t, site = context.t, context.tables["site_forecast"].dropna(subset="expected")
    if site.empty:
        return None
    return {
        "title": t("The forecast"),
        "site": _site(t, site, shift_period(context.window.period, 1)),
        "items": _items(context, "failures", t("Failures, next 12 months")),
        "is_checked": len(context.tables.where("backtest", horizon="month")) > 0,
        "spares": _items(context, "spares", t("Parts replaced, next 12 months")),
    }


def forecast_format(t: Language, quantity: str) -> Callable[[float], str]:
    """Return a format for the quantity, with no more digits than a forecast deserves."""
    if quantity == "cost":
        return lambda value: t.money(float(f"{value:.3g}"), is_rough=True)

    def amount(value: float) -> str:
        return t.number(value) if value % 1 == 0 else rough(t, value)

    return (lambda value: t.in_hours(amount(value))) if quantity == "downtime_hours" else amount


def _with_range(t: Language, row: SiteForecastRow | ForecastRow) -> Cell:
    show = forecast_format(t, row.quantity)
    limits = "" if pd.isna(row.upper) else f"({t.between(show(row.lower), show(row.upper))})"
    return Cell(show(row.expected), limits, is_strong=True)


def _with_plan(t: Language) -> Column[SiteForecastRow | ForecastRow]:
    return Column(t("With the plan"), lambda row: forecast_format(t, row.quantity)(row.expected_with_plan))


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
