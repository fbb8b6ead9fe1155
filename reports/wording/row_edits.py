"""Word what a row of the log was in the last revision, and what it is now."""

from collections.abc import Callable

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE
from wearout.reports.names import isolated, shortened
from wearout.reports.wording.ledger import reason_meanings, status_names
from wearout.reports.wording.orders import kind_names, typed

_LONGEST_TEXT = 80


def before_and_now(context: ReportContext, row: pd.Series) -> tuple[str, str]:
    """Give a row of `row_edits` its values. One that is in both revisions gives only those that differ."""
    before, now = _values(context, row, "_before"), _values(context, row, "")
    differing = [name for name in before | now if before.get(name) != now.get(name)]

    def listed(values: dict[str, str]) -> str:
        return "; ".join(f"{name}: {values[name]}" for name in differing if name in values) or NO_VALUE

    if not differing:
        return NO_VALUE, context.t("No value shown here differs.")
    return listed(before), listed(now)


def _values(context: ReportContext, row: pd.Series, suffix: str) -> dict[str, str]:
    t = context.t
    shown: dict[str, tuple[str, Callable[..., str | None]]] = {
        "started_at": (
            t("Began"),
            lambda start: f"{t.short_day(start)} {start:%H:%M}".removesuffix(" 00:00"),
        ),
        "asset": (t("Asset"), shortened),
        "component": (t("Part"), shortened),
        "kind": (t("Kind"), kind_names(t).get),
        "mode": (t("Mode"), shortened),
        "downtime_hours": (t("Hours"), lambda hours: t.in_hours(t.plain(hours, 5))),
        "cost": (t("Cost"), lambda cost: t.number(cost, 2)),
        "status": (
            t("Status"),
            lambda status: "" if status == "used" else status_names(t).get(status, status),
        ),
        "reason": (t("Why"), lambda reason: reason_meanings(t).get(reason, reason)),
    }
    if context.settings.report.show_order_text:
        shown["description"] = (t("Text"), lambda text: isolated(typed(text, _LONGEST_TEXT)))
    values = {
        label: show(row[name + suffix])
        for name, (label, show) in shown.items()
        if pd.notna(row[name + suffix])
    }
    return {label: value for label, value in values.items() if value}
