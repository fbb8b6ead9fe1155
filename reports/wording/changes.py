"""Rows of `changes` and `trends` in, what got worse in plain words out."""

from wearout.reports.context import ReportContext, Row
from wearout.transforms.highlights.changes import FEWEST_MONTHS
from wearout.transforms.tables.schema import ITEM_NAMES


def what_got_worse(context: ReportContext, most: int) -> tuple[list[tuple[str, str]], int]:
    """Each place with its sentence, this month's news before slow declines, and how many more there are."""
    t, changes, trends = context.t, context.tables["changes"], context.tables["trends"]
    declining = context.tables["items"].merge(trends.loc[trends["verdict"] == "worsening", ITEM_NAMES])
    declining = declining[(declining["failures"] > 0) & ~declining["is_retired"] & ~declining["is_dormant"]]
    found = [(_place(context, row), _sentence(context, row)) for row in changes.head(most).itertuples()]
    found += [
        (context.name(row.asset, row.component), t("Over its whole record, failures come ever faster."))
        for row in declining.nsmallest(most - len(found), "rank").itertuples()
    ]
    return found, len(changes) + len(declining) - len(found)


def why_nothing_got_worse(context: ReportContext) -> str:
    if len(context.last_months) <= FEWEST_MONTHS:
        return context.t("It is too early to say. It takes three earlier months to know what is usual.")
    if not context.has_hours:
        return context.t("Nothing. The number of failures has not risen beyond what chance gives.")
    return context.t(
        "Nothing. Neither the number of failures nor the length of stops has risen beyond what chance gives."
    )


def _place(context: ReportContext, row: Row) -> str:
    if not row.asset:
        return context.t("The whole site")
    return context.name(row.asset, row.component) if row.component else context.asset_name(row.asset)


def _sentence(context: ReportContext, row: Row) -> str:
    t = context.t
    if row.measure == "downtime":
        return t(
            "A typical stop took {now}, against {usual} before.",
            now=t.hours(row.now),
            usual=t.hours(row.usual),
        )
    failures = t.count("{n} failure", "{n} failures", row.now)
    if row.usual == 0:
        return t("{failures}, after none in the months before.", failures=failures)
    return t("{failures}, where {usual} is usual.", failures=failures, usual=t.plain(row.usual, 2))
