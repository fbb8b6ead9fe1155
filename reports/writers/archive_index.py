"""Render the archive's front page, which lists the sealed runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from wearout.reports.charts.monthly import draw_columns, draw_shares
from wearout.reports.charts.plot import Chart
from wearout.reports.language import Language
from wearout.reports.palette import Palette
from wearout.reports.wording.kpis import MonthlySeries
from wearout.reports.writers.templating import render_page

FIGURES = ("unplanned_hours", "failures", "availability", "mtbf_hours")


@dataclass(frozen=True)
class SealedRun:
    run_id: str
    period: str
    revision: int
    sealed_on: date
    cause: str
    reason: str | None
    is_provisional: bool
    is_part_month: bool
    files: list[str]
    figures: dict[str, float]
    """Each of `FIGURES` as it was sealed for the run's own month, or NaN."""
    signers: Sequence[tuple[str, date]] = ()
    """The name in each valid signature, and its day."""


def index_page(site: str, t: Language, palette: Palette, runs: list[SealedRun]) -> str:
    runs = sorted(runs, key=lambda run: (run.period, run.revision))
    latest = {run.period: run for run in runs}
    figures = pd.DataFrame([run.figures for run in latest.values()], list(latest))
    charts = _charts(t, palette, figures, [period for period, run in latest.items() if run.is_part_month])
    months = [
        [(run, _remarks(t, run, latest[period])) for run in reversed(runs) if run.period == period]
        for period in reversed(latest)
    ]
    values = {
        "site": site,
        "charts": charts,
        "months": months,
        "has_signers": any(run.signers for run in runs),
    }
    return render_page("index.html", t, palette, values)


def _remarks(t: Language, run: SealedRun, latest: SealedRun) -> str:
    causes = {
        "input_changed": t("the inputs, or the way they are read, changed"),
        "new_format": t("a format was added"),
    }
    notes = [
        t("provisional") if run.is_provisional else "",
        t("replaced by revision {n}", n=run.revision + 1) if run is not latest else "",
        t("replaces revision {n}", n=run.revision - 1) if run.revision > 1 else "",
        run.reason or causes.get(run.cause, ""),
    ]
    return "; ".join(filter(None, notes))


def _charts(t: Language, palette: Palette, figures: pd.DataFrame, part_months: list[str]) -> list[Chart]:
    """Chart each month's latest revision. A month with no run is a gap."""
    months = figures.reindex(pd.period_range(figures.index[0], figures.index[-1], freq="M").astype(str))
    charts = [
        (draw_columns, MonthlySeries(t("Hours lost to failures"), months["unplanned_hours"], t.hours)),
        (draw_columns, MonthlySeries(t("Failures"), months["failures"], t.number)),
        (draw_shares, MonthlySeries(t("Availability"), months["availability"], t.percent)),
        (draw_columns, MonthlySeries(t("Running time per failure (MTBF)"), months["mtbf_hours"], t.hours)),
    ]
    return [
        draw(t, palette, series._replace(part_months=part_months))
        for draw, series in charts
        if series.values.count() > 1
    ]
