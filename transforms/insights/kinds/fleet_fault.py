"""One part or fault that is small on each machine, and large over all."""

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.insights.evidence import YEAR, Evidence
from wearout.transforms.insights.facets import Facet
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words, most_often
from wearout.transforms.insights.statistics import FALSE_ALARMS, Cells, burstiness, chance_of_excess

RULE = (
    "In the last twelve months it has five orders or more and 3% of the unplanned loss, with no machine over "
    "70% and no order over half of that. It is either twice as common as the average of its kind, or its "
    "orders are larger than the others by a rank test: beyond chance, allowing for all that were tried."
)

_FEWEST_EVENTS, _FEWEST_ASSETS = 5, 3
_LEAST_SHARE, _MOST_ON_ONE_ASSET, _MOST_IN_ONE_ORDER = 0.03, 0.7, 0.5
_MOST_ON_TWO_ASSETS = 0.8
_LEAST_RATIO = 2
_MOST_ONSETS_TO_TELL = 0.8


def find(evidence: Evidence) -> list[Insight] | None:
    is_counted = evidence.is_unplanned & evidence.in_year
    facets, assets = evidence.facets.topics, len(np.unique(evidence.asset[is_counted]))
    if assets < 2:
        return []
    if not facets or is_counted.sum() < 4 * _FEWEST_EVENTS:
        return None
    is_sized = is_counted & (evidence.size > 0)
    ranks = np.zeros(len(is_counted))
    ranks[is_sized] = (
        pd.Series(evidence.size[is_sized]).rank(ascending=False, method="max")
    ) / is_sized.sum()
    return [each for facet in facets for each in _in_facet(evidence, facet, ranks, assets, len(facets))]


def _in_facet(evidence: Evidence, facet: Facet, ranks: Floats, assets: int, facets: int) -> list[Insight]:
    """`ranks` has the share of orders that are as large as each, or 0 for one of no size."""
    is_counted = evidence.is_unplanned & evidence.in_year
    cells = Cells.of(is_counted, facet.codes, np.zeros(len(facet.codes), int))
    counts, losses = cells.total(), cells.total(evidence.size)
    at = np.flatnonzero(counts >= _FEWEST_EVENTS)
    if len(counts) < 3 or not len(at):
        return []
    count, total = counts[at], counts.sum()
    exposure = np.tile(evidence.exposure[:, :YEAR].sum(axis=0), (len(at), 1))
    bursts = burstiness(cells.by_month(at, evidence.age, YEAR), exposure)
    is_common = count >= _LEAST_RATIO * (total - count) / (len(counts) - 1)
    by_count = chance_of_excess(count, total - count, np.full(len(at), 1 / len(counts)), bursts)
    by_size = _chance_of_small_sum(cells.total(ranks)[at], cells.total(ranks > 0)[at])
    chance = 2 * facets * np.minimum(np.where(is_common, by_count * len(counts), 1), by_size * len(at))
    capped = cells.total(evidence.capped_size)[at]
    is_found = (
        (chance <= FALSE_ALARMS)
        & (capped >= _LEAST_SHARE * evidence.capped_size[is_counted].sum())
        & (losses[at] > 0)
    )
    found = []
    for cell, own_chance in zip(at[is_found], chance[is_found], strict=True):
        events, code = cells.events_of(cell), cells.first[cell]
        if _is_spread(evidence, events, assets) and not facet.is_vague(code):
            found.append(_insight(evidence, facet, code, events, own_chance))
    return found


def _insight(evidence: Evidence, facet: Facet, code: int, events: Ints, chance: float) -> Insight:
    by_asset = np.bincount(evidence.asset[events], minlength=len(evidence.assets))
    loss, facets = evidence.size[events].sum(), evidence.facets
    figures = {
        "events": len(events),
        "stops": evidence.is_onset[events].sum(),
        "orders": (evidence.is_unplanned & evidence.in_year).sum(),
        "assets": np.count_nonzero(by_asset[evidence.ran_in_year]),
        "all_assets": evidence.ran_in_year.sum(),
        "worst": evidence.assets[by_asset.argmax()],
        "on_worst": by_asset.max(),
        "loss": loss,
        "share": loss / evidence.yearly_loss,
        "commonest": facets.commonest(events) if facet.dimension else [],
    }
    # A part with its fault says what to do, where a broad heading only says where to look.
    is_symptom = facet is facets.fault and (facets.part.codes[events] >= 0).mean() > 0.5
    is_faint = is_symptom or facet.is_bare_number(code)
    directness = 1.5 if facet is facets.part_and_fault else 0.1 if is_faint else 0.4
    return Insight(
        "fleet_fault",
        evidence.in_a_year(loss),
        evidence.unit,
        figures,
        **facet.names(code),
        weight=directness * evidence.weight_of(events),
        chance=chance,
        rows=evidence.rows(events),
    )


def _chance_of_small_sum(total: Floats, count: Floats) -> Floats:
    """Bound the chance that so many uniform shares add up to so little. The first bound is exact up to 1."""
    by_volume = np.exp(special.xlogy(count, total) - special.gammaln(count + 1))
    by_normal = special.ndtr((total - count / 2) / np.sqrt(count / 12))
    return np.where(count > 0, np.minimum(by_volume, by_normal), 1)


def _is_spread(evidence: Evidence, events: Ints, assets: int) -> bool:
    by_asset, sizes = np.bincount(evidence.asset[events]), evidence.size[events]
    return bool(
        np.count_nonzero(by_asset) >= min(_FEWEST_ASSETS, assets)
        and by_asset.max() <= _MOST_ON_ONE_ASSET * len(events)
        and (assets < 2 * _FEWEST_ASSETS or np.sort(by_asset)[-2:].sum() <= _MOST_ON_TWO_ASSETS * len(events))
        and sizes.max() <= _MOST_IN_ONE_ORDER * sizes.sum()
    )


def describe(t: Words, insight: Insight) -> Wording:
    figures, topic = insight.figures, t.topic(insight)
    values = {
        "topic": topic,
        "n": t.number(figures["events"]),
        "all": t.number(figures["orders"]),
        "span": t.span,
        "assets": t.number(figures["assets"]),
        "all_assets": t.number(figures["all_assets"]),
    }
    finding = t(
        "Of {all} unplanned orders in {span}, {n} were for {topic}, on {assets} of {all_assets} machines.",
        **values,
    )
    if figures["stops"] < _MOST_ONSETS_TO_TELL * figures["events"]:
        finding += " " + t("Many overlap, so they count as {n} stops.", n=t.number(figures["stops"]))
    if insight.unit != "count":
        loss, share = t.amount(figures["loss"], insight.unit), t.percent(figures["share"])
        finding += " " + t("Together they took {loss}, which is {share} of the loss.", loss=loss, share=share)
    step = t(
        "Find the common cause. Try the fix on {asset}, which has {n} of them, and then on all.",
        asset=t.asset(figures["worst"]),
        n=t.number(figures["on_worst"]),
    )
    step = f"{step} {most_often(t, figures)}".strip()
    return Wording(t("Across the site: {topic}", topic=topic), finding, step, t("Reliability engineer"))


KIND = InsightKind(
    "fleet_fault", RULE, find, describe, lambda t: t("whether one fault runs through many machines")
)
