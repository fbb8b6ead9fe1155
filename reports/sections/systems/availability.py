"""The plant's own downtime, and its modelled availability beside the logged one."""

from typing import Any

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.wording.system_outline import outline_of

_MOST_BLOCKS = 8
_FIGURES = ("inherent", "achieved", "operational", "logged")


def view(context: ReportContext) -> dict[str, Any] | None:
    t, blocks = context.t, context.tables["system_availability"].set_index("block")
    if blocks.empty or not (outline := outline_of(context, "diagram")):
        return None
    members = list(dict.fromkeys(row.member for row in outline.members.get(outline.top, [])))
    worst = blocks.loc[members].sort_values(["logged", "operational"], kind="stable").head(_MOST_BLOCKS)
    missions = context.tables["mission_availability"]
    return {
        "title": t("Availability of the system: {name}", name=outline.label(outline.top)),
        "month": _month(context),
        "blocks": [
            (
                outline.label(row.Index),
                [*(t.percent(getattr(row, name), 2) for name in _FIGURES), t.hours(row.downtime_hours)],
            )
            for row in pd.concat([blocks.loc[[outline.top]], worst]).itertuples()
        ],
        "more_blocks": len(members) - len(worst),
        "ahead": [
            t(
                "Over the next {hours} it should be up {interval} of the time, "
                "with a {point} chance of being up at the end.",
                hours=outline.mission(row.hours),
                interval=t.percent(row.interval),
                point=t.percent(row.point),
            )
            for row in missions[
                (missions["kind"] == "operational") & (missions["hours"] == outline.hours)
            ].itertuples()
        ],
        "crews": context.settings.system.crews,
        "is_complete": bool(missions["is_complete"].all()),
    }


def _month(context: ReportContext) -> str:
    t, months = context.t, context.tables["system_downtime"]
    for row in months[months["period"] == context.window.period].itertuples():
        return t.count(
            "In {month} the logged stops had it down for {hours}, in {n} stop, so it was {share} available.",
            "In {month} the logged stops had it down for {hours}, in {n} stops, so it was {share} available.",
            row.stops,
            month=context.month,
            hours=t.hours(row.downtime_hours),
            share=t.percent(row.availability),
        )
    return ""
