"""The highlights step: derives from the history what the report points at."""

import pandas as pd

from wearout.transforms.core.localtime import to_seconds
from wearout.transforms.highlights.featured import choose_featured, weibull_paper
from wearout.transforms.highlights.losses import asset_parts, jackknife, repeats
from wearout.transforms.highlights.ranges import site_ranges
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.codes import Kind, Span
from wearout.transforms.tables.schema import Tables


def build_highlights(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    settings = inputs.settings
    stops, pareto = tables["stops"], tables["pareto"]
    began = to_seconds(stops["started_at"])
    is_recent = (began >= window.since(12)) & (stops["kind"] == Kind.FAILURE).to_numpy()
    failures = stops.loc[is_recent, ["length_hours"]].assign(began=began[is_recent])
    year = pareto[pareto["window"] == Span.YEAR]
    return {
        "site_ranges": site_ranges(tables["site_kpis"], failures, window),
        "jackknife": jackknife(year),
        "asset_parts": asset_parts(year, settings.counting.critical_share),
        "repeats": repeats(tables["items"], tables["kpis"], window),
        "featured": choose_featured(tables["items"]),
        "weibull_paper": weibull_paper(
            tables["items"], tables["lives"], tables["item_models"], settings.models
        ),
    }
