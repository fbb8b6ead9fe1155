"""The major components that are coming due, and the budget for them."""

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, sentences
from wearout.reports.names import shortened
from wearout.reports.rows import BudgetRow, ChangeoutRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, list_rows
from wearout.reports.wording.planning.plan_terms import rough
from wearout.reports.wording.planning.programme import (
    age,
    budget_sentence,
    long_time,
    part_name,
    rounded_money,
)
from wearout.transforms.plan.changeouts.orders import TYPE

_MOST_PARTS, _MOST_TYPES, _MOST_GROUPS = 8, 8, 4


class _Type(BudgetRow):
    removals: int
    usual_life_hours: float
    shows_wear_out: bool


def view(context: ReportContext) -> View | None:
    t, parts = context.t, context.tables["changeouts"]
    if parts.empty:
        return None
    worn = parts[parts["shows_wear_out"]]
    lead = t("A major component is one whose changeouts are costly or long.")
    if worn.empty:
        ageing = t(
            "For none does the log show that older ones are changed more often, so none is given a date."
        )
    else:
        ageing = t(
            "Where the log shows that older ones are changed more often, their age tells which come first."
        )
    return {
        "title": t("Major components"),
        "lead": sentences(budget_sentence(context), lead, ageing),
        "due": _due(context, worn),
        "budget": _budget(context, parts),
        "sisters": _sisters(context, parts),
    }


def _due(context: ReportContext, worn: pd.DataFrame) -> Listing:
    t = context.t

    def aged(row: ChangeoutRow) -> Cell:
        return Cell(
            age(t, row), is_strong=row.age_hours > row.usual_life_hours, order=f"{row.age_hours:09.0f}"
        )

    def chance(row: ChangeoutRow) -> Cell:
        share = min(max(row.chance_next_year, 0.01), 0.99)
        return Cell(t.percent(share, 0), is_strong=share >= 0.5, bar=0.8 * share)

    columns: list[Column[ChangeoutRow]] = [
        Column(
            t("Component"), lambda row: Cell(part_name(context, row), view=addresses.of_item(row)), "name"
        ),
        Column(t("Age"), aged),
        Column(t("Usual life"), lambda row: long_time(t, row.usual_life_hours)),
        Column(t("Chance of a change within a year"), chance, "bar"),
    ]
    if worn["cost"].notna().any():
        columns.append(Column(t("Cost"), lambda row: rounded_money(t, row.cost)))
    return list_rows(worn, columns, _MOST_PARTS)


def _budget(context: ReportContext, parts: pd.DataFrame) -> Listing:
    t = context.t
    facts = parts.drop_duplicates(TYPE)[[*TYPE, "removals", "usual_life_hours", "shows_wear_out"]]
    types = context.tables["spares_budget"].merge(facts)
    has_groups = types["sister_group"].nunique() > 1

    def name(row: _Type) -> Cell:
        group = shortened(row.sister_group, 30) if has_groups else ""
        return Cell(
            shortened(row.component),
            group,
            view=addresses.address("events", {"part": row.component, "action": "replace"})
            if row.component
            else "",
        )

    def life(row: _Type) -> Cell:
        return Cell(long_time(t, row.usual_life_hours), is_strong=row.shows_wear_out)

    def cost(row: _Type) -> Cell:
        if pd.isna(row.cost):
            return Cell(NO_VALUE)
        ends = t.between(rounded_money(t, row.cost_lower), rounded_money(t, row.cost_upper))
        return Cell(rounded_money(t, row.cost), ends)

    columns: list[Column[_Type]] = [
        Column(t("Component"), name, "name"),
        Column(t("In place"), lambda row: t.number(row.parts)),
        Column(t("Changed so far"), lambda row: t.number(row.removals)),
        Column(t("Usual life"), life),
        Column(t("Changes in a year"), lambda row: rough(t, row.changeouts)),
    ]
    if types["cost"].notna().any():
        columns.append(Column(t("Budget, and 90% range"), cost, "range"))
    return list_rows(types, columns, _MOST_TYPES)


def _sisters(context: ReportContext, parts: pd.DataFrame) -> str:
    """Name the machines whose records were pooled on a guess."""
    t, assets = context.t, context.tables.where("assets", sister_basis="guess")
    guessed = assets[assets["sister_group"].isin(parts["sister_group"])].groupby("sister_group")["asset"]
    groups = [t.listing([shortened(asset, 30) for asset in own]) for _, own in guessed]
    if not groups:
        return ""
    return t(
        "These are taken to be sister machines, which is a guess from their names and their work: {groups}. "
        "If that is wrong, give each asset its type in items.csv.",
        groups="; ".join(groups[:_MOST_GROUPS] + ["\u2026"] * (len(groups) > _MOST_GROUPS)),
    )
