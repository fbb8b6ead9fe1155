"""Draw marks between two axes, as a chart.

Each series is one path, however many points it has, since WeasyPrint's time grows with the number of
elements. The tooltips are all in one attribute, which only the page's script reads.
"""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from html import escape
from itertools import chain, repeat

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from wearout.reports.charts.axes import Axis
from wearout.reports.charts.svg import PAGE_WIDTH, svg, text
from wearout.reports.palette import GREY, GRID, INK, SOFT, WHITE
from wearout.reports.typeface import text_width
from wearout.transforms.core.arrays import Floats

HALF_WIDTH = 330
PANEL = (216, 175)
"""The width and height of a chart that stands three to a row."""
DASHED, DOTTED = "5 3", "1.5 2.5"
TEXT = 10.5


@dataclass(frozen=True)
class Chart:
    title: str
    picture: Markup
    legend: list[tuple[Markup, str]]
    """A sample of each mark, and its meaning."""
    is_wide: bool
    narrow: Markup | None = None
    """A wide picture again, drawn for a phone."""


Tip = tuple[float, float, str, str]
"""A place, what it says, and the address that it leads to, if any."""


def at_both_widths(draw: Callable[[float], Chart]) -> Chart:
    return replace(draw(PAGE_WIDTH), narrow=draw(HALF_WIDTH).picture)


class Plot:
    """Marks are drawn in the order of the calls. A `key` puts the mark in the legend."""

    def __init__(
        self, x: Axis, y: Axis, width: float = HALF_WIDTH, height: float = 150, has_headroom: bool = False
    ) -> None:
        self.x, self.y, self.width, self.height = x, y, width, height
        self.left = max((text_width(label, TEXT) for _, label in y.ticks), default=0) + 8
        self.right, self.top = width - 4, 22.0 if y.title or has_headroom else 8.0
        lines = max((label.count("\n") + 1 for _, label in x.ticks), default=0) + bool(x.title)
        self.bottom = height - 12.5 * lines - 5
        self._clipped: list[str] = []
        self._free: list[str] = []
        self._legend: list[tuple[Markup, str]] = []
        self._tips: list[Tip] = []

    @property
    def unit_width(self) -> float:
        """The width in pixels of one unit of a linear x axis."""
        return (self.right - self.left) / (self.x.high - self.x.low)

    def place(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        across = self.left + self.x.scale(x) * (self.right - self.left)
        down = self.bottom - self.y.scale(y) * (self.bottom - self.top)
        return np.broadcast_arrays(across, down)  # type: ignore[return-value]

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: str, dashes: str = "", width: float = 1.8, key: str = ""
    ) -> None:
        """Draw a line, with a gap at each missing value."""
        style = stroke(colour, width, dashes)
        self._add(self._clipped, path_data(*self.place(x, y)), style, key, "M0 5H18")

    def vline(self, x: float, colour: str = INK, dashes: str = DOTTED, key: str = "") -> None:
        self.line([x, x], [self.y.low, self.y.high], colour, dashes, 1.2, key)

    def hline(self, y: float, colour: str = INK, dashes: str = DASHED, key: str = "") -> None:
        self.line([self.x.low, self.x.high], [y, y], colour, dashes, 1.1, key)

    def area(self, x: ArrayLike, y: ArrayLike, colour: str, key: str = "") -> None:
        across, down = self.place(x, y)
        is_known = np.isfinite(across + down)
        self._add(
            self._clipped,
            path_data(across[is_known], down[is_known]),
            f'fill="{colour}"',
            key,
            "M0 1H18V9H0Z",
        )

    def band(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str, key: str = "") -> None:
        self.area(np.append(x, np.flip(x)), np.append(lower, np.flip(upper)), colour, key)

    def bars(
        self, x: ArrayLike, tops: ArrayLike, width: float, colour: str, bases: ArrayLike = 0, key: str = ""
    ) -> None:
        """Draw bars from `bases` to `tops`. `width` is in pixels, not in the units of the axis."""
        (across, down), (_, base) = self.place(x, tops), self.place(x, bases)
        path = "".join(
            f"M{at - width / 2:.1f} {foot:.1f}V{min(top, foot - 0.7):.1f}h{width:.1f}V{foot:.1f}Z"
            for at, top, foot in zip(across, down, base, strict=True)
            if top < foot
        )
        self._add(self._clipped, path, f'fill="{colour}"', key, "M4 0H14V10H4Z")

    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        radius: float = 2.4,
        is_ring: bool = False,
        key: str = "",
    ) -> None:
        path = "".join(
            circle(across, down, radius)
            for across, down in zip(*self.place(x, y), strict=True)
            if np.isfinite(across + down)
        )
        style = f'fill="{WHITE}" stroke="{colour}" stroke-width="1.2"' if is_ring else f'fill="{colour}"'
        self._add(self._free, path, style, key, circle(9, 5, 3))

    def overshoots(self, x: ArrayLike, labels: Iterable[str], colour: str) -> None:
        """Mark values that lie above the axis with an arrow, and write each where there is room."""
        reach = text_width(self.y.title, TEXT)
        for across, words in sorted(zip(self.place(x, self.y.high)[0].tolist(), labels, strict=True)):
            self._free.append(f'<path d="M{across - 4:.1f} {self.top + 6:.1f}l4 -8l4 8Z" fill="{colour}"/>')
            half = text_width(words, TEXT) / 2
            middle = min(max(across, half + 1), self.width - half - 1)
            if middle - half > reach + 3:
                self.write(words, middle, self.top - 5)
                reach = middle + half

    def write(
        self, words: str, across: float, down: float, anchor: str = "middle", colour: str = INK
    ) -> None:
        """Write text at a position in pixels."""
        self._free.append(text(words, across, down, anchor, TEXT, colour))

    def tooltips(self, x: ArrayLike, y: ArrayLike, texts: Iterable[str], views: Iterable[str] = ()) -> None:
        addresses = chain(views, repeat(""))
        for across, down, words in zip(*self.place(x, y), texts, strict=True):
            address = next(addresses)
            if np.isfinite(across + down) and self.left - 1 <= across <= self.right + 1:
                self._tips.append(
                    (round(across, 1), round(min(max(down, self.top), self.bottom), 1), words, address)
                )

    def chart(self, title: str) -> Chart:
        width, height = self.right - self.left, self.bottom - self.top + 1
        window = (
            f'<svg x="{self.left:.1f}" y="{self.top - 1:.1f}" width="{width:.1f}" height="{height:.1f}" '
            f'viewBox="{self.left:.1f} {self.top - 1:.1f} {width:.1f} {height:.1f}">'
        )
        content = "".join([self._grid(), window, *self._clipped, "</svg>", self._labels(), *self._free])
        picture = svg(self.width, self.height, content, title, tooltips_attribute(self._tips))
        return Chart(title, picture, self._legend, self.width > HALF_WIDTH)

    def _add(self, layer: list[str], path: str, style: str, key: str, sample: str) -> None:
        if path:
            layer.append(f'<path d="{path}" {style}/>')
            if key:
                picture = f'<svg viewBox="0 0 18 10" aria-hidden="true"><path d="{sample}" {style}/></svg>'
                self._legend.append((Markup(picture), key))

    def _grid(self) -> str:
        across = self.place([tick for tick, _ in self.x.ticks], self.y.low)[0]
        down = self.place(self.x.low, [tick for tick, _ in self.y.ticks])[1]
        lines = "".join(f"M{self.left:.1f} {each:.1f}H{self.right:.1f}" for each in down)
        if self.x.is_log:
            lines += "".join(f"M{each:.1f} {self.top:.1f}V{self.bottom:.1f}" for each in across)
        base = f"M{self.left:.1f} {self.bottom:.1f}H{self.right:.1f}"
        base += "".join(f"M{each:.1f} {self.bottom:.1f}v3" for each in across)
        return f'<path d="{lines + base}" {stroke(GRID, 0.8)}/><path d="{base}" {stroke(GREY, 0.9)}/>'

    def _labels(self) -> str:
        """Label both axes, leaving out any label that would touch its neighbour."""
        labels, reach, ceiling = "", -np.inf, np.inf
        for tick, label in self.x.ticks:
            lines = label.split("\n")
            half = max(text_width(line, TEXT) for line in lines) / 2
            across = min(max(self.place(tick, self.y.low)[0][0], half + 1), self.width - half - 2)
            if across - half >= reach + 1:
                reach = across + half
                for at, line in enumerate(lines):
                    labels += text(line, across, self.bottom + 13.5 + 11.5 * at, "middle", TEXT, SOFT)
        for tick, label in self.y.ticks:
            if (down := self.place(self.x.low, tick)[1][0]) <= ceiling - TEXT:
                ceiling = down
                labels += text(label, self.left - 5, down + 3.4, "end", TEXT, SOFT)
        labels += text(self.x.title, (self.left + self.right) / 2, self.height - 3.5, "middle", TEXT, SOFT)
        return labels + text(self.y.title, 0, 10, "start", TEXT, SOFT)


