"""Draw a fault tree with one event to a line, so that it fits a page's width."""

from collections.abc import Iterator
from typing import NamedTuple

from wearout.reports.charts.svg import PAGE_WIDTH, rectangle, svg, text, translated, wire
from wearout.reports.names import shortened
from wearout.reports.palette import SOFT
from wearout.reports.typeface import text_width
from wearout.reports.wording.system_outline import Outline

_MOST_LINES, _MOST_INPUTS, _DEEPEST = 44, 20, 8
_LINE, _INDENT = 18, 24
_CHANCE_AT, _SHARE_AT = PAGE_WIDTH - 90, PAGE_WIDTH - 2


class _Line(NamedTuple):
    depth: int
    name: str | None
    """This is None where the line only counts inputs that are left out."""
    note: str


def draw_tree(outline: Outline) -> str:
    """Draw as many levels as fit on a page."""
    t = outline.t
    for depth in range(_DEEPEST, 0, -1):
        lines = list(_lines(outline, outline.top, 0, depth, set()))
        if len(lines) <= _MOST_LINES:
            break
    content = ""
    if outline.figures["probability"].notna().any():
        content += text(t("Chance"), _CHANCE_AT, 10, "end", 10, SOFT)
        content += text(t("Importance"), _SHARE_AT, 10, "end", 10, SOFT)
    stripe = f'<rect width="{PAGE_WIDTH}" height="{_LINE}" fill="#f7f9fb"/>'
    content += "".join(translated(stripe, 0, at * _LINE - 5) for at in range(1, len(lines) + 1, 2))
    last_at_depth: dict[int, float] = {}
    for at, line in enumerate(lines):
        x, y = 1 + line.depth * _INDENT, (at + 1) * _LINE - 3
        last_at_depth[line.depth] = y
        if line.depth:
            stem = x - _INDENT + 10
            content += wire((stem, last_at_depth[line.depth - 1] + 14), (stem, y + 7), (x, y + 7))
        content += translated(_draw_line(outline, line, x), 0, y)
    return svg(PAGE_WIDTH, (len(lines) + 1) * _LINE, content, outline.label(outline.top))


def _lines(outline: Outline, name: str, depth: int, deepest: int, drawn: set[str]) -> Iterator[_Line]:
    t, inputs = outline.t, [row.member for row in outline.members.get(name, [])]
    if name in drawn:
        yield _Line(depth, name, t("as above"))
    elif inputs and depth == deepest:
        yield _Line(depth, name, t.count("{n} input", "{n} inputs", len(inputs)))
    else:
        drawn.add(name)
        yield _Line(depth, name, "")
        shown = outline.most_important(inputs, _MOST_INPUTS)
        for each in shown:
            yield from _lines(outline, each, depth + 1, deepest, drawn)
        if len(shown) < len(inputs):
            yield _Line(depth + 1, None, t("{n} more", n=t.number(len(inputs) - len(shown))))


def _draw_line(outline: Outline, line: _Line, x: float) -> str:
    if line.name is None:
        return text(line.note, x + 4, 10.5, size=10, colour=SOFT)
    label, is_gate = shortened(outline.label(line.name), 40), line.name in outline.members
    width = text_width(label, 11) + 12
    box = rectangle(width, 14, "#e3eaf0" if is_gate else outline.colour(line.name)) + text(label, 6, 10.8)
    notes = " \u00b7 ".join(filter(None, [_gate(outline, line.name) if is_gate else "", line.note]))
    chance = outline.figures.at[line.name, "probability"]
    return (
        translated(box + text(notes, width + 6, 10.5, size=10, colour=SOFT), x, 0)
        + text(outline.chance(chance) if chance >= 0 else "", _CHANCE_AT, 10.5, "end", 10)
        + text(outline.share(line.name), _SHARE_AT, 10.5, "end", 10)
    )


def _gate(outline: Outline, name: str) -> str:
    t, inputs = outline.t, outline.members[name]
    k = len(inputs) - inputs[0].needed + 1
    names = {"any_of": t("OR"), "all_of": t("AND"), "k_of_n": t("{k} of {n}", k=k, n=len(inputs))}
    return names[inputs[0].kind]
