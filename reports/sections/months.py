"""The last twelve months, and this month's figures for each asset."""

from collections.abc import Callable
from typing import Any

from wearout.reports import charts
from wearout.reports.subject import Subject

_MOST_ASSETS = 25


def view(subject: Subject) -> dict[str, Any] | None:
    t, site, kpis = subject.t, subject.tables["site_kpis"], subject.tables["kpis"]
    months = site[site["window"] == "month"].tail(12)
    if months.empty:
        return None
    column, title = ("unplanned_hours", t("Hours lost")) if subject.has_hours else ("failures", t("Failures"))
    sizes = [
        (t.month(period, "MMM yy"), float(size))
        for period, size in zip(months["period"], months[column], strict=True)
    ]
    assets = kpis[kpis["period"] == subject.window.period].sort_values(
        [column, "failures"], ascending=False, kind="stable"
    )
    shown: list[tuple[str, str, Callable[[float], str]]] = [
        (t("Failures"), "failures", t.number),
        (t("MTBF"), "mtbf_hours", t.hours),
    ]
    if subject.has_hours:
        shown = [
            (t("Lost"), "unplanned_hours", t.hours),
            (t("Planned"), "planned_hours", t.hours),
            (t("Availability"), "availability", t.percent),
            *shown,
            (t("Mean downtime"), "mttr_hours", t.hours),
        ]
    if kpis["cost"].notna().any():
        shown.append((t("Cost"), "cost", t.money))
    is_dormant = (assets["dormant_hours"] > 0) & (assets["dormant_hours"] == assets["scheduled_hours"])
    awake = assets[~is_dormant]
    return {
        "chart": charts.columns(
            [(name, size, t.number(size, int(0 < size < 100 and subject.has_hours))) for name, size in sizes],
            title,
        )
        if len(sizes) > 1
        else "",
        "headers": [header for header, _, _ in shown],
        "assets": [
            (row["asset"], [show(row[name]) for _, name, show in shown])
            for row in awake.head(_MOST_ASSETS).to_dict("records")
        ],
        "more": max(len(awake) - _MOST_ASSETS, 0),
        "dormant": t.listing(list(assets.loc[is_dormant, "asset"]), 10),
    }
