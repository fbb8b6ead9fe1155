"""Routines that the plant used to run and runs no more, from the plan's `programme`."""

import numpy as np
import pandas as pd

from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.tables.plan import RoutineStatus

RULE = (
    "In `programme`, the routine is lapsed: the log has not shown it for three cycles, and for 45 days at "
    "least. At stake are the jobs that it would take in a year. Its events are the last order on each asset."
)

JOBS = "jobs"

_FRESH_DAYS = 2 * 365
_MOST_NAMED = 4


def find(evidence: Evidence) -> list[Insight]:
    programme, found = evidence.tables["programme"], []
    cutoff = pd.Timestamp(evidence.window.cutoff, unit="s")
    for (task, component), own in programme[programme["status"] == RoutineStatus.LAPSED].groupby(
        ["task", "component"]
    ):
        last = own["last_done"].max()
        is_exposed = evidence.is_unplanned & np.isin(
            evidence.asset, evidence.assets.get_indexer(own["asset"])
        )
        exposed = evidence.size[is_exposed].sum() / evidence.yearly_loss if evidence.yearly_loss else 0
        figures = {
            "assets": own["asset"].head(_MOST_NAMED).tolist(),
            "count": len(own),
            "days": own["interval_days"].median(),
            "times": own["times_done"].sum(),
            "last": f"{last:%Y-%m}",
        }
        found.append(
            Insight(
                "pm_lapsed",
                (365 / own["interval_days"]).sum(),
                JOBS,
                figures,
                own["asset"].item() if len(own) == 1 else "",
                component,
                subject=task,
                # A routine guards against a part of its assets' failures. One that ended long ago was
                # likelier meant to.
                weight=(0.05 + 0.25 * exposed) * (1 if (cutoff - last).days <= _FRESH_DAYS else 0.3),
                rows=np.flatnonzero(evidence.tables["events"]["event_id"].isin(own["last_event_id"])),
                identity=(task, component),
            )
        )
    return found


def describe(t: Words, insight: Insight) -> Wording:
    figures, task = insight.figures, t.task(insight.subject)
    assets = [t.asset(asset) for asset in figures["assets"]]
    if more := figures["count"] - len(assets):
        assets.append(t("{n} more", n=t.number(more)))
    finding = t(
        "It was done about every {days} days on {assets}, {times} times in all, and last in {month}.",
        days=t.number(figures["days"]),
        assets=t.listing(assets),
        times=t.number(figures["times"]),
        month=t.date(figures["last"], "MMMM y"),
    )
    step = t("Find out whether it was meant to stop. If not, restart it; if so, take it out of the plan.")
    return Wording(t("{task} has ceased", task=task), finding, step, t("Planner"))


KIND = InsightKind("pm_lapsed", RULE, find, describe, lambda t: t("whether a routine has lapsed"))
