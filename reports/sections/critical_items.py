"""A page for each critical item: the advice, and the evidence behind it."""

from typing import Any

import pandas as pd

from wearout.reports.charts import curves
from wearout.reports.charts.axes import highest
from wearout.reports.charts.plot import Chart
from wearout.reports.charts.probability import draw_probability
from wearout.reports.charts.svg import shortened
from wearout.reports.charts.timeline import draw_timeline
from wearout.reports.context import ReportContext, Row
from wearout.reports.language import NO_VALUE
from wearout.reports.sections.listing import Column, Listing, list_rows
from wearout.reports.wording.advice import describe
from wearout.transforms.highlights.featured import FEWEST_LIVES
from wearout.transforms.tables.schema import ITEM_NAMES

FEW_LIVES = 10

_MOST_MODES, _LONGEST_MODE = 4, 40
_FEWEST_POINTS = 16

Panel = tuple[Chart, str]
"""A chart, and what it says."""


def view(context: ReportContext) -> dict[str, Any] | None:
    t, featured = context.t, context.tables["featured"].merge(context.advised, on=ITEM_NAMES)
    if featured.empty:
        return None
    critical, pages = (
        context.advised["is_critical"].sum(),
        [_page(context, row) for row in featured.itertuples()],
    )
    return {
        "title": t("The critical items") if critical else t("Item by item"),
        "entries": [(page["id"], page["action"].item) for page in pages],
        "pages": pages,
        "critical": critical,
    }


def _page(context: ReportContext, item: Row) -> dict[str, Any]:
    fits = context.rows_of("fits", item)
    is_weibull = (fits["variable"] == "life") & (fits["family"] == "weibull") & (fits["method"] == "mle")
    weibull = next(fits[is_weibull & fits["shape"].notna()].itertuples(), None)
    trend, repair = (
        next(context.rows_of(name, item).itertuples(), None) for name in ("trends", "maintainability")
    )
    panels = [
        *_probability(context, item, weibull, trend),
        *_ageing(context, item, trend),
        *_repairs(context, item, repair),
    ]
    return {
        "id": context.page_of(item.asset, item.component).removeprefix("#"),
        "action": describe(context, item),
        "caution": _caution(context, item, trend),
        "facts": _facts(context, item, trend, repair),
        "timeline": draw_timeline(context, context.rows_of("stops", item)),
        "panels": panels,
        "modes": _modes(context, item),
    }


def _caution(context: ReportContext, item: Row, trend: Row) -> str:
    t = context.t
    if item.is_pinned:
        return t(
            "Its risk, reliability and cost come from the life model in items.csv, not from its own lives."
        )
    if item.complete_lives < FEWEST_LIVES:
        if len(context.rows_of("advice_curves", item)):
            return t("It has too few complete lives of its own, so its curves lean on those of its type.")
        return t("It has too few complete lives for a curve.")
    if trend.verdict == "worsening":
        return t("Its lives are getting shorter, so no one curve describes them, and none is drawn.")
    if item.complete_lives < FEW_LIVES:
        return t(
            "Only {n} complete lives are on record, so its curves are rough. Go by the shaded bands.",
            n=t.number(item.complete_lives),
        )
    return ""


def _facts(context: ReportContext, item: Row, trend: Row, repair: Row) -> list[tuple[str, str]]:
    t = context.t
    verdicts = {
        "worsening": t("Worsening"),
        "improving": t("Improving"),
        "stable": t("None shown"),
        "too_few": t("Too early to say"),
    }
    limits = t.between(t.plain(trend.mtbf_hours_lower, 2), t.plain(trend.mtbf_hours_upper, 2))
    facts = [
        (t("Complete lives"), t.number(item.complete_lives)),
        (t("MTBF, whole record"), t.hours(trend.mtbf_hours)),
        (t("Its 90% limits"), t("{n}\u00a0h", n=limits) if trend.mtbf_hours_upper > 0 else NO_VALUE),
        (t("Trend"), verdicts[trend.verdict]),
        (t("Run since repair"), t.hours(item.age_hours)),
        (t("Typical repair"), t.hours(repair.median_hours) if _has_repairs(context, repair) else NO_VALUE),
    ]
    return [(label, value) for label, value in facts if value != NO_VALUE]


