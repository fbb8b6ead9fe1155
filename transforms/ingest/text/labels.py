"""Makes the tables that label events and assets: `event_groups` and `asset_names`."""

import pandas as pd
import pyarrow as pa

from wearout.transforms.core.arrays import Ints
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.text.names import as_names, by_distinct, speller
from wearout.transforms.settings.names import name_key
from wearout.transforms.tables.ingest import ASSET_NAMES, EVENT_GROUPS


def event_groups(readings: list[Reading], order: Ints, event_ids: pd.Series) -> pd.DataFrame:
    """`order` has the events' rows, counted over all the readings. Each value gets one spelling."""
    by_key = [{name_key(field.name): field for field in _fields(each, "groups")} for each in readings]
    dimensions = {key: field.name for fields in by_key for key, field in fields.items()}
    parts = []
    for key, dimension in sorted(dimensions.items()):
        values = _values(readings, [[fields[key]] if key in fields else [] for fields in by_key], order)
        part = pd.DataFrame(
            {
                "event_id": event_ids,
                "dimension": dimension,
                "value": by_distinct(values, speller([], [values])),
            }
        )
        parts.append(part[values != ""])
    return pd.concat(parts, ignore_index=True) if parts else EVENT_GROUPS.empty("UTC")


def asset_names(readings: list[Reading], order: Ints, assets: pd.Series) -> pd.DataFrame:
    columns = [_fields(each, "asset_name") for each in readings]
    if not any(columns):
        return ASSET_NAMES.empty("UTC")
    named = pd.DataFrame({"asset": assets, "name": _values(readings, columns, order)})
    named = named[(named["name"] != "") & (named["name"] != named["asset"])]
    return named.drop_duplicates("asset", keep="last").sort_values("asset", ignore_index=True)


def _fields(reading: Reading, role: str) -> list[Field]:
    return reading.log.mapping[role] if reading.log else []


def _values(readings: list[Reading], columns: list[list[Field]], order: Ints) -> pd.Series:
    cells = [each.grid.joined(fields) for each, fields in zip(readings, columns, strict=True)]
    return as_names(pa.concat_arrays(cells).take(order))
