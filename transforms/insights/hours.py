"""Give each event the hours that the report's figures count for it, so that overlaps count once."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import HOUR, to_seconds
from wearout.transforms.history.spans import Spans
from wearout.transforms.history.stops import LANE


def delay_hours(delays: pd.DataFrame, stops: pd.DataFrame, assets: pd.Index, calendar: Spans) -> Floats:
    """Give the scheduled hours of each delay that no stop and no earlier delay of its asset covers.

    A delay that has only a date has no place in its day, and keeps its stated hours.
    """
    stated = np.nan_to_num(delays["downtime_hours"].to_numpy(float))
    is_timed, hours = ~delays["is_date_only"].to_numpy(bool), stated.copy()
    stopped = Spans.union(*_on_lanes(stops, stops["owned_hours"].to_numpy(float) > 0, assets, calendar))
    starts, ends = _on_lanes(delays[is_timed], stated[is_timed] > 0, assets, calendar)
    order = np.argsort(starts, kind="stable")
    own = Spans.without_overlaps(starts[order], ends[order])
    seconds = own.ends - own.starts - (stopped.before(own.ends) - stopped.before(own.starts))
    hours[np.flatnonzero(is_timed)[order]] = seconds / HOUR
    return hours


def _on_lanes(rows: pd.DataFrame, has_length: Bools, assets: pd.Index, calendar: Spans) -> tuple[Ints, Ints]:
    """Put the rows' starts and ends in scheduled seconds, each asset on its own stretch of one axis.

    A row that has a length and no end is still open.
    """
    start, end = to_seconds(rows["started_at"]), to_seconds(rows["ended_at"])
    end = np.where(np.isnan(end), np.where(has_length, calendar.ends.max(initial=0), start), end)
    asset, names = rows["asset"].factorize()
    lane = assets.get_indexer(names)[asset] * LANE
    return lane + calendar.before(start.astype(np.int64)), lane + calendar.before(end.astype(np.int64))
