"""Page one, which stands alone."""

from typing import Any

from wearout.reports.actions import first_actions, why_no_actions
from wearout.reports.doubts import doubts
from wearout.reports.figures import headline_figures, why_no_figures
from wearout.reports.quality import quality_line
from wearout.reports.revision import describe_revision
from wearout.reports.subject import Subject


def view(subject: Subject) -> dict[str, Any] | None:
    t, found = subject.t, doubts(subject)
    grave = [doubt for doubt in found if doubt.is_grave]
    losses = subject.pareto("month", "component").head(5)
    return {
        "revision": describe_revision(subject),
        "warnings": grave,
        "other_doubts": [doubt.title for doubt in found if not doubt.is_grave],
        "figures": headline_figures(subject),
        "no_figures": why_no_figures(subject),
        # Warnings take room, and page one must stay one page.
        "actions": first_actions(subject, max(3, 5 - len(grave))),
        "no_actions": why_no_actions(subject),
        "losses": [
            {
                "item": subject.name(row.asset, row.component),
                "loss": subject.loss(row),
                "share": t.percent(row.share, 0),
                "failures": t.number(row.failures),
            }
            for row in losses.itertuples()
        ],
        "quality": quality_line(subject),
    }
