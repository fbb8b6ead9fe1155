"""Tells the figures that are counted from events from those that rest on a model or a judgement."""

import pandas as pd

from wearout.transforms.runs.compare import WHOLE_ROW

_TOTALS = (
    WHOLE_ROW,
    "failures",
    "unplanned_hours",
    "planned_hours",
    "delay_hours",
    "cost",
    "repairs",
    "mttr_hours",
)
_OF_SCHEDULED_TIME = ("scheduled_hours", "running_hours", "availability", "mtbf_hours")
_COUNTED = {
    "kpis": (*_TOTALS, *_OF_SCHEDULED_TIME),
    "site_kpis": (*_TOTALS, *_OF_SCHEDULED_TIME, "all_up_availability"),
    "pareto": (WHOLE_ROW, "failures", "downtime_hours", "cost"),
}


def is_counted(cells: pd.DataFrame) -> pd.Series:
    """For each of the `differences`, whether it is in a counted figure.

    Whether an asset was dormant is a judgement, and the site's scheduled time leaves such assets out. So in
    a month that is judged otherwise, and in the year, the site's figures of that time are not counted ones.
    """
    counted = [(table, column) for table, columns in _COUNTED.items() for column in columns]
    is_listed = pd.MultiIndex.from_frame(cells[["table", "column"]]).isin(counted)
    period = cells["key"].astype("str").str[-7:]
    judged = period[(cells["table"] == "kpis") & (cells["column"] == "dormant_hours")]
    follows = period.isin(judged) | (cells["key"].astype("str").str.startswith("year") & (len(judged) > 0))
    return is_listed & ~(follows & (cells["table"] == "site_kpis") & cells["column"].isin(_OF_SCHEDULED_TIME))
