"""The few SVG shapes that diagrams and trees are drawn with. All text is escaped here."""

import math
import unicodedata
from html import escape

from wearout.reports.charts import INK

PAGE_WIDTH = 690
SOFT = "#55626d"

_PALE, _STRONG = (253, 244, 229), (240, 150, 70)


def svg(width: float, height: float, content: str) -> str:
    """At the scale of the charts, or smaller if that is too wide for the page."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {max(width, PAGE_WIDTH):.0f} {height:.0f}" '
        f'font-family="DejaVu Sans, Verdana, sans-serif">{content}</svg>'
    )


def moved(content: str, x: float, y: float) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{content}</g>'


def wire(*points: tuple[float, float]) -> str:
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{corners}" fill="none" stroke="{SOFT}"/>'


def rectangle(width: float, height: float, fill: str, is_dashed: bool = False) -> str:
    edge = 'stroke="#8d9aa5" stroke-dasharray="3 2"' if is_dashed else f'stroke="{SOFT}"'
    return f'<rect width="{width:.1f}" height="{height:.1f}" rx="3" fill="{fill}" {edge}/>'


def text(words: str, x: float, y: float, anchor: str = "start", size: float = 10, colour: str = INK) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}" fill="{colour}">{escape(words)}</text>'


def text_width(words: str, size: float = 10) -> float:
    """Near enough for DejaVu Sans."""
    return size * sum(_ems(char) for char in words)


def shortened(name: str, most: int) -> str:
    """Cut in the middle, since names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}\u2026{name[1 - most // 2 :]}"


def heat(share: float) -> str:
    """From pale at 0 to strong at 1, and white where it is unknown."""
    if math.isnan(share):
        return "#ffffff"
    mixed = (
        round(pale + min(share, 1) * (strong - pale)) for pale, strong in zip(_PALE, _STRONG, strict=True)
    )
    return "#" + "".join(f"{each:02x}" for each in mixed)


def _ems(char: str) -> float:
    if char in "mwMW%" or unicodedata.east_asian_width(char) in "WF":
        return 1.0
    return 0.36 if char in " .,:;'-()fijlrtI" else 0.72 if char.isupper() else 0.63
