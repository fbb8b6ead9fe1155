"""The types of the rows that a report reads.

`row_type` takes its fields from the table's declaration, through the plugin in `tools/mypy_rows.py`, so
mypy checks each column's name and type. A null is NaN or NaT in any column: test for it with `pd.isna`.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Protocol, Self

import pandas as pd


class Row:
    """The static type of the named tuples that `DataFrame.itertuples` yields."""

    @classmethod
    def each(cls, frame: pd.DataFrame) -> Iterator[Self]:
        return frame.itertuples()

    @classmethod
    def first(cls, frame: pd.DataFrame) -> Self | None:
        return next(cls.each(frame), None)


class Item(Protocol):
    """Any row that names an item."""

    asset: str
    component: str


def row_type(table: str) -> type[Row]:
    return type(table, (Row,), {})


ActionRow = row_type("actions")
AdviceRow = row_type("advice")
AhpRow = row_type("ahp")
AllocationRow = row_type("allocation")
AssetPartRow = row_type("asset_parts")
BacktestRow = row_type("backtest")
BlockRow = row_type("blocks")
BudgetRow = row_type("spares_budget")
ChangeoutRow = row_type("changeouts")
DueJobRow = row_type("due_jobs")
EventRow = row_type("events")
FindingRow = row_type("findings")
FitTestRow = row_type("fit_tests")
FmeaRow = row_type("fmea")
ForecastRow = row_type("forecast")
InsightRow = row_type("insights")
ItemModelRow = row_type("item_models")
ItemRow = row_type("items")
JackknifeRow = row_type("jackknife")
JobLengthRow = row_type("job_lengths")
JobRow = row_type("schedule")
KpiRow = row_type("kpis")
LedgerRow = row_type("ledger")
MaintainabilityRow = row_type("maintainability")
MemberRow = row_type("system_members")
MissionRow = row_type("mission_availability")
ParetoRow = row_type("pareto")
PolicyCostRow = row_type("policy_costs")
PolicyTotalRow = row_type("policy_totals")
PriorityRow = row_type("priorities")
QuestionRow = row_type("questions")
ReconciliationRow = row_type("reconciliation")
RepeatRow = row_type("repeats")
RoutineRow = row_type("programme")
ScenarioRow = row_type("scenarios")
SiteForecastRow = row_type("site_forecast")
SiteKpiRow = row_type("site_kpis")
SiteParetoRow = row_type("site_pareto")
SiteRangeRow = row_type("site_ranges")
StandingRow = row_type("month_standing")
StopRow = row_type("stops")
SystemAvailabilityRow = row_type("system_availability")
SystemDowntimeRow = row_type("system_downtime")
SystemReliabilityRow = row_type("system_reliability")
SystemTopRow = row_type("system_tops")
TradeRow = row_type("trade_load")
TrendRow = row_type("trends")
WeekRow = row_type("weekly_load")
WithdrawnJobRow = row_type("withdrawn_jobs")


class AdvisedItem(ItemRow, AdviceRow, JobLengthRow):
    """An item with its advice, and with the task and date of its next job."""

    next_task: str
    due_date: datetime
    is_pinned: bool
    has_insight: bool
    mean_hours: float
    """By its life model."""
    logged_mean_hours: float
    """By the log, where that contradicts a pinned model."""
    usual_life_hours: float
    """From changeout to changeout, for a major component that shows wear-out."""


class Order(EventRow):
    """An event as `Orders` gives it."""

    Index: int
    hours: float
