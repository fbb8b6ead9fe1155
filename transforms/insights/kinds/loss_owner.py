"""How much of the loss is not the equipment's, and whose it is."""

from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.facets import Facet, Names
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words, label
from wearout.transforms.tables.codes import RankedBy, Span

RULE = (
    "Delays are a fifth or more of the last twelve months' unplanned stops, by hours or, in a log with none, "
    "by number; or work that stopped nothing is two fifths of the unplanned orders. A delay's hours are "
    "those that no stop or earlier delay covers. The causes are from the column that best tells delays from "
    "failures."
)

_FEWEST_EVENTS = 10
_LEAST_DELAY_SHARE, _LEAST_WORK_SHARE = 0.2, 0.4
_PURE = 0.97
_MOST_CAUSES, _LEAST_CAUSE_SHARE, _MOST_UNNAMED_SHARE = 2, 0.05, 0.5


def find(evidence: Evidence) -> list[Insight]:
    return [*_delays(evidence), *_chores(evidence)]


def _delays(evidence: Evidence) -> list[Insight]:
    is_delay, is_failure = (
        evidence.is_delay & evidence.in_year,
        evidence.is_failure & evidence.is_onset & evidence.in_year,
    )
    unit = RankedBy.HOURS if evidence.sizes.get(RankedBy.HOURS, np.empty(0)).any() else RankedBy.COUNT
    size, stops = evidence.sizes[unit], is_delay.sum() + is_failure.sum()
    delayed, failed = float(is_delay.sum()), float(is_failure.sum())
    if unit == RankedBy.HOURS:
        delayed, failed = (evidence.reported(Span.YEAR, name) for name in ("delay_hours", "unplanned_hours"))
    if (
        stops < _FEWEST_EVENTS
        or not size[is_delay].any()
        or delayed < _LEAST_DELAY_SHARE * (delayed + failed)
    ):
        return []
    is_now = evidence.age == 0
    figures: dict[str, Any] = {
        "events": is_delay.sum(),
        "delayed": delayed,
        "failed": failed,
        "month_stops": (is_now & (is_delay | is_failure)).sum(),
        "month_failures": (is_now & is_failure).sum(),
    }
    names = Names()
    if facet := _owners(evidence, is_delay, is_failure):
        losses = np.bincount(facet.codes[is_delay] + 1, size[is_delay], len(facet) + 1)[1:]
        if named := _named(facet, losses):
            names = facet.names(named[0])
            chief = [code for code in named[1:_MOST_CAUSES] if losses[code] >= _LEAST_CAUSE_SHARE * delayed]
            figures["causes"] = [[facet.subjects[at], min(losses[at], delayed)] for at in (named[0], *chief)]
            figures["unnamed_share"] = 1 - losses[named].sum() / size[is_delay].sum()
        in_month = np.bincount(facet.codes[is_delay & is_now] + 1, minlength=len(facet) + 1)[1:]
        if commonest := _named(facet, in_month):
            figures["month_cause"] = [facet.subjects[commonest[0]], in_month[commonest[0]]]
    return [
        Insight(
            "loss_owner",
            evidence.in_a_year(delayed),
            unit,
            figures,
            **names,
            weight=0.3 * delayed / (delayed + failed),
            rows=evidence.rows(is_delay),
            identity=("delays",),
        )
    ]


def _named(facet: Facet, totals: Floats | Ints) -> list[int]:
    """List the labels that have a total and say something, the largest first."""
    ranked = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
    return [code for code in ranked.tolist() if not facet.is_vague(code)]


def _owners(evidence: Evidence, is_delay: Bools, is_failure: Bools) -> Facet | None:
    """Choose the broadest labels that still keep delays and failures apart."""
    codes, names = evidence.events["code"].factorize()
    by_code = Facet("", codes, pd.Index([""] * len(names)), names)
    scored = []
    for facet in (*evidence.facets.dimensions, evidence.facets.fault, by_code):
        delays, failures = (
            np.bincount(facet.codes[each] + 1, minlength=len(facet) + 1) for each in (is_delay, is_failure)
        )
        purity = np.maximum(delays, failures).sum() / (delays.sum() + failures.sum())
        is_labelled = delays[0] < delays.sum() / 2 and "" not in facet.subjects[delays[1:] > 0]
        if purity >= _PURE and is_labelled and failures[1:][delays[1:] > 0].sum() <= failures.sum() / 2:
            owners = np.count_nonzero(delays[1:])
            scored.append(
                ((owners < 2, facet is by_code, bool(facet.dimension) and _is_coded(facet), owners), facet)
            )
    return min(scored, key=lambda pair: pair[0])[1] if scored else None


