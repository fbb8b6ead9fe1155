"""Vega-Lite specifications in, SVG out. Names reach a chart only as data, never as an expression."""

from typing import Any

import vl_convert

Spec = dict[str, Any]

ACCENT = "#17557d"
MUTED = "#b4c0ca"
INK = "#1d2730"

_CONFIG = {
    "font": "DejaVu Sans, Verdana, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 10,
        "labelColor": INK,
        "titleFontSize": 10,
        "titleFontWeight": "normal",
        "titleColor": "#55626d",
        "gridColor": "#e6eaed",
        "domainColor": MUTED,
        "tickColor": MUTED,
    },
    "text": {"fontSize": 10, "color": INK},
}


def to_svg(spec: Spec) -> str:
    return vl_convert.vegalite_to_svg({"config": _CONFIG, "background": None, **spec}, allowed_base_urls=[])


def bars(entries: list[tuple[str, float, str, bool]]) -> str:
    """Across the page, in the order given: each a name, a length, its label, and whether it stands out."""
    values = [
        {
            "at": at,
            "name": _short(name),
            "size": max(size, 0),
            "label": label,
            "color": ACCENT if is_marked else MUTED,
        }
        for at, (name, size, label, is_marked) in enumerate(entries)
    ]
    names_end = min(10 + 6.6 * max(len(_short(name)) for name, *_ in entries), 350)
    row = {"y": {"field": "at", "type": "ordinal", "axis": None}}
    size = {
        "field": "size",
        "type": "quantitative",
        "axis": None,
        "scale": {"nice": False, "range": [names_end + 6, 560], "domainMin": 0},
    }
    return to_svg(
        {
            "data": {"values": values},
            "width": 690,
            "height": {"step": 19},
            "padding": 0,
            "autosize": "none",
            "layer": [
                {
                    "mark": {"type": "bar", "height": 13},
                    "encoding": row | {"x": size, "color": {"field": "color", "scale": None}},
                },
                {
                    "mark": {"type": "text", "align": "left", "dx": 5},
                    "encoding": row | {"x": size, "text": {"field": "label"}},
                },
                {
                    "mark": {"type": "text", "align": "right", "limit": names_end},
                    "encoding": row | {"x": {"value": names_end}, "text": {"field": "name"}},
                },
            ],
        }
    )


def columns(entries: list[tuple[str, float, str]], title: str) -> str:
    """Side by side, with the last standing out: each a name, a height and its label."""
    values = [
        {"name": name, "size": size, "label": label, "color": ACCENT if at == len(entries) - 1 else MUTED}
        for at, (name, size, label) in enumerate(entries)
    ]
    place = {
        "x": {
            "field": "name",
            "type": "ordinal",
            "sort": None,
            "title": None,
            "axis": {"labelAngle": 0, "ticks": False, "labelPadding": 5},
        },
        "y": {
            "field": "size",
            "type": "quantitative",
            "title": title,
            "axis": {"tickCount": 4, "domain": False, "ticks": False},
        },
    }
    return to_svg(
        {
            "data": {"values": values},
            "width": 630,
            "height": 120,
            "layer": [
                {
                    "mark": {"type": "bar", "size": 30},
                    "encoding": place | {"color": {"field": "color", "scale": None}},
                },
                {"mark": {"type": "text", "dy": -7}, "encoding": place | {"text": {"field": "label"}}},
            ],
        }
    )


def band(points: list[dict[str, float]], marks: list[float], x_title: str, y_title: str) -> str:
    """A share `y` against `x`, in a band from `low` to `high`, with a dashed line at each mark."""
    x = {
        "field": "x",
        "type": "quantitative",
        "title": x_title,
        "axis": {"tickCount": 5, "grid": False},
        "scale": {"nice": False},
    }
    y = {
        "type": "quantitative",
        "title": y_title,
        "axis": {"format": ".0%", "values": [0, 0.25, 0.5, 0.75, 1]},
        "scale": {"domain": [0, 1]},
    }
    return to_svg(
        {
            "data": {"values": points},
            "width": 270,
            "height": 125,
            "layer": [
                {
                    "mark": {"type": "area", "color": "#d3e0ea"},
                    "encoding": {"x": x, "y": y | {"field": "low"}, "y2": {"field": "high"}},
                },
                {"mark": {"type": "line", "color": ACCENT}, "encoding": {"x": x, "y": y | {"field": "y"}}},
                {
                    "data": {"values": [{"x": mark} for mark in marks]},
                    "mark": {"type": "rule", "color": INK, "strokeDash": [4, 3]},
                    "encoding": {"x": x},
                },
            ],
        }
    )


def _short(name: str, most: int = 50) -> str:
    """Cut in the middle, since names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}\u2026{name[1 - most // 2 :]}"
