"""The plant's own downtime, and its modelled availability beside the logged one."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import MissionRow, SystemAvailabilityRow, SystemDowntimeRow
from wearout.reports.sections import View
from wearout.reports.wording.system_outline import outline_of

_MOST_BLOCKS = 8


def view(context: ReportContext) -> View | None:
    t, blocks = context.t, context.tables["system_availability"].set_index("block", drop=False)
    if blocks.empty or not (outline := outline_of(context, "diagram")):
        return None
    members = list(dict.fromkeys(row.member for row in outline.members.get(outline.top, [])))
    worst = blocks.loc[members].sort_values(["logged", "operational"], kind="stable").head(_MOST_BLOCKS)
    shown = SystemAvailabilityRow.each(pd.concat([blocks.loc[[outline.top]], worst]))
    missions = context.tables["mission_availability"]
    ahead = missions[(missions["kind"] == "operational") & (missions["hours"] == outline.hours)]
    return {
        "title": t("Availability of the system: {name}", name=outline.label(outline.top)),
        "month": _month(context),
        "blocks": [(outline.label(row.block), _figures(t, row)) for row in shown],
        "more_blocks": len(members) - len(worst),
        "ahead": [
            t(
                "Over the next {hours} it should be up {interval} of the time, "
                "with a {point} chance of being up at the end.",
                hours=outline.mission(row.hours),
                interval=t.percent(row.interval),
                point=t.percent(row.point),
            )
            for row in MissionRow.each(ahead)
        ],
        "crews": context.settings.system.crews,
        "is_complete": bool(missions["is_complete"].all()),
    }


def _figures(t: Language, row: SystemAvailabilityRow) -> list[str]:
    shares = (row.inherent, row.achieved, row.operational, row.logged)
    return [*(t.percent(share, 2) for share in shares), t.hours(row.downtime_hours)]


def _month(context: ReportContext) -> str:
    t, month = context.t, context.tables.where("system_downtime", period=context.window.period)
    if (row := SystemDowntimeRow.first(month)) is None:
        return ""
    return t.count(
        "In {month} the logged stops had it down for {hours}, in {n} stop, so it was {share} available.",
        "In {month} the logged stops had it down for {hours}, in {n} stops, so it was {share} available.",
        row.stops,
        month=context.month_name,
        hours=t.hours(row.downtime_hours),
        share=t.percent(row.availability),
    )
