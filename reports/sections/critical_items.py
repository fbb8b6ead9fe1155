"""The worst items: for each its advice, its recent orders, and any curves on which the advice rests."""

from wearout.reports import addresses
from wearout.reports.charts.timeline import draw_timeline
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE
from wearout.reports.rows import AdvisedItem
from wearout.reports.sections import View
from wearout.reports.sections.item_curves import caution, repairs_of, supporting_panels, trend_of
from wearout.reports.sections.listing import list_rows
from wearout.reports.sections.order_columns import day_column, order_columns
from wearout.reports.wording.insights import Described, describe_insights
from wearout.reports.wording.planning.advice import describe

_MOST_ORDERS, _MOST_PRINTED = 4, 4


def view(context: ReportContext) -> View | None:
    t, featured = context.t, context.tables.featured
    if featured.empty:
        return None
    critical = context.tables.advised["is_critical"].sum()
    insights = describe_insights(context, "new", "open")
    return {
        "title": t("The critical items") if critical else t("Item by item"),
        "pages": [
            # The others have theirs in their views, and twelve would double the file.
            _page(context, item, insights)
            | {"timeline": draw_timeline(context, item) if at < _MOST_PRINTED else None}
            for at, item in enumerate(AdvisedItem.each(featured))
        ],
        "printed": _MOST_PRINTED,
        "critical": critical,
    }


def _page(context: ReportContext, item: AdvisedItem, insights: list[Described]) -> View:
    is_whole_asset = context.names.item(item) == context.names.asset(item.asset)
    about = [
        each
        for each in insights
        if each.asset == item.asset
        and (is_whole_asset or (item.component and each.component == item.component))
    ]
    orders, panels = context.orders.latest_of(item, _MOST_ORDERS), supporting_panels(context, item)
    return {
        "view": addresses.of_item(item),
        "action": describe(context, item),
        "insights": about,
        "orders": list_rows(orders, [day_column(context), *order_columns(context, orders)]),
        "facts": _facts(context, item),
        "panels": panels,
        "caution": caution(context, item) if panels else "",
    }


def _facts(context: ReportContext, item: AdvisedItem) -> list[tuple[str, str]]:
    t, trend, repair = context.t, trend_of(context, item), repairs_of(context, item)
    if trend.verdict == "uncoded":
        return []
    facts = [
        (t("Running time per failure, whole log"), t.hours(trend.mtbf_hours)),
        (t("Run since repair"), t.hours(item.age_hours)),
        (t("Typical repair"), t.hours(repair.median_hours) if repair else NO_VALUE),
    ]
    return [(label, value) for label, value in facts if value != NO_VALUE]
