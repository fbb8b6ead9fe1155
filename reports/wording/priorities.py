"""Word what to do first: the same few things on page one, in the terminal and in the mail."""

import json
from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.rows import AdvisedItem, PriorityRow
from wearout.reports.wording.insights import Described, ReportWords, describe_insights
from wearout.reports.wording.planning.advice import describe
from wearout.transforms.insights.kind import most_often


@dataclass(frozen=True)
class Priority:
    title: str
    finding: str
    next_step: str
    """Blank where the title says it."""
    owner: str
    due: str
    at_stake: str
    quote: str = ""
    status: str = ""
    link: str = ""
    asset: str = ""
    component: str = ""
    """With `asset`, the item that is advised on. Both are blank for an insight."""


def first_actions(context: ReportContext) -> list[Priority]:
    insights = {each.id: each for each in describe_insights(context, "new", "open")}
    return [
        _of_advice(context, row) if pd.isna(row.insight_id) else _of_insight(insights[row.insight_id])
        for row in PriorityRow.each(context.tables["priorities"])
    ]


def _of_insight(insight: Described) -> Priority:
    title, finding, next_step, owner = insight.wording
    quote = insight.quotes[0] if insight.quotes else ""
    return Priority(title, finding, next_step, owner, "", insight.at_stake, quote, insight.status, insight.id)


def _of_advice(context: ReportContext, item: PriorityRow) -> Priority:
    advised = context.tables.advised
    row = next(
        AdvisedItem.each(advised[(advised["asset"] == item.asset) & (advised["component"] == item.component)])
    )
    action, is_job = describe(context, row), pd.notna(row.next_task) and row.next_task != "review"
    owner = context.t("Planner") if is_job else context.t("Reliability engineer")
    # What is at stake names the commonest mode. A log with no modes has only its codes or texts to point to.
    commonest = [] if is_job or row.commonest_mode else json.loads(item.commonest)
    return Priority(
        f"{action.item} \u2014 {action.headline}",
        action.why,
        most_often(ReportWords(context), {"commonest": commonest}),
        owner,
        action.due if is_job else "",
        action.at_stake,
        asset=item.asset,
        component=item.component,
    )
