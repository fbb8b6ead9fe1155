"""The curves of an item's life model, each with what it says."""

import pandas as pd

from wearout.reports.charts import curves
from wearout.reports.charts.axes import highest
from wearout.reports.charts.plot import Chart
from wearout.reports.charts.probability import draw_probability
from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import AdvisedItem, ItemModelRow, MaintainabilityRow, TrendRow
from wearout.transforms.life.item_model.family import FEWEST_LIVES

FEW_LIVES = 10

_FEWEST_POINTS, _PANELS_IN_A_ROW = 16, 3
_LIKELY = 0.5

Panel = tuple[Chart, str]
"""A chart, and what it says."""


def supporting_panels(context: ReportContext, item: AdvisedItem) -> list[Panel]:
    """Draw the curves on which its advice rests. Only a replacement at a fixed age rests on any."""
    curve = _curve(context, item)
    if curve.empty or item.action != "replace":
        return []
    return [_hazard(context, item, curve), _reliability(context, item, curve), *_costs(context, item)]


def fitted_panels(context: ReportContext, item: AdvisedItem) -> list[Panel]:
    """Draw how its model fits its lives and repairs, without any of the `supporting_panels`."""
    curve, panels = _curve(context, item), _probability(context, item)
    repairs = _repairs(context, item)
    if len(curve) and item.action != "replace":
        panels.append(_reliability(context, item, curve))
        # Where it wears out, the costs show why it is not replaced even so.
        costs = _costs(context, item) if item.wear_out_probability >= _LIKELY else []
        if costs or len(panels + repairs) < _PANELS_IN_A_ROW:
            panels += [*costs, _hazard(context, item, curve)]
    return panels + repairs


def caution(context: ReportContext, item: AdvisedItem) -> str:
    """Say what its curves are worth, where they are less than they seem."""
    t = context.t
    if item.is_pinned:
        return t(
            "Its risk, reliability and cost come from the life model in items.csv, not from its own lives."
        )
    if item.complete_lives < FEWEST_LIVES:
        return t("It has too few complete lives of its own, so its curves lean on those of its type.")
    if trend_of(context, item).verdict == "worsening":
        return t("Its lives are getting shorter, so no one curve describes them, and none is drawn.")
    if item.complete_lives < FEW_LIVES:
        return t(
            "Only {n} complete lives are on record, so its curves are rough. Go by the shaded bands.",
            n=t.number(item.complete_lives),
        )
    return ""


def trend_of(context: ReportContext, item: AdvisedItem) -> TrendRow:
    return next(TrendRow.each(context.tables.of_item("trends", item)))


def repairs_of(context: ReportContext, item: AdvisedItem) -> MaintainabilityRow | None:
    """Its times to repair, if there are enough, and they are those of one part."""
    repair = MaintainabilityRow.first(context.tables.of_item("maintainability", item))
    if repair is None or repair.repairs < FEWEST_LIVES or not context.tables.has_hours:
        return None
    return None if trend_of(context, item).verdict == "uncoded" else repair


def _curve(context: ReportContext, item: AdvisedItem) -> pd.DataFrame:
    """The model behind the advice, which may be pinned or draw on the item's type."""
    curve = context.tables.of_item("advice_curves", item)
    is_worsening = trend_of(context, item).verdict == "worsening" and not item.is_pinned
    return curve[:0] if is_worsening else curve


def _probability(context: ReportContext, item: AdvisedItem) -> list[Panel]:
    t, paper = context.t, context.tables.of_item("weibull_paper", item)
    points, line = (paper[paper["part"] == part] for part in ("failure", "line"))
    if points.empty or trend_of(context, item).verdict == "worsening":
        return []
    lines = {t("Life model"): line} if len(line) else {}
    chart = draw_probability(t, context.palette, t("Probability plot"), points, lines)
    return [(chart, _model(t, next(ItemModelRow.each(context.tables.of_item("item_models", item)))))]


def family_name(t: Language, family: str) -> str:
    return {
        "weibull": t("Weibull"),
        "lognormal": t("lognormal"),
        "gamma": t("gamma"),
        "normal": t("normal"),
        "exponential": t("a constant rate"),
        "exponential2": t("a constant rate after a time without failures"),
        "weibull3": t("a Weibull after a time without failures"),
        "weibull_mixture": t("a Weibull with some early failures"),
    }.get(family, family)


def _model(t: Language, model: ItemModelRow) -> str:
    if model.family != "weibull":
        return t("Its life model is {name}.", name=family_name(t, model.family))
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


def _hazard(context: ReportContext, item: AdvisedItem, curve: pd.DataFrame) -> Panel:
    t = context.t
    return (
        curves.draw_hazard(t, context.palette, curve, _is_rough(item)),
        t("A rising line shows wear, a level one chance, and a falling one faults that come early."),
    )


def _reliability(context: ReportContext, item: AdvisedItem, curve: pd.DataFrame) -> Panel:
    t = context.t
    return (
        curves.draw_reliability(t, context.palette, curve, _is_rough(item)),
        t("The chance of running so long without failing."),
    )


def _costs(context: ReportContext, item: AdvisedItem) -> list[Panel]:
    t, costs = context.t, context.tables.of_item("interval_costs", item)
    if not highest(costs["run_to_failure_cost_per_year"]) > 0 or pd.notna(item.logged_mean_hours):
        return []
    said = t("Replacing pays where its curve dips below the level line.")
    if item.basis == "assumed_ratio":
        ratio = t.plain(context.settings.planning.cost_ratio)
        said += " " + t("A failure is assumed to cost {ratio} planned jobs.", ratio=ratio)
    if pd.notna(item.assumed_hours):
        said += " " + t("A planned job is assumed to take as long as a repair.")
    return [(curves.draw_costs(t, context.palette, costs, item, _is_rough(item)), said)]


def _is_rough(item: AdvisedItem) -> bool:
    return item.complete_lives < FEW_LIVES and not item.is_pinned


def _repairs(context: ReportContext, item: AdvisedItem) -> list[Panel]:
    t, repair = context.t, repairs_of(context, item)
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
