"""A page for each critical item: the advice, and the evidence behind it."""

from functools import partial

import pandas as pd

from wearout.reports.charts import curves
from wearout.reports.charts.axes import highest
from wearout.reports.charts.plot import Chart
from wearout.reports.charts.probability import draw_probability
from wearout.reports.charts.timeline import draw_timeline
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language
from wearout.reports.names import shortened
from wearout.reports.rows import AdvisedItem, ItemModelRow, MaintainabilityRow, ParetoRow, TrendRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Column, Listing, list_rows, page_ids
from wearout.reports.wording.losses import loss
from wearout.reports.wording.planning.advice import describe
from wearout.transforms.life.item_model.family import FEWEST_LIVES
from wearout.transforms.tables.schema import ITEM_NAMES

FEW_LIVES = 10

_MOST_MODES, _LONGEST_MODE = 4, 40
_FEWEST_POINTS = 16
_MOST_LIVES = 12

Panel = tuple[Chart, str]
"""A chart, and what it says."""


def view(context: ReportContext) -> View | None:
    t, featured = context.t, context.tables["featured"].merge(context.tables.advised, on=ITEM_NAMES)
    if featured.empty:
        return None
    critical, ids = context.tables.advised["is_critical"].sum(), page_ids(context)
    pages = {ids[item.asset, item.component]: item for item in AdvisedItem.each(featured)}
    return {
        "title": t("The critical items") if critical else t("Item by item"),
        "entries": [(page_id, context.names.item(item)) for page_id, item in pages.items()],
        "pages": [{"id": page_id, **_page(context, item)} for page_id, item in pages.items()],
        "critical": critical,
    }


def _page(context: ReportContext, item: AdvisedItem) -> View:
    tables = context.tables
    trend = next(TrendRow.each(tables.of_item("trends", item)))
    repair = MaintainabilityRow.first(tables.of_item("maintainability", item))
    if repair and not (repair.repairs >= FEWEST_LIVES and tables.has_hours):
        repair = None
    if trend.verdict == "uncoded":
        repair = None
    panels = _probability(context, item, trend) + _ageing(context, item, trend)
    return {
        "action": describe(context, item),
        "caution": _caution(context, item, trend),
        "facts": _facts(context.t, item, trend, repair),
        "lives": "" if trend.verdict == "uncoded" else _lives(context, item),
        "timeline": draw_timeline(context, tables.of_item("stops", item)),
        "panels": panels + _repairs(context, item, repair),
        "modes": _modes(context, item),
    }


def _caution(context: ReportContext, item: AdvisedItem, trend: TrendRow) -> str:
    t = context.t
    if item.is_pinned:
        return t(
            "Its risk, reliability and cost come from the life model in items.csv, not from its own lives."
        )
    if trend.verdict == "uncoded":
        return t("The gaps between these rows are not the lives of one part, so no curve is drawn.")
    if item.complete_lives < FEWEST_LIVES:
        if len(context.tables.of_item("advice_curves", item)):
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


def _facts(
    t: Language, item: AdvisedItem, trend: TrendRow, repair: MaintainabilityRow | None
) -> list[tuple[str, str]]:
    if trend.verdict == "uncoded":
        return []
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
        (t("Its 90% limits"), t.in_hours(limits) if trend.mtbf_hours_upper > 0 else NO_VALUE),
        (t("Trend"), verdicts[trend.verdict]),
        (t("Run since repair"), t.hours(item.age_hours)),
        (t("Typical repair"), t.hours(repair.median_hours) if repair else NO_VALUE),
    ]
    return [(label, value) for label, value in facts if value != NO_VALUE]


def _lives(context: ReportContext, item: AdvisedItem) -> str:
    """List the last of the complete lives that the item's figures rest on."""
    t, lives = context.t, context.tables.of_item("lives", item)
    hours = lives.loc[lives["is_failure"], "hours"]
    if hours.empty:
        return ""
    shown = "; ".join(t.number(each, 1 if each < 10 else 0) for each in hours.tail(_MOST_LIVES))
    if len(hours) > _MOST_LIVES:
        return t("Its last {n} complete lives, in hours: {lives}.", n=_MOST_LIVES, lives=shown)
    return t("Its complete lives, in hours: {lives}.", lives=shown)