def _is_coded(facet: Facet) -> bool:
    return bool(facet.subjects.str.len().max() <= 4)


def _chores(evidence: Evidence) -> list[Insight]:
    is_unplanned = evidence.is_unplanned & evidence.in_year
    is_work = is_unplanned & ~evidence.is_failure
    if is_unplanned.sum() < _FEWEST_EVENTS or is_work.sum() < _LEAST_WORK_SHARE * is_unplanned.sum():
        return []
    figures = {"work": is_work.sum(), "orders": is_unplanned.sum()}
    rows = evidence.rows(is_work)
    return [
        Insight(
            "loss_owner",
            evidence.in_a_year(is_work.sum()),
            RankedBy.COUNT,
            figures,
            weight=0.02,
            rows=rows,
            identity=("work",),
        )
    ]


def describe(t: Words, insight: Insight) -> Wording:
    figures = insight.figures
    if "work" in figures:
        return Wording(
            t("Many unplanned orders stop nothing"),
            t(
                "Of {all} unplanned orders in {span}, {work} were chores or repairs that stopped nothing. "
                "They are not counted as failures.",
                all=t.number(figures["orders"]),
                work=t.number(figures["work"]),
                span=t.span,
            ),
            t("Gather the ones that recur into a planned round."),
            t("Planner"),
        )
    causes = [
        f"{_cause(t, insight, cause)} ({_size(t, loss, insight.unit)})"
        for cause, loss in figures.get("causes", ())
    ]
    said = [_share_of_delays(t, insight)]
    is_unnamed = figures.get("unnamed_share", 1) > _MOST_UNNAMED_SHARE
    if causes and is_unnamed:
        share = t.percent(figures["unnamed_share"])
        said.append(t("The log gives no clear cause for {share} of that.", share=share))
    if causes:
        said.append(
            t.count(
                "The largest cause with a name is {causes}.",
                "The largest causes with a name are {causes}.",
                len(causes),
                causes=t.listing(causes),
            )
        )
    step = (
        t("Have each delay logged with its reason, and take the largest to operations.")
        if is_unnamed
        else t(
            "Maintenance cannot mend this. Ask operations how much of it can be avoided, and judge the "
            "equipment by its own failures."
        )
    )
    finding = " ".join([*said, _month(t, insight)]).strip()
    return Wording(t("Much of the loss is not the equipment's"), finding, step, t("Operations manager"))


def _cause(t: Words, insight: Insight, cause: str) -> str:
    return label(t, subject=cause, dimension=insight.dimension)


def _size(t: Words, loss: float, unit: str) -> str:
    return t.number(loss) if unit == RankedBy.COUNT else t.amount(loss, unit)


def _share_of_delays(t: Words, insight: Insight) -> str:
    delayed, failed, events = (insight.figures[name] for name in ("delayed", "failed", "events"))
    values = {"span": t.span, "share": t.percent(delayed / (delayed + failed))}
    if insight.unit == RankedBy.COUNT:
        return t(
            "In {span}, {n} of {all} stops ({share}) were not the equipment's.",
            n=t.number(events),
            all=t.number(delayed + failed),
            **values,
        )
    return t.count(
        "In {span}, {share} of the loss was not the equipment's: {n} delay took {delayed}, against {failed} "
        "for failures.",
        "In {span}, {share} of the loss was not the equipment's: {n} delays took {delayed}, against {failed} "
        "for failures.",
        events,
        delayed=t.amount(delayed, insight.unit),
        failed=t.amount(failed, insight.unit),
        **values,
    )


def _month(t: Words, insight: Insight) -> str:
    figures = insight.figures
    if not figures["month_stops"]:
        return ""
    values = {
        "month": t.this_month,
        "all": t.number(figures["month_stops"]),
        "failures": t.number(figures["month_failures"]),
    }
    if "month_cause" not in figures:
        return t("Of {all} stops in {month}, {failures} were failures.", **values)
    cause, stops = figures["month_cause"]
    return t(
        "Of {all} stops in {month}, {failures} were failures and {n} were for {cause}.",
        cause=_cause(t, insight, cause),
        n=t.number(stops),
        **values,
    )


def scope(evidence: Evidence, insight: Insight) -> Bools:
    if "work" in insight.figures:
        return evidence.is_unplanned & ~evidence.is_failure
    is_named = evidence.select("", "", insight.dimension, insight.subject)
    return evidence.is_delay & (is_named | (evidence.events["code"] == insight.subject).to_numpy())


KIND = InsightKind("loss_owner", RULE, find, describe, lambda t: t("whose the losses are"), scope)
