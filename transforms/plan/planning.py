"""The plan stage: the tables of the earlier stages in, those of `tables.plan` out."""

from collections.abc import Mapping

import pandas as pd

from wearout.transforms.ingest.window import Window
from wearout.transforms.inputs import Inputs
from wearout.transforms.localtime import day_of
from wearout.transforms.plan.advice import advise, weigh_lives
from wearout.transforms.plan.curves import advice_curves
from wearout.transforms.plan.schedule import schedule_jobs
from wearout.transforms.tables.schema import ITEM_NAMES


def plan(tables: Mapping[str, pd.DataFrame], window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    items, planning = _all_that_is_known(tables), inputs.settings.planning
    judged, posterior = weigh_lives(items, tables["lives"])
    advice = advise(items, judged, posterior, planning)
    advised = items.assign(action=advice["action"], interval_hours=advice["interval_hours"])
    return {
        "advice": advice,
        "schedule": schedule_jobs(advised, day_of(window.cutoff, window.timezone), planning),
        "advice_curves": advice_curves(items, judged, posterior),
    }


def _all_that_is_known(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    items = (
        tables["items"]
        .merge(tables["register"], "left", ITEM_NAMES)
        .merge(tables["trends"][[*ITEM_NAMES, "verdict"]], "left", ITEM_NAMES)
    )
    keys, findings = pd.MultiIndex.from_frame(items[ITEM_NAMES]), tables["findings"]

    def has(reason: str) -> object:
        return keys.isin(
            list(findings.loc[findings["reason"] == reason, ITEM_NAMES].itertuples(index=False, name=None))
        )

    return items.assign(
        type=items["type"].fillna(""),
        preventive_hours=items["preventive_hours"].fillna(items["mean_replacement_hours"]),
        has_coarse_dates=has("coarse_dates"),
        has_repeat_failures=has("repeat_failures"),
    )
