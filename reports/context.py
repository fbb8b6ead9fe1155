"""What a report is made from: one run's tables and settings, and the site's language and colours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wearout.reports.addresses import Months, year_to
from wearout.reports.language import Language
from wearout.reports.names import Names
from wearout.reports.orders import Orders
from wearout.reports.palette import Palette
from wearout.reports.tables import ReportTables
from wearout.transforms.core.localtime import month_number, period_name
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.schema import Tables


@dataclass(frozen=True, eq=False)
class EarlierRevision:
    """The revision that a report replaces. `changed_files` leaves out the logs."""

    tables: Tables
    cutoff: int
    changed_files: list[str]
    reason: str | None
    revision: int
    schedules: Sequence[pd.DataFrame] = ()
    """Those of all the month's earlier revisions, whose jobs may stand in a reader's calendar."""
    is_other_build: bool = False
    """Whether other code than this report's made it."""


@dataclass(frozen=True, eq=False)
class ReportContext:
    site_name: str
    settings: Settings
    window: Window
    run_tables: Tables
    revision: int = 1
    earlier: EarlierRevision | None = None
    logo: InputFile | None = None
    is_draft: bool = False

    @cached_property
    def t(self) -> Language:
        return Language(self.settings.site.language, self.settings.site.currency)

    @cached_property
    def palette(self) -> Palette:
        return Palette(self.settings.report.colour)

    @cached_property
    def tables(self) -> ReportTables:
        return ReportTables(self.run_tables, self.window.period, self.settings.report.show_order_text)

    @cached_property
    def orders(self) -> Orders:
        return Orders(self.tables, self.window, self.settings.calendar)

    @cached_property
    def names(self) -> Names:
        return Names(self.t, self.tables["items"], self.tables["asset_names"])

    @cached_property
    def part_months(self) -> list[str]:
        """The periods of which the log covers only a part: its first, its last, both or neither."""
        return [period_name(month) for month in self.window.part_months]

    @property
    def is_part_month(self) -> bool:
        return self.window.period in self.part_months

    @property
    def month(self) -> Months:
        return self.window.period, self.window.period

    @property
    def year(self) -> Months:
        """The last twelve months, or as many of them as the log has."""
        first, last = year_to(self.window.period)
        return max(first, period_name(self.window.months[0])), last

    @property
    def month_name(self) -> str:
        return self.t.month(self.window.period)

    @property
    def year_name(self) -> str:
        """The words for the last twelve months, or for as many of them as the log has."""
        months = sum(month > month_number(self.window.period) - 12 for month in self.window.months)
        return self.t("the last {n} months", n=months) if months > 1 else self.month_name
