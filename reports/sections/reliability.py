"""How long each critical item runs after a repair, with the doubt drawn in."""

from typing import Any

import pandas as pd

from wearout.reports import charts
from wearout.reports.subject import Row, Subject
from wearout.transforms.plan.advice import FEWEST_LIVES

_MOST_CURVES = 6
_FEW_LIVES = 10


def view(subject: Subject) -> dict[str, Any] | None:
    t, critical = subject.t, subject.advised[subject.advised["is_critical"]]
    if critical.empty:
        return None
    curves, fits = subject.tables["curves"], subject.tables["fits"]
    curves, fits = (
        curves[curves["variable"] == "life"],
        fits[(fits["variable"] == "life") & fits["is_selected"]],
    )
    panels, left_out = [], []
    for item in critical.head(2 * _MOST_CURVES).itertuples():
        points = _of(curves, item)
        if item.complete_lives < FEWEST_LIVES or item.reason in ("worsening", "coarse_dates") or points.empty:
            left_out.append(subject.name(item.asset, item.component))
        elif len(panels) < _MOST_CURVES:
            panels.append(
                (
                    subject.name(item.asset, item.component),
                    _chart(subject, points),
                    _caption(subject, next(_of(fits, item).itertuples())),
                )
            )
    return {"rows": [panels[at : at + 2] for at in range(0, len(panels), 2)], "left_out": t.listing(left_out)}


def _of(table: pd.DataFrame, item: Row) -> pd.DataFrame:
    return table[(table["asset"] == item.asset) & (table["component"] == item.component)]


def _chart(subject: Subject, points: pd.DataFrame) -> str:
    names = {"hours": "x", "reliability": "y", "reliability_lower": "low", "reliability_upper": "high"}
    values = points[list(names)].rename(columns=names).round(4).astype(object)
    return charts.band(
        values.where(values.notna(), None).to_dict("records"),
        subject.t("Running hours since a repair"),
        subject.t("Still running"),
    )


def _caption(subject: Subject, fit: Row) -> str:
    t = subject.t
    caption = t(
        "One in ten fails within {b10}, and the mean life is {mean}.",
        b10=t.hours(fit.b10_hours),
        mean=t.hours(fit.mean_hours),
    )
    if fit.failures < _FEW_LIVES:
        return caption + " " + t("This rests on only {n} lives, so it is rough.", n=t.number(fit.failures))
    return caption + " " + t("From {n} lives.", n=t.number(fit.failures))
