"""Word the reason for an item's advice, and the figures behind it."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import AdvisedItem, PolicyCostRow
from wearout.reports.wording.plan_terms import amount, interval, near_best, rough, span
from wearout.transforms.plan.advice.kind import Facts, Wording
from wearout.transforms.plan.advice.kinds import KIND_BY_REASON


def headline(t: Language, row: AdvisedItem) -> str:
    return _wording(t, row).headline


def why(context: ReportContext, row: AdvisedItem) -> str:
    """Give the reason, what the advice saves, and how the plant's own scenarios compare."""
    t = context.t
    wording = _wording(t, row)
    caveat = wording.caveat
    if row.is_pinned and pd.notna(row.saving_share):
        caveat = t("This rests on the life model in items.csv, not on its failures.")
    return sentences(wording.why, _saving(context, row), *_scenarios(context, row), caveat)


def detail(t: Language, row: AdvisedItem) -> str:
    """Say how sure the advice is, and how much leeway its interval has."""
    return sentences(_wording(t, row).sureness, _saving_range(t, row), near_best(t, row), _standing(t, row))


def _wording(t: Language, row: AdvisedItem) -> Wording:
    """Ask the kind of advice that gave this reason for its words."""
    has_interval = pd.notna(row.interval_hours)
    facts = Facts(
        action=row.action,
        reason=row.reason,
        confidence=row.confidence,
        component=row.component,
        next_task=row.next_task if pd.notna(row.next_task) else "",
        interval=span(t, row.interval_hours) if has_interval else "",
        running_interval=interval(t, row.interval_hours) if has_interval else "",
        wear_out_chance=_chance(t, row.wear_out_probability) if pd.notna(row.wear_out_probability) else "",
        failures_last_year=row.failures,
        complete_lives=row.complete_lives,
        pooled_lives=row.pooled_lives,
        is_pinned=row.is_pinned,
    )
    return KIND_BY_REASON[row.reason].describe(t, facts)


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


def _saving_range(t: Language, row: AdvisedItem) -> str:
    if row.is_pinned or pd.isna(row.saving_probability):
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
