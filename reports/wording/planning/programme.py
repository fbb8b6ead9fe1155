"""Word the routines, the major components, and what the plan asks of the coming month."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language, sentences
from wearout.reports.names import shortened
from wearout.reports.rows import BudgetRow, ChangeoutRow, RoutineRow
from wearout.reports.wording.planning.plan_terms import position_name, rough
from wearout.transforms.core.localtime import YEAR_HOURS, shift_period
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS
from wearout.transforms.tables.plan import Task

_MOST_WEEKS = 26


def cycle_of(row: RoutineRow) -> tuple[int, str]:
    """Give a routine's cycle in the largest unit of which it is a whole number."""
    if pd.notna(row.interval_months):
        months = int(row.interval_months)
        return (months, "months") if months % 12 else (months // 12, "years")
    days = int(row.interval_days)
    return (days, "days") if days % 7 or days > _MOST_WEEKS * 7 else (days // 7, "weeks")


def cycle(t: Language, row: RoutineRow) -> str:
    """Word the cycle, to follow "every"."""
    if pd.isna(row.interval_days):
        return NO_VALUE
    n, unit = cycle_of(row)
    return {
        "years": t.count("year", "{n} years", n),
        "months": t.count("month", "{n} months", n),
        "weeks": t.count("week", "{n} weeks", n),
        "days": t.count("day", "{n} days", n),
    }[unit]


def origin_name(t: Language, origin: str) -> str:
    return {"log": t("The log"), "settings": t("Your settings"), "advice": t("Advised")}[origin]


def change_name(t: Language, change: str) -> str:
    return {"new": t("New"), "changed": t("Changed"), "dropped": t("Dropped"), "": ""}[change]


def status_name(t: Language, status: str) -> str:
    return {
        "active": t("Active"),
        "overdue": t("Overdue"),
        "lapsed": t("Lapsed"),
        "dropped": t("Dropped"),
        "not_found": t("Not found"),
    }[status]


def long_time(t: Language, hours: float) -> str:
    """Word an age or a life in years, or if it is short in months or days."""
    if pd.isna(hours):
        return NO_VALUE
    if hours >= YEAR_HOURS:
        return t("{n} years", n=t.number(hours / YEAR_HOURS, 1))
    if hours >= 2 * MONTH_HOURS:
        return t("{n} months", n=t.number(hours / MONTH_HOURS))
    return t.count("{n} day", "{n} days", round(hours / DAY_HOURS))


def age(t: Language, row: ChangeoutRow) -> str:
    text = long_time(t, row.age_hours)
    return text if row.is_age_known else t("over {age}", age=text)


def part_name(context: ReportContext, row: ChangeoutRow) -> str:
    item = f"{context.names.asset(row.asset)}: {shortened(row.component)}"
    return f"{item}, {position_name(context.t, row.position)}" if row.position else item


def budget_sentence(context: ReportContext) -> str:
    """Say what the major components will take in the next twelve months, or "" if there are none."""
    t, site = context.t, BudgetRow.first(context.tables.where("spares_budget", component=""))
    if site is None:
        return ""
    count = t.number(site.changeouts) if site.changeouts >= 2 else rough(t, site.changeouts)
    if pd.isna(site.cost):
        return t(
            "Expect about {n} changeouts of major components in the next twelve months, and most likely "
            "{lower} to {upper}.",
            n=count,
            lower=t.number(site.changeouts_lower),
            upper=t.number(site.changeouts_upper),
        )
    return t(
        "Budget {cost} for about {n} changeouts of major components in the next twelve months; it will most "
        "likely be {lower} to {upper}.",
        n=count,
        cost=rounded_money(t, site.cost),
        lower=rounded_money(t, site.cost_lower),
        upper=rounded_money(t, site.cost_upper),
    )


def rounded_money(t: Language, amount: float) -> str:
    return NO_VALUE if pd.isna(amount) else t.money(float(f"{amount:.2g}"), is_rough=True)


def next_month_sentence(context: ReportContext) -> str:
    """Say how many jobs the coming month holds, and what is behind. It is "" for a site with no routine."""
    t, tables = context.t, context.tables
    jobs, statuses = tables.jobs, tables["programme"]["status"]
    month = shift_period(context.window.period, 1)
    due = jobs[jobs["due_date"] < pd.Timestamp(shift_period(month, 1))]
    is_changeout = due["task"].str.startswith(Task.CHANGEOUT)
    due, old = due[~is_changeout], (is_changeout & (due["reason"] == "overdue")).sum()
    overdue, lapsed = (due["reason"] == "overdue").sum(), (statuses == "lapsed").sum()
    said = []
    if len(due):
        said.append(
            t.count(
                "{month} has {n} planned job.",
                "{month} has {n} planned jobs.",
                len(due),
                month=t.month(month, "LLLL"),
            )
        )
    if overdue:
        said.append(t.count("{n} is overdue.", "{n} of them are overdue.", overdue))
    if old:
        said.append(
            t.count(
                "{n} major component is past its usual life.",
                "{n} major components are past their usual life.",
                old,
            )
        )
    if lapsed:
        said.append(t.count("{n} routine has lapsed.", "{n} routines have lapsed.", lapsed))
    return sentences(*said)


def basis_of(t: Language, row: RoutineRow) -> str:
    """Say on what a routine's cycle rests, where its item's advice does not."""
    if row.task.startswith(Task.CHANGEOUT):
        return t("The cycle is the usual life to removal. Inspect it, then change it or let it run on.")
    if row.status == "not_found":
        return t("routines.csv names it, but no routine has these words. Give its cycle, or logged_as.")
    if row.status == "lapsed":
        return t("The log shows it no more. Take it up again, or drop it in routines.csv.")
    if row.origin == "log":
        return t("The cycle is found from the log, which has it {n} times.", n=t.number(row.times_done))
    return t("The cycle is as routines.csv gives it.") if pd.notna(row.times_done) else ""
