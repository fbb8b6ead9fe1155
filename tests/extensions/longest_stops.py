"""A report section: the longest stops."""

from wearout.reports.context import ReportContext
from wearout.reports.rows import StopRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Column, item_column, list_rows


def view(context: ReportContext) -> View | None:
    t, stops = context.t, context.tables["stops"].nlargest(5, "length_hours")
    columns: list[Column[StopRow]] = [
        item_column(context),
        Column(t("Hours down"), lambda row: t.hours(row.length_hours)),
    ]
    return {
        "title": t("The longest stops"),
        "lead": t("Of the whole log."),
        "listing": list_rows(stops, columns),
    }
