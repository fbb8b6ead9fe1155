"""The sealed runs in, the archive's front page out."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from wearout.reports.charts import monthly
from wearout.reports.charts.plot import Chart
from wearout.reports.language import Language
from wearout.reports.palette import Palette
from wearout.reports.writers.templating import fill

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
    files: list[str]
    figures: dict[str, float]
    """Each of `FIGURES` for its own month, as it was sealed; NaN where there is none."""


def index_page(site: str, t: Language, palette: Palette, runs: list[SealedRun]) -> str:
    runs = sorted(runs, key=lambda run: (run.period, run.revision))
    latest = {run.period: run for run in runs}
    figures = pd.DataFrame([run.figures for run in latest.values()], list(latest))
    listed = [(run, _remarks(t, run, latest[run.period])) for run in reversed(runs)]
    return fill("index.html", t, palette, site=site, charts=_charts(t, palette, figures), runs=listed)


def _remarks(t: Language, run: SealedRun, latest: SealedRun) -> str:
    causes = {"input_changed": t("the inputs changed"), "new_format": t("a format was added")}
    notes = [
        t("provisional") * run.is_provisional,
        run.reason or causes.get(run.cause, ""),
        t("replaced by revision {n}", n=latest.revision) * (run is not latest),
    ]
    return "; ".join(filter(None, notes))


def _charts(t: Language, palette: Palette, figures: pd.DataFrame) -> list[Chart]:
    """Of each month's latest revision. A month with no run is a gap."""
    periods = [str(month) for month in pd.period_range(figures.index[0], figures.index[-1], freq="M")]
    figures = figures.reindex(periods)
    drawn = {
        "unplanned_hours": (t("Hours lost to failures"), t.hours),
        "failures": (t("Failures"), t.number),
        "availability": (t("Availability"), None),
        "mtbf_hours": (t("Running time per failure (MTBF)"), t.hours),
    }
    return [
        monthly.columns(t, palette, title, periods, figures[name], show)
        if show
        else monthly.shares(t, palette, title, periods, figures[name])
        for name, (title, show) in drawn.items()
        if figures[name].count() > 1
    ]
