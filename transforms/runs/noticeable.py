"""Finds what a reader of the report would notice between two revisions of a month.

It reads only public tables, so either revision may be another release's.
"""

from dataclasses import dataclass

import pandas as pd

from wearout.transforms.core.localtime import shift_period
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_FIGURES = ("failures", "unplanned_hours", "planned_hours", "delay_hours", "scheduled_hours", "cost")
_SHARES = {"month": 0.01, "year": 0.05}
"""By how much a figure must move. Any change in the month's number of failures counts."""
_SMALLEST_PRINTED = 0.05
_LEADING = 5
_MOVED = pd.Timedelta(days=7)


@dataclass(frozen=True)
class Noticeable:
    figures: list[tuple[str, str, float, float]]
    """The `month` or the `year`, the figure's name, and its values before and now."""
    jobs: pd.DataFrame
    """Each item's `task` that is `new`, `gone` or `moved`, as `change` says."""
    new_insights: int
    """How many of those that lead the report the earlier revision did not have."""

    def __bool__(self) -> bool:
        return bool(self.figures) or not self.jobs.empty or self.new_insights > 0


def noticeable_changes(before: Tables, after: Tables, period: str) -> Noticeable:
    figures: list[tuple[str, str, float, float]] = []
    for span, first in (("month", period), ("year", shift_period(period, -11))):
        old, new = (kpis[kpis["period"] >= first] for kpis in (before["kpis"], after["kpis"]))
        for name in (each for each in _FIGURES if each in old and each in new):
            was, now = float(old[name].sum()), float(new[name].sum())
            share = 0 if (span, name) == ("month", "failures") else _SHARES[span]
            is_told = any(name == told for _, told, _, _ in figures)
            if not is_told and abs(now - was) > max(share * max(abs(was), abs(now)), _SMALLEST_PRINTED):
                figures.append((span, name, was, now))
    new_insights = 0
    if "insights" in before and "insights" in after:
        leading = after["insights"].loc[after["insights"]["rank"] <= _LEADING, "insight_id"]
        new_insights = int((~leading.isin(before["insights"]["insight_id"])).sum())
    return Noticeable(figures, _changed_jobs(before["schedule"], after["schedule"]), new_insights)


def _changed_jobs(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Compare the first of each item's jobs. The later ones follow from it."""
    key = [*ITEM_NAMES, "task"]
    old, new = (
        jobs.assign(due=pd.to_datetime(jobs["due_date"]))
        .groupby(key, as_index=False)["due"]
        .min()
        .astype(dict.fromkeys(key, object))  # pandas cannot join two empty columns of Arrow's text.
        for jobs in (before, after)
    )
    jobs = old.merge(new, "outer", key, suffixes=("_before", ""), indicator="change")
    is_moved = (jobs["due"] - jobs["due_before"]).abs() >= _MOVED
    is_moved |= jobs["due"].isna() != jobs["due_before"].isna()
    jobs["change"] = (
        jobs["change"].astype("str").map({"left_only": "gone", "right_only": "new", "both": "moved"})
    )
    return jobs[(jobs["change"] != "moved") | is_moved]
