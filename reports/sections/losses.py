"""The Pareto of the last twelve months, by asset, component and failure mode."""

from typing import Any

import pandas as pd

from wearout.reports.charts.svg import shortened
from wearout.reports.context import LONGEST_NAME, ReportContext, Row
from wearout.reports.sections.listing import Cell, Column, Listing, list_rows

_MOST_BARS, _MOST_ASSETS, _MOST_PARTS = 12, 12, 5


def view(context: ReportContext) -> dict[str, Any] | None:
    t, assets = context.t, context.pareto("year", "asset")
    if assets.empty:
        return None
    components, modes = context.pareto("year", "component"), context.pareto("year", "mode")
    has_parts, has_modes = (components["component"] != "").any(), (modes["mode"] != "").any()
    levels = (
        [(t("By asset"), t("Asset"), assets)] * (len(assets) > 1 or not has_parts)
        + [(t("By component"), t("Item"), components)] * int(has_parts)
        + [(t("By failure mode"), t("Mode, and item"), modes)] * int(has_modes)
    )
    measures = {
        "hours": t("hours lost to failures"),
        "count": t("number of failures"),
        "cost": t("cost of failures"),
    }
    return {
        "title": t("Where the losses are: the Pareto"),
        "measure": measures[assets["ranked_by"].iloc[0]],
        "critical_share": t.percent(context.settings.counting.critical_share, 0),
        "levels": [
            (title, _critical(context, entries), _bars(context, header, entries))
            for title, header, entries in levels
        ],
        "parts": _parts(context, assets) if len(assets) > 1 else None,
        "has_parts": has_parts,
        "has_modes": has_modes,
    }


def _name(context: ReportContext, row: Row) -> Cell:
    if row.level == "asset":
        return Cell(context.asset_name(row.asset), is_strong=row.is_critical)
    item = context.name(row.asset, row.component)
    if row.level == "mode":
        return Cell(shortened(row.mode, LONGEST_NAME) or context.t("no mode given"), item, row.is_critical)
    return Cell(item, is_strong=row.is_critical, link=context.page_of(row.asset, row.component))


def _bars(context: ReportContext, header: str, entries: pd.DataFrame) -> Listing:
    t, largest = context.t, entries["share"].max()

    def bar(row: Row) -> Cell:
        return Cell(
            t.percent(row.share, 0), is_strong=row.is_critical, bar=row.share / largest if largest > 0 else 0
        )

    columns = [
        Column(header, lambda row: _name(context, row), "name"),
        Column(t("Share"), bar, "bar"),
        Column(t("Running total"), lambda row: t.percent(row.so_far, 0)),
        Column(t("Loss"), context.loss),
    ]
    if entries["ranked_by"].iloc[0] != "count":
        columns.append(Column(t("Failures"), lambda row: t.number(row.failures)))
    return list_rows(entries.assign(so_far=entries["share"].cumsum()), columns, _MOST_BARS)


def _critical(context: ReportContext, entries: pd.DataFrame) -> str:
    t = context.t
    return t.count(
        "{n} of {all} is critical",
        "{n} of {all} are critical",
        entries["is_critical"].sum(),
        all=t.number(len(entries)),
    )


def _parts(context: ReportContext, assets: pd.DataFrame) -> Listing:
    t, parts = context.t, context.tables["asset_parts"]
    parts = parts[parts["is_critical"]]
    places, uncoded = parts.groupby("asset").indices, t("uncoded")

    def critical(row: Row) -> str:
        names = [
            f"{shortened(part.component, LONGEST_NAME) or uncoded} ({t.percent(part.share, 0)})"
            for part in parts.take(places[row.asset]).itertuples()
        ]
        return t.listing(names, _MOST_PARTS)

    columns = [
        Column(t("Asset"), lambda row: Cell(context.asset_name(row.asset), is_strong=True), "name"),
        Column(t("Its critical components, and their shares of its loss"), critical, "words"),
        Column(t("Loss"), context.loss),
    ]
    return list_rows(assets[assets["asset"].isin(list(places))], columns, _MOST_ASSETS)