def _probability(context: ReportContext, item: Row, weibull: Row, trend: Row) -> list[Panel]:
    t, paper = context.t, context.rows_of("weibull_paper", item)
    points, line = (paper[paper["part"] == part] for part in ("failure", "line"))
    if points.empty or trend.verdict == "worsening":
        return []
    lines = {t("Weibull"): line} if len(line) else {}
    chart = draw_probability(t, context.palette, t("Probability plot"), points, lines)
    if weibull is None:
        return [(chart, t("No Weibull line fits these lives."))]
    if weibull.shape_lower > 1:
        meaning = t("Above 1, the risk rises with age.")
    elif weibull.shape_upper < 1:
        meaning = t("Below 1, it fails most soon after a repair.")
    else:
        meaning = t("It could be 1, at which age does not matter.")
    limits = t.between(t.number(weibull.shape_lower, 2), t.number(weibull.shape_upper, 2))
    shape = t(
        "Its own lives give a shape of {shape} ({limits}).", shape=t.number(weibull.shape, 2), limits=limits
    )
    return [(chart, f"{shape} {meaning}")]


def _ageing(context: ReportContext, item: Row, trend: Row) -> list[Panel]:
    """From the belief behind the advice, which may draw on the item's type or on a pinned model."""
    t, curve, costs = (
        context.t,
        context.rows_of("advice_curves", item),
        context.rows_of("interval_costs", item),
    )
    if curve.empty or (trend.verdict == "worsening" and not item.is_pinned):
        return []
    is_rough = item.complete_lives < FEW_LIVES and not item.is_pinned
    panels = [
        (
            curves.draw_hazard(context, curve, is_rough),
            t("A rising line shows wear, a level one chance, and a falling one faults that come early."),
        ),
        (
            curves.draw_reliability(context, curve, is_rough),
            t("The chance of running so long without failing."),
        ),
    ]
    if highest(costs["cost_if_left_per_year"]) > 0:
        said = t("Replacing pays where its curve dips below the level line.")
        if item.basis == "assumed_ratio":
            ratio = t.plain(context.settings.planning.cost_ratio)
            said += " " + t("A failure is assumed to cost {ratio} planned jobs.", ratio=ratio)
        panels.append((curves.draw_costs(context, costs, item, is_rough), said))
    return panels


def _repairs(context: ReportContext, item: Row, repair: Row) -> list[Panel]:
    t = context.t
    curve, logged = (_of_repairs(context.rows_of(name, item)) for name in ("curves", "survival"))
    if not _has_repairs(context, repair) or curve.empty or len(logged) < 2:
        return []
    # A few very long repairs would squeeze all the others against the axis.
    shown = curve.head(max((curve["hours"] <= 3 * repair.p90_hours).sum(), _FEWEST_POINTS))
    said = t(
        "Of {n} repairs, half should end within {median} and nine in ten within {most}.",
        n=t.number(repair.repairs),
        median=t.hours(repair.median_hours),
        most=t.hours(repair.p90_hours),
    )
    return [(curves.draw_maintainability(context, shown, logged, repair.repairs < FEW_LIVES), said)]


def _has_repairs(context: ReportContext, repair: Row) -> bool:
    return repair is not None and repair.repairs >= FEWEST_LIVES and context.has_hours


def _of_repairs(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["variable"] == "repair"]


def _modes(context: ReportContext, item: Row) -> Listing | None:
    t, modes = context.t, context.pareto("year", "mode")
    modes = modes[(modes["asset"] == item.asset) & (modes["component"] == item.component)]
    if len(modes) < 2:
        return None
    columns = [
        Column(t("Mode"), lambda row: shortened(row.mode, _LONGEST_MODE) or t("no mode given"), "name"),
        Column(t("Loss"), context.loss),
    ]
    return list_rows(modes, columns, _MOST_MODES)
