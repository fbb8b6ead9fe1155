"""The team's actions: those that are open or overdue, and whether each finished one worked."""

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language
from wearout.reports.names import shortened
from wearout.reports.rows import ActionRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, list_rows
from wearout.reports.wording.insights import actions_sentence, describe_insights

_MOST_ACTIONS = 15


def view(context: ReportContext) -> View | None:
    t, actions = context.t, context.tables["actions"]
    if actions.empty:
        return None
    titles = {
        each.id: each.wording.title for each in describe_insights(context, "new", "open", "gone", "past")
    }
    current = set(context.tables["insights"]["insight_id"])
    place = actions["status"].map({"overdue": 0, "open": 1, "done": 2})
    actions = actions.assign(place=place).sort_values(["place", "due", "done"], kind="stable")

    def what(row: ActionRow) -> Cell:
        about = (
            titles.get(row.insight_id)
            or row.insight_id
            or ": ".join(filter(None, (row.asset, row.component)))
        )
        behind = addresses.of_insight(row.insight_id) if row.insight_id in current else ""
        if not behind and row.asset:
            behind = addresses.of_item(row) if row.component else addresses.of_asset(row.asset)
        if not row.action:
            return Cell(shortened(about), view=behind)
        return Cell(shortened(row.action, 200), shortened(about), view=behind)

    def due(row: ActionRow) -> Cell:
        return Cell(NO_VALUE) if pd.isna(row.due) else Cell(t.short_day(row.due), order=f"{row.due:%Y%m%d}")

    columns: list[Column[ActionRow]] = [
        Column(t("Action"), what, "name"),
        Column(t("Owner"), lambda row: shortened(row.owner, 40), "words"),
        Column(t("Due"), due, "date"),
        Column(t("Where it stands"), lambda row: _standing(t, row), "words"),
    ]
    return {
        "title": t("Actions"),
        "lead": actions_sentence(context),
        "listing": list_rows(actions, columns, _MOST_ACTIONS),
    }


def _standing(t: Language, row: ActionRow) -> Cell:
    is_lost = row.outcome == "not_found"
    lost = t("No report so far has this insight or item: check row {n} of actions.csv.", n=row.row_number)
    if row.status != "done":
        is_overdue = row.status == "overdue"
        return Cell(t("Overdue") if is_overdue else t("Open"), lost if is_lost else "", is_overdue)
    done = t("Done on {day}.", day=t.short_day(row.done))
    if is_lost:
        return Cell(done, lost)
    verdict = {
        "worked": t("It worked."),
        "no_change": t("It made no difference."),
        "unclear": t("There are fewer, but that may be chance."),
        "too_few": t("There are too few failures to tell whether it worked."),
        "too_early": t("It takes six months to tell whether it worked."),
    }[row.outcome]
    counts = ""
    if pd.notna(row.expected):
        counts = t(
            "Since then: {n}, against {expected} with no fix.",
            n=t.number(row.actual),
            expected=t.plain(row.expected, 2),
        )
    return Cell(f"{done} {verdict}", counts, row.outcome == "worked")
