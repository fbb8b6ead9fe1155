"""What a report is about: one run's tables, and the few facts that they do not hold."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from wearout.reports.charts.svg import shortened
from wearout.reports.language import Language
from wearout.reports.palette import Palette
from wearout.transforms.core.localtime import day_of, month_number, period_name
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.schema import ITEM_NAMES

Row = Any
"""A row of a table, from `itertuples`."""

LONGEST_NAME = 100


@dataclass(frozen=True, eq=False)
class EarlierRevision:
    """The revision that a report replaces."""

    tables: Mapping[str, pd.DataFrame]
    cutoff: int
    changed_files: list[str]
    """Those that people write, not the logs."""
    reason: str | None


@dataclass(frozen=True, eq=False)
class ReportContext:
    site_name: str
    settings: Settings
    window: Window
    tables: Mapping[str, pd.DataFrame]
    revision: int = 1
    earlier: EarlierRevision | None = None
    logo: InputFile | None = None

    @cached_property
    def t(self) -> Language:
        return Language(self.settings.site.language, self.settings.site.currency)

    @cached_property
    def palette(self) -> Palette:
        return Palette(self.settings.report.colour)

    @property
    def month(self) -> str:
        return self.t.month(self.window.period)

    @property
    def coverage(self) -> str:
        t, window = self.t, self.window
        first, last = (t.day(day_of(edge, window.timezone)) for edge in (window.start, window.cutoff - 1))
        span = t("The figures run from {first} to the end of {last}.", first=first, last=last)
        return f"{span} {self.caveat}".strip()

    @property
    def caveat(self) -> str:
        """Why the month may not be whole, if there is a reason to think so."""
        t = self.t
        why = {
            None: "",
            "month_not_over": t("This report is provisional: the month is not over."),
            "log_stops_early": t("This report is provisional: the log stops before the month does."),
            "observed_until": t("This report is provisional: the log is complete only so far."),
        }
        return why[self.window.provisional] or self._silence()

    def _silence(self) -> str:
        """A month with no row in it or after it may be quiet, or missing from the export."""
        starts, has_later = (
            self.tables["events"]["started_at"],
            (self.tables["reconciliation"]["status"] == "later").any(),
        )
        if (
            starts.empty
            or has_later
            or self.settings.site.observed_until
            or starts.max().timestamp() >= self.window.since(1)
        ):
            return ""
        return self.t(
            "Nothing has been logged since {day}. If the export is out of date, these figures are too good.",
            day=self.t.day(starts.max()),
        )

    @property
    def year_name(self) -> str:
        """The last twelve months, or as many of them as the log has."""
        months = sum(month > month_number(self.window.period) - 12 for month in self.window.months)
        return self.t("the last {n} months", n=months) if months > 1 else self.month

    def pooled(self, window: str = "month", months_back: int = 0) -> Row | None:
        site, period = self.tables["site_kpis"], period_name(month_number(self.window.period) - months_back)
        return next(site[(site["window"] == window) & (site["period"] == period)].itertuples(), None)

    @cached_property
    def last_months(self) -> pd.DataFrame:
        """The site's figures for each of the last twelve months that was observed."""
        site, before = self.tables["site_kpis"], period_name(month_number(self.window.period) - 12)
        return site[(site["window"] == "month") & (site["period"] > before)]

    def ranges(self, window: str) -> Row:
        """None unless `pooled` has the window."""
        ranges = self.tables["site_ranges"]
        return next(ranges[ranges["window"] == window].itertuples(), None)

    def rows_of(self, table: str, item: Row) -> pd.DataFrame:
        rows = self.tables[table]
        rows = rows[rows["asset"] == item.asset]
        return rows[rows["component"] == item.component]

    def page_of(self, asset: str, component: str) -> str:
        """The link to an item's own page, or a blank."""
        return self._pages.get((asset, component), "")

    @cached_property
    def _pages(self) -> dict[tuple[str, str], str]:
        featured = self.tables["featured"].itertuples()
        return {(row.asset, row.component): f"#item-{at}" for at, row in enumerate(featured, 1)}

    def pareto(self, window: str, level: str) -> pd.DataFrame:
        pareto = self.tables["pareto"]
        return pareto[(pareto["window"] == window) & (pareto["level"] == level)]

    def findings(self, reason: str) -> pd.DataFrame:
        findings = self.tables["findings"]
        return findings[findings["reason"] == reason]

    @cached_property
    def has_hours(self) -> bool:
        return self.findings("no_durations").empty

    @cached_property
    def advised(self) -> pd.DataFrame:
        """Each item with its advice and its next job, worst first."""
        jobs = self.tables["schedule"].drop_duplicates(ITEM_NAMES)[[*ITEM_NAMES, "task", "due_date"]]
        items = (
            self.tables["items"].merge(self.tables["advice"], on=ITEM_NAMES).merge(jobs, "left", ITEM_NAMES)
        )
        register = self.tables["register"]
        items = items.merge(
            register[ITEM_NAMES].assign(is_pinned=register["family"].notna()), "left", ITEM_NAMES
        )
        return items.assign(is_pinned=items["is_pinned"].eq(True)).sort_values("rank")

    def name(self, asset: str, component: str) -> str:
        """An item as people call it. Rows that name no part are "uncoded" on an asset that has parts."""
        if not component and asset not in self._assets_with_parts:
            return self.asset_name(asset)
        part = shortened(component, LONGEST_NAME) or self.t("uncoded")
        return part if self._is_one_asset else f"{self.asset_name(asset)}: {part}"

    def asset_name(self, asset: str) -> str:
        """A bare number would get lost in a sentence."""
        return self.t("Asset {number}", number=asset) if asset.isdigit() else shortened(asset, LONGEST_NAME)

    @cached_property
    def _assets_with_parts(self) -> set[str]:
        items = self.tables["items"]
        return set(items.loc[items["component"] != "", "asset"])

    @cached_property
    def _is_one_asset(self) -> bool:
        return bool(self.tables["items"]["asset"].nunique() == 1)

    def place(self, row: Row) -> str:
        """Where a row of the ledger stands in the logs."""
        file = f"{row.source}, {row.sheet}" if row.sheet else row.source
        return self.t("{file}, row {row}", file=file, row=row.row_number)

    def loss(self, row: Row) -> str:
        """What a Pareto entry lost, in the measure by which it is ranked."""
        if row.ranked_by == "count":
            return self.t.count("{n} failure", "{n} failures", row.failures)
        return self.t.hours(row.downtime_hours) if row.ranked_by == "hours" else self.t.money(row.cost)
