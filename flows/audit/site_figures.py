"""Explains the figures of page one that are no column of `kpis`."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from wearout.reports.wording.explanations import Explanation, explain_kpi
from wearout.transforms.core.errors import InputError
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_JUDGED = ["on_time", "early", "late", "missed"]


@dataclass(frozen=True)
class Scope:
    """The site in one month, or in the twelve months up to it."""

    sealed: Tables
    window: str
    period: str
    kpis: pd.DataFrame
    traced: pd.DataFrame
    about: str

    def row(self, table: str) -> pd.Series:
        """Its row of a table, which is empty if the run has none."""
        rows = self.sealed.get(table, pd.DataFrame({"window": [], "period": []}))
        rows = rows[(rows["window"] == self.window) & (rows["period"] == self.period)]
        return rows.iloc[0] if len(rows) else pd.Series(dtype=float)

    def rows_of(self, figure: str) -> pd.DataFrame:
        return explain_kpi(figure, "", self.kpis, self.traced, self.sealed["ledger"], is_pooled=True).rows


def _all_up(scope: Scope) -> tuple[list[str], pd.DataFrame]:
    share = scope.row("site_kpis").get("all_up_availability")
    if pd.isna(share):
        cause = (
            "the run has none. It is given only for a small site of several assets, with hours and no meter."
        )
        raise InputError("all_up_availability", cause, 'Ask for "availability".')
    lines = [
        "= 1 - the scheduled hours in which any asset was down / those in which not every asset was idle",
        f"= {_number(share)}",
        "Hours in which several of the stops below overlap count once.",
    ]
    return lines, scope.rows_of("availability")


def _without_planned_work(scope: Scope) -> tuple[list[str], pd.DataFrame]:
    kpis = scope.kpis
    unplanned = kpis["unplanned_hours"].sum(min_count=1)
    needed = (kpis["scheduled_hours"] - kpis["dormant_hours"] - kpis["planned_hours"]).sum(min_count=1)
    lines = [
        "= 1 - unplanned / (scheduled - dormant - planned)",
        f"= 1 - {_number(unplanned)} / {_number(needed)}",
        f"= {_number(1 - unplanned / needed if needed else float('nan'))}",
    ]
    return lines, scope.rows_of("availability")


def _median_downtime(scope: Scope) -> tuple[list[str], pd.DataFrame]:
    rows = scope.rows_of("mttr_hours").sort_values("repair_hours", kind="stable")
    lengths = rows["repair_hours"].dropna()
    return [
        f"= the middle length of the {len(lengths):,} failures that have ended",
        f"= {_number(lengths.median())}",
    ], rows


def _pm_compliance(scope: Scope) -> tuple[list[str], pd.DataFrame]:
    sealed, counts = scope.sealed, scope.row("pm_compliance")
    if counts.empty:
        cause = f"no job that can be judged fell due for {scope.about}."
        raise InputError("pm_compliance", cause, "Try --year. The table due_jobs lists every job.")
    jobs = sealed["due_jobs"]
    month = jobs["due_date"].dt.strftime("%Y-%m")
    jobs = jobs[
        jobs["status"].isin(_JUDGED)
        & (month <= scope.period if scope.window == "year" else month == scope.period)
    ]
    on_time = (jobs["status"] == "on_time").sum()
    lines = [
        "= jobs done on time / jobs that fell due and are on time, early, late or missed",
        f"= {counts['on_time']} / {counts['due']}",
        f"= {_number(counts['compliance'])}",
        f"Counted again, {on_time:,} of the {len(jobs):,} jobs below are on time.",
    ]
    ledger = sealed["ledger"]
    used = ledger[ledger["status"].isin(["used", "repaired"])].dropna(subset="event_id")
    places = used[["source", "sheet", "row_number", "event_id"]].astype({"row_number": "Int64"})
    placed = jobs.astype({"event_id": "str"}).merge(places, "left", "event_id")
    return lines, placed[[*places.columns, *ITEM_NAMES, "task", "due_date", "status", "done_date"]]


SITE_FIGURES: dict[str, Callable[[Scope], tuple[list[str], pd.DataFrame]]] = {
    "all_up_availability": _all_up,
    "unplanned_availability": _without_planned_work,
    "median_downtime_hours": _median_downtime,
    "pm_compliance": _pm_compliance,
}


def explain_site_figure(figure: str, scope: Scope) -> Explanation:
    return Explanation(f"{figure} of {scope.about}", *SITE_FIGURES[figure](scope))


def beside(figure: str, scope: Scope, months: float) -> list[str]:
    """What page one prints with a KPI of the run's own month or year. `months` are those observed."""
    if "site_ranges" not in scope.sealed:
        return []
    ranges = scope.sealed["site_ranges"].set_index("window")
    row = ranges.loc[scope.window] if scope.window in ranges.index else pd.Series(dtype=float)
    # Release 0.1 printed a monthly mean where later ones print the year's total.
    if scope.window == "year" and pd.notna(mean := row.get(f"monthly_{figure}")):
        return [f"Page one gives that for a month: / {_number(months)} months observed = {_number(mean)}."]
    if figure == "mtbf_hours" and pd.notna(lower := row.get("mtbf_hours_lower")):
        return [
            f"Its range by chance, {_number(lower)} to {_number(row['mtbf_hours_upper'])}, is the "
            "two-sided 90% interval at a constant rate: 2 x running hours / chi-square, with "
            "2 x failures + 2 and 2 x failures degrees of freedom."
        ]
    return []


def _number(value: float) -> str:
    return "null" if pd.isna(value) else f"{value:.6f}".rstrip("0").rstrip(".")
