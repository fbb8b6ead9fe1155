"""`wearout diff` and `explain`: the commands that look into an archive's figures."""

import sys
from typing import Annotated

import typer

from wearout.flows.cli.audit.archive import RunId, Site, SiteOrBag
from wearout.flows.cli.console import say, show_frame, show_table
from wearout.flows.cli.progress import step

Which = Annotated[
    str | None,
    typer.Option("--run", metavar="RUN_ID", help="The default is the latest period's latest revision."),
]
Everything = Annotated[bool, typer.Option("--all", help="List everything, however long.")]

_SHOWN = 20


def diff(
    site: Site,
    run_id: RunId,
    other: Annotated[str, typer.Argument(metavar="OTHER_RUN_ID", help="The run to compare it with.")],
    everything: Everything = False,
) -> None:
    """Show the figures that differ between two runs, and whether data, settings or code caused each."""
    from wearout.flows.archive.store import Archive
    from wearout.flows.audit.diff import diff_runs

    archive = Archive.open(site)
    first, second = archive.find(run_id), archive.find(other)
    with step("diff"):
        found = diff_runs(archive, first, second)
    most = sys.maxsize if everything else _SHOWN
    causes = sorted({cause for each in found.figures["cause"].unique() for cause in each.split(", ")})
    verdict = (
        f"{len(found.figures):,} cells differ. Cause: {', '.join(causes)}."
        if causes
        else "no figure differs."
    )
    say(f"From {first.link.run_id} to {second.link.run_id}, {verdict}", "bold")
    if first.manifest.cutoff != second.manifest.cutoff:
        say(
            f"The cut-off moves from {first.manifest.cutoff} to {second.manifest.cutoff}, "
            "which counts as data."
        )
    if found.files:
        say(f"Inputs that differ: {', '.join(found.files)}")
    for title, changes in (("Settings", found.settings), ("Versions", found.versions)):
        if changes:
            say(f"\n{title}", "bold")
            show_table(["", "before", "after"], ((name, *values) for name, values in changes.items()))
    if len(found.rows):
        say("\nRows of the logs", "bold")
        show_frame(found.rows, most)
    for table, cells in found.figures.groupby("table", sort=False):
        is_headline = everything or table in ("kpis", "advice")
        say(f"\n{table}, cells that differ: {len(cells):,}", "bold" if is_headline else "dim")
        if is_headline:
            show_frame(cells.drop(columns="table").sort_values("key", kind="stable"), most)


def explain(
    site: SiteOrBag,
    figure: Annotated[
        str,
        typer.Argument(
            metavar="FIGURE",
            help="A figure of page one or of kpis, such as availability; advice; or an insight's id.",
        ),
    ],
    asset: Annotated[
        str | None, typer.Option(metavar="NAME", help="Without it, a KPI is the whole site's.")
    ] = None,
    component: Annotated[str | None, typer.Option(metavar="NAME", help="For advice on a part.")] = None,
    period: Annotated[
        str | None, typer.Option(metavar="YYYY-MM", help="The default is the run's own month.")
    ] = None,
    year: Annotated[bool, typer.Option("--year", help="For the run's last twelve months.")] = False,
    run_id: Which = None,
    everything: Everything = False,
) -> None:
    """Trace a KPI, advice or an insight to its formula, its events, and their file and row numbers."""
    from wearout.flows.audit.bag import open_archive_or_bag
    from wearout.flows.audit.explain import explain_figure
    from wearout.flows.commands import command

    archive = open_archive_or_bag(site)
    run = archive.find(run_id)
    explanation = explain_figure(archive, run, figure, asset, component, period, year)
    say(f"{explanation.title}, from run {run.link.run_id}", "bold")
    for line in explanation.lines:
        say(f"  {line}")
    say()
    show_frame(explanation.rows, sys.maxsize if everything else 10 * _SHOWN)
    sources = set(explanation.rows["source"])
    for each in run.manifest.inputs:
        if each.name in sources and archive.has_inputs():
            place = archive.location(each)
            export = command("export", archive, run.link.run_id, "--out", "bag")
            say(
                f"{each.name} is kept as {place}"
                if place
                else f"{each.name} is kept packed. {export} gives it.",
                "dim",
            )
