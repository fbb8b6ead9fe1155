"""The FMEA's worst modes beside what the log saw, and the logged modes that it lacks."""

from typing import Any

from wearout.reports.context import ReportContext, Row

_MOST_LISTED, _MOST_LACKING = 12, 8


def view(context: ReportContext) -> dict[str, Any] | None:
    fmea = context.tables["fmea"]
    if fmea.empty:
        return None
    listed, lacking = fmea[fmea["is_listed"]], fmea[~fmea["is_listed"]]
    has_modes = bool((context.pareto("all", "mode")["mode"] != "").any())
    scores = [name for name in ("severity", "occurrence", "detection", "rpn") if listed[name].notna().any()]
    return {
        "title": context.t("Failure modes (FMEA)"),
        "scores": scores,
        "has_modes": has_modes,
        "listed": [_mode(context, row, scores, has_modes) for row in listed.head(_MOST_LISTED).itertuples()],
        "lacking": [_mode(context, row, [], True) for row in lacking.head(_MOST_LACKING).itertuples()],
        "more": max(len(listed) - _MOST_LISTED, 0) + max(len(lacking) - _MOST_LACKING, 0),
    }


def _mode(context: ReportContext, row: Row, scores: list[str], has_modes: bool) -> dict[str, Any]:
    """A log with no modes can speak only of the item as a whole."""
    t = context.t
    failures, hours = (
        (row.failures, row.downtime_hours) if has_modes else (row.item_failures, row.item_downtime_hours)
    )
    return {
        "item": ": ".join(filter(None, [row.asset, row.component])) or t("Any"),
        "mode": row.mode,
        "action": row.action,
        "scores": [t.number(getattr(row, name)) for name in scores],
        "failures": t.number(failures),
        "hours": t.hours(hours),
    }
