"""Finds the sealed figure or advice that an auditor asks about, and what went into it."""

import numpy as np
import pandas as pd

from wearout.flows.archive.reopen import reading_of, report_context_of, settings_of, window_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.audit.site_figures import SITE_FIGURES, Scope, beside, explain_site_figure
from wearout.reports.wording.explanations import (
    FIGURES,
    Explanation,
    explain_advice,
    explain_insight,
    explain_kpi,
)
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.core.localtime import month_number, month_starts, shift_period
from wearout.transforms.history.tracing import trace_month
from wearout.transforms.settings.names import name_key


def explain_figure(
    archive: Archive,
    run: Run,
    figure: str,
    asset: str | None,
    component: str | None,
    period: str | None,
    is_year: bool = False,
) -> Explanation:
    """It reads no log again, so that it tells of the events as they were sealed."""
    known = [*FIGURES, *SITE_FIGURES]
    figure = f"{figure}_hours" if f"{figure}_hours" in known else figure
    if figure == "insight" or "-" in figure:
        return _explain_insight(archive, run, figure)
    if figure == "advice":
        return _explain_advice(run, asset, component)
    if figure not in known:
        raise InputError(
            "explain", f'there is no figure "{figure}".', choices(figure, [*known, "advice", "insight"])
        )
    if component is not None:
        raise InputError(
            "--component", "a KPI is for a whole asset.", "Leave it out: the events name their components."
        )
    if asset is not None and figure in SITE_FIGURES:
        raise InputError("--asset", f"{figure} is the whole site's.", "Leave it out.")
    if is_year and period not in (None, run.manifest.period):
        raise InputError(
            "--year", "the twelve months end with the run's own.", "Name another run with --run."
        )

    scope = _scope(archive, run, asset, period or run.manifest.period, is_year)
    if figure in SITE_FIGURES:
        return explain_site_figure(figure, scope)
    # One asset's months are pooled as a site's assets are, but it keeps its dormant hours.
    kpis = scope.kpis if asset is None else scope.kpis.assign(dormant_hours=0.0)
    is_pooled = asset is None or is_year
    found = explain_kpi(figure, scope.about, kpis, scope.traced, scope.sealed["ledger"], is_pooled)
    if asset is None and scope.period == run.manifest.period:
        found.lines.extend(beside(figure, scope, _months_observed(run, kpis)))
    return found


def _scope(archive: Archive, run: Run, asset: str | None, period: str, is_year: bool) -> Scope:
    sealed, reading, settings = SealedTables(run), reading_of(run), settings_of(archive, run)
    kpis = _named(sealed["kpis"], "asset", asset)
    last = _named(kpis, "period", period)
    kpis = kpis[kpis["period"].between(shift_period(period, -11), period)] if is_year else last
    traced = pd.concat(
        trace_month(reading, window_of(run), settings, each) for each in kpis["period"].unique()
    )
    # A stop that crosses a month's end is in both months.
    by_event = traced.groupby(level=0)
    traced = traced.assign(
        hours=by_event["hours"].transform("sum", min_count=1),
        **{name: by_event[name].transform("max") for name in ("is_counted", "began_here", "repair_hours")},
    )
    traced = traced[~traced.index.duplicated() & traced["asset"].isin(kpis["asset"].unique())].sort_index()
    span = f"the twelve months to {period}" if is_year else period
    about = f"{'the site' if asset is None else last['asset'].item()} in {span}"
    return Scope(sealed, "year" if is_year else "month", period, kpis, traced, about)


def _months_observed(run: Run, kpis: pd.DataFrame) -> float:
    """A month that is observed in part counts as that part."""
    window = window_of(run)
    whole = np.diff(month_starts(np.append(window.months, window.months[-1] + 1), window.timezone))
    is_pooled = np.isin(window.months, [month_number(period) for period in kpis["period"].unique()])
    return float((np.diff(window.edges) / whole)[is_pooled].sum())


def _explain_advice(run: Run, asset: str | None, component: str | None) -> Explanation:
    sealed = SealedTables(run)
    items = _named(_named(sealed["advice"], "asset", asset), "component", component)
    if len(items) != 1:
        field = "asset" if items["asset"].nunique() > 1 else "component"
        raise InputError(
            "explain advice",
            f"it needs one item, so give --{field}.",
            choices("", items[field].unique()[:30]),
        )
    item, register = (items["asset"].item(), items["component"].item()), reading_of(run)["register"]
    pinned = register.loc[register["family"].notna(), ["asset", "component"]].map(name_key)
    return explain_advice(sealed, *item, is_pinned=list(map(name_key, item)) in pinned.to_numpy().tolist())


def _explain_insight(archive: Archive, run: Run, insight_id: str) -> Explanation:
    sealed = SealedTables(run)
    known = sealed["insights"]["insight_id"].tolist() if "insights" in sealed else []
    if not known:
        raise InputError("explain", f"the run {run.link.run_id} has no insight.", "Name another with --run.")
    if insight_id.lower() not in known:
        cause = (
            "it needs an insight's id."
            if insight_id == "insight"
            else f'the run has no insight "{insight_id}".'
        )
        raise InputError("explain", cause, "Choose from: " + ", ".join(known) + ".")
    return explain_insight(report_context_of(archive, run), sealed, insight_id.lower())


def _named(rows: pd.DataFrame, column: str, name: str | None) -> pd.DataFrame:
    if name is None:
        return rows
    known = rows[column].unique()
    if not (found := [each for each in known if name_key(each) == name_key(name)]):
        raise InputError(f"--{column}", f'the run has no such {column} as "{name}".', choices(name, known))
    return rows[rows[column] == found[0]]
