"""Choose what page one says to do first, from the insights and the advice together."""

import json

import numpy as np
import pandas as pd

from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kind import Insight
from wearout.transforms.insights.ranking import shared_share
from wearout.transforms.insights.statistics import Cells
from wearout.transforms.tables.plan import ITEM_TASKS, Task
from wearout.transforms.tables.schema import ITEM_NAMES

MOST, _FEWEST, _MOST_OF_A_KIND = 5, 3, 2

_SHARE_OF_SMALLER, _SHARE_OF_LARGER = 0.5, 0.2
"""Two have one cause if they have these shares of their events in common."""
_SOON_DAYS, _LATER = 92, 0.3
_OVERDUE = 2
_GAIN_FROM_A_REVIEW, _GAIN_FROM_A_CAUSE, _LEAST_GAIN = 0.1, 0.5, 0.1
_LEAST_ITEM_SHARE = 0.02
_REPEATS = "repeat_failures"
_FROM_THE_PLAN = ("changeout_due", "pm_lapsed", "replace", "overhaul", "inspect")
"""A job to do is no repeat of a search for a cause."""


def choose_priorities(ranked: list[Insight], evidence: Evidence) -> pd.DataFrame:
    """Take the weightiest, with none twice for one cause and at most two of a kind.

    A mere review of an item comes in only to make up three. A site with little else may have more of one kind
    of advice, since each is a job to do.
    """
    advice = _advice(evidence)
    offers = [each for each in ranked if each.weight > 0 and not _is_shared_fault(each, ranked)]
    offers += [each for each in advice if each.kind != Task.REVIEW]
    chosen = _fill([], sorted(offers, key=lambda each: -each.weight), MOST, _MOST_OF_A_KIND)
    chosen = _fill(chosen, advice, _FEWEST, _FEWEST)
    rows = [
        (each.id, each.asset, each.component, None)
        if each in ranked
        else (None, each.asset, each.component, json.dumps(each.figures["commonest"], ensure_ascii=False))
        for each in chosen
    ]
    table = pd.DataFrame(rows, columns=["insight_id", *ITEM_NAMES, "commonest"])
    return table.assign(rank=np.arange(1, len(rows) + 1))


def _fill(chosen: list[Insight], offers: list[Insight], places: int, most_of_a_kind: int) -> list[Insight]:
    for offer in offers:
        most = 1 if offer.kind == "time_pattern" else most_of_a_kind
        has_room = len(chosen) < places and sum(each.kind == offer.kind for each in chosen) < most
        if has_room and not any(_has_same_cause(offer, each) for each in chosen):
            chosen = [*chosen, offer]
    return chosen


def _topic(insight: Insight) -> tuple[str, str, str]:
    return insight.component, insight.dimension, insight.subject


def _is_shared_fault(insight: Insight, ranked: list[Insight]) -> bool:
    """A fault that is chronic on several machines is better told as the site's, if it was found as that."""
    kinds = [each.kind for each in ranked if _topic(each) == _topic(insight)]
    return insight.kind == "chronic" and kinds.count("chronic") > 1 and "fleet_fault" in kinds


def _covers(broad: Insight, narrow: Insight) -> bool:
    """Whether acting on the first takes in the second, however few events the second has."""
    if broad.kind == "bad_actors":
        return not any(_topic(narrow)) and any(narrow.asset == name for name, _ in broad.figures["machines"])
    if broad.kind == "come_back":
        return not broad.asset and (narrow.kind == "come_back" or narrow.figures.get("reason") == _REPEATS)
    if broad.kind == "pm_lapsed":
        return _topic(narrow) == _topic(broad)
    if broad.kind == "fleet_fault" and narrow.kind not in _FROM_THE_PLAN and "jobs" not in narrow.figures:
        return _topic(narrow) == _topic(broad) or bool(
            broad.component and broad.component == narrow.component
        )
    return False


