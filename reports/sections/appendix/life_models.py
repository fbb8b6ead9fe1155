"""Each item's life model with its fit tests, and the curves of the worst."""

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language
from wearout.reports.rows import AdvisedItem, FitTestRow, ItemModelRow
from wearout.reports.sections import View
from wearout.reports.sections.item_curves import (
    caution,
    family_name,
    fitted_panels,
    supporting_panels,
)
from wearout.reports.sections.listing import MOST_ON_SCREEN, Cell, Column, Listing, item_column, list_rows
from wearout.transforms.tables.schema import ITEM_NAMES

_MOST_MODELS, _MOST_PRINTED, _MOST_LIVES = 15, 4, 12
_TESTS = {
    "anderson_darling": "A\u2013D",
    "bartlett": "Bartlett",
    "kolmogorov_smirnov": "K\u2013S",
    "mann": "Mann",
}


class _Model(ItemModelRow):
    verdict: str


def view(context: ReportContext) -> View | None:
    t, models = context.t, context.tables["item_models"]
    models = context.tables.advised[ITEM_NAMES].merge(models[models["origin"].isin(["fitted", "pinned"])])
    if models.empty:
        return None
    drawn = context.tables.advised.merge(context.tables["advice_curves"][ITEM_NAMES].drop_duplicates())
    featured = set(zip(*(context.tables["featured"][name] for name in ITEM_NAMES), strict=True))
    curves = [
        _curves(context, item, (item.asset, item.component) in featured) for item in AdvisedItem.each(drawn)
    ]
    return {
        "title": t("Life models"),
        "listing": _listing(context, models),
        "curves": [each for each in curves if each["panels"]],
        "printed": _MOST_PRINTED,
    }


def _listing(context: ReportContext, models: pd.DataFrame) -> Listing:
    t = context.t
    models = models.merge(context.tables["trends"][[*ITEM_NAMES, "verdict"]])
    tests = context.tables.where("fit_tests", variable="life")
    tests = tests[tests["verdict"] != "not_applicable"].merge(
        models[[*ITEM_NAMES, "family"]][:MOST_ON_SCREEN]
    )
    tests_of = tests.groupby(ITEM_NAMES).indices
    trends = {
        "worsening": t("Worsening"),
        "improving": t("Improving"),
        "stable": t("None shown"),
        "too_few": t("Too early to say"),
    }

    def tested(row: _Model) -> Cell:
        own = (
            tests.take(tests_of.get((row.asset, row.component), [])) if row.origin == "fitted" else tests[:0]
        )
        return _verdict(t, own)

    columns: list[Column[_Model]] = [
        item_column(context),
        Column(t("Model"), lambda row: Cell(family_name(t, row.family), _parameters(t, row)), "words"),
        Column(t("Fit tests"), tested, "words"),
        Column(t("Trend"), lambda row: trends.get(row.verdict, NO_VALUE), "date"),
        Column(t("Lives"), lambda row: t.number(row.complete_lives)),
        Column(t("Mean life"), lambda row: t.in_hours(t.plain(row.mean_hours, 3))),
    ]
    return list_rows(models, columns, _MOST_MODELS)


def _parameters(t: Language, model: ItemModelRow) -> str:
    values = {
        t("shape"): model.shape,
        t("scale"): model.scale,
        t("location"): model.location,
        "\u03bc": model.mu,
        "\u03c3": model.sigma,
    }
    said = [f"{name}\u00a0{t.plain(value, 3)}" for name, value in values.items() if pd.notna(value)]
    return "; ".join(said + ([t("from items.csv")] if model.origin == "pinned" else []))


def _verdict(t: Language, tests: pd.DataFrame) -> Cell:
    if tests.empty:
        return Cell(NO_VALUE)
    failed = tests[tests["verdict"] == "rejected"]
    named = [
        f"{_TESTS.get(row.test, row.test)}\u00a0{t.plain(row.statistic, 2)}"
        for row in FitTestRow.each(failed if len(failed) else tests)
    ]
    return Cell(t("Rejected") if len(failed) else t("Passed"), "; ".join(named), len(failed) > 0)


def _curves(context: ReportContext, item: AdvisedItem, is_featured: bool) -> View:
    """A featured item has the curves that support its advice in its own section."""
    return {
        "name": context.names.item(item),
        "view": addresses.of_item(item),
        "lives": _lives(context, item),
        "caution": caution(context, item),
        "panels": ([] if is_featured else supporting_panels(context, item)) + fitted_panels(context, item),
    }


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
