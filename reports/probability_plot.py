"""Failures and fitted lines in, a Vega-Lite chart on Weibull paper out."""

import math
from collections.abc import Sequence

import pandas as pd

from wearout.reports.charts import Spec

_PERCENTS = (0.0001, 0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.99)
_SELECTED, _OTHER, _INK = "#1f5f99", "#c2571a", "#222222"


def probability_plots(panels: Sequence[Spec]) -> Spec:
    return {
        "concat": list(panels),
        "columns": 2,
        "background": "white",
        "resolve": {"scale": {"color": "independent", "strokeDash": "independent"}},
        "config": {"axis": {"gridColor": "#e6e6e6"}, "title": {"anchor": "start"}},
    }


def probability_plot(title: str, points: pd.DataFrame, lines: pd.DataFrame) -> Spec:
    """On this paper a Weibull is a straight line whose slope is its shape.

    Both frames have `hours` and `cumulative_hazard`. `lines` also has `family`, with the selected one first,
    and `hours_lower` and `hours_upper`, which may be null.
    """
    lines = lines[lines["hours"] > 0]
    earliest, latest = _hours_shown(points["hours"], lines["hours"])
    lowest, highest = lines["cumulative_hazard"].min(), lines["cumulative_hazard"].max()
    lowest = min(lowest, points["cumulative_hazard"].min() / 2)
    band = lines.dropna(subset="hours_lower")
    # A limit may be infinite, which JSON cannot carry.
    band = band.assign(
        **{end: band[end].clip(earliest / 100, latest * 100) for end in ("hours_lower", "hours_upper")}
    )
    ticks = [-math.log1p(-percent / 100) for percent in _PERCENTS]
    x = {
        "field": "hours",
        "type": "quantitative",
        "title": "Age (hours)",
        "scale": {"type": "log", "domain": [earliest, latest], "nice": False},
        "axis": {"format": ",.6~g", "labelOverlap": "greedy", "labelSeparation": 8},
    }
    y = {
        "field": "cumulative_hazard",
        "type": "quantitative",
        "title": "Failed by this age",
        "scale": {"type": "log", "domain": [lowest, highest], "nice": False},
        "axis": {
            "values": [tick for tick in ticks if lowest <= tick <= highest],
            "labelExpr": "format(1 - exp(-datum.value), '.4~p')",
        },
    }
    family = {"field": "family", "type": "nominal", "title": None, "legend": {"orient": "top-left"}}
    families = list(lines["family"].unique())
    return {
        "title": {
            "text": title,
            "subtitle": "Weibull paper" + (", with 90% limits" if len(band) else ""),
            "limit": 480,
        },
        "width": 480,
        "height": 360,
        "layer": [
            {
                "data": _values(band),
                "mark": {
                    "type": "area",
                    "color": _SELECTED,
                    "opacity": 0.12,
                    "orient": "horizontal",
                    "clip": True,
                },
                "encoding": {"y": y, "x": x | {"field": "hours_lower"}, "x2": {"field": "hours_upper"}},
            },
            {
                "data": _values(lines[["family", "hours", "cumulative_hazard"]]),
                "mark": {"type": "line", "clip": True},
                "encoding": {
                    "x": x,
                    "y": y,
                    "color": family | {"scale": {"domain": families, "range": [_SELECTED, _OTHER]}},
                    "strokeDash": family | {"scale": {"domain": families, "range": [[1, 0], [5, 4]]}},
                },
            },
            {
                "data": _values(points),
                "mark": {"type": "circle", "color": _INK, "opacity": 0.8},
                "encoding": {"x": x, "y": y},
            },
        ],
    }


def _hours_shown(points: pd.Series, lines: pd.Series) -> tuple[float, float]:
    """Every point, and the lines as far as ten times beyond them."""
    earliest = min(points.min(), max(lines.min(), points.min() / 10))
    latest = max(points.max(), min(lines.max(), points.max() * 10))
    return float(earliest / 1.1), float(latest * 1.1)


def _values(frame: pd.DataFrame) -> Spec:
    return {"values": frame.replace([math.inf], math.nan).dropna().to_dict("records")}
