"""Word the codes and figures of the plan's tables."""

import pandas as pd

from wearout.reports.language import Language
from wearout.reports.rows import AdviceRow
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.plan.policies.intervals import DAY_HOURS, MONTH_HOURS, WEEK_HOURS


def span(t: Language, hours: float) -> str:
    """Word an interval, to follow "every". One that is no whole number of days stays in hours."""
    if hours % YEAR_HOURS == 0:
        return t.count("year", "{n} years", hours / YEAR_HOURS)
    if hours % MONTH_HOURS == 0:
        return t.count("month", "{n} months", hours / MONTH_HOURS)
    if hours % WEEK_HOURS == 0:
        return t.count("week", "{n} weeks", hours / WEEK_HOURS)
    if hours % DAY_HOURS == 0:
        return t.count("day", "{n} days", hours / DAY_HOURS)
    return t.in_hours(t.plain(hours))


def interval(t: Language, hours: float) -> str:
    return t("{span} of running", span=span(t, hours))


def amount(t: Language, basis: str, value: float) -> str:
    """Format a cost or a saving in the unit of its basis."""
    if basis == "cost":
        return t.money(float(f"{value:.3g}"))
    if basis == "downtime":
        return t.hours(value)
    return t("{n} planned jobs", n=rough(t, value))


def rough(t: Language, value: float) -> str:
    if abs(value) >= 10:
        return t.number(value)
    return t.number(value, 1 if abs(value) >= 0.1 else 2)


def task_name(t: Language, task: str) -> str:
    """Word a task's code. A routine's own name stays as it is."""
    code, _, position = task.partition(" ")
    if code == "changeout":
        if position:
            return t("Assess for changeout, {position}", position=position_name(t, position))
        return t("Assess for changeout")
    return {
        "replace": t("Replace"),
        "overhaul": t("Overhaul"),
        "inspect": t("Inspect"),
        "review": t("Review"),
        "planned": t("Planned work"),
    }.get(task, task)


def position_name(t: Language, position: str) -> str:
    names = {
        "left": t("left"),
        "right": t("right"),
        "front": t("front"),
        "rear": t("rear"),
        "upper": t("upper"),
        "lower": t("lower"),
        "inner": t("inner"),
        "outer": t("outer"),
    }
    return " ".join(
        t("no. {n}", n=word) if word.isdigit() else names.get(word, word) for word in position.split()
    )


def placing(t: Language, reason: str, task: str = "") -> str:
    """Say why a job has its date, or why it has none."""
    if reason == "overdue" and task.startswith("changeout"):
        return t("Past its usual life")
    return {
        "on_target": t("When its interval runs out"),
        "overdue": t("Overdue"),
        "working_day": t("Moved to a working day"),
        "levelled": t("Moved to a quieter day"),
        "grouped": t("In one stop with other work on the asset"),
        "shutdown": t("In the planned shutdown"),
        "crew_hours": t("Moved, as the crew's week is full"),
        "no_room": t("Does not fit: the crew has no time for it"),
        "too_long": t("Does not fit: it takes more than the crew's week"),
    }[reason]


def confidence(t: Language, code: str) -> str:
    return {"high": t("High"), "medium": t("Medium"), "low": t("Low"), "given": t("Set by the plant")}[code]


def policy_name(t: Language, policy: str, label: str) -> str:
    if policy == "threshold":
        return t("Replace at a reliability of {share}", share=_share(t, label))
    if policy == "allocation":
        return t("Intervals for a system target of {share}", share=_share(t, label))
    return {
        "run_to_failure": t("Repair on failure"),
        "best": t("The best that the data support"),
        "advised": t("This plan"),
        "current": t("The present interval"),
        "scenario": label,
    }[policy]


def basis_unit(t: Language, basis: str) -> str:
    return {
        "cost": t.currency or t("money"),
        "downtime": t("hours down"),
        "assumed_ratio": t("planned jobs"),
    }[basis]


def quantity_name(t: Language, quantity: str) -> str:
    return {
        "failures": t("Failures"),
        "downtime_hours": t("Hours down"),
        "spares": t("Parts replaced"),
        "cost": t("Cost of failures"),
    }[quantity]


def near_best(t: Language, row: AdviceRow) -> str:
    """Give the range of intervals that are nearly as good, or "" if there is none."""
    if pd.isna(row.interval_hours_lower) or row.interval_hours_lower == row.interval_hours_upper:
        return ""
    return t(
        "Any interval from {shortest} to {longest} hours of running is nearly as good.",
        shortest=t.number(row.interval_hours_lower),
        longest=t.number(row.interval_hours_upper),
    )


def _share(t: Language, label: str) -> str:
    return t("{n}%", n=t.plain(100 * float(label)))
