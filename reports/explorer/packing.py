"""Pack the views' data into the room that the page has left."""

import base64
import gzip
import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from wearout.reports.context import ReportContext
from wearout.reports.explorer.columns import Json, records
from wearout.reports.explorer.equipment import equipment
from wearout.reports.explorer.events import latest_events
from wearout.reports.wording.orders import kind_names
from wearout.transforms.core.localtime import period_name

MOST_EVENTS, MOST_ITEMS = 200_000, 20_000
"""With more, a phone would take seconds over each view."""


class Packed(NamedTuple):
    content: str
    """The site, its equipment and its events: each as gzipped JSON in Base64, with spaces between."""
    events: int
    items: int
    """The most of each that it holds."""


def pack(context: ReportContext, room: int) -> Packed:
    """Keep within `room` letters. The oldest events give way, and so do the least items if they take half."""
    listed, items = _within(room // 2, MOST_ITEMS, len(context.tables["items"]), partial(equipment, context))
    site = _packed(_site(context))
    room -= len(site) + len(listed) + 2
    logged, events = _within(
        room, MOST_EVENTS, len(context.tables["events"]), partial(latest_events, context)
    )
    return Packed(f"{site} {listed} {logged}", events, items)


def _within(room: int, most: int, total: int, make: Callable[[int], Json]) -> tuple[str, int]:
    while len(packed := _packed(make(most))) > room and most > 0:
        most = int(0.95 * min(most, total) * room / len(packed))
    return packed, most


def _packed(data: Json) -> str:
    written = json.dumps(data, separators=(",", ":"), allow_nan=False).encode()
    return base64.b64encode(gzip.compress(written, 6, mtime=0)).decode()


def _site(context: ReportContext) -> Json:
    t, tables = context.t, context.tables
    return {
        "months": [period_name(month) for month in context.window.months],
        "year": context.year,
        "yearName": context.year_name,
        "scheduled": records(tables.where("site_kpis", window="month")[["period", "scheduled_hours"]]),
        "hasHours": tables.has_hours,
        "kinds": kind_names(t),
        "money": t.money(1).replace("1", "{n}"),
        "noPart": context.names.component(""),
    }
