"""Page one, which stands alone."""

from typing import Any

import pandas as pd

from wearout.reports.context import ReportContext, Row
from wearout.reports.language import NO_VALUE
from wearout.reports.sections.listing import Cell, Column, Listing, item_column, list_rows
from wearout.reports.wording.advice import Action, describe, first_actions, why_no_actions
from wearout.reports.wording.changes import what_got_worse, why_nothing_got_worse
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.kpis import Figure, headline_figures, pm_compliance, why_no_figures
from wearout.reports.wording.ledger import quality_line
from wearout.reports.wording.revision import describe_revision
from wearout.transforms.core.localtime import day_of
from wearout.transforms.tables.schema import ITEM_NAMES

_FEWEST_ACTIONS, _MOST_ACTIONS, _MOST_LOSSES, _MOST_WORSE = 3, 5, 5, 4


def view(context: ReportContext) -> dict[str, Any] | None:
    t, found = context.t, describe_findings(context)
    is_by_count = (context.tables["pareto"]["ranked_by"] == "count").any()
    worse, more_worse = what_got_worse(context, _MOST_WORSE)
    return {
        "title": t("Summary"),
        "period": _period(context),
        "year_label": t("{n}-month mean", n=max(len(context.last_months), 1)),
        "revision": describe_revision(context),
        "warnings": [doubt for doubt in found if doubt.is_grave],
        "other_doubts": [doubt.title for doubt in found if not doubt.is_grave],
        "verdict": why_no_figures(context) or _verdict(context),
        "figures": _figures(context),
        "actions": _actions(context),
        "no_actions": why_no_actions(context),
        "losses_title": t("Most failures") if is_by_count else t("Largest losses"),
        "losses": _losses(context),
        "worse": worse,
        "more_worse": more_worse,
        "nothing_worse": why_nothing_got_worse(context),
        "quality": quality_line(context),
    }


def _period(context: ReportContext) -> str:
    t, window = context.t, context.window
    first, last = (t.day(day_of(edge, window.timezone)) for edge in (window.start, window.cutoff - 1))
    return t("Cut off at the end of {last} \u00b7 Log from {first}", first=first, last=last)


def _actions(context: ReportContext) -> list[Action]:
    """Where under three items have a job, the next worst make up the number."""
    actions, advised = first_actions(context, _MOST_ACTIONS), context.advised
    others = advised[
        advised["task"].isna() & (advised["failures"] > 0) & ~advised["is_retired"] & ~advised["is_dormant"]
    ]
    return actions + [
        describe(context, row) for row in others.head(max(_FEWEST_ACTIONS - len(actions), 0)).itertuples()
    ]


def _figures(context: ReportContext) -> list[Figure]:
    """The share of time with every asset up, and the cost where there are hours, are notes on the others."""
    as_notes = ("all_up_availability", "cost" * context.has_hours)
    figures = [figure for name, figure in headline_figures(context).items() if name not in as_notes]
    return [*figures, pm_compliance(context)] if figures else []


def _verdict(context: ReportContext) -> str:
    t, month, year = context.t, context.pooled(), context.ranges("year")
    losses = context.pareto("month", "component")
    if losses.empty or month is None:
        return t("No failure was logged in {month}.", month=context.month)
    failures = t.count("{n} failure", "{n} failures", month.failures)
    if context.has_hours:
        now, usual = t.hours(month.unplanned_hours), t.hours(year.monthly_unplanned_hours)
        sentences = [t("The site had {failures} and lost {hours}.", failures=failures, hours=now)]
        if month.failures == 0:
            sentences = [t("No new failure began, but earlier ones lost {hours}.", hours=now)]
        against = t("An average month loses {usual}.", usual=usual)
    else:
        sentences = [t("The site had {failures}.", failures=failures)]
        against = t("An average month has {usual}.", usual=t.plain(year.monthly_failures, 2))
    sentences += [against] * (len(context.last_months) > 1)
    worst = next(losses.itertuples())
    name = context.name(worst.asset, worst.component)
    if len(losses) > 1 and worst.share >= 0.25 and len(name) <= 60:
        sentences.append(
            t(
                "{item} accounts for {share} of the loss.",
                item=name,
                share=t.percent(worst.share, 0),
            )
        )
    return " ".join(sentences)


def _losses(context: ReportContext) -> Listing:
    """The month's worst, and after them the worst of the last twelve months."""
    t = context.t
    month, year = (context.pareto(window, "component") for window in ("month", "year"))
    worst = pd.concat([month.head(_MOST_LOSSES), year.head(2 * _MOST_LOSSES)]).drop_duplicates(ITEM_NAMES)
    worst, largest = worst.head(_MOST_LOSSES), month["share"].max()
    in_year = {(row.asset, row.component): row for row in year.merge(worst[ITEM_NAMES]).itertuples()}

    def loss(row: Row) -> str:
        if row.ranked_by == "count":
            return t.number(row.failures)
        return t.money(row.cost, is_rough=True) if row.ranked_by == "cost" else t.hours(row.downtime_hours)

    def bar(row: Row) -> Cell:
        if row.window != "month":
            return Cell(NO_VALUE, bar=0)
        return Cell(loss(row), is_strong=True, bar=0.6 * row.share / largest if largest > 0 else 0)

    months = len(context.last_months)
    over_year = Column(t("{n} months", n=months), lambda row: loss(in_year[row.asset, row.component]))
    return list_rows(
        worst, [item_column(context), Column(t("This month"), bar, "bar"), *[over_year] * (months > 1)]
    )
