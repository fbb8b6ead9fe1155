"""How reliable the plant is as a whole, what holds it back, and what a change would do."""

import numpy as np
import pandas as pd

from wearout.reports.charts.block_diagram import draw_blocks
from wearout.reports.charts.survival import draw_survival
from wearout.reports.context import ReportContext
from wearout.reports.language import sentences
from wearout.reports.rows import BlockRow, ScenarioRow, SystemReliabilityRow
from wearout.reports.sections import View
from wearout.reports.wording.system_outline import Outline, outline_of

_MOST_MISSIONS, _MOST_WEAKEST, _MOST_SCENARIOS = 6, 5, 12


def view(context: ReportContext) -> View | None:
    if not (outline := outline_of(context, "diagram")):
        return None
    t, blocks = context.t, context.tables["blocks"].set_index("block")
    has_ages = bool(blocks["age_hours"].notna().any())
    panels, undrawn = draw_blocks(outline)
    weakest = _weakest(outline, blocks)
    return {
        "title": t("Reliability of the system: {name}", name=outline.label(outline.top)),
        "name": outline.label(outline.top),
        "hours": outline.mission(),
        "lead": _lead(outline, weakest),
        "panels": panels,
        "undrawn": undrawn,
        "has_ages": has_ages,
        "chart": draw_survival(t, context.palette, context.tables["system_curve"], has_ages),
        "missions": _missions(outline, next(BlockRow.each(blocks.loc[[outline.top]]))),
        "weakest": weakest,
        "cut_sets": outline.cut_sets(),
        "has_standby": bool((blocks["kind"] == "standby").any()),
        "bases": _bases(outline, blocks),
        "scenarios": _scenarios(context, outline),
    }


def _missions(outline: Outline, top: BlockRow) -> list[tuple[str, str, str]]:
    """List the reliability, from new and from now, for a few evenly spread times, and then the mean life."""
    t, missions = outline.t, outline.over_time.loc[[outline.top]]
    spread = np.unique(np.linspace(0, len(missions) - 1, _MOST_MISSIONS).round().astype(int))
    rows = [
        (outline.mission(row.hours), t.percent(row.reliability), t.percent(row.reliability_from_now))
        for row in SystemReliabilityRow.each(missions.take(spread))
    ]
    mean_lives = t.hours(top.mean_life_hours), t.hours(top.mean_life_from_now_hours)
    return [*rows, (t("Mean time to failure"), *mean_lives)]


def _lead(outline: Outline, weakest: list[tuple[str, ...]]) -> str:
    t = outline.t
    lead = t(
        "With every item new, it has a {chance} chance of running {hours} without a failure.",
        chance=t.percent(outline.figures.at[outline.top, "reliability"]),
        hours=outline.mission(),
    )
    return sentences(lead, t("It is held back most by {name}.", name=weakest[0][0]) if weakest else "")


def _weakest(outline: Outline, blocks: pd.DataFrame) -> list[tuple[str, ...]]:
    """List the weakest items. A standby block stands for its members, which have no importance."""
    t, figures = outline.t, outline.figures
    is_part = blocks["kind"].reindex(figures.index).isin(["item", "standby"]) & (figures.index != outline.top)
    parts = figures[is_part & (figures["criticality"] > 0)].nlargest(_MOST_WEAKEST, "criticality")
    return [
        (
            outline.label(row.block),
            t.hours(blocks.at[row.block, "mean_life_hours"]),
            *map(t.percent, (row.reliability, row.criticality, row.criticality_from_now)),
        )
        for row in SystemReliabilityRow.each(parts.reset_index())
    ]


def _bases(outline: Outline, blocks: pd.DataFrame) -> list[str]:
    """Name every item whose life model is not a fit to the log."""
    t = outline.t
    items = blocks[blocks["life_basis"].notna()].groupby("life_basis").groups
    names = {basis: t.listing([outline.label(name) for name in each]) for basis, each in items.items()}
    by_basis = {
        "pinned": t(
            "Life models are pinned in items.csv, not fitted, for {names}.", names=names.get("pinned")
        ),
        "constant_rate": t(
            "A rough constant failure rate stands in for {names}, with too few failures to fit.",
            names=names.get("constant_rate"),
        ),
        "assumed": t(
            "With no running hours on record, the site's average rate is assumed for {names}.",
            names=names.get("assumed"),
        ),
    }
    return [sentence for basis, sentence in by_basis.items() if basis in names]


def _scenarios(context: ReportContext, outline: Outline) -> list[tuple[str, str, str, str]]:
    t, rows = context.t, context.tables["scenarios"]
    rows = rows[rows["hours"] == outline.hours].head(_MOST_SCENARIOS)
    before = [
        (t("As it is"), row.reliability_before, row.mean_life_before_hours, row.availability_before)
        for row in ScenarioRow.each(rows.head(1))
    ]
    after = [
        (row.scenario, row.reliability_after, row.mean_life_after_hours, row.availability_after)
        for row in ScenarioRow.each(rows)
    ]
    return [
        (name, t.percent(reliability), t.hours(mean_life), t.percent(availability, 2))
        for name, reliability, mean_life, availability in before + after
    ]
