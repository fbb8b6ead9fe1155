"""The items that failed again soon after a repair."""

from typing import Any

from wearout.reports.charts.svg import shortened
from wearout.reports.context import LONGEST_NAME, ReportContext, Row
from wearout.reports.sections.listing import Cell, Column, item_column, list_rows
from wearout.transforms.history.items import REPEAT_HOURS
from wearout.transforms.tables.schema import ITEM_NAMES

_MOST_ITEMS = 10


def view(context: ReportContext) -> dict[str, Any] | None:
    t, items = context.t, context.tables["items"]
    if context.tables["repeats"].empty:
        return None
    repeats = context.tables["repeats"].merge(
        items[[*ITEM_NAMES, "commonest_mode", "has_planned_work"]], "left", ITEM_NAMES
    )
    suspects = set(context.findings("repeat_failures")[ITEM_NAMES].itertuples(index=False, name=None))

    def remark(row: Row) -> Cell:
        notes = [
            t("most often \u201c{mode}\u201d", mode=shortened(row.commonest_mode, LONGEST_NAME))
            * bool(row.commonest_mode),
            t("despite planned work") * row.has_planned_work,
        ]
        is_found, is_above = (row.asset, row.component) in suspects, row.repeats > row.expected_repeats
        notes.append(t("above chance only over its whole record") * (is_found and not is_above))
        return Cell(
            t("Suspect the repair") * (is_found and is_above), "; ".join(filter(None, notes)), is_strong=True
        )

    has_remarks = suspects or repeats["has_planned_work"].any() or (repeats["commonest_mode"] != "").any()
    columns = [
        item_column(context),
        *[Column(t("Remarks"), remark, "words")] * bool(has_remarks),
        Column(t("Failures"), lambda row: t.number(row.failures)),
        Column(t("Repeats"), lambda row: Cell(t.number(row.repeats), is_strong=True)),
        Column(t("Share"), lambda row: t.percent(row.share, 0)),
        Column(t("By chance"), lambda row: t.number(row.expected_repeats, 1)),
    ]
    return {
        "title": t("Repeat failures"),
        "lead": t(
            "Failures in {span} that came within {hours} running hours of a repair of the same item. Some "
            "would by chance alone. Where there are many more, look at the repair: its diagnosis, its parts "
            "and its test run.",
            span=context.year_name,
            hours=REPEAT_HOURS,
        ),
        "listing": list_rows(repeats, columns, _MOST_ITEMS),
    }