def _has_same_cause(one: Insight, other: Insight) -> bool:
    if _covers(one, other) or _covers(other, one):
        return True
    # A time of day, or the list of the year's largest jobs, cuts across causes.
    if any(each.kind == "time_pattern" or "jobs" in each.figures for each in (one, other)):
        return one.kind == other.kind == "large_job" and other.figures["day"] == one.figures["day"]
    # So do the worst machines, unless one fault makes most of their orders.
    if "bad_actors" in (one.kind, other.kind):
        return shared_share(one, other, max) >= _SHARE_OF_SMALLER
    if one.asset and (one.asset, one.component) == (other.asset, other.component):
        # A large job that names no part has nothing in common with its machine's other troubles.
        is_one_job = "large_job" in (one.kind, other.kind)
        if one.component or (one.subject == other.subject and (one.subject or not is_one_job)):
            return True
    return (
        shared_share(one, other, min) >= _SHARE_OF_SMALLER
        and shared_share(one, other, max) >= _SHARE_OF_LARGER
    )


def _shares(evidence: Evidence) -> pd.DataFrame:
    """Give each item's share of the year's loss from failures, with sizes capped as they are for insights."""
    part = evidence.facets.part
    cells = Cells.of(evidence.is_failure & evidence.in_year, evidence.asset, part.codes + 1)
    losses = cells.total(evidence.capped_size)
    names = {
        "asset": evidence.assets.take(cells.first),
        "component": part.components.insert(0, "").take(cells.second),
    }
    return pd.DataFrame(names | {"share": losses / (losses.sum() or np.nan)})


def _advice(evidence: Evidence) -> list[Insight]:
    """Weigh each item's advice as an insight is weighed. Its kind is its action."""
    tables = evidence.tables
    jobs = tables["schedule"][tables["schedule"]["task"].isin(ITEM_TASKS)].drop_duplicates(ITEM_NAMES)
    items = tables["items"].merge(tables["advice"][[*ITEM_NAMES, "action", "reason", "saving_share"]])
    items = items.merge(_shares(evidence), "left").merge(
        jobs[[*ITEM_NAMES, "task", "target_date", "is_statutory"]], "left"
    )
    items = items[
        (items["task"].notna() | (items["failures"] > 0)) & ~items["is_retired"] & ~items["is_dormant"]
    ]

    days = (items["target_date"] - pd.Timestamp(evidence.window.cutoff, unit="s")).dt.days
    is_job = items["task"].notna() & (items["task"] != Task.REVIEW)
    is_cause = ~is_job & (items["action"] == "investigate")
    gain = np.select(
        [is_job, is_cause],
        [items["saving_share"].fillna(0).clip(_LEAST_GAIN), _GAIN_FROM_A_CAUSE],
        _GAIN_FROM_A_REVIEW,
    )
    soon = np.select([is_job & (days < 0), is_job & (days > _SOON_DAYS)], [_OVERDUE, _LATER], 1)
    weight = items["share"].fillna(0).clip(_LEAST_ITEM_SHARE * is_job) * gain * soon
    weight += items["is_statutory"].eq(True) & (days < _SOON_DAYS / 3)
    items = items.assign(weight=weight, kind=items["action"].where(is_job | is_cause, Task.REVIEW))
    items = items.sort_values(["weight", "rank"], ascending=[False, True]).groupby("kind").head(MOST)

    failed = np.flatnonzero(evidence.is_failure & evidence.in_year)
    part = evidence.facets.part
    components = np.append(part.components, "")
    offers = []
    for row in items.itertuples():
        on_asset = failed[evidence.asset[failed] == evidence.assets.get_loc(row.asset)]
        own = on_asset[components[part.codes[on_asset]] == row.component]
        commonest = [] if row.component else evidence.facets.commonest(own)
        figures, rows = {"reason": row.reason, "commonest": commonest}, evidence.rows(own)
        offers.append(
            Insight(row.kind, 0, "", figures, row.asset, row.component, weight=row.weight, rows=rows)
        )
    return offers
