"""Gather what the planner knows of each item, from its history, its trend and `items.csv`.

Every field is a column with one entry for each item, indexed by the item's number.
"""

from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.history.fleet import is_uncoded, item_numbers
from wearout.transforms.life.item_model.pools import type_numbers
from wearout.transforms.settings.item_names import ItemNames
from wearout.transforms.settings.planning import Planning
from wearout.transforms.tables.codes import RENEWING_KINDS
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_GRAVE_CONSEQUENCES = ("safety", "environment", "hidden")
_FEWEST_RECENT_REPEATS = 2


@dataclass(frozen=True, eq=False)
class Practice:
    """How the plant maintains each item now. What `items.csv` leaves out is null."""

    policy: pd.Series
    task: pd.Series
    """The present recurring job. It is null exactly where `interval_hours` is."""
    interval_hours: pd.Series
    last_done_at: pd.Series
    preventive_hours: pd.Series
    inspection_hours: pd.Series
    crew_size: pd.Series
    has_planned_work: pd.Series


@dataclass(frozen=True, eq=False)
class Costs:
    """What one planned job and one failure cost, in the unit that `basis` names."""

    basis: pd.Series
    per_job: pd.Series
    per_failure: pd.Series
    money_per_failure: pd.Series
    per_hour: pd.Series
    """Of labour and lost production; null where the site gives neither."""
    assumed_job_hours: pd.Series
    """The length that `per_job` charges for, where no length is known."""

    def to_common_unit(self, at: Ints) -> pd.Series:
        """Give factors that make these items' costs comparable. Unlike bases are compared in planned jobs."""
        per_job = self.per_job.take(at)
        return 1 / per_job if self.basis.take(at).nunique() > 1 else pd.Series(1.0, per_job.index)


@dataclass(frozen=True, eq=False)
class Trend:
    """The verdict of `trends`, and its power law."""

    verdict: pd.Series
    operating_hours: pd.Series
    shape: pd.Series
    scale: pd.Series


@dataclass(frozen=True, eq=False)
class EarlierAdvice:
    """The advice of the previous period, or nulls."""

    reason: pd.Series
    interval_hours: pd.Series


@dataclass(frozen=True, eq=False)
class Items:
    """Fields that have the name of a column of `items` or `register` mean the same."""

    names: pd.DataFrame
    """The `asset` and `component`."""
    type_number: pd.Series
    """Items of one `type` share a number. An item with no type has -1."""
    rank: pd.Series
    is_critical: pd.Series
    consequence: pd.Series
    installed_at: pd.Series
    retired_at: pd.Series
    is_retired: pd.Series
    is_dormant: pd.Series
    is_uncoded: pd.Series
    """The item is the rows that name no part, on an asset that has parts."""
    has_coarse_dates: pd.Series
    has_repeat_failures: pd.Series
    """It has that finding, and has still failed again soon after repairs in the last twelve months."""
    has_doubtful_pin: pd.Series
    """The log contradicts its life model in `items.csv`."""
    has_positions: pd.Series
    """Its failures are of several like parts, such as a left and a right one."""
    has_failed: pd.Series
    complete_lives: pd.Series
    age_hours: pd.Series
    mean_repair_hours: pd.Series
    running_share: pd.Series
    practice: Practice
    costs: Costs
    trend: Trend
    earlier: EarlierAdvice

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_in_service(self) -> pd.Series:
        return ~self.is_dormant & ~self.is_retired

    @property
    def is_grave(self) -> pd.Series:
        """Whether its failure is one that must not be waited for."""
        return self.consequence.isin(_GRAVE_CONSEQUENCES)

    @property
    def hours_a_year(self) -> pd.Series:
        """Its operating hours. An item with no dated log is taken to run all the time."""
        return YEAR_HOURS * self.running_share.where(self.running_share > 0, 1)

    def lookup(self) -> ItemNames:
        """Make the index by which names under `[planning]` are found."""
        return ItemNames(self.names.assign(is_retired=self.is_retired), "planning")

    def take(self, at: Ints) -> Self:
        """Select these items, which may repeat, and number them from 0."""
        return _take(self, at)


