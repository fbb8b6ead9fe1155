"""Word the reason for an item's advice, and the figures behind it."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import AdvisedItem, PolicyCostRow
from wearout.reports.wording.planning.plan_terms import amount, interval, near_best, rough, span
from wearout.reports.wording.planning.programme import long_time
from wearout.transforms.plan.advice.kind import Facts, Wording
from wearout.transforms.plan.advice.kinds import KIND_BY_REASON


def headline(t: Language, row: AdvisedItem) -> str:
    """An item whose cause an insight asks for is not also said to be left to fail."""
    if row.has_insight and row.action in ("run_to_failure", "collect_data"):
        return t("Find the cause, as the insight on it says")
    return _wording(t, row).headline


def why(context: ReportContext, row: AdvisedItem) -> str:
    """Give the reason, the lives behind it, what the advice saves, and how the plant's scenarios compare."""
    t = context.t
    wording = _wording(t, row)
    if pd.notna(row.logged_mean_hours):
        return sentences(wording.why, _contradiction(t, row), wording.caveat)
    saving = _saving(context, row)
    grounds = [_lives_used(t, row), _assumed_length(t, row), saving, _saving_range(t, row)] if saving else []
    return sentences(wording.why, *grounds, wording.caveat, *_scenarios(context, row))


def detail(t: Language, row: AdvisedItem) -> str:
    """Say how sure the advice is, and how much leeway its interval has."""
    if pd.notna(row.logged_mean_hours):
        return ""
    return sentences(_wording(t, row).sureness, near_best(t, row), _standing(t, row))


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
        mean_life=_rough_hours(t, row.mean_hours),
        last_planned=t.day(row.last_planned_at, "MMMM y") if pd.notna(row.last_planned_at) else "",
        has_costs=row.basis == "cost",
        may_wear=row.wear_out_probability >= 0.5,
        changeout_life=long_time(t, row.usual_life_hours) if pd.notna(row.usual_life_hours) else "",
        break_even_length=_rough_hours(t, row.break_even_hours),
    )
    return KIND_BY_REASON[row.reason].describe(t, facts)


def _rough_hours(t: Language, hours: float) -> str:
    return t.in_hours(t.plain(hours, 2)) if pd.notna(hours) else ""


def _contradiction(t: Language, row: AdvisedItem) -> str:
    values = {"pinned": t.hours(row.mean_hours), "logged": t.in_hours(t.plain(row.logged_mean_hours, 3))}
    if row.complete_lives:
        seen = t("Its mean life is pinned at {pinned}, but in the log it fails every {logged}.", **values)
    else:
        seen = t(
            "Its mean life is pinned at {pinned}, but in the log it has run {logged} unfailed.", **values
        )
    if pd.isna(row.interval_hours):
        return seen
    return sentences(seen, t("Check that before you rely on this interval. No saving is claimed."))


def _lives_used(t: Language, row: AdvisedItem) -> str:
    """Say what the price of an interval rests on."""
    life, own, others = (
        _rough_hours(t, row.mean_hours),
        row.complete_lives,
        row.pooled_lives - row.complete_lives,
    )
    if row.reason == "worsening":
        return t("The trend rests on its {n} complete lives.", n=t.number(own))
    if row.is_pinned:
        return t("Its mean life of {life} comes from items.csv, not from its failures.", life=life)
    if others:
        return t(
            "Its mean life of {life} rests on {n} complete lives of its type, {own} of them its own.",
            life=life,
            n=t.number(row.pooled_lives),
            own=t.number(own),
        )
    return t.count(
        "Its mean life of {life} rests on {n} complete life.",
        "Its mean life of {life} rests on {n} complete lives.",
        own,
        life=life,
    )


def _assumed_length(t: Language, row: AdvisedItem) -> str:
    if pd.isna(row.assumed_hours):
        return ""
    return t(
        "With no preventive_hours in items.csv, a planned job is charged {length}, as a repair is.",
        length=_rough_hours(t, row.assumed_hours),
    )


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
            "If a failure costs {ratio} times as much as a planned job, {jobs} jobs a year should save "
            "{saving}. At under {even} times they save nothing, so give its real costs in items.csv.",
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
        "name": f"\u201c{row.label}\u201d",
        "span": span(t, row.interval_hours),
        "share": t.percent(abs(row.saving_share), 0),
    }
    if row.basis == "downtime":
        if row.saving_share < 0:
            return t(
                "For comparison ({name}), replacing it every {span} would add {share} to its downtime.",
                **values,
            )
        return t(
            "For comparison ({name}), replacing it every {span} would save {share} of its downtime.", **values
        )
    if row.saving_share < 0:
        return t(
            "For comparison ({name}), replacing it every {span} would add {share} to its cost.", **values
        )
    return t("For comparison ({name}), replacing it every {span} would save {share} of its cost.", **values)


def _saving_range(t: Language, row: AdvisedItem) -> str:
    if row.is_pinned or pd.isna(row.saving_probability):
        return ""
    lower, upper = row.saving_per_year_lower, row.saving_per_year_upper
    if row.basis == "assumed_ratio":
        return _share_range(t, row)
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


def _share_range(t: Language, row: AdvisedItem) -> str:
    """Give the range as shares of what its failures cost, since an assumed ratio has no unit."""
    if not row.saving_per_year:
        return ""
    per_unit = row.saving_share / row.saving_per_year
    lower, upper = row.saving_per_year_lower * per_unit, min(row.saving_per_year_upper * per_unit, 0.99)
    values = {"lower": t.percent(abs(lower), 0), "upper": t.percent(abs(upper), 0)}
    if lower >= 0:
        return t("The saving is most likely {lower} to {upper}.", **values)
    if upper <= 0:
        return t("It most likely adds {upper} to {lower}.", **values)
    return t(
        "The chance of a saving is {chance}: it may add up to {lower}, or save up to {upper}.",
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
