"""`wearout run`."""

import json
import os
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.console import say, step
from wearout.flows.cli.init import set_up
from wearout.transforms.errors import InputError

if TYPE_CHECKING:
    from wearout.flows.running import Caller, Outcome, Stage

Period = Annotated[
    str | None,
    typer.Option(metavar="YYYY-MM", help="The month. The default is the log's latest complete one."),
]


def run(
    paths: Annotated[
        list[Path], typer.Argument(metavar="SITE | LOG...", help="A site's folder; with --out, logs.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="SITE", help="Make this site from the logs, or add them to it.")
    ] = None,
    period: Period = None,
    formats: Annotated[
        str | None, typer.Option(metavar="LIST", help="Any of html,pdf, or none. The default is all.")
    ] = None,
    prefect: Annotated[
        bool, typer.Option("--prefect", help="Go through the Prefect flow, even with no API configured.")
    ] = False,
    revise: Annotated[
        str | None, typer.Option(metavar="REASON", help="Seal a new revision even if nothing has changed.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object on standard output.")
    ] = False,
) -> None:
    """Make a month's report and seal it in the site's archive."""
    if out is None and len(paths) > 1:
        raise InputError(
            "wearout run", "it takes one site.", 'For several logs, run "wearout run LOG... --out SITE".'
        )
    from wearout.flows.running import check_request, run_site

    wanted = (
        None
        if formats is None
        else []
        if formats == "none"
        else [name.strip().lower() for name in formats.split(",")]
    )
    check_request(period, wanted, revise)
    site = out or paths[0]
    if out:
        set_up(out, paths)
    if prefect or _has_prefect_api():
        outcome = _through_prefect(site, period, wanted, revise)
    else:
        outcome = run_site(site, period, wanted, revise, _with_progress(lambda stage, folder: stage(folder)))
    _summarise(outcome, stderr=as_json)
    if as_json:
        print(json.dumps(outcome.as_json()))


def _with_progress(call: "Caller") -> "Caller":
    def shown(stage: "Stage", folder: Path) -> None:
        with step(stage.__name__):
            call(stage, folder)

    return shown


def _through_prefect(
    site: Path, period: str | None, formats: list[str] | None, revise: str | None
) -> "Outcome":
    from wearout.flows.sources.collect import check_site

    check_site(site)
    say(
        "Running through Prefect. Its embedded server, if that is used, takes 10 to 20 s to start.",
        "dim",
        stderr=True,
    )
    # Prefect's own log still reaches its API. Here it would bury the message under tracebacks.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_ENABLED", "true")
    from wearout.flows.orchestration.monthly import run_watched

    return run_watched(site, period, formats, revise, _with_progress)


def _has_prefect_api() -> bool:
    """In the environment or the active profile. Asking Prefect itself would cost every run a second."""
    if "PREFECT_API_URL" in os.environ:
        return bool(os.environ["PREFECT_API_URL"])
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect"))
    try:
        saved = tomllib.loads(
            Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml"))
            .expanduser()
            .read_text("utf-8")
        )
    except (OSError, ValueError, RuntimeError):
        return False
    return bool(
        saved.get("profiles", {})
        .get(os.environ.get("PREFECT_PROFILE", saved.get("active")), {})
        .get("PREFECT_API_URL")
    )


def _summarise(outcome: "Outcome", stderr: bool) -> None:
    from wearout.reports.summary import summarise

    for note in outcome.notes:
        say(note, "yellow", stderr=True)
    for title, lines in summarise(outcome.subject):
        say(f"\n{title}", "bold", stderr)
        for line in lines:
            say(f"  {line}", stderr=stderr)
    verdict = (
        "Sealed as" if outcome.status == "sealed" else "Nothing has changed, so the report is unchanged:"
    )
    say(f"\n{verdict} {outcome.run_id}", "bold", stderr)
    for path in sorted(outcome.run_dir.glob("report.*")) or [outcome.run_dir / "tables"]:
        say(f"  {path}", stderr=stderr)
