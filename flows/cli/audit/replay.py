"""`wearout replay`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.audit.archive import RunId, SiteOrBag
from wearout.flows.cli.console import say, show_frame
from wearout.flows.cli.progress import step
from wearout.flows.errors import ArchiveError

if TYPE_CHECKING:
    import pandas as pd

    from wearout.flows.archive.manifest import Manifest
    from wearout.flows.audit.replay import Replay

_SHOWN = 10
_FIRST_RELEASE = "c318a7d"
"""The commit of 0.1.0, whose manifests name no build."""


def replay(
    site: SiteOrBag,
    run_id: RunId,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Fail on any difference, even in a run that another build sealed."),
    ] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every cell that differs.")] = False,
) -> None:
    """Compute a run again from the archive alone, and compare its tables with the sealed ones."""
    from wearout.flows.audit.bag import open_archive_or_bag
    from wearout.flows.audit.replay import replay_run
    from wearout.flows.build import current_build
    from wearout.transforms.runs.compare import RELATIVE_TOLERANCE

    archive = open_archive_or_bag(site)
    run = archive.find(run_id)
    name, most = run.link.run_id, sys.maxsize if everything else _SHOWN
    with step("replay"):
        result = replay_run(archive, run)
    if result.is_other_build:
        then = run.manifest.build or run.manifest.versions["wearout"]
        say(f"Another build sealed this run: {then}, and this is {current_build()}.", "yellow")
    for library, (then, now) in result.other_versions.items():
        if library != "wearout":
            say(f"It was sealed with {library} {then}, and this is {now}.", "yellow")
    _show_changes(result, most, everything)
    if result.is_other_build or result.other_versions:
        _show_how_to_install(run.manifest)
    for table, cells in result.differences.groupby("table", sort=False):
        say(f"\n{table}, cells that should agree and do not: {len(cells):,}", "bold")
        _show_cells(cells, most)
    if len(found := result.differences):
        doubt = "\nEither the run was changed, or this build counts otherwise. Its own build tells which."
        raise ArchiveError(
            f"{name} does not replay: {len(found):,} cells differ, in {', '.join(found['table'].unique())}."
            + (doubt if result.is_other_build else "")
        )
    others = len(result.models) + len(result.reading) + len(result.reread)
    if strict and (others or result.unchecked):
        cause = f"{others:,} other cells differ" if others else "not all could be checked"
        raise ArchiveError(f"{name} does not replay strictly: its counted figures agree, but {cause}.")
    agreement = (
        f"{result.rows:,} rows of {len(result.tables)} tables agree "
        f"to one part in {1 / RELATIVE_TOLERANCE:,.0f}"
    )
    if result.is_whole:
        say(f"{name} replays: {agreement}.", "bold")
    elif not result.rows:
        say(f"\n{name} has no counted figure that could differ, since its site has no dated stops.", "bold")
    else:
        say(
            f"\n{name} replays in its counted figures, under the reading that was sealed: {agreement}.",
            "bold",
        )


def _show_changes(result: "Replay", most: int, everything: bool) -> None:
    for reason in result.unchecked:
        say(reason, "yellow")
    if len(result.reading):
        say("\nThis build reads the logs otherwise", "bold")
        _show_counts(result.reading)
        if everything:
            _show_cells(result.reading, most)
        if not len(result.reread):
            say("  That moves no figure of page one.")
    if len(result.reread):
        say("\nA run by this build would give the site other figures", "bold")
        _show_cells(result.reread, sys.maxsize)
    if len(models := result.models):
        say("\nModels and advice that this build changes", "bold")
        _show_counts(models)
        decisive = models["table"].isin(["advice", "item_models"]) & models["column"].isin(
            ["row", "action", "interval_hours", "family"]
        )
        if len(shown := models if everything else models[decisive]):
            say()
            _show_cells(shown.sort_values(["table", "key"], kind="stable"), most)


def _show_counts(cells: "pd.DataFrame") -> None:
    for table, part in cells.groupby("table", sort=False):
        columns = list(part["column"].unique())
        named = ", ".join(columns[:6]).replace("row", "whole rows", columns[0] == "row") + ", ..." * (
            len(columns) > 6
        )
        say(f"  {table}: {part['key'].nunique():,} rows ({named})")


def _show_cells(cells: "pd.DataFrame", most: int) -> None:
    show_frame(cells.rename(columns={"before": "sealed", "after": "replayed"}), most)


def _show_how_to_install(manifest: "Manifest") -> None:
    import shlex

    from wearout.flows.build import pins_of

    commit = manifest.commit or (_FIRST_RELEASE if manifest.format_version == 1 else None)
    pins, python = shlex.join(pins_of(manifest.versions)), manifest.versions["python"]
    say(f"\nTo replay all of it, install its own build in a new environment of Python {python}:", "bold")
    if commit:
        say(f"  git checkout {commit}    # in a clone of Wearout\n  python -m pip install . {pins}")
    else:
        say(f"  python -m pip install WHEEL_OR_CHECKOUT {pins}")
        say(f'  Its commit is not known. It is the one of which "wearout --build" prints {manifest.build}.')
    if manifest.format_version == 1:
        say("  That build opens only format 1. Give it a copy of the archive without later builds' runs.")
