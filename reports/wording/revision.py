"""Say what a revision changes, compared with the one before it."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import EarlierRevision, ReportContext
from wearout.reports.language import NO_VALUE, sentences
from wearout.reports.rows import JobRow, LedgerRow
from wearout.reports.wording.ledger import place_in_log
from wearout.reports.wording.planning.advice import action_names
from wearout.reports.wording.planning.plan_terms import task_name
from wearout.reports.wording.row_edits import before_and_now
from wearout.transforms.runs.compare import WHOLE_ROW, differences
from wearout.transforms.runs.noticeable import Noticeable, noticeable_changes
from wearout.transforms.runs.row_edits import row_edits

_MOST, _MOST_JOBS = 15, 3


@dataclass(frozen=True)
class Revision:
    why: str
    figures: list[tuple[str, str, str, str]]
    """For each: the asset and month or the item, the figure's name, and its values before and now."""
    rows: list[tuple[str, str, str, str]]
    """For each: how it changed, where it stands in the logs, and what it was and is."""
    has_more: bool


class _ChangedRow(LedgerRow):
    change: str


def describe_revision(context: ReportContext) -> Revision | None:
    if (earlier := context.earlier) is None:
        return None
    t, rows = context.t, row_edits(earlier.tables, context.run_tables)
    shown: dict[str, tuple[str, Callable[..., str]]] = {
        "unplanned_hours": (t("Hours lost"), t.hours),
        "planned_hours": (t("Planned hours"), t.hours),
        "failures": (t("Failures"), t.number),
        "availability": (t("Availability"), t.percent),
        "cost": (t("Cost"), t.money),
        "action": (t("Advice"), lambda code: action_names(t).get(code, NO_VALUE)),
        "interval_hours": (t("Interval"), t.hours),
        WHOLE_ROW: (t("Listed"), lambda there: t("no") if pd.isna(there) else t("yes")),
    }
    changed = differences(earlier.tables, context.run_tables, ("kpis", "advice"))
    changed = changed[changed["column"].isin(list(shown))]
    is_this_month = changed["key"].astype("str").str.endswith(context.window.period)
    changed = changed.assign(is_other=~is_this_month).sort_values(["is_other", "table", "key"], kind="stable")
    figures = []
    for key, column, before, after in changed.head(_MOST)[["key", "column", "before", "after"]].to_numpy():
        label, show = shown[column]
        asset, slash, rest = key.strip(" /").partition(" / ")
        place = context.names.asset(asset) + slash + rest
        figures.append((place, label, show(before), show(after)))
    words = {"new": t("New"), "gone": t("Gone"), "changed": t("Changed")}
    places = [
        (words[row.change], place_in_log(t, row), *before_and_now(context, rows.iloc[at]))
        for at, row in enumerate(_ChangedRow.each(rows.head(_MOST)))
    ]
    has_more = max(len(changed), len(rows)) > _MOST
    return Revision(sentences(*what_changed(context, earlier, rows)), figures, places, has_more)


def what_changed(
    context: ReportContext, earlier: EarlierRevision, rows: pd.DataFrame | None = None
) -> list[str]:
    """Say what a reader would notice, and then why. `rows` are the changed rows, if they are at hand."""
    t = context.t
    said = [t("This replaces revision {n}.", n=earlier.revision)]
    if earlier.reason:
        said.append(t("The reason given: \u201c{reason}\u201d.", reason=earlier.reason))
    changes = noticeable_changes(earlier.tables, context.run_tables, context.window.period)
    said += [*_figures(context, changes), *_jobs(context, changes)] or [
        t("No headline figure and no job has changed much.")
    ]
    if earlier.cutoff != context.window.cutoff:
        said.append(t("The cut-off has moved."))
    rows = row_edits(earlier.tables, context.run_tables) if rows is None else rows
    if len(rows):
        n = {change: t.number((rows["change"] == change).sum()) for change in ("new", "gone", "changed")}
        said.append(t("Rows of the log: {new} new, {gone} gone and {changed} changed.", **n))
    if earlier.is_other_build:
        said.append(
            t("Another version of Wearout made that one, and may have read the same rows differently.")
        )
    if earlier.changed_files:
        said.append(t("Changed since: {files}.", files=t.listing(earlier.changed_files)))
    return said


def _figures(context: ReportContext, changes: Noticeable) -> list[str]:
    t, spans = context.t, {"month": context.month_name, "year": context.year_name}
    shown: dict[str, tuple[str, Callable[..., str]]] = {
        "failures": (t("Failures"), t.number),
        "unplanned_hours": (t("Hours lost"), t.hours),
        "planned_hours": (t("Planned hours"), t.hours),
        "delay_hours": (t("Hours of delay"), t.hours),
        "scheduled_hours": (t("Scheduled hours"), t.hours),
        "cost": (t("Cost"), t.money),
    }
    return [
        t(
            "{figure} in {span}: {now}, not {before}.",
            figure=shown[name][0],
            span=spans[span],
            now=shown[name][1](now),
            before=shown[name][1](before),
        )
        for span, name, before, now in changes.figures
    ]


def _jobs(context: ReportContext, changes: Noticeable) -> list[str]:
    t, said = context.t, []
    for change, jobs in changes.jobs[changes.jobs["task"] != "review"].groupby("change"):
        named = [f"{context.names.item(job)} ({task_name(t, job.task)})" for job in JobRow.each(jobs)]
        listed = t.listing(named, _MOST_JOBS)
        words = {
            "new": t("New jobs: {jobs}.", jobs=listed),
            "gone": t("Jobs withdrawn: {jobs}.", jobs=listed),
            "moved": t("Jobs moved by a week or more: {jobs}.", jobs=listed),
        }
        said.append(words[change])
    if changes.new_insights:
        said.append(t("New among the first insights: {n}.", n=t.number(changes.new_insights)))
    return said
