"""Draw a system's block diagram. A block too large to draw in place gets a panel of its own."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from wearout.reports.charts.svg import PAGE_WIDTH, rectangle, svg, text, translated, wire
from wearout.reports.names import shortened
from wearout.reports.palette import SOFT
from wearout.reports.typeface import text_width
from wearout.reports.wording.system_outline import Outline

MOST_PANELS = 5

_GAP = 9
_WIDEST = PAGE_WIDTH - 4 * _GAP
_TALLEST_IN_PLACE, _TALLEST_PANEL = 260, 640
_DEEPEST = 4
_ZOOM, _TALLEST_ZOOMED = 1.3, 150
_MOST_IN_SERIES, _MOST_SIDE_BY_SIDE, _MOST_IN_PATH = 36, 8, 7


class _Shape(NamedTuple):
    width: float
    height: float
    axis: float
    """The height at which its wires enter and leave."""
    content: str
    folded: tuple[str, ...] = ()
    """The blocks in it that are drawn as one box."""


def draw_blocks(outline: Outline) -> tuple[list[tuple[str, str]], int]:
    """Return each panel's title and picture, top down and by importance, and how many are left undrawn."""
    layout, waiting = _Layout(outline), [outline.top]
    panels: list[tuple[str, str]] = []
    for name in waiting:
        if name in outline.members and len(panels) < MOST_PANELS:
            shape = layout.panel(name)
            zoom = _ZOOM if name == outline.top and shape.height < _TALLEST_ZOOMED else 1
            title, width = layout.title(name), max(shape.width + 2, PAGE_WIDTH / zoom)
            panels.append((title, svg(width, shape.height + 2, translated(shape.content, 1, 1), title)))
            folded = [each for each in dict.fromkeys(shape.folded) if each not in waiting]
            waiting += sorted(folded, key=outline.importance, reverse=True)
    return panels, len(waiting) - len(panels) if panels else 0


class _Layout:
    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._member = cache(self._draw_member)

    def panel(self, name: str) -> _Shape:
        """Lay out a block, with as many levels drawn in place as fit on a page."""
        for depth in range(_DEEPEST, -1, -1):
            shape = _wrapped(self._in_series(name, depth))
            if shape.height <= _TALLEST_PANEL:
                break
        return shape

    def title(self, name: str) -> str:
        t, members = self._outline.t, self._outline.members[name]
        how = {
            "k_of_n": t("{k} of {n} needed", k=members[0].needed, n=len(members)),
            "standby": t("standby"),
        }
        label = shortened(self._outline.label(name), 44)
        return f"{label} ({how[members[0].kind]})" if members[0].kind in how else label

    def _in_series(self, name: str, depth: int) -> list[_Shape]:
        rows = self._outline.members[name]
        names = [row.member for row in rows]
        if rows[0].kind in ("series", "asset"):
            return self._some(names, _MOST_IN_SERIES, depth)
        if rows[0].kind != "paths":
            return [_parallel(self._some(names, _MOST_SIDE_BY_SIDE, depth))]
        paths = [[row.member for row in path] for _, path in groupby(rows, lambda row: row.path)]
        shown = [_series(self._some(path, _MOST_IN_PATH, 0)) for path in paths[:_MOST_SIDE_BY_SIDE]]
        return [_parallel(shown + self._more(len(paths) - len(shown)))]

    def _some(self, names: list[str], most: int, depth: int) -> list[_Shape]:
        shown = self._outline.most_important(names, most)
        return [self._member(each, depth) for each in shown] + self._more(len(names) - len(shown))

    def _more(self, count: int) -> list[_Shape]:
        t = self._outline.t
        return [_box(t("{n} more", n=t.number(count)), "", "#ffffff", is_dashed=True)] if count else []

    def _draw_member(self, name: str, depth: int) -> _Shape:
        outline, is_block = self._outline, name in self._outline.members
        if is_block and depth:
            title = f"{self.title(name)} {outline.share(name)}".strip()
            shape = _framed(_series(self._in_series(name, depth - 1)), title)
            if shape.width <= _WIDEST and shape.height <= _TALLEST_IN_PLACE:
                return shape
        box = _box(shortened(outline.label(name), 30), outline.share(name), outline.colour(name), is_block)
        return box._replace(folded=(name,) if is_block else ())


def _box(label: str, share: str, fill: str, is_dashed: bool) -> _Shape:
    width = max(text_width(label, 11), 26) + 10
    words = text(label, width / 2, 12 if share else 17, "middle")
    words += text(share, width / 2, 23.5, "middle", 9.5)
    return _Shape(width, 27, 13.5, rectangle(width, 27, fill, is_dashed) + words)


def _series(shapes: list[_Shape]) -> _Shape:
    axis = max(shape.axis for shape in shapes)
    x, content = 0.0, ""
    for shape in shapes:
        if x:
            content += wire((x - _GAP, axis), (x, axis))
        content += translated(shape.content, x, axis - shape.axis)
        x += shape.width + _GAP
    height = axis + max(shape.height - shape.axis for shape in shapes)
    return _Shape(x - _GAP, height, axis, content, _folded(shapes))


def _parallel(shapes: list[_Shape]) -> _Shape:
    width = max(shape.width for shape in shapes) + 2 * _GAP
    y, content, axes = 0.0, "", []
    for shape in shapes:
        left, axis = (width - shape.width) / 2, y + shape.axis
        content += wire((0, axis), (left, axis)) + wire((width - left, axis), (width, axis))
        content += translated(shape.content, left, y)
        y += shape.height + _GAP / 2
        axes.append(axis)
    content += "".join(wire((x, axes[0]), (x, axes[-1])) for x in (0, width))
    return _Shape(width, y - _GAP / 2, (axes[0] + axes[-1]) / 2, content, _folded(shapes))


def _framed(inner: _Shape, title: str) -> _Shape:
    width, height, axis = max(inner.width, text_width(title, 9.5)) + 12, inner.height + 20, inner.axis + 15
    left = (width - inner.width) / 2
    content = rectangle(width, height, "none", is_dashed=True) + text(title, 6, 11, size=9.5, colour=SOFT)
    content += wire((0, axis), (left, axis)) + wire((width - left, axis), (width, axis))
    return _Shape(width, height, axis, content + translated(inner.content, left, 15), inner.folded)


def _wrapped(shapes: list[_Shape]) -> _Shape:
    """Lay out shapes in series, with the wire running back to the left margin like a line of text."""
    rows = [_series(row) for row in _rows(shapes)]
    y, content = 0.0, ""
    for row in rows:
        axis, end, below = y + row.axis, _GAP + row.width, y + row.height + _GAP
        entry = [(0.0, y - _GAP)] if y else []
        back = [(end + _GAP, below), (0.0, below)] if row is not rows[-1] else []
        content += wire(*entry, (0, axis), (_GAP, axis)) + wire((end, axis), (end + _GAP, axis), *back)
        content += translated(row.content, _GAP, y)
        y = below + _GAP
    return _Shape(max(row.width for row in rows) + 2 * _GAP, y - 2 * _GAP, 0, content, _folded(shapes))


def _rows(shapes: list[_Shape]) -> Iterator[list[_Shape]]:
    row: list[_Shape] = []
    for shape in shapes:
        if row and sum(each.width + _GAP for each in row) + shape.width > _WIDEST + _GAP:
            yield row
            row = []
        row.append(shape)
    yield row


def _folded(shapes: list[_Shape]) -> tuple[str, ...]:
    return tuple(name for shape in shapes for name in shape.folded)
