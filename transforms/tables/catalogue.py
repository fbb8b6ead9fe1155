"""Every table of a run, in the order that the stages make them."""

from wearout.transforms.tables.highlights import HIGHLIGHT_TABLES
from wearout.transforms.tables.history import HISTORY_TABLES
from wearout.transforms.tables.ingest import INGEST_TABLES
from wearout.transforms.tables.insights import INSIGHT_TABLES
from wearout.transforms.tables.life import LIFE_TABLES
from wearout.transforms.tables.plan import PLAN_TABLES
from wearout.transforms.tables.systems import SYSTEM_TABLES

TABLES = {
    table.name: table
    for table in (
        *INGEST_TABLES,
        *HISTORY_TABLES,
        *LIFE_TABLES,
        *SYSTEM_TABLES,
        *HIGHLIGHT_TABLES,
        *PLAN_TABLES,
        *INSIGHT_TABLES,
    )
}
