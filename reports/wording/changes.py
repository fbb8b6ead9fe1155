"""Say what got worse, from the tables `changes` and `trends`."""

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import ChangeRow, ItemRow
from wearout.transforms.highlights.changes import FEWEST_MONTHS, knows_what_is_usual
from wearout.transforms.tables.schema import ITEM_NAMES


def what_got_worse(context: ReportContext, most: int) -> tuple[list[tuple[str, str]], int]:
    """Return each place with its sentence, and how many are left out. Slow declines come last."""
    t, tables, changes = context.t, context.tables, context.tables["changes"]
    declining = tables["items"].merge(tables.where("trends", verdict="worsening")[ITEM_NAMES])
    declining = declining[(declining["failures"] > 0) & ~declining["is_retired"] & ~declining["is_dormant"]]
    found = [(_place(context, row), _sentence(t, row)) for row in ChangeRow.each(changes.head(most))]
    found += [
        (context.names.item(row), t("It fails more often than it did early in its record."))
        for row in ItemRow.each(declining.nsmallest(most - len(found), "rank"))
    ]
    return found, len(changes) + len(declining) - len(found)


def why_nothing_got_worse(context: ReportContext) -> str:
    if len(context.tables.last_months) <= FEWEST_MONTHS or not knows_what_is_usual(context.window):
        return context.t("It is too early to say. It takes three whole earlier months to know what is usual.")
    if not context.tables.has_hours:
        return context.t("Nothing. The number of failures has not risen beyond what chance gives.")
    return context.t(
        "Nothing. Neither the number of failures nor the length of stops has risen beyond what chance gives."
    )


def _place(context: ReportContext, row: ChangeRow) -> str:
    if not row.asset:
        return context.t("The whole site")
    return context.names.item(row) if row.component else context.names.asset(row.asset)


def _sentence(t: Language, row: ChangeRow) -> str:
    if row.measure == "downtime":
        return t(
            "A typical stop took {now}, against {usual} before.",
            now=t.hours(row.now),
            usual=t.hours(row.usual),
        )
    failures = t.failures(row.now)
    if row.usual == 0:
        return t("{failures}, after none in the months before.", failures=failures)
    return t("{failures}, where {usual} is usual.", failures=failures, usual=t.plain(row.usual, 2))
