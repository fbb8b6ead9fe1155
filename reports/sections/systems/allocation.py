"""What each block must achieve for a target, and the judgements behind the shares."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import AhpRow, AllocationRow
from wearout.reports.sections import View
from wearout.reports.wording.system_outline import outline_of

_MOST_TARGETS, _MOST_BLOCKS = 4, 20


def view(context: ReportContext) -> View | None:
    allocation, ahp = context.tables["allocation"], context.tables["ahp"]
    if allocation.empty and ahp.empty:
        return None
    t, shares = context.t, _shares(context, allocation)
    title = t("What each block must achieve") if shares else t("Pairwise judgements")
    return {"title": title, "shares": shares, "judgements": _judgements(t, ahp)}


def _shares(context: ReportContext, allocation: pd.DataFrame) -> View | None:
    t, settings, outline = context.t, context.settings.system.allocation, outline_of(context, "diagram")
    if not settings or not outline:
        return None
    targets = allocation["target"].unique()[-_MOST_TARGETS:]
    blocks = allocation.drop_duplicates("block")
    shown = blocks.nsmallest(_MOST_BLOCKS, "present_reliability").sort_index()
    cells = {(row.block, row.target): row for row in AllocationRow.each(allocation)}
    return {
        "name": outline.label(outline.top),
        "hours": outline.mission(settings.hours),
        "targets": [t.percent(target) for target in targets],
        "blocks": [
            {
                "name": outline.label(block.block),
                "present": t.percent(block.present_reliability),
                "feasibility": t.number(block.feasibility, 2),
                "cells": [
                    (t.percent(cell.reliability), t.hours(cell.interval_hours))
                    for cell in (cells[block.block, target] for target in targets)
                ],
            }
            for block in AllocationRow.each(shown)
        ],
        "is_partial": len(shown) * len(targets) < len(allocation),
    }


def _judgements(t: Language, ahp: pd.DataFrame) -> View | None:
    if ahp.empty:
        return None
    pooled = ahp[ahp["respondent"] == ""].sort_values("weight", ascending=False, kind="stable")
    matrices = ahp[ahp["level"] != "overall"].drop_duplicates(["level", "criterion", "respondent"])
    doubted = matrices[~matrices["is_consistent"]].sort_values("respondent", kind="stable")

    def weights(level: str) -> str:
        rows = AhpRow.each(pooled[pooled["level"] == level])
        return t.listing([f"{row.name.replace('_', ' ')} {t.percent(row.weight, 0)}" for row in rows], 15)

    return {
        "criteria": weights("criteria"),
        "overall": weights("overall"),
        "ratio": t.number(pooled.loc[pooled["level"] == "overall", "consistency_ratio"].iloc[0], 2),
        "inconsistent": t.listing([_matrix(t, row) for row in AhpRow.each(doubted)]),
    }


def _matrix(t: Language, row: AhpRow) -> str:
    subject = row.criterion.replace("_", " ") or t("the blocks")
    if row.level == "criteria":
        subject = t("the criteria")
    who, ratio = row.respondent or t("all together"), t.number(row.consistency_ratio, 2)
    return t("{who} on {subject} ({ratio})", who=who, subject=subject, ratio=ratio)
