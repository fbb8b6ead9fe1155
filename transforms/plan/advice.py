"""One action for every item, and the reason for it."""

import numpy as np
import pandas as pd

from wearout.transforms.plan.pinned import pinned_rates, wears_out
from wearout.transforms.plan.posterior import Posterior
from wearout.transforms.plan.replacement import INTERVALS, Rates, job_rates
from wearout.transforms.site.settings import Planning
from wearout.transforms.tables.schema import ITEM_NAMES

FEWEST_LIVES = 3

_LEAST_SAVING = {"cost": 0.05, "downtime": 0.05, "assumed_ratio": 0.1}
_HOURS_PER_YEAR = 8760
NEVER_LEFT_TO_FAIL = ("safety", "environment", "hidden")


def weigh_lives(items: pd.DataFrame, lives: pd.DataFrame) -> tuple[pd.Index, Posterior]:
    """The items that have enough lives to judge, and their posterior."""
    judged = items[items["complete_lives"] >= FEWEST_LIVES]
    lives = lives.merge(judged[ITEM_NAMES].assign(item=np.arange(len(judged))), on=ITEM_NAMES)
    columns = (lives[name].to_numpy() for name in ("item", "hours", "entry_hours", "is_failure"))
    return judged.index, Posterior.of(*columns)


def advise(items: pd.DataFrame, judged: pd.Index, posterior: Posterior, planning: Planning) -> pd.DataFrame:
    """`items` has the columns of `items` and `register`, the trend's `verdict`, and flags for findings."""
    basis, ratio = _cost_ratios(items, planning)
    is_pinned = items["family"].notna()
    pinned_wear = wears_out(items[is_pinned])
    is_wearing, worn = (
        posterior.shows_wear_out & ~is_pinned[judged].to_numpy(),
        pinned_wear.index[pinned_wear],
    )
    best = pd.concat(
        [
            _best_intervals(items, judged[is_wearing], job_rates(posterior.take(is_wearing)), ratio),
            _best_intervals(items, worn, pinned_rates(items.loc[worn]), ratio),
        ]
    ).reindex(items.index)
    # On an asset that has parts, the rows that name none are a mixture, and no thing to replace.
    is_undescribed = (items["type"] == "") & (basis != "cost")
    is_whole_asset = (items["component"] == "") & (is_undescribed | items["asset"].duplicated(keep=False))
    bars = {
        "coarse_dates": items["has_coarse_dates"] & ~is_pinned,
        "improving": (items["verdict"] == "improving") & ~is_pinned,
        "no_wear_out": best["interval_hours"].isna(),
        "whole_asset": is_whole_asset,
        "saving_too_small": ~(best["saving_share"] >= basis.map(_LEAST_SAVING).astype(float)),
    }
    why_not = np.select(list(bars.values()), list(bars), "")
    decisions = [
        (items["is_retired"], "collect_data", "retired"),
        (items["is_dormant"], "collect_data", "dormant"),
        ((items["complete_lives"] < FEWEST_LIVES) & ~is_pinned, "collect_data", "too_few_lives"),
        (items["verdict"] == "worsening", "investigate", "worsening"),
        (why_not == "", "replace", "wear_out"),
        (items["consequence"].isin(NEVER_LEFT_TO_FAIL), "inspect", "consequence"),
        (items["has_repeat_failures"], "investigate", "repeat_failures"),
        (items["has_planned_work"], "keep_current", "pm_logged"),
    ]
    conditions, actions, reasons = zip(*decisions, strict=True)
    action = np.select(conditions, actions, "run_to_failure")
    wear_out = pd.Series(posterior.wear_out_probability, judged).reindex(items.index)
    return items[ITEM_NAMES].assign(
        action=action,
        reason=np.select(conditions, reasons, why_not),
        basis=basis,
        wear_out_probability=wear_out.mask(items["has_coarse_dates"]).mask(
            is_pinned, pinned_wear.astype(float)
        ),
        **best[action == "replace"].reindex(items.index),
    )


def _cost_ratios(items: pd.DataFrame, planning: Planning) -> tuple[pd.Series, pd.Series]:
    """How many planned jobs a failure is worth: in money, else in downtime, else by assumption."""
    by_cost = items["failure_cost"] / items["preventive_cost"]
    by_downtime = items["mean_repair_hours"].where(items["mean_repair_hours"] > 0) / items["preventive_hours"]
    basis = pd.Series(
        np.select([by_cost.notna(), by_downtime.notna()], ["cost", "downtime"], "assumed_ratio"), dtype="str"
    )
    return basis, by_cost.fillna(by_downtime).fillna(planning.cost_ratio)


def _best_intervals(items: pd.DataFrame, at: pd.Index, rates: Rates, ratio: pd.Series) -> pd.DataFrame:
    """The interval with the lowest expected cost per hour, for these items."""
    weight = ratio[at].to_numpy()
    choice = np.argmin(rates.planned + weight[:, None] * rates.failures, axis=1)
    planned, failures = (each[np.arange(len(at)), choice] for each in (rates.planned, rates.failures))
    avoided = rates.failures_if_left - failures
    best = {
        "interval_hours": INTERVALS[choice],
        "saving_share": (weight * avoided - planned) / (weight * rates.failures_if_left),
        "jobs_per_year": planned * _HOURS_PER_YEAR * items["running_share"][at].fillna(1).to_numpy(),
        "break_even_ratio": planned / np.where(avoided > 0, avoided, np.nan),
    }
    return pd.DataFrame(best, index=at)
