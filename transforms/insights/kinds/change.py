"""What has got worse or better, and since when."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.insights.evidence import YEAR, Evidence
from wearout.transforms.insights.facets import Facet, Names
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.insights.statistics import Cells, burstiness, chance_of_excess
from wearout.transforms.tables.codes import RankedBy

RULE = (
    "The failures of the last three months are set against those of the 24 before, per hour up, by a "
    "binomial test that allows for bursts. The lengths of the stops are set against the nine months before, "
    "by Mann and Whitney's test. The site, its assets, their parts and the faults share the false alarms "
    "equally. A rise on an asset is also looked for over the last six months. "
    "It began in the month that splits the counts best."
)

_RECENT, _FEWEST_BEFORE = 3, 3
_MONTHS = _RECENT + 24
_FALSE_ALARMS = {"worse": 0.05, "better": 0.015, "longer": 0.015}
_HALF_YEAR, _FALSE_ALARMS_OVER_HALF_A_YEAR = 6, 0.01
_LEAST_RATIO = 1.3
_FEWEST_EVENTS, _FEWEST_STOPS_BEFORE = 3, 5
_MOST_FOUND = 10


class _Level(NamedTuple):
    """What is tested: the site or each asset, as a whole or by the labels of a facet."""

    is_by_asset: bool
    facet: Facet | None


def find(evidence: Evidence) -> list[Insight] | None:
    earlier = np.setdiff1d(evidence.window.months[:-1], evidence.window.part_months)
    recent = min(len(earlier) + 1 - _FEWEST_BEFORE, _RECENT)  # A young log has fewer months to spare.
    if recent < 1 or evidence.is_failure.sum() < 2 * _FEWEST_EVENTS:
        return None
    facets, has_assets = evidence.facets, len(evidence.assets) > 1
    whole = [_Level(False, None)] * has_assets + [_Level(True, None)]
    levels = whole + [each for each in (_Level(True, facets.part), _Level(False, facets.fault)) if each.facet]
    found = [each for level in levels for each in _counts(evidence, level, len(levels), recent)]
    if len(earlier) + 1 >= 2 * _HALF_YEAR:
        # A rise that began before the last three months makes itself look usual, and bursty.
        found += _counts(evidence, _Level(True, None), 1, _HALF_YEAR)
    if RankedBy.HOURS in evidence.sizes:
        found += [each for level in whole for each in _lengths(evidence, level, len(whole))]
    # Where both spans show a change, the shorter tells it.
    return list({each.id: each for each in reversed(found)}.values())[::-1]


def _cells(evidence: Evidence, level: _Level, chosen: Bools) -> Cells:
    zeros = np.zeros(len(chosen), int)
    is_running = evidence.exposure[evidence.asset, evidence.age] > 0
    return Cells.of(
        chosen & evidence.is_onset & is_running & evidence.is_in_service[evidence.asset],
        evidence.asset if level.is_by_asset else zeros,
        level.facet.codes if level.facet else zeros,
    )


def _names(evidence: Evidence, level: _Level, cells: Cells, cell: int) -> Names:
    names = level.facet.names(cells.second[cell]) if level.facet else Names()
    return names | {"asset": evidence.assets[cells.first[cell]] if level.is_by_asset else ""}


def _counts(evidence: Evidence, level: _Level, levels: int, recent: int) -> list[Insight]:
    cells = _cells(evidence, level, evidence.is_failure & (evidence.age < _MONTHS))
    at = np.flatnonzero(cells.total() >= _FEWEST_EVENTS)
    counts, exposure = cells.by_month(at, evidence.age, _MONTHS), evidence.uptime[:, :_MONTHS]
    site = exposure[evidence.is_in_service].sum(axis=0)
    hours = exposure[cells.first[at]] if level.is_by_asset else np.tile(site, (len(at), 1))
    now, before = counts[:, :recent].sum(axis=1), counts[:, recent:].sum(axis=1)
    share = hours[:, :recent].sum(axis=1) / hours.sum(axis=1)
    bursts = burstiness(counts[:, recent:], hours[:, recent:])
    is_tested = (np.count_nonzero(hours[:, recent:], axis=1) >= _FEWEST_BEFORE) & (share > 0)
    ratio, tests = now * (1 - share) / (before * share), levels * len(cells.first)
    chances = {
        "worse": np.where(ratio >= _LEAST_RATIO, chance_of_excess(now, before, share, bursts), 1) * tests,
        "better": np.where(ratio <= 1 / _LEAST_RATIO, chance_of_excess(before, now, 1 - share, bursts), 1)
        * tests,
    }
    limits = _FALSE_ALARMS
    if recent > _RECENT:
        lately = counts[:, :_RECENT].sum(axis=1) / hours[:, :_RECENT].sum(axis=1)
        is_tested &= lately >= _LEAST_RATIO * before / hours[:, recent:].sum(axis=1)
        chances, limits = {"worse": chances["worse"]}, {"worse": _FALSE_ALARMS_OVER_HALF_A_YEAR}
    found = []
    for way, chance in chances.items():
        for nth in sorted(np.flatnonzero(is_tested & (chance <= limits[way])), key=chance.item)[:_MOST_FOUND]:
            if level.facet and level.facet.is_vague(cells.second[at[nth]]):
                continue
            months = _months_since_change(counts[nth], hours[nth], way == "worse")
            count, events = counts[nth, :months].sum(), cells.events_of(at[nth])
            usual = counts[nth, months:].sum() * hours[nth, :months].sum() / hours[nth, months:].sum()
            sized = events[evidence.in_year[events]]
            yearly = abs(count - usual) * YEAR / max(months, recent)
            loss = yearly * evidence.capped_size[sized].mean() if len(sized) else 0
            figures = {
                "way": way,
                "events": count,
                "usual": usual,
                "since": shift_period(evidence.window.period, 1 - months),
            }
            names = _names(evidence, level, cells, at[nth])
            found.append(
                Insight(
                    "change",
                    loss,
                    evidence.unit,
                    figures,
                    **names,
                    weight=(0.7 if way == "worse" else 0)
                    * min(evidence.weight_of(sized) * yearly / max(len(sized), 1), 1),
                    chance=chance[nth],
                    rows=evidence.rows(events[evidence.age[events] < months]),
                    identity=(way, *map(str, names.values())),
                )
            )
    return found


def _months_since_change(counts: Floats, hours: Floats, is_worse: bool) -> int:
    """Find the split, within the last twelve months, at which two steady rates explain the counts best."""
    after, since = np.cumsum(counts)[:YEAR], np.cumsum(hours)[:YEAR]
    before, until = counts.sum() - after, hours.sum() - since
    likelihood = special.xlogy(after, after / since) + special.xlogy(before, before / until)
    months_before = np.count_nonzero(hours) - np.cumsum(hours > 0)[:YEAR]
    is_possible = (
        (months_before >= _FEWEST_BEFORE) & (since > 0) & ((after / since > before / until) == is_worse)
    )
    return int(np.where(is_possible, likelihood, -np.inf).argmax()) + 1


def _lengths(evidence: Evidence, level: _Level, levels: int) -> list[Insight]:
    """Ties are not allowed for, which is cautious."""
    hours = evidence.sizes[RankedBy.HOURS]
    cells = _cells(evidence, level, evidence.is_failure & (hours > 0))
    is_now, ranks = evidence.age < _RECENT, np.zeros(len(hours))
    ranks[cells.at] = pd.Series(hours[cells.at]).groupby(cells.of_event).rank()
    total, now = cells.total(), cells.total(is_now)
    z = (cells.total(ranks * is_now) - now * (total + 1) / 2 - 0.5) / np.sqrt(
        now * (total - now) * (total + 1) / 12
    )
    is_tested = (now >= _FEWEST_EVENTS) & (total - now >= _FEWEST_STOPS_BEFORE)
    chance, found = special.ndtr(-z) * levels * is_tested.sum(), []
    for cell in sorted(
        np.flatnonzero(is_tested & (chance <= _FALSE_ALARMS["longer"])).tolist(), key=chance.item
    )[:_MOST_FOUND]:
        events: Ints = cells.events_of(cell)
        recent = events[is_now[events]]
        median, usual = np.median(hours[recent]), np.median(hours[events[~is_now[events]]])
        if median >= 1.5 * usual:
            loss = (median - usual) * len(recent) * YEAR / _RECENT
            names = _names(evidence, level, cells, cell)
            figures = {"way": "longer", "events": len(recent), "median": median, "usual": usual}
            weight, rows = 0.5 * min(loss / hours[evidence.is_failure].sum(), 1), evidence.rows(recent)
            identity = ("longer", *map(str, names.values()))
            found.append(
                Insight(
                    "change",
                    loss,
                    RankedBy.HOURS,
                    figures,
                    **names,
                    weight=weight,
                    chance=chance[cell],
                    rows=rows,
                    identity=identity,
                )
            )
    return found


def describe(t: Words, insight: Insight) -> Wording:
    figures, place = insight.figures, t.place(insight)
    if figures["way"] == "longer":
        finding = t(
            "Of the last three months' {n} stops, a typical one took {now}, against {usual} before.",
            n=t.number(figures["events"]),
            now=t.amount(figures["median"], "hours"),
            usual=t.amount(figures["usual"], "hours"),
        )
        step = t("Find out what the repairs now wait for: people, parts or the diagnosis.")
        return Wording(
            t("{place}: repairs take longer", place=place), finding, step, t("Maintenance supervisor")
        )
    since = t.date(figures["since"], "MMMM y")
    finding = t.count(
        "From {month} on there has been {n} failure, where the months before would give {usual}.",
        "From {month} on there have been {n} failures, where the months before would give {usual}.",
        figures["events"],
        month=since,
        usual=t.number(figures["usual"], 1 if figures["usual"] < 10 else 0),
    )
    if figures["way"] == "better":
        step = t("Check that its stops are still being logged. If so, find what helped, and keep it up.")
        return Wording(t("{place} has got better", place=place), finding, step, t("Reliability engineer"))
    step = t(
        "Find what changed about {month}: duty, product, a repair, a supplier or a skipped routine.",
        month=since,
    )
    return Wording(t("{place} has got worse", place=place), finding, step, t("Reliability engineer"))


KIND = InsightKind("change", RULE, find, describe, lambda t: t("what has got worse or better"))
