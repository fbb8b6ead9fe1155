"""Say what time a report covers, and why its month may not be whole."""

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.transforms.core.localtime import day_of
from wearout.transforms.ingest.window import Window


def first_and_last_day(t: Language, window: Window) -> dict[str, str]:
    return {
        "first": t.day(day_of(window.start, window.timezone)),
        "last": t.day(day_of(window.cutoff - 1, window.timezone)),
    }


def coverage(context: ReportContext) -> str:
    t = context.t
    span = t("The figures run from {first} to the end of {last}.", **first_and_last_day(t, context.window))
    return sentences(span, caveat(context))


def caveat(context: ReportContext) -> str:
    """Say why the month may not be whole, or return "" if there is no reason to think so."""
    t, window, late_start = context.t, context.window, ""
    if (first := day_of(window.start, window.timezone)).day > 1 and len(window.months) == 1:
        late_start = t("This is only part of a month: the log begins on {day}.", day=t.day(first))
    return sentences(late_start, _early_end(context))


def _early_end(context: ReportContext) -> str:
    t, window, starts = context.t, context.window, context.tables["events"]["started_at"]
    if window.provisional:
        return {
            "month_not_over": t("This report is provisional: the month is not over."),
            "log_stops_early": t("This report is provisional: the log stops before the month does."),
            "observed_until": t("This report is provisional: the log is complete only so far."),
            "gap": t("This report is provisional: no export covers part of the month."),
            "few_rows": t("This report is provisional: the month has far fewer rows than is usual."),
            "overlap": t("This report is provisional: two exports disagree about the month's rows."),
        }[window.provisional]
    # A month with no row in it or after it may be quiet, or may be missing from the export.
    has_later_rows = not context.tables.where("reconciliation", status="later").empty
    is_silent = not starts.empty and starts.max().timestamp() < window.since(1) and not has_later_rows
    if is_silent and not context.settings.site.observed_until:
        return t(
            "No stop or job has been logged since {day}. "
            "If the export is out of date, these figures are too good.",
            day=t.day(starts.max()),
        )
    return ""
