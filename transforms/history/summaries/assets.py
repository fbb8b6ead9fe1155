"""Summarise each asset in one row: when it was in service, and which its sisters are."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import to_timestamps
from wearout.transforms.history.fleet import ActiveSpans
from wearout.transforms.history.sisters import find_sisters
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.tables.schema import Tables


def describe_assets(timeline: Timeline, active: ActiveSpans, tables: Tables) -> pd.DataFrame:
    fleet, window = timeline.fleet, timeline.window
    register = tables["register"]
    whole = register[register["component"] == ""].set_index("asset").reindex(fleet.assets)
    has_date = whole["installed_at"].notna().to_numpy()
    is_new = np.where(has_date, fleet.since > window.start, active.since > fleet.since)
    since = np.where(has_date & is_new, fleet.since, active.since)
    sisters = find_sisters(fleet.assets[~active.is_catch_all], tables).reindex(fleet.assets)
    assets = sisters.assign(
        sister_group=sisters["sister_group"].fillna(fleet.assets.to_series()),
        active_since=to_timestamps(since.astype(float), window.timezone),
        active_until=to_timestamps(active.until.astype(float), window.timezone),
        is_new=is_new,
        is_in_service=active.until >= window.cutoff,
    )
    return assets.rename_axis("asset").reset_index()