def _probability(context: ReportContext, item: AdvisedItem, trend: TrendRow) -> list[Panel]:
    t, paper = context.t, context.tables.of_item("weibull_paper", item)
    points, line = (paper[paper["part"] == part] for part in ("failure", "line"))
    if points.empty or trend.verdict == "worsening":
        return []
    lines = {t("Life model"): line} if len(line) else {}
    chart = draw_probability(t, context.palette, t("Probability plot"), points, lines)
    return [(chart, _model(t, next(ItemModelRow.each(context.tables.of_item("item_models", item)))))]


def _model(t: Language, model: ItemModelRow) -> str:
    if model.family != "weibull":
        names = {
            "lognormal": t("lognormal"),
            "gamma": t("gamma"),
            "normal": t("normal"),
            "exponential": t("a constant rate"),
            "exponential2": t("a constant rate after a time without failures"),
            "weibull3": t("a Weibull after a time without failures"),
            "weibull_mixture": t("a Weibull with some early failures"),
        }
        return t("Its life model is {name}.", name=names.get(model.family, model.family))
    lower, upper = model.shape, model.shape
    shape = t.number(model.shape, 2)
    if pd.notna(model.steepness_lower):
        lower, upper = lower * model.steepness_lower, upper * model.steepness_upper
        shape += f" ({t.between(t.number(lower, 2), t.number(upper, 2))})"
    if lower > 1:
        meaning = t("Above 1, the risk rises with age.")
    elif upper < 1:
        meaning = t("Below 1, it fails most soon after a repair.")
    else:
        meaning = t("It could be 1, at which age does not matter.")
    return f"{t('Its life model is a Weibull with a shape of {shape}.', shape=shape)} {meaning}"


def _ageing(context: ReportContext, item: AdvisedItem, trend: TrendRow) -> list[Panel]:
    """Draw the curves of the model behind the advice, which may be pinned or draw on the item's type."""
    t, palette, curve = context.t, context.palette, context.tables.of_item("advice_curves", item)
    costs = context.tables.of_item("interval_costs", item)
    if curve.empty or (trend.verdict == "worsening" and not item.is_pinned):
        return []
    is_rough = item.complete_lives < FEW_LIVES and not item.is_pinned
    panels = [
        (
            curves.draw_hazard(t, palette, curve, is_rough),
            t("A rising line shows wear, a level one chance, and a falling one faults that come early."),
        ),
        (
            curves.draw_reliability(t, palette, curve, is_rough),
            t("The chance of running so long without failing."),
        ),
    ]
    if highest(costs["run_to_failure_cost_per_year"]) > 0 and pd.isna(item.logged_mean_hours):
        said = t("Replacing pays where its curve dips below the level line.")
        if item.basis == "assumed_ratio":
            ratio = t.plain(context.settings.planning.cost_ratio)
            said += " " + t("A failure is assumed to cost {ratio} planned jobs.", ratio=ratio)
        if pd.notna(item.assumed_hours):
            said += " " + t("A planned job is assumed to take as long as a repair.")
        panels.append((curves.draw_costs(t, palette, costs, item, is_rough), said))
    return panels


def _repairs(context: ReportContext, item: AdvisedItem, repair: MaintainabilityRow | None) -> list[Panel]:
    t = context.t
    curve = context.tables.of_item("curves", item, variable="repair")
    logged = context.tables.of_item("survival", item)
    if repair is None or curve.empty or len(logged) < 2:
        return []
    # A few very long repairs would squeeze all the others against the axis.
    shown = curve.head(max((curve["hours"] <= 3 * repair.p90_hours).sum(), _FEWEST_POINTS))
    said = t(
        "Of {n} repairs, half should end within {median} and nine in ten within {most}.",
        n=t.number(repair.repairs),
        median=t.hours(repair.median_hours),
        most=t.hours(repair.p90_hours),
    )
    return [
        (curves.draw_maintainability(t, context.palette, shown, logged, repair.repairs < FEW_LIVES), said)
    ]


def _modes(context: ReportContext, item: AdvisedItem) -> Listing | None:
    t, modes = context.t, context.tables.of_item("pareto", item, window="year", level="mode")
    if len(modes) < 2:
        return None
    columns: list[Column[ParetoRow]] = [
        Column(t("Mode"), lambda row: shortened(row.mode, _LONGEST_MODE) or t("no mode given"), "name"),
        Column(t("Loss"), partial(loss, t)),
    ]
    return list_rows(modes, columns, _MOST_MODES)
