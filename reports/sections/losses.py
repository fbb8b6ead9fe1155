"""The Pareto of the last twelve months, by asset, component and failure mode."""

from dataclasses import replace
from functools import partial

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.names import shortened
from wearout.reports.rows import AssetPartRow, ParetoRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, asset_cell, item_column, list_rows
from wearout.reports.sections.pareto_cells import entry_address, loss_cell

_MOST_BARS, _MOST_ASSETS, _MOST_PARTS = 8, 6, 5
_FEWEST_WITH_MODE = 0.5


def view(context: ReportContext) -> View | None:
    t, assets = context.t, context.tables.pareto("year", "asset")
    if assets.empty:
        return None
    components, modes = context.tables.pareto("year", "component"), context.tables.pareto("year", "mode")
    has_parts, has_modes = (components["component"] != "").any(), (modes["mode"] != "").any()
    levels = []
    if len(assets) > 1 or not has_parts:
        levels.append((t("By asset"), t("Asset"), assets))
    if has_parts:
        levels.append((t("By component"), t("Item"), components))
    # Where most of the loss has no mode, the list would only repeat that of the components.
    if modes.loc[modes["mode"] != "", "share"].sum() >= _FEWEST_WITH_MODE:
        levels.append((t("By failure mode"), t("Mode, and item"), modes))
    measures = {
        "hours": t("hours lost to failures"),
        "count": t("number of failures"),
        "cost": t("cost of failures"),
    }
    return {
        "title": t("Where the losses are"),
        "measure": measures[assets["ranked_by"].iloc[0]],
        "critical_share": t.percent(context.settings.counting.critical_share, 0),
        "levels": [
            (title, _critical(t, entries), _bars(context, header, entries))
            for title, header, entries in levels
        ],
        "parts": _parts(context, assets) if len(assets) > 1 else None,
        "has_parts": has_parts,
        "has_modes": has_modes,
    }


class _Entry(ParetoRow):
    so_far: float


def _bars(context: ReportContext, header: str, entries: pd.DataFrame) -> Listing:
    t, largest, items = context.t, entries["share"].max(), item_column(context)

    def name(row: _Entry) -> Cell:
        if row.level == "asset":
            return asset_cell(context, row.asset, row.is_critical)
        if row.level == "mode":
            mode = shortened(row.mode) or t("no mode given")
            return Cell(mode, context.names.item(row), row.is_critical, view=addresses.of_item(row))
        return replace(items.cell(row), is_strong=row.is_critical)

    def bar(row: _Entry) -> Cell:
        length = row.share / largest if largest > 0 else 0
        return Cell(
            t.percent(row.share, 0), is_strong=row.is_critical, bar=length, view=entry_address(context, row)
        )

    def failures(row: _Entry) -> Cell:
        return Cell(t.number(row.failures), view=entry_address(context, row, "failures"))

    columns: list[Column[_Entry]] = [
        Column(header, name, "name"),
        Column(t("Share"), bar, "bar"),
        Column(t("Running total"), lambda row: t.percent(row.so_far, 0)),
        Column(t("Loss"), partial(loss_cell, context)),
    ]
    if entries["ranked_by"].iloc[0] != "count":
        columns.append(Column(t("Failures"), failures))
    return list_rows(entries.assign(so_far=entries["share"].cumsum()), columns, _MOST_BARS)


def _critical(t: Language, entries: pd.DataFrame) -> str:
    critical, total = entries["is_critical"].sum(), t.number(len(entries))
    return t.count("{n} of {all} is critical", "{n} of {all} are critical", critical, all=total)


def _parts(context: ReportContext, assets: pd.DataFrame) -> Listing:
    t, parts = context.t, context.tables["asset_parts"]
    parts = parts[parts["is_critical"]]
    places = parts.groupby("asset").indices

    def critical(row: ParetoRow) -> str:
        names = [
            f"{context.names.component(part.component)} ({t.percent(part.share, 0)})"
            for part in AssetPartRow.each(parts.take(places[row.asset]))
        ]
        return t.listing(names, _MOST_PARTS)

    columns: list[Column[ParetoRow]] = [
        Column(t("Asset"), lambda row: asset_cell(context, row.asset, True), "name"),
        Column(t("Its critical components, and their shares of its loss"), critical, "words"),
        Column(t("Loss"), partial(loss_cell, context)),
    ]
    return list_rows(assets[assets["asset"].isin(list(places))], columns, _MOST_ASSETS)
