"""The commands, and the one place where an error becomes a message and an exit code."""

import io
import os
import sys
import traceback
from importlib.metadata import version
from typing import Annotated

import typer

from wearout.flows.cli.allocators import reuse_freed_memory
from wearout.flows.cli.audit.archive import export, runs, sign, verify
from wearout.flows.cli.audit.figures import diff, explain
from wearout.flows.cli.audit.replay import replay
from wearout.flows.cli.check import check
from wearout.flows.cli.console import say
from wearout.flows.cli.datasets import dataset, sql
from wearout.flows.cli.fit.command import fit
from wearout.flows.cli.init import init
from wearout.flows.cli.run import run
from wearout.flows.cli.schedule import backfill, catch_up, deploy, serve
from wearout.flows.cli.settle.command import settle
from wearout.flows.errors import MachineError, describe, exit_code

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
_RUNNING = (run, init, check, settle, fit, serve, catch_up, backfill, deploy)
_AUDITING = (runs, verify, replay, diff, explain, sign, export, sql, dataset)
for command in (*_RUNNING, *_AUDITING):
    # Left to itself, the list of commands would cut each summary short.
    app.command(short_help=command.__doc__)(command)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        say(f"wearout {version('wearout')}")
        raise typer.Exit


def _print_build(is_asked: bool) -> None:
    if is_asked:
        from wearout.flows.build import current_build

        say(current_build())
        raise typer.Exit


@app.callback()
def wearout(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
    build: Annotated[
        bool,
        typer.Option(
            "--build", help="Print the build, as a manifest has it.", callback=_print_build, is_eager=True
        ),
    ] = False,
) -> None:
    """Turn a plant's downtime logs into monthly maintenance reports."""


def main() -> None:
    reuse_freed_memory()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="wearout")
    except SystemExit as stop:
        # Typer and Rich exit with 1 on a closed pipe, but here that is kept for the archive's checks.
        sys.exit(MachineError.exit_code if stop.code == 1 else stop.code)
    except Exception as error:
        if os.environ.get("WEAROUT_DEBUG"):
            traceback.print_exc()
        say(describe(error), "red", stderr=True)
        sys.exit(exit_code(error))
