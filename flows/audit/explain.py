"""Finds the sealed figure or advice that an auditor asks about, and what went into it."""

import pandas as pd

from wearout.flows.archive.reopen import inputs_of, report_context_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.reports.wording.explanations import (
    FIGURES,
    Explanation,
    explain_advice,
    explain_insight,
    explain_kpi,
)
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.history.tracing import trace_month
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.side_files.register import read_register
from wearout.transforms.pipeline import as_stored
from wearout.transforms.settings.names import name_key


def explain_figure(
    archive: Archive, run: Run, figure: str, asset: str | None, component: str | None, period: str | None
) -> Explanation:
    sealed = SealedTables(run)
    figure = f"{figure}_hours" if f"{figure}_hours" in FIGURES else figure
    if figure == "insight" or "-" in figure:
        return _explain_insight(archive, run, figure)
    if figure == "advice":
        items = _named(_named(sealed["advice"], "asset", asset), "component", component)
        if len(items) != 1:
            field = "asset" if items["asset"].nunique() > 1 else "component"
            raise InputError(
                "explain advice",
                f"it needs one item, so give --{field}.",
                choices("", items[field].unique()[:30]),
            )
        item, inputs = (items["asset"].item(), items["component"].item()), inputs_of(archive, run)
        register, _ = read_register(inputs.file("items"), inputs.timezone)
        pinned = register.loc[register["family"].notna(), ["asset", "component"]].map(name_key)
        return explain_advice(
            sealed, *item, is_pinned=list(map(name_key, item)) in pinned.to_numpy().tolist()
        )
    if figure not in FIGURES:
        raise InputError(
            "explain", f'there is no figure "{figure}".', choices(figure, [*FIGURES, "advice", "insight"])
        )
    if component is not None:
        raise InputError(
            "--component", "a KPI is for a whole asset.", "Leave it out: the events name their components."
        )

    period = period or run.manifest.period
    kpis = _named(_named(sealed["kpis"], "asset", asset), "period", period)
    # The events are the sealed ones. The register and meters come from the inputs, whose form never changes.
    inputs = inputs_of(archive, run)
    normalised = normalise(inputs, read_logs(inputs))
    tables = as_stored(normalised.tables, inputs.timezone) | {"events": sealed["events"]}
    traced = trace_month(tables, normalised.window, inputs.settings, period)
    about = f"{'the site' if asset is None else kpis['asset'].item()} in {period}"
    return explain_kpi(
        figure,
        about,
        kpis,
        traced[traced["asset"].isin(kpis["asset"].unique())],
        sealed["ledger"],
        is_pooled=asset is None,
    )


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
