"""A report section: the longest stops."""

from typing import Any

from wearout.reports.context import ReportContext
from wearout.reports.sections.listing import Column, item_column, list_rows


def view(context: ReportContext) -> dict[str, Any] | None:
    t, stops = context.t, context.tables["stops"].nlargest(5, "length_hours")
    columns = [item_column(context), Column(t("Hours down"), lambda row: t.hours(row.length_hours))]
    return {
        "title": t("The longest stops"),
        "lead": t("Of the whole log."),
        "listing": list_rows(stops, columns),
    }
