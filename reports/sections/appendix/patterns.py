"""Chronic against acute: whether an item loses its hours by failing often, or by staying down long."""

from wearout.reports import addresses
from wearout.reports.charts.jackknife import draw_jackknife
from wearout.reports.context import ReportContext
from wearout.reports.rows import JackknifeRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, item_column, list_rows

_MOST_NUMBERED = 10


class _NumberedItem(JackknifeRow):
    number: int


def view(context: ReportContext) -> View | None:
    t, items = context.t, context.tables["jackknife"]
    if len(items) < 2:
        return None
    patterns = {
        "both": Cell(t("Often, and long"), is_strong=True),
        "chronic": Cell(t("Often")),
        "acute": Cell(t("Long")),
        "neither": Cell(t("Neither")),
    }

    def linked(row: _NumberedItem, figure: str, text: str) -> Cell:
        return Cell(text, view=addresses.of_figure(figure, context.year, **addresses.item_filters(row)))

    columns: list[Column[_NumberedItem]] = [
        Column(t("No."), lambda row: t.number(row.number), "date"),
        item_column(context),
        Column(t("Pattern"), lambda row: patterns[row.pattern], "date"),
        Column(t("Failures"), lambda row: linked(row, "failures", t.number(row.failures))),
        Column(t("Per failure"), lambda row: t.hours(row.hours_per_failure)),
        Column(t("Hours lost"), lambda row: linked(row, "unplanned_hours", t.hours(row.downtime_hours))),
    ]
    listing = list_rows(items.assign(number=range(1, len(items) + 1)), columns, _MOST_NUMBERED)
    return {
        "title": t("Chronic or acute"),
        "lead": t(
            "Hours are lost by failing often, or by staying down long, and the cures differ. In {span} the "
            "average item that failed did so {often} times, and the average failure took {long}. An item "
            "above the first is chronic, and one above the second is acute.",
            span=context.year_name,
            often=t.number(items["failures_limit"].iloc[0], 1),
            long=t.hours(items["hours_limit"].iloc[0]),
        ),
        "chart": draw_jackknife(context, items, listing.printed),
        "listing": listing,
    }
