"""How much of the loss is not the equipment's, and whose it is."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.facets import Facet, Names
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.tables.codes import RankedBy

RULE = (
    "Delays are a fifth or more of the last twelve months' unplanned stops, by hours or by number; or work "
    "that stopped nothing is two fifths of the unplanned orders. The owner is from the column that best "
    "tells delays from failures."
)

_FEWEST_EVENTS = 10
_LEAST_DELAY_SHARE, _LEAST_WORK_SHARE = 0.2, 0.4
_PURE = 0.97


def find(evidence: Evidence) -> list[Insight]:
    return [*_delays(evidence), *_chores(evidence)]


def _delays(evidence: Evidence) -> list[Insight]:
    is_delay, is_failure = (
        evidence.is_delay & evidence.in_year,
        evidence.is_failure & evidence.is_onset & evidence.in_year,
    )
    unit = RankedBy.HOURS if evidence.sizes.get(RankedBy.HOURS, np.empty(0)).any() else RankedBy.COUNT
    size, stops = evidence.sizes[unit], is_delay.sum() + is_failure.sum()
    delayed, failed = size[is_delay].sum(), size[is_failure].sum()
    if stops < _FEWEST_EVENTS or not delayed:
        return []
    if max(delayed / (delayed + failed), is_delay.sum() / stops) < _LEAST_DELAY_SHARE:
        return []
    is_now = evidence.age == 0
    figures = {
        "delayed": delayed,
        "failed": failed,
        "month_stops": (is_now & (is_delay | is_failure)).sum(),
        "month_failures": (is_now & is_failure).sum(),
    }
    names, is_owned = Names(), is_delay
    if facet := _owners(evidence, is_delay, is_failure):
        shares = size[is_delay] / delayed + 1 / is_delay.sum()
        by_owner = pd.Series(shares).groupby(facet.codes[is_delay]).sum().drop(-1, errors="ignore")
        ranked = (int(code) for code in by_owner.sort_values(ascending=False, kind="stable").index)
        if (owner := next((code for code in ranked if not facet.is_vague(code)), None)) is not None:
            names, is_owned = facet.names(owner), is_delay & (facet.codes == owner)
            figures |= {"owned": size[is_owned].sum(), "month_owned": (is_owned & is_now).sum()}
    weight = 0.3 * delayed / (delayed + failed)
    rows = evidence.rows(is_owned)
    return [
        Insight(
            "loss_owner",
            evidence.in_a_year(delayed),
            unit,
            figures,
            **names,
            weight=weight,
            rows=rows,
            identity=("delays",),
        )
    ]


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
    delayed, failed = figures["delayed"], figures["failed"]
    said = [
        t(
            "In {span}, {share} of the loss was not the equipment's: {delayed}, against {failed} for "
            "failures.",
            span=t.span,
            share=t.percent(delayed / (delayed + failed)),
            delayed=t.amount(delayed, insight.unit),
            failed=t.amount(failed, insight.unit),
        )
    ]
    month = {
        "month": t.this_month,
        "all": t.number(figures["month_stops"]),
        "failures": t.number(figures["month_failures"]),
    }
    if "owned" not in figures:
        if figures["month_stops"]:
            said.append(t("Of {all} stops in {month}, {failures} were failures.", **month))
        step = t("Have each delay logged with its reason, and take the largest to operations.")
        return Wording(
            t("Much of the loss is not the equipment's"), " ".join(said), step, t("Operations manager")
        )
    owner = t.topic(insight)
    said.append(
        t(
            "The chief cause with a name is {owner}, with {owned}.",
            owner=owner,
            owned=t.amount(figures["owned"], insight.unit),
        )
    )
    if figures["month_stops"]:
        owned = t.number(figures["month_owned"])
        said.append(
            t(
                "Of {all} stops in {month}, {failures} were failures and {owned} had this cause.",
                owned=owned,
                **month,
            )
        )
    step = t(
        "Maintenance cannot mend this. Take it to whoever can influence it, and judge the equipment by its "
        "own failures."
    )
    return Wording(
        t("Much of the loss is not the equipment's"), " ".join(said), step, t("Operations manager")
    )


def scope(evidence: Evidence, insight: Insight) -> Bools:
    if "work" in insight.figures:
        return evidence.is_unplanned & ~evidence.is_failure
    is_named = evidence.select("", "", insight.dimension, insight.subject)
    return evidence.is_delay & (is_named | (evidence.events["code"] == insight.subject).to_numpy())


KIND = InsightKind("loss_owner", RULE, find, describe, lambda t: t("whose the losses are"), scope)
