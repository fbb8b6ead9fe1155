"""The SVG shapes that charts and diagrams are drawn with. All their text is escaped here."""

from html import escape

from markupsafe import Markup

from wearout.reports.palette import INK, SOFT
from wearout.reports.typeface import FAMILY
from wearout.transforms.core.text import printable

PAGE_WIDTH = 680


def svg(width: float, height: float, content: str, label: str, attributes: str = "") -> Markup:
    """Wrap the content as a picture. A screen reader says `label` in its place."""
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
        f'aria-label="{escape(printable(label))}" font-family="{FAMILY}"{attributes}>{content}</svg>'
    )


def translated(content: str, x: float, y: float) -> str:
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
