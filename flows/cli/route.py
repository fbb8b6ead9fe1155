"""Whether a command runs in this process or through Prefect, and how it shows its progress."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.progress import step
from wearout.flows.prefect_defaults import prefect_settings, set_prefect_defaults

if TYPE_CHECKING:
    from wearout.flows.run.month import Route, StageRunner
    from wearout.flows.run.stages import Stage
    from wearout.flows.run.workspace import Workspace

Formats = Annotated[
    str | None, typer.Option(metavar="LIST", help="Any of html,pdf,xlsx,ics, or none. The default is all.")
]


def format_names(option: str | None) -> list[str] | None:
    if option is None:
        return None
    return [] if option == "none" else [name.strip().lower() for name in option.split(",")]


def choose_route(prefect: bool = False, shows_stages: bool = True) -> "Route":
    from wearout.flows.run.month import run_directly, run_site

    wrap = _with_progress if shows_stages else lambda run_stage: run_stage
    if not prefect and not prefect_api():
        return partial(run_site, run_stage=wrap(run_directly))
    if shows_stages:
        say(
            "Running through Prefect. Its embedded server, if that is used, takes 10 to 20 s to start.",
            "dim",
            stderr=True,
        )
    quieten_prefect()
    from wearout.flows.orchestration.monthly import through_flow

    return partial(through_flow, wrap=wrap)


def quieten_prefect() -> None:
    """Prefect's own log still reaches its API. Here it would bury the message under tracebacks."""
    set_prefect_defaults(
        {"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL", "PREFECT_SERVER_EPHEMERAL_ENABLED": "true"}
    )


def prefect_api() -> str | None:
    return prefect_settings().get("PREFECT_API_URL") or None


def _with_progress(run_stage: "StageRunner") -> "StageRunner":
    def shown(stage: "Stage", work: "Workspace") -> None:
        with step(stage.name):
            run_stage(stage, work)

    return shown
