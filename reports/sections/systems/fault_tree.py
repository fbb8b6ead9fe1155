"""The fault tree, with the chance of its top event and the events that matter most."""

import pandas as pd

from wearout.reports.charts.fault_tree import draw_tree
from wearout.reports.context import ReportContext
from wearout.reports.sections import View
from wearout.reports.wording.system_outline import outline_of


def view(context: ReportContext) -> View | None:
    if not (outline := outline_of(context, "fault_tree")):
        return None
    t, events, chance = context.t, outline.leaves, outline.figures.at[outline.top, "probability"]

    def listing(which: pd.Series) -> str:
        return t.listing([outline.label(name) for name in events.index[which]])

    return {
        "title": t("Fault tree: {name}", name=outline.label(outline.top)),
        "hours": outline.mission(),
        "chance": "" if pd.isna(chance) else outline.chance(chance),
        "unknown": listing(events["probability"].isna()),
        "rough": listing(events["life_basis"].isin(["constant_rate", "assumed"])),
        "picture": draw_tree(outline),
        "cut_sets": outline.cut_sets(),
    }
