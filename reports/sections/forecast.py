"""What the next month and year should bring, and how such forecasts have done."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from wearout.reports.charts.forecast import draw_forecasts
from wearout.reports.context import ReportContext, Row
from wearout.reports.sections.listing import Cell, Column, Listing, item_column, list_rows
from wearout.reports.wording.plan_terms import quantity_name, rough
from wearout.transforms.core.localtime import month_number, period_name

_MOST_ITEMS = 6


def view(context: ReportContext) -> dict[str, Any] | None:
    t, site, past = context.t, context.tables["site_forecast"], context.tables["backtest"]
    site = site.dropna(subset="expected")
    if site.empty:
        return None
    following = period_name(month_number(context.window.period) + 1)
    past = past[past["horizon"] == "month"].sort_values("period", kind="stable")
    ahead = site[site["horizon"] == "month"].assign(period=following)
    judged = [
        (name, past[past["quantity"] == name]) for name in ahead["quantity"] if name in set(past["quantity"])
    ]
    charts = [
        draw_forecasts(
            context,
            quantity_name(t, name),
            pd.concat(
                [
                    rows[rows["period"] >= period_name(month_number(following) - 11)],
                    ahead[ahead["quantity"] == name],
                ]
            ),
            _shown(context, name),
        )
        for name, rows in judged
    ]
    return {
        "title": t("The forecast"),
        "site": _site(context, site, following),
        "items": _items(context),
        "record": [
            (chart, _record(context, name, rows)) for chart, (name, rows) in zip(charts, judged, strict=True)
        ],
    }


def _shown(context: ReportContext, quantity: str) -> Callable[[float], str]:
    """No more digits than a forecast deserves."""
    t = context.t
    if quantity == "cost":
        return lambda value: t.money(float(f"{value:.3g}"), is_rough=True)

    def amount(value: float) -> str:
        return t.number(value) if value % 1 == 0 else rough(t, value)

    return (lambda value: t("{n}\u00a0h", n=amount(value))) if quantity == "downtime_hours" else amount


def _with_range(context: ReportContext, row: Row) -> Cell:
    show = _shown(context, row.quantity)
    limits = "" if pd.isna(row.upper) else f"({context.t.between(show(row.lower), show(row.upper))})"
    return Cell(show(row.expected), limits, is_strong=True)


def _site(context: ReportContext, site: pd.DataFrame, following: str) -> Listing:
    t, year = context.t, site[site["horizon"] == "year"]
    month = {row.quantity: row for row in site[site["horizon"] == "month"].itertuples()}
    columns = [
        Column(t("Whole site"), lambda row: quantity_name(t, row.quantity), "name"),
        Column(t.month(following), lambda row: _with_range(context, month[row.quantity]), "range"),
        Column(t("Next 12 months"), lambda row: _with_range(context, row), "range"),
    ]
    if ((year["expected_with_plan"] - year["expected"]).abs() > 1e-6 * year["expected"]).any():
        columns.append(
            Column(t("With the plan"), lambda row: _shown(context, row.quantity)(row.expected_with_plan))
        )
    return list_rows(year[year["quantity"].isin(list(month))], columns)


def _items(context: ReportContext) -> Listing | None:
    t, rows = context.t, context.tables["forecast"]
    rows = rows[(rows["horizon"] == "year") & (rows["quantity"] == "failures") & (rows["expected"] > 0)]
    if len(rows) < 2:
        return None
    columns = [
        item_column(context),
        Column(t("Failures, next 12 months"), lambda row: _with_range(context, row), "range"),
    ]
    if (rows["expected_with_plan"] < (1 - 1e-6) * rows["expected"]).any():
        columns.append(
            Column(t("With the plan"), lambda row: _shown(context, "failures")(row.expected_with_plan))
        )
    return list_rows(rows.sort_values("expected", ascending=False, kind="stable"), columns, _MOST_ITEMS)


def _record(context: ReportContext, quantity: str, rows: pd.DataFrame) -> str:
    t, show, last = context.t, _shown(context, quantity), next(rows.tail(1).itertuples())
    values = {
        "month": t.month(last.period),
        "range": t.between(show(last.lower), show(last.upper)),
        "actual": show(last.actual),
    }
    if last.is_within:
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
