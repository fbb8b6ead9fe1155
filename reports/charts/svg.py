"""The few SVG shapes that charts, diagrams and trees are drawn with. All text is escaped here."""

import math
import re
from html import escape

from markupsafe import Markup

from wearout.reports.palette import INK, SOFT, WHITE, mix
from wearout.reports.typeface import FAMILY

PAGE_WIDTH = 680

# Controls are not allowed in XML, and an override of direction would turn the text after a name around.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(words: str) -> str:
    return _UNPRINTABLE.sub(" ", words)


def svg(width: float, height: float, content: str, label: str, attributes: str = "") -> Markup:
    """`label` is what a screen reader says in its place."""
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
        f'aria-label="{escape(printable(label))}" font-family="{FAMILY}"{attributes}>{content}</svg>'
    )


def moved(content: str, x: float, y: float) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{content}</g>'


def wire(*points: tuple[float, float]) -> str:
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{corners}" fill="none" stroke="{SOFT}"/>'


def rectangle(width: float, height: float, fill: str, is_dashed: bool = False) -> str:
    edge = 'stroke="#8d9aa5" stroke-dasharray="3 2"' if is_dashed else f'stroke="{SOFT}"'
    return f'<rect width="{width:.1f}" height="{height:.1f}" rx="3" fill="{fill}" {edge}/>'


def text(words: str, x: float, y: float, anchor: str = "start", size: float = 11, colour: str = INK) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return (
        f'<text {place} font-size="{size}" fill="{colour}">{escape(printable(words))}</text>' if words else ""
    )


def shortened(name: str, most: int) -> str:
    """Cut in the middle, since names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}\u2026{name[1 - most // 2 :]}"


def heat(share: float) -> str:
    """From pale at 0 to strong at 1, and white where it is unknown."""
    return WHITE if math.isnan(share) else mix("#fdf4e5", "#f09646", min(share, 1))
