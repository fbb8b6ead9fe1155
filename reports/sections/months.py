"""The last twelve months: the site's figures, the heat map of its assets, and each asset's month."""

import math
from functools import partial

import pandas as pd

from wearout.reports.charts.axes import highest
from wearout.reports.charts.monthly import draw_columns
from wearout.reports.charts.plot import Chart
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE
from wearout.reports.rows import KpiRow, ParetoRow, SiteKpiRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, list_rows
from wearout.reports.wording.kpis import MonthlySeries

_MOST_ASSETS = 20


def view(context: ReportContext) -> View | None:
    t, months, kpis = context.t, context.tables.last_months, context.tables["kpis"]
    if months.empty:
        return None
    measure = "unplanned_hours" if context.tables.has_hours else "failures"
    assets = kpis[kpis["period"] == context.window.period]
    assets = assets.sort_values([measure, "failures"], ascending=False, kind="stable")
    is_dormant = (assets["dormant_hours"] > 0) & (assets["dormant_hours"] == assets["scheduled_hours"])
    is_fleet, has_past = kpis["asset"].nunique() > 1, len(months) > 1
    if not is_fleet and not has_past:
        return None
    figures, year = _figure_columns(context), context.tables.site_kpis("year")
    return {
        "title": t("Month by month"),
        "charts": _charts(context, months) if has_past else [],
        "months": list_rows(months, [_month_column(context), *figures]) if has_past else None,
        "year": [t("Together"), *(column.show(year) for column in figures)] if year else [],
        "heat_map": _heat_map(context, measure) if is_fleet and has_past else None,
        "has_part_month": months["is_part_month"].any(),
        "assets": list_rows(assets[~is_dormant & is_fleet], [_asset_column(context), *figures], _MOST_ASSETS),
        "dormant": t.listing(list(map(context.names.asset, assets.loc[is_dormant, "asset"])), 10),
    }


def _charts(context: ReportContext, months: pd.DataFrame) -> list[Chart]:
    """Chart the first two of these figures that are ever above zero."""
    t, targets, months = context.t, context.settings.report.targets, months.set_index("period")
    hours = months["unplanned_hours"]
    figures = [
        MonthlySeries(t("Hours lost to failures"), hours, t.hours, targets.unplanned_hours),
        MonthlySeries(t("Failures"), months["failures"], t.number, targets.failures),
        MonthlySeries(t("Cost of all work"), months["cost"], t.money),
    ]
    shown = [each._replace(part_months=context.part_months) for each in figures if (each.values > 0).any()]
    return [draw_columns(t, context.palette, each) for each in shown[:2]]


def _month_column(context: ReportContext) -> Column[SiteKpiRow]:
    def cell(row: SiteKpiRow) -> Cell:
        # In a crowded table, only the mark of a part month may go to a second line.
        name = context.t.marked_month(row.period, context.part_months, "MMMM\u00a0y")
        return Cell(name, order=row.period.replace("-", ""))

    return Column(context.t("Month"), cell, "words")


def _asset_column(context: ReportContext) -> Column[KpiRow | ParetoRow]:
    return Column(context.t("Asset"), lambda row: context.names.asset(row.asset), "name")


def _figure_columns(context: ReportContext) -> list[Column[KpiRow | SiteKpiRow]]:
    t, months = context.t, context.tables.last_months
    columns: dict[str, Column[KpiRow | SiteKpiRow]] = {
        "unplanned_hours": Column(t("Hours lost"), lambda row: t.hours(row.unplanned_hours)),
        "planned_hours": Column(t("Planned work"), lambda row: t.hours(row.planned_hours)),
        "delay_hours": Column(t("Delays"), lambda row: t.hours(row.delay_hours)),
        "failures": Column(t("Failures"), lambda row: t.number(row.failures)),
        "availability": Column(t("Availability"), lambda row: t.percent(row.availability)),
        "mtbf_hours": Column(t("MTBF"), lambda row: t.hours(row.mtbf_hours)),
        "mttr_hours": Column(t("Mean downtime"), lambda row: t.hours(row.mttr_hours)),
        "cost": Column(t("Cost"), lambda row: t.money(row.cost)),
    }
    is_known = months[list(columns)].notna().any()
    for name in ("planned_hours", "delay_hours"):
        is_known[name] = (months[name] > 0).any()
    return [column for name, column in columns.items() if is_known[name]]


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
        return Cell(words, order=f"{value:.3f}", shade=shade)

    columns = [
        Column(t.starred_month(period, context.part_months), partial(cell, period), "heat")
        for period in periods
    ]
    return list_rows(assets, [_asset_column(context), *columns], _MOST_ASSETS)
