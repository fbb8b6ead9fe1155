"""Judge what was unusual about the month, in failures, hours and cost, against earlier months only."""

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.insights.evidence import YEAR, Evidence
from wearout.transforms.tables.codes import RankedBy, Span
from wearout.transforms.tables.insights import MONTH_STANDING, Standing

_COLUMNS = {RankedBy.COUNT: "failures", RankedBy.HOURS: "unplanned_hours", RankedBy.COST: "cost"}
_FEWEST_MONTHS = 3
_LIMITS = ((1.5, 1 / 5), (2, 1 / 3))
_POISSON_TAIL = 0.05


def month_standing(evidence: Evidence) -> pd.DataFrame:
    """Set each figure against the usual of the twelve months before: the mean count, or the median size.

    It is high if it is 1.5 times that and above four in five of those months, or twice that and above two in
    three. A count must be beyond Poisson's chance too. Low is the reverse. A part month is not judged.
    """
    months = evidence.site_kpis(Span.MONTH)
    now = months[months["period"] == evidence.window.period]
    earlier = months[
        (months["period"] < evidence.window.period) & ~months["is_part_month"] & (months["assets"] > 0)
    ].tail(YEAR)
    if now.empty:
        return MONTH_STANDING.empty("UTC")
    rows = []
    for unit, column in _COLUMNS.items():
        value, before = now[column].item(), earlier[column].dropna().to_numpy(float)
        if unit not in evidence.sizes or pd.isna(value):
            continue
        usual, standing = np.nan, Standing.UNKNOWN
        if len(before) and not now["is_part_month"].item():
            usual = before.mean() if unit == RankedBy.COUNT else np.median(before) or before.mean()
            if len(before) >= _FEWEST_MONTHS:
                standing = _standing(value, usual, before, unit == RankedBy.COUNT)
        rows.append((unit, value, usual, len(before), standing))
    return pd.DataFrame(rows, columns=MONTH_STANDING.names)


def _standing(value: float, usual: float, before: Floats, is_count: bool) -> Standing:
    is_high = any(value >= ratio * usual and (before >= value).mean() <= tail for ratio, tail in _LIMITS)
    if is_high and (not is_count or special.pdtrc(value - 1, usual) <= _POISSON_TAIL):
        return Standing.HIGH
    is_low = any(value * ratio <= usual and (before <= value).mean() <= tail for ratio, tail in _LIMITS)
    if is_low and (not is_count or special.pdtr(value, usual) <= _POISSON_TAIL):
        return Standing.LOW
    return Standing.USUAL
