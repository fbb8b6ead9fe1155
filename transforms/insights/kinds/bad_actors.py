"""The few machines that make much of a site's loss."""

from typing import Any

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.insights.evidence import YEAR, Evidence
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words, most_often
from wearout.transforms.insights.statistics import FALSE_ALARMS, burstiness, chance_of_excess
from wearout.transforms.tables.codes import RankedBy

RULE = (
    "At most five machines, and a quarter of those that ran, made a fifth of the last twelve months' "
    "unplanned loss. Each lost twice as much as the average of the others, and more than its share of the "
    "scheduled hours explains: by a binomial test on the loss, with large jobs capped, that allows for the "
    "orders' sizes, for bursts and for all the machines tried."
)

_FEWEST_ASSETS, _FEWEST_EVENTS = 6, 20
_MOST_NAMED, _MOST_OF_ASSETS = 5, 0.25
_LEAST_RATIO, _LEAST_SHARE = 2, 0.2


def find(evidence: Evidence) -> list[Insight] | None:
    if (assets := evidence.ran_in_year.sum()) < _FEWEST_ASSETS:
        return []
    events = np.flatnonzero(evidence.is_unplanned & evidence.in_year & evidence.ran_in_year[evidence.asset])
    if np.count_nonzero(evidence.size[events]) < _FEWEST_EVENTS:
        return None
    losses = np.bincount(evidence.asset[events], evidence.size[events], len(evidence.assets))
    chances = _chances(evidence, events)
    worst = np.argsort(-losses, kind="stable")[: min(_MOST_NAMED, int(_MOST_OF_ASSETS * assets))]
    worst = worst[(chances[worst] <= FALSE_ALARMS) & evidence.is_in_service[worst]]
    while len(worst):
        usual = (losses.sum() - losses[worst].sum()) / (assets - len(worst))
        if losses[worst[-1]] >= _LEAST_RATIO * usual:
            break
        worst = worst[:-1]
    if not len(worst) or losses[worst].sum() < _LEAST_SHARE * evidence.yearly_loss:
        return []

    own = events[np.isin(evidence.asset[events], worst)]
    figures: dict[str, Any] = {
        "machines": [[evidence.assets[at], losses[at]] for at in worst],
        "all_assets": assets,
        "events": len(own),
        "share": losses[worst].sum() / evidence.yearly_loss,
        "usual": usual,
        "commonest": evidence.facets.commonest(own[evidence.asset[own] == worst[0]]),
        "has_doubted_stops": evidence.unit == RankedBy.HOURS and evidence.is_doubted[own].any(),
    }
    excess = 1 - usual * len(worst) / losses[worst].sum()
    return [
        Insight(
            "bad_actors",
            evidence.in_a_year(excess * losses[worst].sum()),
            evidence.unit,
            figures,
            asset=evidence.assets[worst[0]] if len(worst) == 1 else "",
            weight=0.3 * excess * evidence.weight_of(own),
            chance=chances[worst].max(),
            rows=evidence.rows(own),
            identity=("site",),
        )
    ]


def _chances(evidence: Evidence, events: Ints) -> Floats:
    """Give each asset's chance of so large a share of the loss.

    A sum of orders varies as a count of larger ones does, whose size is the mean square over the mean.
    """
    is_running = evidence.ran_in_year
    sizes, exposure = evidence.capped_size[events], evidence.exposure[is_running, :YEAR]
    cell = evidence.asset[events] * YEAR + evidence.age[events]
    counts = np.bincount(cell, sizes * sizes.sum() / (sizes**2).sum(), len(is_running) * YEAR)
    monthly = counts.reshape(-1, YEAR)[is_running].astype(float)
    own, share = monthly.sum(axis=1), exposure.sum(axis=1) / exposure.sum()
    chances = np.ones(len(is_running))
    chances[is_running] = chance_of_excess(own, own.sum() - own, share, burstiness(monthly, exposure))
    return chances * is_running.sum()


def describe(t: Words, insight: Insight) -> Wording:
    figures, unit = insight.figures, insight.unit
    machines, first = figures["machines"], t.asset(figures["machines"][0][0])
    values = {
        "span": t.span,
        "all": t.number(figures["all_assets"]),
        "share": t.percent(figures["share"]),
        "orders": t.number(figures["events"]),
        "machines": t.listing([f"{t.asset(asset)} ({t.amount(loss, unit)})" for asset, loss in machines]),
        "usual": t.amount(figures["usual"], unit),
    }
    finding = t(
        "In {span}, {n} of {all} machines made {share} of the unplanned loss, in {orders} orders: "
        "{machines}. The others averaged {usual}.",
        n=t.number(len(machines)),
        **values,
    )
    if figures["has_doubted_stops"]:
        finding += " " + t("The stops that may not be real are left out.")
    if len(machines) == 1:
        title = t("{asset} makes much of the loss", asset=first)
        step = t("Give one person the job of cutting its losses.")
    else:
        title = t("A few machines make much of the loss")
        step = t("Give each one a person to cut its losses, beginning with {asset}.", asset=first)
    return Wording(title, finding, f"{step} {most_often(t, figures)}".strip(), t("Maintenance manager"))


def scope(evidence: Evidence, insight: Insight) -> Bools:
    named = evidence.assets.get_indexer([asset for asset, _ in insight.figures["machines"]])
    return evidence.is_unplanned & np.isin(evidence.asset, named)


KIND = InsightKind(
    "bad_actors", RULE, find, describe, lambda t: t("whether a few machines make the loss"), scope
)
