"""A run in a few lines, for a terminal or an artifact."""

import re

from wearout.reports.actions import first_actions, why_no_actions
from wearout.reports.doubts import doubts
from wearout.reports.figures import headline_figures, why_no_figures
from wearout.reports.quality import quality_line
from wearout.reports.subject import Subject

Summary = list[tuple[str, list[str]]]
"""Titles, each with its lines."""


def summarise(subject: Subject) -> Summary:
    t = subject.t
    if not (missing := why_no_figures(subject)):
        figures = [f"{figure.label}: {figure.month}" for figure in headline_figures(subject)]
    actions = [
        f"{action.due}  {action.item}: {action.headline}. {action.at_stake}"
        for action in first_actions(subject, 3)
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
        parts[-1][1].append(t('"wearout check" and the report say what would settle each doubt.'))
    return [(title, [line.replace("\u00a0", " ") for line in lines]) for title, lines in parts if lines]


def as_markdown(summary: Summary) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))

    return "\n".join(
        f"### {plain(title)}\n\n" + "".join(f"- {plain(line)}\n" for line in lines)
        for title, lines in summary
    )
