"""`wearout init`."""

from pathlib import Path
from typing import Annotated

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.progress import step
from wearout.flows.storage.locations import Location, locate
from wearout.transforms.core.errors import InputError


def init(
    out: Annotated[
        Path,
        typer.Option(metavar="SITE", help="The site's folder, or its s3:// address. It is made if need be."),
    ],
    logs: Annotated[
        list[Path] | None, typer.Argument(metavar="LOG...", help="Downtime logs, as exported.")
    ] = None,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Copy an example site, such as steel-cold-mill.")
    ] = None,
) -> None:
    """Make a site from logs, or add logs to one. Guesses become settings, with their evidence."""
    if bool(logs) == bool(example):
        raise InputError(
            "wearout init",
            "it needs either logs or an example.",
            'Run "wearout init LOG --out SITE", or use --example NAME.',
        )
    site = locate(out)
    set_up(site, logs or [], example)
    say(
        f'The site is in {site}. "wearout check {site}" shows how it is read, '
        f'and "wearout run {site}" makes the report.'
    )


def set_up(site: Location, logs: list[Path], example: str | None = None) -> None:
    if site.exists() and not site.is_dir():
        raise InputError("--out", f"{site} is a file.", "Name a folder for the site.")
    with step("init"):
        from wearout.flows.sources.adding import add_logs
        from wearout.flows.sources.examples import copy_example

        if example:
            copy_example(example, site)
        notes = add_logs(site, list(map(locate, logs))) if logs else []
    for note in notes:
        say(note, stderr=True)
