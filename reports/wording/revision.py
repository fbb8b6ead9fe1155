"""What a revision changes, against the one before it."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import EarlierRevision, ReportContext
from wearout.reports.language import NO_VALUE
from wearout.transforms.runs.compare import WHOLE_ROW, changed_rows, differences

_MOST = 15


@dataclass(frozen=True)
class Revision:
    why: str
    figures: list[tuple[str, str, str, str]]
    """What it is about, which figure, and its value before and now."""
    more_figures: int
    rows: list[tuple[str, str]]
    more_rows: int


def describe_revision(context: ReportContext) -> Revision | None:
    if (earlier := context.earlier) is None:
        return None
    t, rows = context.t, changed_rows(earlier.tables["ledger"], context.tables["ledger"])
    actions = {
        "replace": t("Replace"),
        "overhaul": t("Overhaul"),
        "inspect": t("Inspect"),
        "investigate": t("Find the cause"),
        "keep_current": t("Keep the present PM"),
        "run_to_failure": t("Repair on failure"),
        "collect_data": t("Keep logging"),
    }
    shown: dict[str, tuple[str, Callable[..., str]]] = {
        "unplanned_hours": (t("Hours lost"), t.hours),
        "planned_hours": (t("Planned hours"), t.hours),
        "failures": (t("Failures"), t.number),
        "availability": (t("Availability"), t.percent),
        "cost": (t("Cost"), t.money),
        "action": (t("Advice"), lambda code: actions.get(code, NO_VALUE)),
        "interval_hours": (t("Interval"), t.hours),
        WHOLE_ROW: (t("Listed"), lambda there: t("no") if pd.isna(there) else t("yes")),
    }
    changed = differences(earlier.tables, context.tables, ("kpis", "advice"))
    changed = changed[changed["column"].isin(list(shown))]
    is_this_month = changed["key"].astype("str").str.endswith(context.window.period)
    changed = changed.assign(is_other=~is_this_month).sort_values(["is_other", "table", "key"], kind="stable")
    figures = [
        (row.key.strip(" /"), label, show(row.before), show(row.after))
        for row in changed.head(_MOST).itertuples()
        for label, show in [shown[row.column]]
    ]
    words = {"new": t("New"), "gone": t("Gone"), "changed": t("Counted differently")}
    places = [(words[row.change], context.place(row)) for row in rows.head(_MOST).itertuples()]
    return Revision(
        _why(context, earlier, rows, len(changed)),
        figures,
        len(changed) - len(figures),
        places,
        len(rows) - len(places),
    )


def _why(context: ReportContext, earlier: EarlierRevision, rows: pd.DataFrame, figures: int) -> str:
    t, counts = context.t, rows["change"].value_counts()
    sentences = [t("This replaces revision {n}.", n=context.revision - 1)]
    if earlier.reason:
        sentences.append(t("The reason given: \u201c{reason}\u201d.", reason=earlier.reason))
    if earlier.cutoff != context.window.cutoff:
        sentences.append(t("The cut-off has moved."))
    if len(rows):
        new, gone, changed = (t.number(counts.get(name, 0)) for name in ("new", "gone", "changed"))
        sentences.append(
            t(
                "Rows of the log: {new} new, {gone} gone and {changed} counted differently.",
                new=new,
                gone=gone,
                changed=changed,
            )
        )
    if earlier.changed_files:
        sentences.append(t("Changed since: {files}.", files=t.listing(earlier.changed_files)))
    if figures:
        sentences.append(
            t.count(
                "{n} figure or piece of advice differs.", "{n} figures or pieces of advice differ.", figures
            )
        )
    else:
        sentences.append(t("No monthly figure and no advice differs."))
    return " ".join(sentences)
