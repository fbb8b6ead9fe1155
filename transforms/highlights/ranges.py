"""Gives the site's pooled figures their medians and confidence limits."""

import numpy as np
import pandas as pd

from wearout.transforms.ingest.window import Window
from wearout.transforms.life.diagnostics.trends import mtbf_limits
from wearout.transforms.life.estimation.comparison import CONFIDENCE
from wearout.transforms.life.numerics import ignore_float_errors


@ignore_float_errors
def site_ranges(site: pd.DataFrame, failures: pd.DataFrame, window: Window) -> pd.DataFrame:
    """`failures` have `began` and `length_hours`."""
    rows = site[site["period"] == window.period]
    spans = [{"month": 1, "year": 12}[name] for name in rows["window"]]
    running = rows["running_hours"]
    available = running + rows["delay_hours"]
    lower, upper = mtbf_limits(
        running.to_numpy(float), rows["failures"].to_numpy(np.int64), CONFIDENCE, np.zeros(len(rows), bool)
    )
    medians = [
        failures.loc[failures["began"] >= window.since(span), "length_hours"].dropna().median()
        for span in spans
    ]
    return rows[["window"]].assign(
        median_downtime_hours=np.where(rows["mttr_hours"].notna(), medians, np.nan),
        running_hours=running,
        mtbf_hours_lower=lower,
        mtbf_hours_upper=upper,
        unplanned_availability=available / (available + rows["unplanned_hours"]),
    )
