"""A report section: the longest stops."""

from typing import Any

from wearout.reports.lists import Column, item_column, list_rows
from wearout.reports.subject import Subject


def view(subject: Subject) -> dict[str, Any] | None:
    t, stops = subject.t, subject.tables["stops"].nlargest(5, "length_hours")
    columns = [item_column(subject), Column(t("Hours down"), lambda row: t.hours(row.length_hours))]
    return {
        "title": t("The longest stops"),
        "lead": t("Of the whole log."),
        "listing": list_rows(stops, columns),
    }
