"""Page one, which can be read without the rest."""

from typing import NamedTuple

import pandas as pd
from markupsafe import Markup

from wearout.reports import addresses
from wearout.reports.charts.monthly import draw_trend
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, sentences
from wearout.reports.rows import ParetoRow, PriorityRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, item_column, list_rows
from wearout.reports.sections.pareto_cells import entry_address
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.insights import actions_sentence, describe_insights, why_no_change
from wearout.reports.wording.kpis import Figure, delays, headline_figures, pm_compliance, why_no_figures
from wearout.reports.wording.ledger import quality_line
from wearout.reports.wording.month import opening
from wearout.reports.wording.period import caveat, first_and_last_day
from wearout.reports.wording.planning.advice import why_no_actions
from wearout.reports.wording.planning.programme import budget_sentence, next_month_sentence
from wearout.reports.wording.priorities import first_actions
from wearout.reports.wording.questions import describe_questions
from wearout.reports.wording.revision import describe_revision
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.tables.schema import ITEM_NAMES

_MOST_LOSSES = 5


class Tile(NamedTuple):
    figure: Figure
    trend: Markup
    views: list[str]
    """The addresses of what lies behind its month, the month before and the year."""


def view(context: ReportContext) -> View | None:
    t, findings, days = context.t, describe_findings(context), first_and_last_day(context.t, context.window)
    is_by_count = (context.tables["pareto"]["ranked_by"] == "count").any()
    changes = [each for each in describe_insights(context, "new", "open") if each.kind == "change"]
    first = set(context.tables["priorities"]["insight_id"])
    before, months = shift_period(context.window.period, -1), len(context.tables.last_months)
    return {
        "title": t("Summary"),
        "period": t("Cut off at the end of {last} \u00b7 Log from {first}", **days),
        "caveat": caveat(context),
        "questions": describe_questions(context),
        "before_label": t.marked_month(before, context.part_months, "MMM")
        if before in context.part_months
        else t("Month before"),
        "year_label": t("All {n} months", n=months) if months > 1 else "",
        "revision": describe_revision(context),
        "warnings": [finding for finding in findings if finding.is_grave],
        "other_findings": sum(not finding.is_grave for finding in findings),
        "verdict": why_no_figures(context) or opening(context),
        "tiles": _tiles(context),
        "delays": delays(context),
        "delays_view": _delays_address(context),
        "actions": first_actions(context),
        "action_views": [_priority_address(row) for row in PriorityRow.each(context.tables["priorities"])],
        "plan": sentences(next_month_sentence(context), budget_sentence(context), actions_sentence(context)),
        "no_actions": why_no_actions(context),
        "losses_title": t("Most failures") if is_by_count else t("Largest losses"),
        "losses": _losses(context),
        "changes": [each for each in changes if each.id not in first],
        "no_change": t("Only what is under \u201cWhat to do first\u201d.")
        if changes
        else why_no_change(context),
        "has_bare_money": not t.currency and context.tables["site_kpis"]["cost"].gt(0).any(),
        "quality": quality_line(context),
    }


def _tiles(context: ReportContext) -> list[Tile]:
    """Leave out the figures that the month has no value for, and those that are notes on others."""
    as_notes = ["all_up_availability", "cost"] if context.tables.has_hours else ["all_up_availability"]
    figures = {name: each for name, each in headline_figures(context).items() if name not in as_notes}
    if figures:
        figures["pm_compliance"] = pm_compliance(context)
    before = shift_period(context.window.period, -1)
    return [
        Tile(
            figure,
            draw_trend(context.t, context.palette, figure.history),
            [
                addresses.of_figure(name, context.month),
                addresses.of_figure(name, (before, before)),
                addresses.of_figure(name, context.year),
            ],
        )
        for name, figure in figures.items()
        if figure.month != NO_VALUE
    ]


def _priority_address(row: PriorityRow) -> str:
    return addresses.of_item(row) if pd.isna(row.insight_id) else addresses.of_insight(row.insight_id)


def _delays_address(context: ReportContext) -> str:
    month = context.tables.site_kpis()
    return addresses.of_figure("delay_hours", context.month if month and month.delay_hours else context.year)


def _losses(context: ReportContext) -> Listing:
    """List the month's worst items, and after them the worst of the last twelve months."""
    t = context.t
    month, year = (context.tables.pareto(window, "component") for window in ("month", "year"))
    worst = pd.concat([month.head(_MOST_LOSSES), year.head(2 * _MOST_LOSSES)])
    worst = worst[worst["share"] != 0].drop_duplicates(ITEM_NAMES)
    worst, largest = worst.head(_MOST_LOSSES), month["share"].max()
    in_year = {(row.asset, row.component): row for row in ParetoRow.each(year.merge(worst[ITEM_NAMES]))}

    def loss(row: ParetoRow) -> str:
        if row.ranked_by == "count":
            return t.number(row.failures)
        return t.money(row.cost, is_rough=True) if row.ranked_by == "cost" else t.hours(row.downtime_hours)

    def bar(row: ParetoRow) -> Cell:
        if row.window != "month":
            return Cell(NO_VALUE, bar=0)
        length = 0.6 * row.share / largest if largest > 0 else 0
        return Cell(loss(row), is_strong=True, bar=length, view=entry_address(context, row))

    def of_year(row: ParetoRow) -> Cell:
        entry = in_year[row.asset, row.component]
        return Cell(loss(entry), view=entry_address(context, entry))

    columns: list[Column[ParetoRow]] = [item_column(context), Column(t("This month"), bar, "bar")]
    if (months := len(context.tables.last_months)) > 1:
        columns.append(Column(t("{n} months", n=months), of_year))
    return list_rows(worst, columns)
