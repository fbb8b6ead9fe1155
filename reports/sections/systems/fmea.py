"""The FMEA's worst modes beside what the log saw, and the logged modes that it lacks."""

from wearout.reports.context import ReportContext
from wearout.reports.rows import FmeaRow
from wearout.reports.sections import View

_MOST_LISTED, _MOST_LACKING = 12, 8


def view(context: ReportContext) -> View | None:
    fmea = context.tables["fmea"]
    if fmea.empty:
        return None
    listed, lacking = fmea[fmea["is_listed"]], fmea[~fmea["is_listed"]]
    has_modes = bool((context.tables.pareto("all", "mode")["mode"] != "").any())
    scores = [name for name in ("severity", "occurrence", "detection", "rpn") if listed[name].notna().any()]
    return {
        "title": context.t("Failure modes (FMEA)"),
        "scores": scores,
        "has_modes": has_modes,
        "listed": [_mode(context, row, scores, has_modes) for row in FmeaRow.each(listed.head(_MOST_LISTED))],
        "lacking": [_mode(context, row, [], True) for row in FmeaRow.each(lacking.head(_MOST_LACKING))],
        "more": max(len(listed) - _MOST_LISTED, 0) + max(len(lacking) - _MOST_LACKING, 0),
    }


def _mode(context: ReportContext, row: FmeaRow, scores: list[str], has_modes: bool) -> View:
    """Describe a mode. If the log names no modes, the figures are those of the whole item."""
    t = context.t
    return {
        "item": ": ".join(filter(None, [context.names.asset(row.asset), row.component])) or t("Any"),
        "mode": row.mode,
        "action": row.action,
        "scores": [t.number(getattr(row, name)) for name in scores],
        "failures": t.number(row.failures if has_modes else row.item_failures),
        "hours": t.hours(row.downtime_hours if has_modes else row.item_downtime_hours),
    }
