"""`wearout run`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.init import set_up
from wearout.flows.cli.route import Formats, choose_route, format_names
from wearout.flows.errors import DeliveryError
from wearout.transforms.core.errors import InputError

if TYPE_CHECKING:
    from wearout.flows.run.month import Outcome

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
    formats: Formats = None,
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
    from wearout.flows.run.month import check_request
    from wearout.flows.run.workspace import Request
    from wearout.flows.sources.collect import check_site

    request = Request(site=out or paths[0], period=period, formats=format_names(formats), revise=revise)
    check_request(request)
    if out:
        set_up(out, paths)
    check_site(request.site)
    outcome = choose_route(prefect)(request)
    _summarise(outcome, stderr=as_json)
    if as_json:
        print(json.dumps(outcome.as_json()))
    if outcome.undelivered:
        raise DeliveryError("\n".join(outcome.undelivered))


def _summarise(outcome: "Outcome", stderr: bool) -> None:
    from wearout.reports.wording.summary import summarise

    for note in outcome.notes:
        say(note, "yellow", stderr=True)
    for title, lines in summarise(outcome.context):
        say(f"\n{title}", "bold", stderr)
        for line in lines:
            say(f"  {line}", stderr=stderr)
    verdict = (
        "Sealed as" if outcome.status == "sealed" else "Nothing has changed, so the report is unchanged:"
    )
    say(f"\n{verdict} {outcome.run_id}", "bold", stderr)
    for name in outcome.run.documents or ["tables"]:
        say(f"  {outcome.run.location(name)}", stderr=stderr)
