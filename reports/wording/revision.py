"""Say what a revision changes, compared with the one before it."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import EarlierRevision, ReportContext
from wearout.reports.language import NO_VALUE, sentences
from wearout.reports.rows import LedgerRow
from wearout.reports.wording.advice import action_names
from wearout.reports.wording.ledger import place_in_log
from wearout.transforms.runs.compare import WHOLE_ROW, changed_rows, differences

_MOST = 15


@dataclass(frozen=True)
class Revision:
    why: str
    figures: list[tuple[str, str, str, str]]
    """For each: the asset and month or the item, the figure's name, and its values before and now."""
    rows: list[tuple[str, str]]
    has_more: bool


class _ChangedRow(LedgerRow):
    change: str


def describe_revision(context: ReportContext) -> Revision | None:
    if (earlier := context.earlier) is None:
        return None
    t, rows = context.t, changed_rows(earlier.tables["ledger"], context.tables["ledger"])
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
    words = {"new": t("New"), "gone": t("Gone"), "changed": t("Counted differently")}
    places = [(words[row.change], place_in_log(t, row)) for row in _ChangedRow.each(rows.head(_MOST))]
    has_more = max(len(changed), len(rows)) > _MOST
    return Revision(_why(context, earlier, rows, len(changed)), figures, places, has_more)


def _why(context: ReportContext, earlier: EarlierRevision, rows: pd.DataFrame, figures: int) -> str:
    t = context.t
    said = [t("This replaces revision {n}.", n=context.revision - 1)]
    if earlier.reason:
        said.append(t("The reason given: \u201c{reason}\u201d.", reason=earlier.reason))
    if earlier.cutoff != context.window.cutoff:
        said.append(t("The cut-off has moved."))
    if len(rows):
        n = {change: t.number((rows["change"] == change).sum()) for change in ("new", "gone", "changed")}
        said.append(t("Rows of the log: {new} new, {gone} gone and {changed} counted differently.", **n))
    if earlier.changed_files:
        said.append(t("Changed since: {files}.", files=t.listing(earlier.changed_files)))
    differ = t.count(
        "{n} figure or piece of advice differs.", "{n} figures or pieces of advice differ.", figures
    )
    return sentences(*said, differ if figures else t("No monthly figure and no advice differs."))
