"""A machine with many times its sisters' rate of a part, fault or task, planned work included."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.insights.evidence import MONTHS, YEAR, Evidence
from wearout.transforms.insights.facets import Facet, Names, Sort
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words, most_often
from wearout.transforms.insights.statistics import FALSE_ALARMS, Cells, burstiness, chance_of_excess
from wearout.transforms.plan.programme.task_names import is_top_up

RULE = (
    "Per scheduled hour it has twice its sisters' orders or more, in the last twelve months. Over those, or "
    "over three years, a binomial test finds the gap beyond chance, allowing for bursts and for all the "
    "comparisons made. For a part or a fault, the gap is also wider than that in the machine's other work. "
    "For planned work, only sisters that have the task count."
)

_FEWEST_EVENTS, _FEWEST_OF_GROUP = 6, 10
_LEAST_RATIO, _LEAST_RATIO_TO_OTHER_WORK = 2, 1.5
_CHANCE_BESIDE_OTHER_WORK = 0.01
_MOST_FOUND, _MOST_SISTERS_LISTED = 30, 12
_RATIO_TO_DOUBT_A_GUESS = 8


@dataclass(frozen=True, eq=False)
class _Members:
    """The things that are compared: the assets, or the like units of each asset."""

    of_event: Ints
    group: Ints
    asset: Ints
    exposure: Floats
    """By the month's age."""
    units: Facet | None = None
    unit: Ints | None = None


class _Gap(NamedTuple):
    members: _Members
    facet: Facet | None
    member: int
    code: int
    months: int
    chance: float
    chance_beside_other_work: float


