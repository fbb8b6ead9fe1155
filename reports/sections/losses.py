"""The Pareto of the last twelve months, by asset, component and failure mode."""

from typing import Any

import pandas as pd

from wearout.reports import charts
from wearout.reports.subject import Row, Subject

_MOST_BARS = 12
_COLUMNS = {"hours": "downtime_hours", "count": "failures", "cost": "cost"}


def view(subject: Subject) -> dict[str, Any] | None:
    t, assets = subject.t, subject.pareto("year", "asset")
    if assets.empty:
        return None
    components, modes = subject.pareto("year", "component"), subject.pareto("year", "mode")
    has_parts, has_modes = (components["component"] != "").any(), (modes["mode"] != "").any()
    levels = (
        [(t("By asset"), assets)] * (len(assets) > 1 or not has_parts)
        + [(t("By component"), components)] * int(has_parts)
        + [(t("By failure mode"), modes)] * int(has_modes)
    )
    measures = {
        "hours": t("hours lost to failures"),
        "count": t("number of failures"),
        "cost": t("cost of failures"),
    }
    return {
        "measure": measures[assets["ranked_by"].iloc[0]],
        "critical_share": t.percent(subject.settings.counting.critical_share, 0),
        "levels": [
            (title, _chart(subject, entries), _critical(subject, entries)) for title, entries in levels
        ],
    }


def _name(subject: Subject, row: Row) -> str:
    if row.level == "asset":
        return subject.asset_name(row.asset)
    item = subject.name(row.asset, row.component)
    return f"{row.mode or subject.t('no mode given')} \u00b7 {item}" if row.level == "mode" else item


def _chart(subject: Subject, entries: pd.DataFrame) -> str:
    t, column = subject.t, _COLUMNS[entries["ranked_by"].iloc[0]]
    shown = entries if len(entries) <= _MOST_BARS + 1 else entries.head(_MOST_BARS)
    return charts.bars(
        [
            (
                _name(subject, row),
                float(getattr(row, column)),
                f"{subject.loss(row)}  ({t.percent(row.share, 0)})",
                row.is_critical,
            )
            for row in shown.itertuples()
        ]
    )


def _critical(subject: Subject, entries: pd.DataFrame) -> str:
    t, rest = subject.t, entries.iloc[_MOST_BARS:]
    line = t.count(
        "{n} of {all} is critical.",
        "{n} of {all} are critical.",
        entries["is_critical"].sum(),
        all=t.number(len(entries)),
    )
    if len(rest) > 1:
        line += " " + t(
            "The {n} not drawn make up {share}.",
            n=t.number(len(rest)),
            share=t.percent(rest["share"].sum(), 0),
        )
    return line
