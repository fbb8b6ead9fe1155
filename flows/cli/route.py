"""Whether a command runs in this process or through Prefect, and how it shows its progress."""

import os
import tomllib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.progress import step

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
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_ENABLED", "true")


def prefect_api() -> str | None:
    """From the environment or the active profile. Asking Prefect itself would cost every run a second."""
    if "PREFECT_API_URL" in os.environ:
        return os.environ["PREFECT_API_URL"] or None
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect"))
    try:
        file = Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")).expanduser()
        saved = tomllib.loads(file.read_text("utf-8"))
    except (OSError, ValueError, RuntimeError):
        return None
    profile = saved.get("profiles", {}).get(os.environ.get("PREFECT_PROFILE", saved.get("active")), {})
    return profile.get("PREFECT_API_URL") or None


def _with_progress(run_stage: "StageRunner") -> "StageRunner":
    def shown(stage: "Stage", work: "Workspace") -> None:
        with step(stage.name):
            run_stage(stage, work)

    return shown
