"""Gives the site's pooled figures their monthly means, medians and confidence limits."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import month_starts, period_name
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.diagnostics.trends import mtbf_limits
from wearout.transforms.life.estimation.comparison import CONFIDENCE
from wearout.transforms.life.numerics import ignore_float_errors


@ignore_float_errors
def site_ranges(site: pd.DataFrame, failures: pd.DataFrame, window: Window) -> pd.DataFrame:
    """`failures` have `began` and `length_hours`. A month observed in part counts as that part of a month."""
    whole = np.diff(month_starts(np.append(window.months, window.months[-1] + 1), window.timezone))
    observed = pd.Series(np.diff(window.edges) / whole, [period_name(month) for month in window.months])
    observed = observed[observed.index.isin(site.loc[site["window"] == "month", "period"])]
    rows = site[site["period"] == window.period]
    spans = [{"month": 1, "year": 12}[name] for name in rows["window"]]
    firsts = [str(np.datetime64(window.period) - (span - 1)) for span in spans]
    months = np.array([observed[observed.index >= first].sum() for first in firsts])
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
        **{f"monthly_{name}": rows[name] / months for name in ("unplanned_hours", "failures", "cost")},
        median_downtime_hours=np.where(rows["mttr_hours"].notna(), medians, np.nan),
        running_hours=running,
        mtbf_hours_lower=lower,
        mtbf_hours_upper=upper,
        unplanned_availability=available / (available + rows["unplanned_hours"]),
    )
