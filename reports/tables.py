"""The tables that a report reads, and the selections from them that several of its parts share."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from wearout.reports.rows import Item, SiteKpiRow, SiteRangeRow
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.tables.plan import ITEM_TASKS, Task
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

TABLES_READ = (
    *("ledger", "events", "event_groups", "readings", "asset_names", "questions", "given_lives", "register"),
    *("kpis", "site_kpis", "pareto", "findings", "lives", "stops", "items", "reconciliation"),
    *("item_models", "fit_tests", "trends", "curves", "survival", "maintainability"),
    *("blocks", "system_tops", "system_members", "system_reliability", "system_curve", "cut_sets"),
    *("system_availability", "mission_availability", "system_downtime", "scenarios"),
    *("allocation", "ahp", "fmea", "fault_tree"),
    *("site_ranges", "jackknife", "asset_parts", "repeats", "featured", "weibull_paper"),
    *("advice", "advice_curves", "interval_costs", "policy_costs", "policy_totals", "job_lengths"),
    *("assets", "changeouts", "spares_budget", "programme", "routine_orders"),
    *("schedule", "withdrawn_jobs", "weekly_load", "trade_load", "due_jobs", "pm_compliance"),
    *(
        "insights",
        "insight_events",
        "insight_history",
        "insight_checks",
        "priorities",
        "month_standing",
        "site_pareto",
        "actions",
    ),
    *("forecast", "site_forecast", "backtest"),
)


class ReportTables(Tables):
    """A run's tables, limited to `TABLES_READ`. A `window` is "month", "year" or "all"."""

    def __init__(self, tables: Tables, period: str, shows_order_text: bool = True) -> None:
        self._tables, self._period, self._shows_order_text = tables, period, shows_order_text

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in TABLES_READ:
            raise KeyError(f'The report reads the table "{name}", so TABLES_READ must list it.')
        if name == "events" and not self._shows_order_text:
            return self._events_without_text
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(TABLES_READ)

    def __len__(self) -> int:
        return len(TABLES_READ)

    @cached_property
    def _events_without_text(self) -> pd.DataFrame:
        return self._tables["events"].assign(description="").astype({"description": "str"})

    def where(self, name: str, **values: str) -> pd.DataFrame:
        """Select the rows of a table whose columns have the given values."""
        rows = self[name]
        for column, value in values.items():
            rows = rows[rows[column] == value]
        return rows

    def of_item(self, name: str, item: Item, **values: str) -> pd.DataFrame:
        return self.where(name, asset=item.asset, component=item.component, **values)

    def pareto(self, window: str, level: str) -> pd.DataFrame:
        return self.where("pareto", window=window, level=level)

    def site_kpis(self, window: str = "month", months_back: int = 0) -> SiteKpiRow | None:
        """Return the figures of all assets together, or None if the log does not cover that time."""
        period = shift_period(self._period, -months_back)
        return SiteKpiRow.first(self.where("site_kpis", window=window, period=period))

    def site_ranges(self, window: str) -> SiteRangeRow:
        """Return the averages and limits for a window for which `site_kpis` has a row."""
        return next(SiteRangeRow.each(self.where("site_ranges", window=window)))

    @cached_property
    def last_months(self) -> pd.DataFrame:
        """The rows of `site_kpis` for those of the last twelve months that were observed."""
        months = self.where("site_kpis", window="month")
        return months[months["period"] > shift_period(self._period, -12)]

    @cached_property
    def has_hours(self) -> bool:
        """Whether the log says how long stops last."""
        return self.where("findings", reason="no_durations").empty

    @cached_property
    def jobs(self) -> pd.DataFrame:
        """The schedule without its reviews, which are no work for the crew."""
        return self["schedule"][self["schedule"]["task"] != Task.REVIEW]

    @cached_property
    def featured(self) -> pd.DataFrame:
        """The rows of `advised` that the report shows in full. Those with a job to do come first."""
        featured = self["featured"].merge(self.advised, on=ITEM_NAMES)
        has_job = featured["next_task"].notna() & (featured["next_task"] != Task.REVIEW)
        return pd.concat([featured[has_job], featured[~has_job]])

    @cached_property
    def advised(self) -> pd.DataFrame:
        """An `AdvisedItem` for each item, worst first."""
        advised_jobs = self["schedule"][self["schedule"]["task"].isin(ITEM_TASKS)]
        next_jobs = advised_jobs.drop_duplicates(ITEM_NAMES)[[*ITEM_NAMES, "task", "due_date"]]
        next_jobs = next_jobs.rename(columns={"task": "next_task"})
        models = self["item_models"].assign(is_pinned=self["item_models"]["origin"] == "pinned")
        doubted = self.where("findings", reason="pinned_life").rename(columns={"value": "logged_mean_hours"})
        worn = self["changeouts"][self["changeouts"]["shows_wear_out"]].drop_duplicates(ITEM_NAMES)
        items = self["items"].merge(self["advice"], on=ITEM_NAMES)
        for more in (
            next_jobs,
            models[[*ITEM_NAMES, "is_pinned", "mean_hours"]],
            doubted[[*ITEM_NAMES, "logged_mean_hours"]],
            self["job_lengths"],
            worn[[*ITEM_NAMES, "usual_life_hours"]],
        ):
            items = items.merge(more, "left", ITEM_NAMES)
        causes = self["insights"][self["insights"]["kind"].isin(["chronic", "sister_gap", "come_back"])]
        causes = pd.MultiIndex.from_frame(
            causes.loc[(causes["component"] != "") | (causes["subject"] == ""), ITEM_NAMES]
        )
        items["has_insight"] = pd.MultiIndex.from_frame(items[ITEM_NAMES]).isin(causes)
        return items.sort_values("rank")