def find(evidence: Evidence) -> list[Insight] | None:
    units = [_units(evidence, each) for each in evidence.facets.dimensions if each.sort == Sort.UNIT]
    groups = evidence.tables["assets"]["sister_group"].factorize()[0]
    if units:  # A machine with many times as many nodes or stations is no sister.
        sizes = np.bincount(units[0].asset, minlength=len(groups))
        groups = pd.MultiIndex.from_arrays([groups, np.log2(sizes + 1) // 2]).factorize()[0]
    assets = _Members(evidence.asset, groups, np.arange(len(groups)), evidence.exposure)
    comparisons: list[tuple[_Members, Facet | None]] = [
        (assets, facet) for facet in (None, *evidence.facets.topics)
    ]
    comparisons += [(each, None) for each in units]
    spans = (YEAR, MONTHS) if evidence.exposure[:, YEAR + 6 :].any() else (MONTHS,)
    tried = [_compare(evidence, *each, months) for each in comparisons for months in spans]
    if not (made := [gaps for gaps in tried if gaps is not None]):
        return None
    gaps = [gap._replace(chance=gap.chance * len(made)) for each in made for gap in each]
    gaps = [gap for gap in gaps if gap.chance <= FALSE_ALARMS]
    gaps = [gap for gap in gaps if gap.chance_beside_other_work <= _CHANCE_BESIDE_OTHER_WORK]
    # A gap that shows over both spans is taken over the shorter.
    gaps = list(
        {
            (id(gap.members), id(gap.facet), gap.member, gap.code): gap
            for gap in sorted(gaps, key=lambda gap: -gap.months)
        }.values()
    )
    gaps.sort(key=lambda gap: gap.chance)
    # A site's many nodes or stations take no places from its machines.
    of_assets = [gap for gap in gaps if gap.members is assets]
    of_units = [gap for gap in gaps if gap.members is not assets]
    found = [_insight(evidence, gap) for gap in (*of_assets[:_MOST_FOUND], *of_units[:_MOST_FOUND])]
    return [each for each in found if each]


def _units(evidence: Evidence, facet: Facet) -> _Members:
    cells, of_event = (
        Cells.of(evidence.is_unplanned, evidence.asset, facet.codes),
        np.full(len(facet.codes), -1),
    )
    of_event[cells.at] = cells.of_event
    return _Members(of_event, cells.first, cells.first, evidence.exposure[cells.first], facet, cells.second)


def _counted(evidence: Evidence, facet: Facet | None) -> tuple[Bools, Ints]:
    """Give the events that are compared, and the code of each.

    Whole machines are compared by unplanned work.
    """
    if facet is None:
        return evidence.is_unplanned, np.zeros(len(evidence.age), int)
    return evidence.is_unplanned | evidence.is_planned, facet.codes


def _compare(evidence: Evidence, members: _Members, facet: Facet | None, months: int) -> list[_Gap] | None:
    """Each gap's chance allows for the comparisons of this call. None means that none could be made."""
    is_counted, codes = _counted(evidence, facet)
    exposure = members.exposure[:, :months].sum(axis=1)
    sisters = np.bincount(members.group, exposure > 0)
    is_compared = np.append((sisters[members.group] > 1) & (exposure > 0), False)[members.of_event]
    cells = Cells.of(is_counted & is_compared & (evidence.age < months), members.of_event, codes)
    counts, member = cells.total(), cells.first
    group = members.group[member]
    subject = pd.factorize(group * (int(codes.max(initial=0)) + 1) + cells.second)[0]

    def of_subject(values: Floats) -> Floats:
        return np.bincount(subject, values)[subject]

    totals = of_subject(counts)
    is_planned = of_subject(cells.total(evidence.is_planned)) > totals / 2
    shared = np.where(is_planned, of_subject(exposure[member]), np.bincount(members.group, exposure)[group])
    peers = np.where(is_planned, of_subject(np.ones(len(counts))), sisters[group])
    is_judged = (totals >= _FEWEST_OF_GROUP) & (peers > 1 + is_planned)
    if not is_judged.any():
        return None
    comparisons = (peers / of_subject(np.ones(len(counts))))[is_judged].sum()

    at = np.flatnonzero(is_judged & (counts >= _FEWEST_EVENTS))
    count, others, share = counts[at], (totals - counts)[at], (exposure[member] / shared)[at]
    # A month that was busy for all the sisters is no burst, so each is set against its group's months.
    of_group = Cells(cells.at, subject[cells.of_event], *[np.arange(subject.max() + 1)] * 2)
    subjects, subject_of = np.unique(subject[at], return_inverse=True)
    together = of_group.by_month(subjects, evidence.age, months)[subject_of]
    bursts = burstiness(cells.by_month(at, evidence.age, months), together, count / totals[at])
    chance = comparisons * chance_of_excess(count, others, share, bursts)
    is_gap = (chance <= FALSE_ALARMS) & (count * (1 - share) >= _LEAST_RATIO * others * share)

    beside = np.zeros(len(at))
    if facet is not None:
        work = np.bincount(members.of_event[is_counted & (evidence.age < months)], minlength=len(exposure))
        rest = (work[member[at]] - count + share) / (
            np.bincount(members.group, work)[group[at]] - totals[at] + 1
        )
        is_gap &= count * (1 - rest) >= _LEAST_RATIO_TO_OTHER_WORK * others * rest
        beside = chance_of_excess(count, others, rest)
    is_gap &= evidence.is_in_service[members.asset[member[at]]]
    return [
        _Gap(members, facet, member[at[nth]], cells.second[at[nth]], months, chance[nth], beside[nth])
        for nth in np.flatnonzero(is_gap)
    ]


def _insight(evidence: Evidence, gap: _Gap) -> Insight | None:
    """Give the last twelve months' figures. A gap that has closed in those is no insight."""
    members, (is_counted, codes) = gap.members, _counted(evidence, gap.facet)
    events = np.flatnonzero(is_counted & (codes == gap.code) & (members.of_event >= 0))
    own = events[(members.of_event[events] == gap.member) & evidence.in_year[events]]
    yearly, ever = (
        np.bincount(members.of_event[events[evidence.age[events] < months]], minlength=len(members.group))
        for months in (YEAR, MONTHS)
    )
    hours = members.exposure[:, :YEAR].sum(axis=1)
    is_planned = evidence.is_planned[own].sum() > len(own) / 2
    is_sister = (members.group == members.group[gap.member]) & (hours > 0) & ((ever > 0) | (not is_planned))
    is_sister[gap.member] = False
    count, sisters = yearly[gap.member], yearly[is_sister]
    if not is_sister.any() or (gap.facet and gap.facet.is_vague(gap.code)):
        return None
    expected = sisters.sum() * hours[gap.member] / hours[is_sister].sum()
    if count < max(
        _LEAST_RATIO * expected, _FEWEST_EVENTS - 2, 1.3 * np.quantile(sisters, 0.9, method="lower")
    ):
        return None

    figures: dict[str, Any] = {
        "events": count,
        "sisters": len(sisters),
        "fewest": sisters.min(),
        "most": sisters.max(),
        "mean": sisters.mean(),
        "is_planned": is_planned,
        "is_top_up": gap.facet is not None and is_top_up(evidence.events["description"].take(own[-50:])),
    }
    if gap.months > YEAR or members.units is not None:
        figures |= {"events_ever": ever[gap.member], "sisters_ever": ever[is_sister].sum()}
    names = gap.facet.names(gap.code) if gap.facet else Names()
    if members.units is not None and members.unit is not None:
        names, figures["is_unit"] = members.units.names(members.unit[gap.member]), True
    else:
        typical = np.flatnonzero(is_sister)[np.argsort(sisters, kind="stable")[(len(sisters) - 1) // 2]]
        figures["sister"] = evidence.assets[typical]
    if not names:
        is_guessed = evidence.tables["assets"]["sister_basis"].iloc[gap.member] == "guess"
        figures["is_doubtful"] = is_guessed and count >= _RATIO_TO_DOUBT_A_GUESS * np.median(sisters)
        figures["commonest"] = evidence.facets.commonest(own)
    excess = 1 - expected / count
    is_faint = figures.get("is_doubtful") or (is_planned and not figures["is_top_up"])
    urgency = 0.1 if is_faint else 1 if names else 0.25
    return Insight(
        "sister_gap",
        evidence.in_a_year(excess * evidence.capped_size[own].sum()),
        evidence.unit,
        figures,
        **(names | Names(asset=evidence.assets[members.asset[gap.member]])),
        weight=urgency * excess * evidence.weight_of(own),
        chance=gap.chance,
        rows=evidence.rows(own),
    )


def describe(t: Words, insight: Insight) -> Wording:
    figures, asset, topic = insight.figures, t.asset(insight.asset), t.topic(insight)
    values = {"asset": asset, "topic": topic, "n": t.number(figures["events"]), "span": t.span}
    if figures.get("is_unit"):
        finding = t(
            "On {asset}, {topic} had {n} unplanned orders in {span}; the {others} others that the log "
            "names had {mean} on average.",
            others=t.number(figures["sisters"]),
            mean=t.number(figures["mean"], 1),
            **values,
        )
        if figures.get("events_ever", 0) > figures["events"]:
            finding += " " + t("Over three years it had {n}.", n=t.number(figures["events_ever"]))
        step = t("Find what is different about it: its duty, its parts, or what is logged against it.")
        return Wording(
            t("{place} stands out", place=t.place(insight)), finding, step, t("Reliability engineer")
        )

    own = (
        t("{asset} had {n} orders for {topic} in {span}", **values)
        if topic
        else t("{asset} had {n} unplanned orders in {span}", **values)
    )
    fewest, most = t.number(figures["fewest"]), t.number(figures["most"])
    theirs = t("{low} to {high}", low=fewest, high=most) if fewest != most else most
    if figures["sisters"] > _MOST_SISTERS_LISTED or figures["most"] >= figures["events"]:
        theirs = t("{n} on average", n=t.number(figures["mean"], 1))
    finding = t.count(
        "{own}; its sister had {theirs}.",
        "{own}; its {n} sisters had {theirs}.",
        figures["sisters"],
        own=own,
        theirs=theirs,
    )
    if "events_ever" in figures and figures["events_ever"] > figures["events"]:
        total = t.number(figures["events_ever"] + figures["sisters_ever"])
        finding += " " + t(
            "Over three years it had {n} of their {all}.", n=t.number(figures["events_ever"]), all=total
        )
    if figures["is_top_up"]:
        return Wording(
            t("{asset} is topped up far more than its sisters", asset=asset),
            finding,
            t("What goes in is getting out: leak-test it."),
            t("Maintenance supervisor"),
        )
    title = t("{place} stands out from its sisters", place=t.place(insight))
    if figures["is_planned"]:
        return Wording(
            title,
            finding,
            t("Find out whether this work hides a fault. If not, cut it to its sisters' cycle."),
            t("Planner"),
        )
    if figures.get("is_doubtful"):
        step = t("Its sisters are a guess: check that they do the same work, and are not other names for it.")
    else:
        step = t(
            "Compare it with {sister}, side by side: duty, settings, and the parts fitted.",
            sister=t.asset(figures["sister"]),
        )
    return Wording(title, finding, f"{step} {most_often(t, figures)}".strip(), t("Reliability engineer"))


def scope(evidence: Evidence, insight: Insight) -> Bools:
    is_named = evidence.select(insight.asset, insight.component, insight.dimension, insight.subject)
    has_topic = bool(insight.component or insight.subject) and not insight.figures.get("is_unit")
    return is_named & (evidence.is_unplanned | (evidence.is_planned & has_topic))


KIND = InsightKind(
    "sister_gap", RULE, find, describe, lambda t: t("whether one machine differs from its sisters"), scope
)
