"""The whole site's unplanned work by part, by fault and by each dimension, whichever machine it was on."""

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.names import shortened
from wearout.reports.rows import SiteParetoRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, list_rows
from wearout.reports.wording.insights import ReportWords

_MOST_BARS = 6
_NEARLY_ALL = 0.95
"""A list whose first entry has so large a share tells nothing apart."""
_FIGURES = {"hours": "undoubted_hours", "count": "events", "cost": "cost"}


def view(context: ReportContext) -> View | None:
    t, rows = context.t, context.tables["site_pareto"]
    if len(context.tables["assets"]) == 1:
        rows = rows[rows["by"] != "component"]  # The Pareto of its components has said that.
    rows = rows[rows.groupby(["by", "dimension"])["share"].transform("max") < _NEARLY_ALL]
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

    def behind(row: SiteParetoRow, figure: str) -> str:
        by = {"component": "part", "mode": "fault"}.get(row.by) or f"by.{row.dimension}"
        return addresses.of_figure(figure, context.year, among="unplanned", **{by: row.value})

    def bar(row: SiteParetoRow) -> Cell:
        length = 0.75 * row.share / largest if largest > 0 else 0
        return Cell(t.percent(row.share, 0), bar=length, view=behind(row, _FIGURES[row.unit]))

    def loss(row: SiteParetoRow) -> Cell:
        return Cell(words.amount(round(row.loss, 9), row.unit), view=behind(row, _FIGURES[row.unit]))

    columns: list[Column[SiteParetoRow]] = [
        Column(header, lambda row: shortened(row.value, 50), "name"),
        Column(t("Share"), bar, "bar"),
        Column(t("Orders"), lambda row: Cell(t.number(row.orders), view=behind(row, "events"))),
    ]
    if rows["unit"].iloc[0] != "count":
        columns.append(Column(t("Loss"), loss))
    return list_rows(rows.head(_MOST_BARS), columns)
