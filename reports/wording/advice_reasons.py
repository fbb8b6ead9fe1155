"""Word the reason for an item's advice, and the figures behind it."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import AdvisedItem, PolicyCostRow
from wearout.reports.wording.plan_terms import amount, interval, near_best, rough, span

_FAILURES_TO_QUESTION = 12
"""So many failures in a year have a cause worth finding, even in a part that wears."""


def why(context: ReportContext, row: AdvisedItem) -> str:
    """Give the reason, what the advice saves, and how the plant's own scenarios compare."""
    t = context.t
    return sentences(_reason(t, row), _saving(context, row), *_scenarios(context, row), _caveat(t, row))


def detail(t: Language, row: AdvisedItem) -> str:
    """Say how sure the advice is, and how much leeway its interval has."""
    return sentences(_sureness(t, row), near_best(t, row), _standing(t, row))


def _reason(t: Language, row: AdvisedItem) -> str:
    """Word the reason's code. Where an input would change the answer, name it."""
    if row.reason == "too_few_lives":
        return t.count(
            "With {n} complete life on record, it is too early to tell wear from chance. "
            "Three are needed, so an older log would help.",
            "With {n} complete lives on record, it is too early to tell wear from chance. "
            "Three are needed, so an older log would help.",
            row.pooled_lives,
        )
    if row.reason == "no_wear_out" and row.is_pinned:
        return t("It does not wear out, so replacing it early would not help.")
    if row.reason == "no_wear_out" and not row.component:
        return t(
            "Its failures as a whole show no clear link to age. "
            "Logging which part failed would show if one wears out."
        )
    if row.reason == "no_wear_out" and row.confidence == "high":
        return t("Its failures show no link to age, so replacing it early would not help.")
    if row.reason == "wear_out" and row.pooled_lives > row.complete_lives and not row.is_pinned:
        return t("Its lives and those of its type show wear.")
    if row.reason == "pm_logged" and pd.notna(row.current_interval_hours):
        return t("The log gives no clear reason to change it, and cannot show how it would fare without.")
    return {
        "wear_out": t("It wears out."),
        "retired": t("It has left service."),
        "dormant": t("Its asset has fallen silent. If it still runs, its stops are missing from the log."),
        "worsening": t(
            "Its failures are coming faster than they used to, "
            "so something has changed that repairs do not put right."
        ),
        "hidden_failure": t(
            "Its failure would go unnoticed, so it is tested often enough to be fit when needed."
        ),
        "inspection": t(
            "Replacing it by age would not pay, "
            "so this weighs the time to inspect against the time to repair."
        ),
        "consequence": t(
            "Its failure must not be waited for, and the log shows no age at which to replace it. "
            "With inspection_hours in items.csv it gets an interval."
        ),
        "repeat_failures": t(
            "It often fails again soon after a repair, which points to the repair and not to age."
        ),
        "pm_logged": t("It already gets planned work, and the log cannot show how it would fare without."),
        "coarse_dates": t(
            "Its failures are too close together to judge wear from dates alone. "
            "Clock times in the log would tell."
        ),
        "improving": t(
            "It fails less often than it used to, so its old lives are no guide to a replacement age."
        ),
        "no_wear_out": t(
            "Its failures show no clear link to age, so replacing it early is unlikely to help. "
            "A longer log may change that."
        ),
        "whole_asset": t(
            "The log names no part, and a whole asset is not for replacing. Log the part that failed, "
            "or give its type or costs in items.csv."
        ),
        "saving_too_small": t(
            "It wears, but early replacement would save too little. "
            "Its real costs in items.csv may change that."
        ),
        "threshold": t("The plant replaces it before its reliability falls to a threshold."),
        "allocation": t("This is its share of the plant's target for the system's reliability."),
        "fixed": t("The plant has fixed this interval."),
        "statutory": t("This interval is statutory, and the log shows no reason to shorten it."),
        "group": t("All of its type are replaced together, and this is the cheapest interval for that."),
    }[row.reason]


