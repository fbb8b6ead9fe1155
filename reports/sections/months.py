"""The month among the last twelve: its largest events, the site's figures, and each asset's."""

import math
from collections.abc import Callable
from functools import partial

import pandas as pd

from wearout.reports import addresses
from wearout.reports.charts.axes import highest
from wearout.reports.charts.monthly import draw_columns
from wearout.reports.charts.plot import Chart
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE
from wearout.reports.rows import KpiRow, LedgerRow, ParetoRow, SiteKpiRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import (
    AnyColumn,
    Cell,
    Column,
    Listing,
    asset_cell,
    item_column,
    list_rows,
)
from wearout.reports.sections.order_columns import day_column, order_columns
from wearout.reports.wording.kpis import monthly_series
from wearout.reports.wording.ledger import place_in_log

_MOST_ASSETS, _MOST_EVENTS = 10, 8


class _Figures(KpiRow):
    """An asset's month, or the site's month or year. Only the first has `asset`, and only the others this."""

    window: str


def view(context: ReportContext) -> View | None:
    t, months, kpis = context.t, context.tables.last_months, context.tables["kpis"]
    if months.empty:
        return None
    measure = "unplanned_hours" if context.tables.has_hours else "failures"
    assets = kpis[kpis["period"] == context.window.period]
    assets = assets.sort_values([measure, "failures"], ascending=False, kind="stable")
    is_dormant = (assets["dormant_hours"] > 0) & (assets["dormant_hours"] == assets["scheduled_hours"])
    is_fleet, has_past = kpis["asset"].nunique() > 1, len(months) > 1
    of_site, of_assets = _figure_columns(context), _figure_columns(context, is_by_asset=True)
    year = _Figures.first(context.tables.where("site_kpis", window="year"))
    return {
        "title": t("The month"),
        "events": _events(context),
        "all_events": addresses.of_figure("events", context.month),
        "charts": _charts(context, months) if has_past else [],
        "months": list_rows(months, [_month_column(context), *of_site]) if has_past else None,
        "year": [Cell(t("Together")), *(column.cell(year) for column in of_site)] if year else [],
        "heat_map": _heat_map(context, measure) if is_fleet and has_past else None,
        "has_part_month": months["is_part_month"].any(),
        "assets": list_rows(
            assets[~is_dormant & is_fleet], [_asset_column(context), *of_assets], _MOST_ASSETS
        ),
        "dormant": t.listing(list(map(context.names.asset, assets.loc[is_dormant, "asset"])), 10),
    }


def _events(context: ReportContext) -> Listing:
    """List the month's events, the longest or else the dearest first."""
    t, events = context.t, context.orders.of_month
    events = events[events["kind"] != "idle"]
    events = events.assign(is_failure=events["kind"] == "failure")
    by = ["hours", "cost", "is_failure"] if context.tables.has_hours else ["cost", "is_failure"]
    place = Column[LedgerRow](t("Row of the log"), lambda row: Cell("", place_in_log(t, row)), "words", False)
    columns: list[AnyColumn] = [
        day_column(context),
        item_column(context),
        *order_columns(context, events),
        place,
    ]
    return list_rows(events.sort_values(by, ascending=False, kind="stable"), columns, _MOST_EVENTS)


def _charts(context: ReportContext, months: pd.DataFrame) -> list[Chart]:
    """Chart the first two of these figures that are ever above zero."""
    t, months = context.t, months.set_index("period")
    figures: list[tuple[str, str, Callable[[float], str]]] = [
        ("unplanned_hours", t("Hours lost to failures"), t.hours),
        ("failures", t("Failures"), t.number),
        ("cost", t("Cost of all work"), t.money),
    ]
    series = [monthly_series(context, name, title, months[name], show) for name, title, show in figures]
    return [draw_columns(t, context.palette, each) for each in series if (each.values > 0).any()][:2]


def _month_column(context: ReportContext) -> Column[SiteKpiRow]:
    def cell(row: SiteKpiRow) -> Cell:
        # In a crowded table, only the mark of a part month may go to a second line.
        name = context.t.marked_month(row.period, context.part_months, "MMMM\u00a0y")
        return Cell(
            name, order=row.period.replace("-", ""), view=addresses.of_figure("events", (row.period,) * 2)
        )

    return Column(context.t("Month"), cell, "words")


def _asset_column(context: ReportContext) -> Column[KpiRow | ParetoRow]:
    return Column(context.t("Asset"), lambda row: asset_cell(context, row.asset), "name")


def _figure_columns(context: ReportContext, is_by_asset: bool = False) -> list[Column[_Figures]]:
    t, months = context.t, context.tables.last_months
    figures: dict[str, tuple[str, Callable[[float], str]]] = {
        "unplanned_hours": (t("Hours lost"), t.hours),
        "planned_hours": (t("Planned work"), t.hours),
        "delay_hours": (t("Delays"), t.hours),
        "failures": (t("Failures"), t.number),
        "availability": (t("Availability"), t.percent),
        "mtbf_hours": (t("MTBF"), t.hours),
        "mttr_hours": (t("Mean downtime"), t.hours),
        "cost": (t("Cost"), t.money),
    }

    def cell(name: str, row: _Figures) -> Cell:
        value = getattr(row, name)
        filters = {"asset": row.asset} if is_by_asset else {}
        span = context.year if not is_by_asset and row.window == "year" else (row.period, row.period)
        return Cell(
            figures[name][1](value), view=addresses.of_figure(name, span, **filters) if value > 0 else ""
        )

    is_known = months[list(figures)].notna().any()
    for name in ("planned_hours", "delay_hours"):
        is_known[name] = (months[name] > 0).any()
    return [Column(header, partial(cell, name)) for name, (header, _) in figures.items() if is_known[name]]


def _heat_map(context: ReportContext, measure: str) -> Listing | None:
    """List the assets that failed, in Pareto order. Shades follow the square root, so small values show."""
    t, kpis, assets = context.t, context.tables["kpis"], context.tables.pareto("year", "asset")
    if assets.empty:
        return None
    periods = list(context.tables.last_months["period"])
    values = kpis[kpis["period"].isin(periods)].pivot(index="asset", columns="period", values=measure)
    values = values.reindex(assets["asset"])
    largest, by_month = highest(values), values.to_dict()

    def cell(period: str, row: ParetoRow) -> Cell:
        value = by_month[period][row.asset]
        if not value > 0:
            return Cell("\u00b7" if value == 0 else NO_VALUE, order="0")
        decimals = 1 if context.tables.has_hours and value < 9.95 else 0
        words = t.compact(value) if value >= 1e5 else t.number(max(value, 0.1), decimals)
        shade = context.palette.shade(0.08 + 0.92 * math.sqrt(value / largest))
        behind = addresses.of_figure(measure, (period, period), asset=row.asset)
        return Cell(words, order=f"{value:.3f}", shade=shade, view=behind)

    columns = [
        Column(t.starred_month(period, context.part_months), partial(cell, period), "heat")
        for period in periods
    ]
    return list_rows(assets, [_asset_column(context), *columns], _MOST_ASSETS)
