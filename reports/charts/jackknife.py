"""Draw the jack-knife plot: each item's failures against its downtime per failure."""

from functools import partial
from itertools import product

import pandas as pd

from wearout.reports.addresses import of_item
from wearout.reports.charts.axes import log_axis
from wearout.reports.charts.plot import TEXT, Chart, Plot, at_both_widths
from wearout.reports.context import ReportContext
from wearout.reports.palette import GREY, SOFT
from wearout.reports.rows import JackknifeRow
from wearout.reports.typeface import text_width

_MOST_DOTS = 400

_Box = tuple[float, float, float, float]


def draw_jackknife(context: ReportContext, items: pd.DataFrame, numbered: int) -> Chart:
    """Draw the items. The first `numbered` are labelled with their places in the list below."""
    return at_both_widths(partial(_draw, context, items, numbered))


def _draw(context: ReportContext, items: pd.DataFrame, numbered: int, width: float) -> Chart:
    t, palette = context.t, context.palette
    others = t("Other items") if len(items) <= _MOST_DOTS else t("Others of the worst {n}", n=_MOST_DOTS)
    items = items.head(_MOST_DOTS)
    count, hours = items["failures"].to_numpy(float), items["hours_per_failure"].to_numpy(float)
    often, long = items["failures_limit"].iloc[0], items["hours_limit"].iloc[0]
    x = log_axis(t, min(count.min(), often) / 1.5, max(count.max(), often) * 1.7, t("Failures"))
    low, high = min(hours.min(), long), max(hours.max(), long)
    room = 1.5 * (high / low) ** 0.12  # For the names of the corners.
    y = log_axis(t, low / room, high * room, t("Hours lost per failure"))
    plot = Plot(x, y, width, 220)
    plot.area([often, x.high, x.high, often], [long, long, y.high, y.high], palette.band)
    plot.vline(often, SOFT, "5 3")
    plot.hline(long, SOFT, key=t("The site's averages"))
    across, down = (float(each[0]) for each in plot.place([often], [long]))
    taken: list[_Box] = [(across, plot.top, across, plot.bottom), (plot.left, down, plot.right, down)]
    for words, is_right, is_top in (
        (t("Acute: rare, but long"), False, True),
        (t("Both: often and long"), True, True),
        (t("Chronic: often, but short"), True, False),
    ):
        across = plot.right - 6 if is_right else plot.left + 6
        down = plot.top + 13 if is_top else plot.bottom - 6
        plot.write(words, across, down, "end" if is_right else "start", SOFT)
        left = across - text_width(words, TEXT) if is_right else across
        taken.append((left, down - 9, left + text_width(words, TEXT), down + 2))
    plot.dots(count[numbered:], hours[numbered:], GREY, 2.2, key=others)
    plot.dots(count[:numbered], hours[:numbered], palette.accent, 3.6, key=t("Numbered as in the list"))
    _number(plot, list(zip(*plot.place(count[:numbered], hours[:numbered]), strict=True)), taken)
    tips = (
        t(
            "{item}: {failures}, {hours} each",
            item=context.names.item(row),
            failures=t.failures(row.failures),
            hours=t.hours(row.hours_per_failure),
        )
        for row in JackknifeRow.each(items)
    )
    plot.tooltips(count, hours, tips, map(of_item, JackknifeRow.each(items)))
    return plot.chart(t("Jack-knife plot"))


def _number(plot: Plot, places: list[tuple[float, float]], taken: list[_Box]) -> None:
    """Label each place at the nearest free position. Items on one spot share a label."""
    spots: dict[tuple[float, float], list[str]] = {}
    for at, (x, y) in enumerate(places, 1):
        spot = next((each for each in spots if abs(each[0] - x) < 4 and abs(each[1] - y) < 4), (x, y))
        spots.setdefault(spot, []).append(str(at))
    taken = taken + [(x - 4, y - 4, x + 4, y + 4) for x, y in places]
    for (x, y), numbers in spots.items():
        words = ", ".join(numbers)
        half = text_width(words, TEXT) / 2
        sides = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
        centres = [
            (x + dx * (half + gap), y + dy * (4 + gap)) for gap, (dx, dy) in product((6, 9, 14, 20), sides)
        ]
        boxes = [(across - half - 1, down - 4.5, across + half + 1, down + 4.5) for across, down in centres]
        inside = [box for box in boxes if plot.left <= box[0] and box[2] <= plot.right] or boxes
        box = min(inside, key=lambda box: sum(_overlap(box, other) for other in taken))
        taken.append(box)
        plot.write(words, (box[0] + box[2]) / 2, box[3] - 1)


def _overlap(one: _Box, other: _Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
