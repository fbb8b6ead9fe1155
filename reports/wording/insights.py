"""Word the insights. Each kind has its own sentences; this gives them the report's language and names."""

import json
from dataclasses import dataclass
from datetime import date

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.names import shortened
from wearout.reports.wording.planning.plan_terms import position_name, task_name
from wearout.reports.wording.planning.programme import long_time
from wearout.transforms.insights.kind import Insight, Wording
from wearout.transforms.insights.kinds import KINDS
from wearout.transforms.insights.ranking import as_insight

_LONGEST_SUBJECT, _LONGEST_QUOTE = 60, 120


@dataclass(frozen=True)
class Described:
    id: str
    kind: str
    wording: Wording
    at_stake: str
    quotes: list[str]
    status: str
    """Whether it is new or still open. It is "" where no earlier report had insights."""
    asset: str = ""
    component: str = ""


class ReportWords:
    """The `Words` of `insights/kind.py`."""

    def __init__(self, context: ReportContext) -> None:
        self._context, self.t = context, context.t
        self.span, self.this_month = context.year_name, context.t.month(context.window.period, "LLLL")
        self.count, self.number = context.t.count, context.t.number
        self.listing, self.asset = context.t.listing, context.names.asset

    def __call__(self, message: str, **values: object) -> str:
        return self.t.translations.gettext(message).format(**values)

    def percent(self, share: float) -> str:
        return self.t.percent(share, 0 if share >= 0.02 else 1)

    def amount(self, value: float, unit: str) -> str:
        t = self.t
        if unit == "hours":
            return t.hours(value)
        if unit == "cost":
            return t.money(value, is_rough=True)
        if unit == "jobs":
            return t.count("{n} job", "{n} jobs", round(value))
        return t.count("{n} order", "{n} orders", round(value))

    def times(self, ratio: float) -> str:
        return self.t("{n} times", n=self.t.number(ratio, 1 if ratio < 10 else 0))

    def years(self, hours: float) -> str:
        return long_time(self.t, hours)

    def topic(self, insight: Insight) -> str:
        subject = insight.subject and f"\u201c{shortened(insight.subject, _LONGEST_SUBJECT)}\u201d"
        if insight.dimension:
            return f"{shortened(insight.dimension, _LONGEST_SUBJECT)} {subject}"
        component = shortened(insight.component, _LONGEST_SUBJECT)
        return (
            f"{component} ({shortened(insight.subject, _LONGEST_SUBJECT)})"
            if component and subject
            else component or subject
        )

    def place(self, insight: Insight) -> str:
        names = [each for each in (insight.asset and self.asset(insight.asset), self.topic(insight)) if each]
        return ": ".join(names) or self.t("The whole site")

    def position(self, position: str) -> str:
        return position_name(self.t, position)

    def task(self, task: str) -> str:
        return shortened(task_name(self.t, task), _LONGEST_SUBJECT)

    def date(self, day: str, pattern: str = "d MMM y") -> str:
        return self.t.day(date.fromisoformat(f"{day}-01"[:10]), pattern)


def describe_insights(context: ReportContext, *statuses: str) -> list[Described]:
    """Describe the insights that have one of these statuses, in order of rank."""
    history, words = context.tables["insight_history"], ReportWords(context)
    has_earlier = (history["first_period"] < context.window.period).any()
    return [
        Described(
            row["insight_id"],
            row["kind"],
            KINDS[row["kind"]].describe(words, as_insight(row)),
            _at_stake(words, row),
            [_quote(words, **each) for each in json.loads(row["quotes"])],
            _status(context, row) if has_earlier else "",
            row["asset"],
            row["component"],
        )
        for _, row in history[history["status"].isin(statuses)].iterrows()
    ]


def _at_stake(words: ReportWords, row: pd.Series) -> str:
    t, value = words.t, row["at_stake"]
    if not value > 0:
        return ""
    rough = float(f"{value:.2g}") if value >= 100 else value
    is_whole_hours = row["unit"] == "hours" and value >= 10
    amount = t.in_hours(t.number(rough)) if is_whole_hours else words.amount(rough, row["unit"])
    if json.loads(row["figures"]).get("way") == "better":
        return t("Saved: about {amount} a year", amount=amount)
    if row["kind"] == "large_job":
        return t("At stake: about {amount}", amount=amount)
    return t("At stake: about {amount} a year", amount=amount)


def _quote(words: ReportWords, text: str, asset: str, day: str) -> str:
    text = " ".join(text.split())
    text = text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 1]}\u2026"
    return f"\u201c{text}\u201d ({shortened(asset, 30)}, {words.date(day)})"


def _status(context: ReportContext, row: pd.Series) -> str:
    t = context.t
    if row["status"] == "new":
        return t("New")
    return (
        t("Open since {month}", month=t.month(row["first_period"])) if row["status"] == "open" else t("Gone")
    )


def what_could_not_be_told(context: ReportContext) -> str:
    t, words, checks = context.t, ReportWords(context), context.tables["insight_checks"]
    thin = [KINDS[kind].question(words) for kind in checks.loc[checks["is_too_thin"], "kind"]]
    return t("The log is too thin to tell {questions}.", questions=t.listing(thin, 10)) if thin else ""


def why_no_change(context: ReportContext) -> str:
    if context.tables.where("insight_checks", kind="change")["is_too_thin"].any():
        return context.t(
            "It is too early to say. It takes three whole earlier months, and some failures, to know what is "
            "usual."
        )
    return context.t(
        "No lasting change. The latest months differ from those before by no more than chance gives."
    )


def actions_sentence(context: ReportContext) -> str:
    """Count the actions in `actions.csv`, or give "" if there are none."""
    t, actions = context.t, context.tables["actions"]
    if actions.empty:
        return ""
    statuses = actions["status"]
    return t(
        "Actions: {open} open, of which {overdue} overdue; {done} done, of which {worked} shown to have "
        "worked.",
        open=t.number((statuses != "done").sum()),
        overdue=t.number((statuses == "overdue").sum()),
        done=t.number((statuses == "done").sum()),
        worked=t.number((actions["outcome"] == "worked").sum()),
    )
