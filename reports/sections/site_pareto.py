"""The whole site's unplanned work by part, by fault and by each dimension, whichever machine it was on."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.names import shortened
from wearout.reports.rows import SiteParetoRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, list_rows
from wearout.reports.wording.insights import ReportWords

_MOST_BARS = 6


def view(context: ReportContext) -> View | None:
    t, rows = context.t, context.tables["site_pareto"]
    if rows.empty:
        return None
    headers = {"component": t("Part"), "mode": t("Fault")}
    return {
        "title": t("Across the site"),
        "lead": t(
            "The {n} unplanned orders of {span}, added up over all machines. What is small on each can be "
            "large here.",
            n=t.number(rows["all_orders"].iloc[0]),
            span=context.year_name,
        ),
        "listings": [
            _bars(context, headers.get(by) or shortened(dimension, 40), own)
            for (by, dimension), own in rows.groupby(["by", "dimension"], sort=False)
        ],
    }


def _bars(context: ReportContext, header: str, rows: pd.DataFrame) -> Listing:
    t, words, largest = context.t, ReportWords(context), rows["share"].max()

    def bar(row: SiteParetoRow) -> Cell:
        return Cell(t.percent(row.share, 0), bar=0.75 * row.share / largest if largest > 0 else 0)

    columns: list[Column[SiteParetoRow]] = [
        Column(header, lambda row: shortened(row.value, 50), "name"),
        Column(t("Share"), bar, "bar"),
        Column(t("Orders"), lambda row: t.number(row.orders)),
    ]
    if rows["unit"].iloc[0] != "count":
        columns.append(Column(t("Loss"), lambda row: words.amount(row.loss, row.unit)))
    return list_rows(rows.head(_MOST_BARS), columns)
