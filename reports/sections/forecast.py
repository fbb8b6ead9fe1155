"""What the next month and year should bring, and how such forecasts have done."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from wearout.reports.charts.forecast import draw_forecasts
from wearout.reports.lists import Cell, Column, Listing, item_column, list_rows
from wearout.reports.plan_words import quantity_name, rough
from wearout.reports.subject import Row, Subject
from wearout.transforms.core.localtime import month_number, period_name

_MOST_ITEMS = 6


def view(subject: Subject) -> dict[str, Any] | None:
    t, site, past = subject.t, subject.tables["site_forecast"], subject.tables["backtest"]
    site = site.dropna(subset="expected")
    if site.empty:
        return None
    following = period_name(month_number(subject.window.period) + 1)
    past = past[past["horizon"] == "month"].sort_values("period", kind="stable")
    ahead = site[site["horizon"] == "month"].assign(period=following)
    judged = [
        (name, past[past["quantity"] == name]) for name in ahead["quantity"] if name in set(past["quantity"])
    ]
    charts = [
        draw_forecasts(
            subject,
            quantity_name(t, name),
            pd.concat(
                [
                    rows[rows["period"] >= period_name(month_number(following) - 11)],
                    ahead[ahead["quantity"] == name],
                ]
            ),
            _shown(subject, name),
        )
        for name, rows in judged
    ]
    return {
        "title": t("The forecast"),
        "site": _site(subject, site, following),
        "items": _items(subject),
        "record": [
            (chart, _record(subject, name, rows)) for chart, (name, rows) in zip(charts, judged, strict=True)
        ],
    }


def _shown(subject: Subject, quantity: str) -> Callable[[float], str]:
    """No more digits than a forecast deserves."""
    t = subject.t
    if quantity == "cost":
        return lambda value: t.money(float(f"{value:.3g}"), is_rough=True)

    def amount(value: float) -> str:
        return t.number(value) if value % 1 == 0 else rough(t, value)

    return (lambda value: t("{n}\u00a0h", n=amount(value))) if quantity == "downtime_hours" else amount


def _with_range(subject: Subject, row: Row) -> Cell:
    show = _shown(subject, row.quantity)
    limits = "" if pd.isna(row.upper) else f"({subject.t.between(show(row.lower), show(row.upper))})"
    return Cell(show(row.expected), limits, is_strong=True)


def _site(subject: Subject, site: pd.DataFrame, following: str) -> Listing:
    t, year = subject.t, site[site["horizon"] == "year"]
    month = {row.quantity: row for row in site[site["horizon"] == "month"].itertuples()}
    columns = [
        Column(t("Whole site"), lambda row: quantity_name(t, row.quantity), "name"),
        Column(t.month(following), lambda row: _with_range(subject, month[row.quantity]), "range"),
        Column(t("Next 12 months"), lambda row: _with_range(subject, row), "range"),
    ]
    if ((year["expected_with_plan"] - year["expected"]).abs() > 1e-6 * year["expected"]).any():
        columns.append(
            Column(t("With the plan"), lambda row: _shown(subject, row.quantity)(row.expected_with_plan))
        )
    return list_rows(year[year["quantity"].isin(list(month))], columns)


def _items(subject: Subject) -> Listing | None:
    t, rows = subject.t, subject.tables["forecast"]
    rows = rows[(rows["horizon"] == "year") & (rows["quantity"] == "failures") & (rows["expected"] > 0)]
    if len(rows) < 2:
        return None
    columns = [
        item_column(subject),
        Column(t("Failures, next 12 months"), lambda row: _with_range(subject, row), "range"),
    ]
    if (rows["expected_with_plan"] < (1 - 1e-6) * rows["expected"]).any():
        columns.append(
            Column(t("With the plan"), lambda row: _shown(subject, "failures")(row.expected_with_plan))
        )
    return list_rows(rows.sort_values("expected", ascending=False, kind="stable"), columns, _MOST_ITEMS)


def _record(subject: Subject, quantity: str, rows: pd.DataFrame) -> str:
    t, show, last = subject.t, _shown(subject, quantity), next(rows.tail(1).itertuples())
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