def path_data(across: Floats, down: Floats) -> str:
    path, is_drawing = "", False
    for x, y in zip(across.tolist(), down.tolist(), strict=True):
        is_known = not math.isnan(x + y)
        path += f"{'L' if is_drawing else 'M'}{x:.1f} {y:.1f}" if is_known else ""
        is_drawing = is_known
    return path


def circle(x: float, y: float, radius: float) -> str:
    pull = round(radius * 4 / 3, 2)
    return (
        f"M{x - radius:.1f} {y:.1f}c0 {-pull:g} {2 * radius:g} {-pull:g} {2 * radius:g} 0"
        f"c0 {pull:g} {-2 * radius:g} {pull:g} {-2 * radius:g} 0Z"
    )


def tooltips_attribute(tips: list[Tip]) -> str:
    written = json.dumps(
        [tip if tip[3] else tip[:3] for tip in sorted(tips)], ensure_ascii=False, separators=(",", ":")
    )
    # In single quotes, JSON's many double ones need no escaping.
    escaped = escape(written, quote=False).replace("'", "&#x27;")
    return f" data-tips='{escaped}'" if tips else ""


def stroke(colour: str, width: float, dashes: str = "") -> str:
    dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
    return f'fill="none" stroke="{colour}" stroke-width="{width:g}" stroke-linejoin="round"{dashed}'
