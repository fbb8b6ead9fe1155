"""How long each critical item runs after a repair, with the doubt drawn in."""

from typing import Any

import pandas as pd

from wearout.reports import charts
from wearout.reports.actions import headline
from wearout.reports.subject import Row, Subject

_MOST_CURVES = 6
_FEW_LIVES = 10


def view(subject: Subject) -> dict[str, Any] | None:
    curves, critical = subject.tables["advice_curves"], subject.advised[subject.advised["is_critical"]]
    if critical.empty:
        return None
    panels: list[tuple[str, str, str]] = []
    left_out = []
    for item in critical.head(2 * _MOST_CURVES).itertuples():
        name = subject.name(item.asset, item.component)
        points = curves[(curves["asset"] == item.asset) & (curves["component"] == item.component)]
        if points.empty or item.reason == "worsening" or pd.isna(item.wear_out_probability):
            left_out.append(name)
        elif len(panels) < _MOST_CURVES:
            panels.append((name, _chart(subject, points, item), _caption(subject, item)))
    return {
        "rows": [panels[at : at + 2] for at in range(0, len(panels), 2)],
        "left_out": subject.t.listing(left_out),
    }


def _chart(subject: Subject, points: pd.DataFrame, item: Row) -> str:
    names = {"hours": "x", "reliability": "y", "reliability_lower": "low", "reliability_upper": "high"}
    values = points[list(names)].rename(columns=names).round(4).to_dict("records")
    marks = [item.interval_hours] if item.action == "replace" else []
    return charts.band(values, marks, subject.t("Running hours since a repair"), subject.t("Still running"))


def _caption(subject: Subject, item: Row) -> str:
    t = subject.t
    if item.is_pinned:
        basis = t("From the life model in items.csv.")
    elif item.complete_lives < _FEW_LIVES:
        basis = t("From only {n} lives, so it is rough.", n=t.number(item.complete_lives))
    else:
        basis = t("From {n} lives.", n=t.number(item.complete_lives))
    marked = t("Dashed: {advice}.", advice=headline(t, item)) if item.action == "replace" else ""
    return f"{basis} {marked}".strip()
