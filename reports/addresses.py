"""Make the addresses of the HTML report's views, which `templates/scripts/router.js` reads."""

from urllib.parse import quote, urlencode

from wearout.reports.rows import Item
from wearout.transforms.core.localtime import shift_period

Months = tuple[str, str]
"""The first period and the last."""

_KINDS = {
    "unplanned_hours": "failure",
    "failures": "failure",
    "mttr_hours": "failure",
    "planned_hours": "planned",
    "delay_hours": "delay",
    "availability": "down",
    "mtbf_hours": "stopped",
}
"""The kinds of event that enter each figure. All kinds enter the others."""


def address(view: str, filters: dict[str, str]) -> str:
    return f"#{view}?{urlencode(filters, quote_via=quote, errors='replace')}"


def year_to(period: str) -> Months:
    return shift_period(period, -11), period


def of_figure(figure: str, months: Months, **filters: str) -> str:
    """Lead to the events behind a column of `kpis`."""
    if figure == "pm_compliance":
        return address("due", {"from": months[0], "to": months[1]})
    kind = _KINDS.get(figure)
    chosen = {"figure": figure, "from": months[0], "to": months[1]} | ({"kind": kind} if kind else {})
    return address("events", chosen | filters)


def of_asset(asset: str) -> str:
    return address("asset", {"asset": asset})


def of_item(item: Item) -> str:
    return address("item", item_filters(item))


def item_filters(item: Item) -> dict[str, str]:
    return {"asset": item.asset, "part": item.component}


def of_insight(insight_id: str) -> str:
    return address("events", {"insight": insight_id})


def of_event(position: int) -> str:
    """`position` is the event's place in the table `events`."""
    return address("events", {"event": str(position)})


def of_job(component: str, task: str, asset: str | None) -> str:
    """Lead to the orders on which a job rests: those of its routine, or else all of its item's."""
    return address("job", ({} if asset is None else {"asset": asset}) | {"part": component, "task": task})
