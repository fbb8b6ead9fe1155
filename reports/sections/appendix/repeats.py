"""The items that failed again soon after a repair."""

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.names import shortened
from wearout.reports.rows import FindingRow, RepeatRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, item_column, list_rows
from wearout.transforms.history.summaries.items import REPEAT_HOURS
from wearout.transforms.tables.schema import ITEM_NAMES

_MOST_ITEMS = 8


class _RepeatingItem(RepeatRow):
    commonest_mode: str
    has_planned_work: bool


def view(context: ReportContext) -> View | None:
    t, items = context.t, context.tables["items"]
    if context.tables["repeats"].empty:
        return None
    repeats = context.tables["repeats"].merge(
        items[[*ITEM_NAMES, "commonest_mode", "has_planned_work"]], "left", ITEM_NAMES
    )
    findings = context.tables.where("findings", reason="repeat_failures")
    suspects = {(row.asset, row.component) for row in FindingRow.each(findings)}

    def remark(row: _RepeatingItem) -> Cell:
        verdict, notes = "", []
        if row.commonest_mode:
            notes.append(t("most often \u201c{mode}\u201d", mode=shortened(row.commonest_mode)))
        if row.has_planned_work:
            notes.append(t("despite planned work"))
        if (row.asset, row.component) in suspects:
            if row.repeats > row.expected_repeats:
                verdict = t("More than chance explains")
            else:
                notes.append(t("above chance only over its whole record"))
        return Cell(verdict, "; ".join(notes), is_strong=True)

    def failures(row: _RepeatingItem) -> Cell:
        behind = addresses.of_figure("failures", context.year, **addresses.item_filters(row))
        return Cell(t.number(row.failures), view=behind)

    columns: list[Column[_RepeatingItem]] = [item_column(context)]
    if suspects or repeats["has_planned_work"].any() or (repeats["commonest_mode"] != "").any():
        columns.append(Column(t("Remarks"), remark, "words"))
    columns += [
        Column(t("Failures"), failures),
        Column(t("Repeats"), lambda row: Cell(t.number(row.repeats), is_strong=True)),
        Column(t("Share"), lambda row: t.percent(row.share, 0)),
        Column(t("By chance"), lambda row: t.number(row.expected_repeats, 1)),
    ]
    return {
        "title": t("Repeat failures"),
        "lead": t(
            "Failures in {span} that came within {hours} running hours of a repair of the same item. Some "
            "would by chance alone. Where there are many more, read the orders in pairs: the first may have "
            "missed the cause, or both may be one job.",
            span=context.year_name,
            hours=REPEAT_HOURS,
        ),
        "listing": list_rows(repeats, columns, _MOST_ITEMS),
    }
