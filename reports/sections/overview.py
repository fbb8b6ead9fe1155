"""Page one, which can be read without the rest."""

import pandas as pd
from markupsafe import Markup

from wearout.reports.charts.monthly import draw_trend
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, sentences
from wearout.reports.rows import AdvisedItem, ParetoRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, item_column, list_rows
from wearout.reports.wording.advice import Action, describe, first_actions, why_no_actions
from wearout.reports.wording.changes import what_got_worse, why_nothing_got_worse
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.kpis import Figure, delays, headline_figures, pm_compliance, why_no_figures
from wearout.reports.wording.ledger import quality_line
from wearout.reports.wording.period import caveat, first_and_last_day
from wearout.reports.wording.programme import budget_sentence, next_month_sentence
from wearout.reports.wording.questions import describe_questions
from wearout.reports.wording.revision import describe_revision
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.tables.schema import ITEM_NAMES

_FEWEST_ACTIONS, _MOST_ACTIONS, _MOST_LOSSES, _MOST_WORSE = 3, 5, 5, 4


def view(context: ReportContext) -> View | None:
    t, findings, days = context.t, describe_findings(context), first_and_last_day(context.t, context.window)
    is_by_count = (context.tables["pareto"]["ranked_by"] == "count").any()
    worse, more_worse = what_got_worse(context, _MOST_WORSE)
    before = shift_period(context.window.period, -1)
    return {
        "title": t("Summary"),
        "period": t("Cut off at the end of {last} \u00b7 Log from {first}", **days),
        "caveat": caveat(context),
        "questions": describe_questions(context),
        "before_label": t.marked_month(before, context.part_months, "MMM")
        if before in context.part_months
        else t("Month before"),
        "year_label": t("{n}-month mean", n=max(len(context.tables.last_months), 1)),
        "revision": describe_revision(context),
        "warnings": [finding for finding in findings if finding.is_grave],
        "other_findings": [finding.title for finding in findings if not finding.is_grave],
        "verdict": why_no_figures(context) or _verdict(context),
        "figures": _figures(context),
        "delays": delays(context),
        "actions": _actions(context),
        "plan": sentences(next_month_sentence(context), budget_sentence(context)),
        "no_actions": why_no_actions(context),
        "losses_title": t("Most failures") if is_by_count else t("Largest losses"),
        "losses": _losses(context),
        "worse": worse,
        "more_worse": more_worse,
        "nothing_worse": why_nothing_got_worse(context),
        "quality": quality_line(context),
    }


def _actions(context: ReportContext) -> list[Action]:
    """List the first actions. If under three items have a job, the next worst make up the number."""
    actions, items = first_actions(context, _MOST_ACTIONS), context.tables.advised
    is_failing = (items["failures"] > 0) & ~items["is_retired"] & ~items["is_dormant"]
    others = items[is_failing & items["next_task"].isna()].head(max(_FEWEST_ACTIONS - len(actions), 0))
    return actions + [describe(context, row) for row in AdvisedItem.each(others)]


def _figures(context: ReportContext) -> list[tuple[Figure, Markup]]:
    """Pair each figure with its trend line, leaving out those that are shown as notes on others."""
    as_notes = ["all_up_availability", "cost"] if context.tables.has_hours else ["all_up_availability"]
    figures = [figure for name, figure in headline_figures(context).items() if name not in as_notes]
    if figures:
        figures.append(pm_compliance(context))
    return [(figure, draw_trend(context.t, context.palette, figure.history)) for figure in figures]


def _verdict(context: ReportContext) -> str:
    t, month, losses = context.t, context.tables.site_kpis(), context.tables.pareto("month", "component")
    if losses.empty or month is None:
        return t("No failure was logged in {month}.", month=context.month_name)
    failures, hours = t.failures(month.failures), t.hours(month.unplanned_hours)
    year = context.tables.site_ranges("year")
    if context.tables.has_hours:
        said = [t("The site had {failures} and lost {hours}.", failures=failures, hours=hours)]
        if month.failures == 0:
            said = [t("No new failure began, but earlier ones lost {hours}.", hours=hours)]
        usual = t("An average month loses {usual}.", usual=t.hours(year.monthly_unplanned_hours))
    else:
        said = [t("The site had {failures}.", failures=failures)]
        usual = t("An average month has {usual}.", usual=t.plain(year.monthly_failures, 2))
    if len(context.tables.last_months) > 1 and not context.is_part_month:
        said.append(usual)
    worst = next(ParetoRow.each(losses))
    name = context.names.item(worst)
    if len(losses) > 1 and worst.share >= 0.25 and len(name) <= 60:
        said.append(t("{item} accounts for {share} of the loss.", item=name, share=t.percent(worst.share, 0)))
    return sentences(*said)


def _losses(context: ReportContext) -> Listing:
    """List the month's worst items, and after them the worst of the last twelve months."""
    t = context.t
    month, year = (context.tables.pareto(window, "component") for window in ("month", "year"))
    worst = pd.concat([month.head(_MOST_LOSSES), year.head(2 * _MOST_LOSSES)]).drop_duplicates(ITEM_NAMES)
    worst, largest = worst.head(_MOST_LOSSES), month["share"].max()
    in_year = {(row.asset, row.component): row for row in ParetoRow.each(year.merge(worst[ITEM_NAMES]))}

    def loss(row: ParetoRow) -> str:
        if row.ranked_by == "count":
            return t.number(row.failures)
        return t.money(row.cost, is_rough=True) if row.ranked_by == "cost" else t.hours(row.downtime_hours)

    def bar(row: ParetoRow) -> Cell:
        if row.window != "month":
            return Cell(NO_VALUE, bar=0)
        return Cell(loss(row), is_strong=True, bar=0.6 * row.share / largest if largest > 0 else 0)

    columns: list[Column[ParetoRow]] = [item_column(context), Column(t("This month"), bar, "bar")]
    if (months := len(context.tables.last_months)) > 1:
        columns.append(Column(t("{n} months", n=months), lambda row: loss(in_year[row.asset, row.component])))
    return list_rows(worst, columns)
