"""A run in a few lines, for a terminal or an artifact."""

import re

from wearout.reports.actions import first_actions, why_no_actions
from wearout.reports.doubts import doubts
from wearout.reports.figures import headline_figures, why_no_figures
from wearout.reports.quality import quality_line
from wearout.reports.subject import Subject

Summary = list[tuple[str, list[str]]]
"""Titles, each with its lines."""


def summarise(subject: Subject, most_actions: int = 3) -> Summary:
    t = subject.t
    if not (missing := why_no_figures(subject)):
        figures = [f"{figure.label}: {figure.month}" for figure in headline_figures(subject).values()]
    actions = [
        f"{action.due}  {action.item}: {action.headline}. {action.at_stake}"
        for action in first_actions(subject, most_actions)
    ]
    found = doubts(subject)
    parts = [
        (
            t("Doubts about the figures"),
            [f"{doubt.title}. {doubt.seen} {doubt.effect}" for doubt in found if doubt.is_grave],
        ),
        (f"{subject.site_name}, {subject.month}", [subject.coverage, *([missing] if missing else figures)]),
        (t("What to do first"), actions or [why_no_actions(subject)]),
        (
            t("The data"),
            [quality_line(subject), *(f"{doubt.title}." for doubt in found if not doubt.is_grave)],
        ),
    ]
    if found:
        parts[-1][1].append(t('The report says what would settle each doubt, and so does "wearout check".'))
    return [(title, [line.replace("\u00a0", " ") for line in lines]) for title, lines in parts if lines]


def as_mail(subject: Subject) -> tuple[str, str]:
    """A mail's subject line and its body."""
    t = subject.t
    title = t("{site}: maintenance report, {month}", site=subject.site_name, month=subject.month)
    if subject.revision > 1:
        title = t("{title} (revision {n}, which replaces the last)", title=title, n=subject.revision)
    parts = [
        "\n".join([heading, *(f"  {line}" for line in lines)]) for heading, lines in summarise(subject, 5)
    ]
    return title, "\n\n".join([*parts, t("The report and the plan are attached.")])


def as_markdown(summary: Summary) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))

    return "\n".join(
        f"### {plain(title)}\n\n" + "".join(f"- {plain(line)}\n" for line in lines)
        for title, lines in summary
    )
