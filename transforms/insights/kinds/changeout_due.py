"""Major components that are likely to be changed within a year, from the plan's `changeouts`."""

import numpy as np

from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.plan.changeouts.orders import TYPE
from wearout.transforms.tables.codes import RankedBy

RULE = (
    "In `changeouts`, the part shows wear-out and its chance of a change within a year is 40% or more. At "
    "stake are those chances times the part's cost. Its events are the changeouts behind the usual life."
)

_LEAST_CHANCE = 0.4
_MOST_NAMED = 3


def find(evidence: Evidence) -> list[Insight] | None:
    parts, lives = evidence.tables["changeouts"], evidence.tables["changeout_lives"]
    due, found = parts[parts["shows_wear_out"] & (parts["chance_next_year"] >= _LEAST_CHANCE)], []
    for (group, component), own in due.groupby(TYPE):
        first, expected = own.iloc[0], own["chance_next_year"].sum()
        sizes = {RankedBy.COST: first["cost"], RankedBy.HOURS: first["job_hours"], RankedBy.COUNT: 1}
        unit = next(each for each in sizes if each in evidence.sizes and sizes[each] > 0)
        figures = {
            "parts": own[["asset", "position", "age_hours", "is_age_known", "chance_next_year"]]
            .head(_MOST_NAMED)
            .to_numpy()
            .tolist(),
            "due": len(own),
            "usual_life": first["usual_life_hours"],
            "removals": first["removals"],
            "each": sizes[unit],
        }
        orders = lives.loc[(lives["sister_group"] == group) & (lives["component"] == component), "event_id"]
        rows = np.flatnonzero(evidence.tables["events"]["event_id"].isin(orders.dropna()))
        figures["events"] = len(rows)
        at_stake, yearly = expected * sizes[unit], evidence.sizes[unit][evidence.is_unplanned].sum()
        found.append(
            Insight(
                "changeout_due",
                at_stake,
                unit,
                figures,
                first["asset"],
                component,
                weight=min(1.5 * at_stake / max(yearly, at_stake), 1),
                rows=rows,
                identity=(group, component),
            )
        )
    return found


def describe(t: Words, insight: Insight) -> Wording:
    figures, topic, parts = insight.figures, t.topic(insight), []
    for asset, position, hours, is_age_known, chance in figures["parts"]:
        name = f"{t.asset(asset)}, {t.position(position)}" if position else t.asset(asset)
        age = t.years(hours) if is_age_known else t("over {age}", age=t.years(hours))
        parts.append(
            t(
                "{name} ({age} old, a {chance} chance)",
                name=name,
                age=age,
                chance=t.percent(min(chance, 0.99)),
            )
        )
    if more := figures["due"] - len(parts):
        parts.append(t("{n} more", n=t.number(more)))
    finding = t(
        "The {topic} is usually changed after {life}, going by {n} removals. Likely to be changed within a "
        "year: {parts}.",
        topic=topic,
        life=t.years(figures["usual_life"]),
        n=t.number(figures["removals"]),
        parts=t.listing(parts),
    )
    if figures["events"] != figures["removals"]:
        finding += " " + t("Those removals are in {orders}.", orders=t.amount(figures["events"], "count"))
    if insight.unit == RankedBy.COST:
        each = t.amount(float(f"{figures['each']:.2g}"), insight.unit)
        step = t.count(
            "Inspect it, and budget for one, at about {each}.",
            "Inspect them, and budget for {n}, at about {each} each.",
            figures["due"],
            each=each,
        )
    else:
        step = t.count(
            "Inspect it, and have a spare ready.", "Inspect them, and have {n} spares ready.", figures["due"]
        )
    return Wording(t("Coming due: {topic}", topic=topic), finding, step, t("Planner"))


KIND = InsightKind(
    "changeout_due", RULE, find, describe, lambda t: t("which major components are coming due")
)
