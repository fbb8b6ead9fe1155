"""`wearout run`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.init import set_up
from wearout.flows.cli.progress import step
from wearout.flows.cli.route import Formats, choose_route, format_names
from wearout.flows.errors import DeliveryError
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError

if TYPE_CHECKING:
    from wearout.flows.run.workspace import Request
    from wearout.reports.context import ReportContext

Period = Annotated[
    str | None,
    typer.Option(metavar="YYYY-MM", help="The month. The default is the log's latest complete one."),
]


def run(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="SITE | LOG...", help="A site's folder or s3:// address; with --out, logs."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="SITE", help="Make this site from the logs, or add them to it.")
    ] = None,
    period: Period = None,
    formats: Formats = None,
    prefect: Annotated[
        bool, typer.Option("--prefect", help="Go through the Prefect flow, even with no API configured.")
    ] = False,
    revise: Annotated[
        str | None, typer.Option(metavar="REASON", help="Seal a new revision even if nothing has changed.")
    ] = None,
    draft: Annotated[
        bool, typer.Option("--draft", help="Make the report in SITE/draft. Nothing is sealed or sent.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object on standard output.")
    ] = False,
) -> None:
    """Make a month's report and seal it in the site's archive."""
    if out is None and len(paths) > 1:
        raise InputError(
            "wearout run", "it takes one site.", 'For several logs, run "wearout run LOG... --out SITE".'
        )
    if draft and (revise is not None or prefect):
        raise InputError(
            "--draft", "a draft is not sealed, and is no flow run.", "Leave out --revise and --prefect."
        )
    from wearout.flows.run.month import check_request
    from wearout.flows.run.workspace import Request
    from wearout.flows.sources.collect import check_site

    request = Request(site=out or paths[0], period=period, formats=format_names(formats), revise=revise)
    check_request(request)
    if out:
        set_up(request.site, paths)
    check_site(request.site)
    if draft:
        _draft(request, as_json)
        return
    outcome = choose_route(prefect)(request)
    verdict = (
        "Sealed as" if outcome.status == "sealed" else "Nothing has changed, so the report is unchanged:"
    )
    files = [outcome.run.location(name) for name in outcome.run.documents or ["tables"]]
    _summarise(request, outcome.context, outcome.notes, f"{verdict} {outcome.run_id}", files, stderr=as_json)
    if as_json:
        print(json.dumps(outcome.as_json()))
    if outcome.undelivered:
        raise DeliveryError("\n".join(outcome.undelivered))


def _draft(request: "Request", as_json: bool) -> None:
    from wearout.flows.run.draft import make_draft

    with step("draft"):
        made = make_draft(request)
    files = [made.folder / name for name in made.documents or ["tables"]]
    _summarise(
        request, made.context, made.notes, "A draft. Nothing is sealed or sent.", files, stderr=as_json
    )
    if as_json:
        print(json.dumps(made.as_json()))


def _summarise(
    request: "Request",
    context: "ReportContext",
    notes: list[str],
    verdict: str,
    files: list[Location],
    stderr: bool,
) -> None:
    from wearout.flows.commands import settle_command
    from wearout.reports.wording.summary import summarise
    from wearout.transforms.ingest.notes import SETTLE

    for note in notes:
        say(note, "yellow", stderr=True)
    for title, lines in summarise(context):
        say(f"\n{title}", "bold", stderr)
        for line in lines:
            say(f"  {line.replace(SETTLE, settle_command(request.site, request.period))}", stderr=stderr)
    say(f"\n{verdict}", "bold", stderr)
    for file in files:
        say(f"  {file}", stderr=stderr)
