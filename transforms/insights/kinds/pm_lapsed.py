"""Routines that the plant used to run and runs no more, from the plan's `programme`."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.facets import places_among
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.plan.programme.logged import ROUTINE, planned_work, with_routines
from wearout.transforms.tables.codes import PLANNED_KINDS
from wearout.transforms.tables.plan import RoutineStatus

RULE = (
    "In `programme`, the routine is lapsed: the log has not shown it for three cycles, and for 45 days at "
    "least. At stake are the jobs that it would take in a year. Its events are the orders in which it "
    "was done."
)

JOBS = "jobs"

_FRESH_DAYS = 365
_MOST_NAMED = 4


def find(evidence: Evidence) -> list[Insight]:
    programme, found = evidence.tables["programme"], []
    lapsed = programme[programme["status"] == RoutineStatus.LAPSED]
    if lapsed.empty:
        return []
    cutoff, orders = pd.Timestamp(evidence.window.cutoff, unit="s"), _orders(evidence, lapsed)
    losses = np.bincount(evidence.asset, evidence.size * evidence.is_unplanned, len(evidence.assets))
    for (task, component), own in lapsed.groupby(["task", "component"]):
        last = own["last_done"].max()
        exposed = losses[evidence.assets.get_indexer(own["asset"])].sum() / (evidence.yearly_loss or np.inf)
        rows = orders[task, component]
        figures = {
            "assets": own["asset"].head(_MOST_NAMED).tolist(),
            "count": len(own),
            "days": own["interval_days"].median(),
            "events": len(rows),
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
                weight=(0.03 + 0.25 * exposed) * (1 if (cutoff - last).days <= _FRESH_DAYS else 0.3),
                rows=rows,
                identity=(task, component),
            )
        )
    return found


def _orders(evidence: Evidence, lapsed: pd.DataFrame) -> dict[tuple[str, str], Ints]:
    """Give the rows of each task and component, by finding the routines again among those parts' orders."""
    events, assets = evidence.tables["events"], evidence.tables["assets"]
    groups = assets.loc[assets["asset"].isin(lapsed["asset"]), "sister_group"]
    planned = events[events["kind"].isin(PLANNED_KINDS)]
    near = {
        "events": planned[planned["component"].isin(lapsed["component"])],
        "assets": assets[assets["sister_group"].isin(groups)],
        "event_groups": evidence.tables["event_groups"][:0],
    }
    work = with_routines(planned_work(near))[[*ROUTINE, "event_id"]].merge(lapsed[ROUTINE])
    # The last order is known for certain, even where `routines.csv` took some orders from the routine.
    last = lapsed[[*ROUTINE, "last_event_id"]].rename(columns={"last_event_id": "event_id"})
    work = pd.concat([work, last]).drop_duplicates(["task", "component", "event_id"])
    work["row"] = planned.index[places_among(work["event_id"], planned["event_id"])]
    return {key: np.sort(rows) for key, rows in work.groupby(["task", "component"])["row"]}


def describe(t: Words, insight: Insight) -> Wording:
    figures, task = insight.figures, t.task(insight.subject)
    assets = [t.asset(asset) for asset in figures["assets"]]
    if more := figures["count"] - len(assets):
        assets.append(t("{n} more", n=t.number(more)))
    finding = t(
        "It was done about every {days} days on {assets}, in {orders} altogether, and last in {month}.",
        days=t.number(figures["days"]),
        assets=t.listing(assets),
        orders=t.amount(figures["events"], "count"),
        month=t.date(figures["last"], "MMMM y"),
    )
    step = t("Find out whether it was meant to stop. If not, restart it; if so, take it out of the plan.")
    title = t.count(
        "The routine \u201c{task}\u201d has ceased on {n} machine",
        "The routine \u201c{task}\u201d has ceased on {n} machines",
        figures["count"],
        task=task,
    )
    return Wording(title, finding, step, t("Planner"))


KIND = InsightKind("pm_lapsed", RULE, find, describe, lambda t: t("whether a routine has lapsed"))