def _saving(context: ReportContext, row: AdvisedItem) -> str:
    t = context.t
    if pd.isna(row.saving_per_year) or row.action == "keep_current":
        return ""
    if row.saving_share < 0.005:
        return _no_saving(t, row)
    jobs, share = rough(t, row.jobs_per_year), t.percent(min(row.saving_share, 0.99), 0)
    if row.basis != "assumed_ratio" and (against_current := _against_current(t, row, share)):
        return against_current
    if row.basis == "assumed_ratio":
        return t(
            "Assuming that a failure costs {ratio} planned jobs, {jobs} jobs a year should save {saving}; "
            "it pays if a failure costs over {even}. Give its real costs in items.csv.",
            ratio=t.plain(context.settings.planning.cost_ratio),
            even=t.number(row.break_even_ratio, 1),
            jobs=jobs,
            saving=share,
        )
    values = {"jobs": jobs, "saving": share, "amount": amount(t, row.basis, row.saving_per_year)}
    if row.basis == "cost":
        return t("For {jobs} jobs a year, that should save {saving} of its cost: {amount} a year.", **values)
    return t("For {jobs} jobs a year, that should save {saving} of its downtime: {amount} a year.", **values)


def _no_saving(t: Language, row: AdvisedItem) -> str:
    if row.saving_share > -0.005:
        return t("That saves nothing over repairing it on failure.")
    more = t.percent(-row.saving_share, 0)
    if row.basis == "downtime":
        return t("That adds {share} to its downtime, against repairing it on failure.", share=more)
    return t("That adds {share} to its cost, against repairing it on failure.", share=more)


def _scenarios(context: ReportContext, row: AdvisedItem) -> list[str]:
    if not context.settings.planning.scenarios:
        return []
    costs = context.tables.of_item("policy_costs", row, policy="scenario")
    return [_scenario(context.t, each) for each in PolicyCostRow.each(costs)]


def _scenario(t: Language, row: PolicyCostRow) -> str:
    values = {
        "name": row.label,
        "span": span(t, row.interval_hours),
        "share": t.percent(abs(row.saving_share), 0),
    }
    if row.basis == "downtime":
        if row.saving_share < 0:
            return t("{name}: replacing it every {span} would add {share} to its downtime.", **values)
        return t("{name}: replacing it every {span} would save {share} of its downtime.", **values)
    if row.saving_share < 0:
        return t("{name}: replacing it every {span} would add {share} to its cost.", **values)
    return t("{name}: replacing it every {span} would save {share} of its cost.", **values)


def _caveat(t: Language, row: AdvisedItem) -> str:
    if row.is_pinned and (row.reason == "no_wear_out" or pd.notna(row.saving_share)):
        return t("This rests on the life model in items.csv, not on its failures.")
    if row.reason == "wear_out" and row.failures >= _FAILURES_TO_QUESTION:
        return t("So short a life also has a cause that is worth finding.")
    return ""


def _sureness(t: Language, row: AdvisedItem) -> str:
    if row.is_pinned:
        return ""
    if row.reason == "no_wear_out":
        return t(
            "The chance that it does wear out is about {chance}.", chance=_chance(t, row.wear_out_probability)
        )
    if pd.isna(row.saving_probability):
        return ""
    lower, upper = row.saving_per_year_lower, row.saving_per_year_upper
    values = {"lower": amount(t, row.basis, abs(lower)), "upper": amount(t, row.basis, abs(upper))}
    if lower >= 0:
        return t("Against repairing it on failure, it most likely saves {lower} to {upper} a year.", **values)
    if upper <= 0:
        return t("The yearly loss is most likely between {upper} and {lower}.", **values)
    return t(
        "The chance of a saving is {chance}: in a year it may lose up to {lower}, or save up to {upper}.",
        chance=_chance(t, row.saving_probability),
        **values,
    )


def _chance(t: Language, probability: float) -> str:
    """Format a probability, which is never shown as 0% or 100%."""
    return t.percent(min(max(probability, 0.01), 0.99), 0)


def _against_current(t: Language, row: AdvisedItem, share: str) -> str:
    """Compare with the plant's present job, which already gains some of the saving."""
    if pd.isna(row.saving_over_current_per_year):
        return ""
    if row.interval_hours == row.current_interval_hours:
        return t(
            "That is its present interval, which saves {saving} against repairing it on failure.",
            saving=share,
        )
    if row.saving_over_current_per_year <= 0:
        return ""
    return t(
        "Against the present job every {interval}, it saves {amount} a year.",
        interval=interval(t, row.current_interval_hours),
        amount=amount(t, row.basis, row.saving_over_current_per_year),
    )


def _standing(t: Language, row: AdvisedItem) -> str:
    if row.is_held:
        return t("The interval stands as it was, since no other is clearly better.")
    return _no_saving(t, row) if row.action == "keep_current" and row.saving_share < 0 else ""