def gather_items(tables: Tables, earlier_advice: pd.DataFrame, planning: Planning) -> Items:
    history, findings = tables["items"].reset_index(drop=True), tables["findings"]
    names = history[ITEM_NAMES]
    register, trends, earlier = (
        names.merge(table, "left", ITEM_NAMES)
        for table in (tables["register"], tables["trends"], earlier_advice)
    )

    def has_finding(reason: str) -> pd.Series:
        return pd.Series(names.index.isin(item_numbers(findings[findings["reason"] == reason], names)))

    practice = Practice(
        policy=register["policy"],
        task=register["current_task"].fillna("replace").where(register["current_interval_hours"].notna()),
        interval_hours=register["current_interval_hours"],
        last_done_at=register["last_done_at"],
        preventive_hours=register["preventive_hours"].fillna(history["mean_replacement_hours"]),
        inspection_hours=register["inspection_hours"],
        crew_size=register["crew_size"].fillna(1),
        has_planned_work=history["has_planned_work"],
    )
    return Items(
        names=names,
        type_number=pd.Series(type_numbers(register["type"])),
        rank=history["rank"],
        is_critical=history["is_critical"],
        consequence=register["consequence"],
        installed_at=register["installed_at"],
        retired_at=register["retired_at"],
        is_retired=history["is_retired"],
        is_dormant=history["is_dormant"],
        is_uncoded=is_uncoded(names),
        has_coarse_dates=has_finding("coarse_dates"),
        has_repeat_failures=has_finding("repeat_failures") & (history["repeats"] >= _FEWEST_RECENT_REPEATS),
        has_doubtful_pin=has_finding("pinned_life"),
        has_positions=_has_positions(tables["events"], names),
        has_failed=(history["complete_lives"] > 0) | (history["failures"] > 0),
        complete_lives=history["complete_lives"],
        age_hours=history["age_hours"],
        mean_repair_hours=history["mean_repair_hours"],
        running_share=history["running_share"],
        practice=practice,
        costs=_costs(register, practice, history["mean_repair_hours"], planning),
        trend=Trend(
            trends["verdict"], trends["operating_hours"], trends["power_law_shape"], trends["power_law_scale"]
        ),
        earlier=EarlierAdvice(earlier["reason"], earlier["interval_hours"]),
    )


def _has_positions(events: pd.DataFrame, names: pd.DataFrame) -> pd.Series:
    placed = events.loc[events["position"] != "", [*ITEM_NAMES, "position", "kind"]]
    places = placed[placed["kind"].isin(RENEWING_KINDS)].drop_duplicates([*ITEM_NAMES, "position"])
    return pd.Series(names.index.isin(item_numbers(places[places.duplicated(ITEM_NAMES)], names)))


def _costs(register: pd.DataFrame, practice: Practice, repair_hours: pd.Series, planning: Planning) -> Costs:
    """Use money where both costs are known, else hours down, else the assumed ratio.

    Hours are charged to both a job and a failure, or to neither. Where only one has a length, both take it.
    """
    hourly = planning.labour_cost_per_hour * practice.crew_size + planning.production_loss_per_hour
    hourly = hourly.where(hourly > 0)
    job_hours, repair_hours = practice.preventive_hours, repair_hours.where(repair_hours > 0)
    job_price, failure_price = register["preventive_cost"], register["failure_cost"]
    job_money = job_price.add(job_hours.fillna(repair_hours.where(job_price.notna())) * hourly, fill_value=0)
    failure_hours = repair_hours.fillna(job_hours.where(failure_price.notna()))
    failure_money = failure_price.add(failure_hours * hourly, fill_value=0)
    is_known = [job_money.notna() & failure_money.notna(), job_hours.notna() & repair_hours.notna()]
    return Costs(
        basis=pd.Series(np.select(is_known, ["cost", "downtime"], "assumed_ratio"), dtype="str"),
        per_job=pd.Series(np.select(is_known, [job_money, job_hours], 1.0)),
        per_failure=pd.Series(np.select(is_known, [failure_money, repair_hours], planning.cost_ratio)),
        money_per_failure=failure_money,
        per_hour=hourly,
        assumed_job_hours=repair_hours.where(is_known[0] & job_hours.isna() & hourly.notna()),
    )


def _take(columns: Any, at: Ints) -> Any:
    if not is_dataclass(type(columns)):
        return columns.take(at).reset_index(drop=True)
    return replace(columns, **{each.name: _take(getattr(columns, each.name), at) for each in fields(columns)})
