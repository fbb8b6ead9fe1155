"""The same fault on the same machine, again and again."""

import numpy as np

from wearout.transforms.insights.evidence import YEAR, Evidence
from wearout.transforms.insights.facets import Facet, Names
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.insights.statistics import FALSE_ALARMS, Cells, burstiness, chance_of_excess

RULE = (
    "It came six times or more in the last twelve months, in three months at least, and once in the last "
    "three. That is 2.5 times as often as the average fault on one machine, and more than the machine's and "
    "the fault's shares of all orders explain. Both hold by binomial tests, allowing for bursts and for all "
    "the pairs tried."
)

_FEWEST_EVENTS, _FEWEST_MONTHS, _RECENT_MONTHS = 6, 3, 3
_LEAST_RATIO = 2.5
_DOMINANT_SHARE = 0.75
_MOST_FOUND = 30


def find(evidence: Evidence) -> list[Insight] | None:
    facets = evidence.facets.topics
    if not facets or (evidence.is_unplanned & evidence.in_year).sum() < 2 * _FEWEST_EVENTS:
        return None
    return [each for facet in facets for each in _in_facet(evidence, facet, len(facets))]


def _in_facet(evidence: Evidence, facet: Facet, facets: int) -> list[Insight]:
    cells = Cells.of(evidence.is_unplanned & evidence.in_year, evidence.asset, facet.codes)
    counts, assets, codes = cells.total(), cells.first, cells.second
    at = np.flatnonzero((counts >= _FEWEST_EVENTS) & evidence.is_in_service[assets])
    if len(counts) < 2 or not len(at):
        return []
    count, total = counts[at], counts.sum()
    monthly = cells.by_month(at, evidence.age, YEAR)
    bursts = burstiness(monthly, evidence.exposure[assets[at], :YEAR])
    usual = (total - count) / (len(counts) - 1)
    above_usual = chance_of_excess(count, total - count, np.full(len(at), 1 / len(counts)), bursts)

    of_asset, of_fault = np.bincount(assets, counts)[assets[at]], np.bincount(codes, counts)[codes[at]]
    above_shares = chance_of_excess(count, of_fault - count, of_asset / total, bursts)
    chance = np.maximum(above_usual, np.where(of_asset > _DOMINANT_SHARE * total, 0, above_shares))
    chance = chance * len(counts) * facets
    is_lasting = (np.count_nonzero(monthly, axis=1) >= _FEWEST_MONTHS) & monthly[:, :_RECENT_MONTHS].any(
        axis=1
    )
    is_found = (chance <= FALSE_ALARMS) & (count >= _LEAST_RATIO * usual) & is_lasting

    losses, found = cells.total(evidence.capped_size)[at], []
    for nth in sorted(np.flatnonzero(is_found), key=lambda nth: -losses[nth])[:_MOST_FOUND]:
        if not facet.is_vague(codes[at[nth]]):
            events = cells.events_of(at[nth])
            figures = {"events": count[nth], "usual": usual[nth], "months": np.count_nonzero(monthly[nth])}
            found.append(
                Insight(
                    "chronic",
                    evidence.in_a_year(losses[nth]),
                    evidence.unit,
                    figures,
                    **(facet.names(codes[at[nth]]) | Names(asset=evidence.assets[assets[at[nth]]])),
                    weight=_directness(facet, codes[at[nth]]) * evidence.weight_of(events),
                    chance=chance[nth],
                    rows=evidence.rows(events),
                )
            )
    return found


def _directness(facet: Facet, code: int) -> float:
    """A dimension's value is a broad heading, and may cover many faults."""
    return 0.1 if facet.is_bare_number(code) else 0.4 if facet.dimension else 0.8


def describe(t: Words, insight: Insight) -> Wording:
    figures, asset = insight.figures, t.asset(insight.asset)
    finding = t(
        "{asset} had {n} orders for {topic} in {span}, spread over {months} months. Other faults come "
        "{usual} times on one machine, on average.",
        asset=asset,
        n=t.number(figures["events"]),
        topic=t.topic(insight),
        span=t.span,
        months=t.number(figures["months"]),
        usual=t.number(figures["usual"], 1 if figures["usual"] < 10 else 0),
    )
    step = t(
        "Stop repairing it one order at a time: go through these orders with the people who did them, and "
        "find the cause."
    )
    if insight.dimension:
        step = t("Sort these orders by what failed, with the people who did them, and tackle the commonest.")
    return Wording(
        t("{place} keeps coming back", place=t.place(insight)), finding, step, t("Reliability engineer")
    )


KIND = InsightKind("chronic", RULE, find, describe, lambda t: t("whether one fault keeps coming back"))
