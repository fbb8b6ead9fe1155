"""Summarise a run in a few lines, for a terminal, a mail or a Prefect artifact."""

import re

from wearout.reports.context import ReportContext
from wearout.reports.language import sentences
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.kpis import delays, headline_figures, why_no_figures
from wearout.reports.wording.ledger import quality_line
from wearout.reports.wording.month import opening
from wearout.reports.wording.period import coverage
from wearout.reports.wording.planning.advice import why_no_actions
from wearout.reports.wording.priorities import Priority, first_actions
from wearout.reports.wording.questions import describe_questions
from wearout.reports.wording.revision import what_changed
from wearout.transforms.ingest.notes import SETTLE

Summary = list[tuple[str, list[str]]]
"""A list of titles, each with its lines."""


def summarise(context: ReportContext) -> Summary:
    t, findings = context.t, describe_findings(context)
    grave = [f"{each.title}. {each.seen} {each.effect}" for each in findings if each.is_grave]
    data = [quality_line(context), *(f"{each.title}." for each in findings if not each.is_grave)]
    if any(each.remedy for each in findings):
        data.append(t("{command} goes through each doubt, and takes the answer.", command=SETTLE))
    figures = [f"{figure.label}: {figure.month}" for figure in headline_figures(context).values()]
    actions = [_line(context, number, action) for number, action in enumerate(first_actions(context), 1)]
    month = [coverage(context), why_no_figures(context) or opening(context), *figures]
    if delayed := delays(context):
        month.append(delayed)
    parts = [
        (t("Doubts about the figures"), grave),
        (f"{context.site_name}, {context.month_name}", month),
        (t("What to do first"), actions or [why_no_actions(context)]),
        (t("The data"), data),
    ]
    if questions := describe_questions(context):
        parts.insert(0, (questions.title, [*map(" ".join, questions.asked), questions.remedy]))
    return [(title, [line.replace("\u00a0", " ") for line in lines]) for title, lines in parts if lines]


def _line(context: ReportContext, number: int, action: Priority) -> str:
    due = context.t("Due {day}.", day=action.due) if action.due else ""
    step = f"{action.owner}: {action.next_step}" if action.next_step else f"({action.at_stake})"
    return sentences(f"{number}. {action.title}.", due, action.finding, step)


def as_mail(context: ReportContext) -> tuple[str, str]:
    """Return a mail's subject line and its body."""
    t = context.t
    title = t("{site}: maintenance report, {month}", site=context.site_name, month=context.month_name)
    if context.revision > 1:
        title = t("{title} (revision {n}, which replaces the last)", title=title, n=context.revision)
    summary = summarise(context)
    if context.earlier:
        summary.insert(0, (t("What this revision changes"), what_changed(context, context.earlier)))
    parts = ["\n".join([heading, *(f"  {line}" for line in lines)]) for heading, lines in summary]
    return title, "\n\n".join([*parts, t("The report and the plan are attached.")])


def as_markdown(summary: Summary) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))

    return "\n".join(
        f"### {plain(title)}\n\n" + "".join(f"- {plain(line)}\n" for line in lines)
        for title, lines in summary
    )
