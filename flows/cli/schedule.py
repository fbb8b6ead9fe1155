"""`wearout serve`, `catch-up`, `backfill` and `deploy`: runs that nobody watches."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.progress import step
from wearout.flows.cli.route import Formats, choose_route, format_names, prefect_api, quieten_prefect
from wearout.flows.errors import BusyError, DeliveryError, describe
from wearout.transforms.core.errors import InputError

if TYPE_CHECKING:
    from wearout.flows.run.catch_up import Tick
    from wearout.flows.storage.locations import Location
    from wearout.transforms.settings.site import Settings

Sites = Annotated[
    list[Path], typer.Argument(metavar="SITE...", help="The sites' folders, or their s3:// addresses.")
]


def serve(
    sites: Sites,
    port: Annotated[
        int,
        typer.Option(
            metavar="N", min=1, max=65535, help="For the local Prefect server, if none is configured."
        ),
    ] = 4200,
    formats: Formats = None,
) -> None:
    """Run each site on its schedule until stopped, catching up at once on what is owed."""
    settings = _settings(sites, formats)
    from wearout.flows.orchestration import supervisor

    with _telling_of_prefect(list(settings)):
        supervisor.serve(list(settings), format_names(formats), prefect_api(), port, say)


def catch_up(
    sites: Sites,
    formats: Formats = None,
    page: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The page that compares the sites. With several, the default is fleet.html."
        ),
    ] = None,
    pool: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run each site on this Prefect work pool.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Local processes. The default is one for each core."),
    ] = None,
    quiet: Annotated[
        bool, typer.Option("--quiet", help="Print only what failed, as cron would like.")
    ] = False,
) -> None:
    """Seal and deliver what each site owes, once: one tick of its schedule."""
    from wearout.flows.storage.locations import locate

    places = _distinct(sites)
    if len(places) > 1 or page or pool:
        _catch_up_fleet(places, format_names(formats), locate(page or "fleet.html"), pool, workers, quiet)
        return
    tick = _tick(places[0], format_names(formats))
    if not quiet:
        for line in [f"{each.run_id} {each.status}" for each in tick.outcomes] or ["No month was sealed."]:
            say(line)
        for note in dict.fromkeys([*(note for each in tick.outcomes for note in each.notes), *tick.notes]):
            say(note, "yellow", stderr=True)
    tick.raise_first()


def backfill(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The site's folder.")],
    first: Annotated[str, typer.Option("--from", metavar="YYYY-MM", help="The first month.")],
    last: Annotated[str, typer.Option("--to", metavar="YYYY-MM", help="The last month.")],
    formats: Formats = None,
) -> None:
    """Seal a range of months, oldest first, reading the logs once. Nothing is delivered."""
    from wearout.flows.run import catch_up
    from wearout.flows.storage.locations import locate

    route = choose_route(shows_stages=False)
    for outcome in catch_up.backfill(locate(site), first, last, format_names(formats), route):
        mark = ", provisional" if outcome.context.window.provisional else ""
        say(f"{outcome.run_id} {outcome.status}{mark}")


def deploy(
    sites: Sites,
    pool: Annotated[str, typer.Option(metavar="NAME", help="Your Prefect work pool.")],
    formats: Formats = None,
    image: Annotated[
        str | None, typer.Option(metavar="NAME", help="The container image, for a pool that runs one.")
    ] = None,
    tags: Annotated[
        list[str] | None, typer.Option("--tag", metavar="TAG", help="For the deployments. May be repeated.")
    ] = None,
    job_variables: Annotated[
        list[str] | None,
        typer.Option(
            "--job-variable",
            metavar="KEY=VALUE",
            help="For the pool's job template, such as cpu=2 or env.AWS_REGION=eu-west-1. May be repeated.",
        ),
    ] = None,
) -> None:
    """Register each site's schedule with your own Prefect server, to run on its work pool."""
    variables = _job_variables(job_variables or []) | ({"image": image} if image else {})
    settings = _settings(sites, formats)
    _need_api()
    from wearout.flows.orchestration.cron import next_run
    from wearout.flows.orchestration.deployments import Placement, deploy_site

    for site, each in settings.items():
        name = deploy_site(site, each, format_names(formats), Placement(pool, tags or [], variables))
        say(f"{site} is deployed as {name}. Its next run is at {next_run(each)}.")


def _job_variables(pairs: list[str]) -> dict[str, Any]:
    """A value is JSON if it can be, as in Prefect's own commands. That of `env.NAME` is always text."""
    variables: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        name, _, inner = key.partition(".")
        if not (equals and name) or (inner and not isinstance(variables.get(name, {}), dict)):
            raise InputError(
                "--job-variable", f'"{key}" cannot be set so.', "Write KEY=VALUE, or KEY.NAME=VALUE."
            )
        try:
            value = text if inner and name == "env" else json.loads(text)
        except ValueError:
            value = text
        variables[name] = variables.get(name, {}) | {inner: value} if inner else value
    return variables


def _distinct(sites: list[Path]) -> list["Location"]:
    from wearout.flows.storage.locations import locate

    return list({site.resolve(): site for site in map(locate, sites)}.values())


def _tick(site: "Location", formats: list[str] | None) -> "Tick":
    from wearout.flows.delivery.killed import watched
    from wearout.flows.run.catch_up import run_tick
    from wearout.flows.run.month import run_site

    if not prefect_api():
        with watched(site) as notes:
            tick = run_tick(site, formats, run_site)
        tick.notes += notes
        return tick
    quieten_prefect()
    from wearout.flows.orchestration.scheduled import tick_through_flow

    with _telling_of_prefect([site]):
        return tick_through_flow(site, formats)


@contextmanager
def _telling_of_prefect(sites: list["Location"]) -> Iterator[None]:
    """When Prefect itself fails, no tick runs that could send an alert."""
    from wearout.flows.delivery.alerts import alert_also

    try:
        yield
    except Exception as error:
        for site in () if isinstance(error, BusyError | OSError) else sites:
            alert_also(site, "prefect", describe(error))
        raise


def _catch_up_fleet(
    sites: list["Location"],
    formats: list[str] | None,
    page: "Location",
    pool: str | None,
    workers: int | None,
    quiet: bool,
) -> None:
    from wearout.flows.delivery.alerts import alerting
    from wearout.flows.delivery.killed import alert_if_killed
    from wearout.flows.run import fleet

    if pool:
        _need_api()
    with step("catch up", is_shown=not quiet):
        if prefect_api():
            quieten_prefect()
            from wearout.flows.orchestration import fleet as flow

            with _telling_of_prefect(sites):
                by_name = flow([str(site) for site in sites], str(page), pool, formats, workers)
            failures = {site: by_name[str(site)] for site in sites}
        else:
            failures = fleet.catch_up_locally(sites, formats, workers)
            for site in sites:
                alert_if_killed(site)
            with alerting(page):
                fleet.write_page(failures, page)
    failed = [f"{site}: {why}" for site, why in failures.items() if why]
    if not quiet:
        say(
            f"{len(sites) - len(failed)} of {len(sites)} sites are up to date. "
            f"{page.resolve()} compares them."
        )
    if failed:
        raise DeliveryError("\n".join(failed))


def _settings(sites: list[Path], formats: str | None) -> dict["Location", "Settings"]:
    """A fault shows now, and not at the first tick."""
    from wearout.flows.orchestration.cron import prefect_schedule
    from wearout.flows.run.month import check_request
    from wearout.flows.run.workspace import Request
    from wearout.flows.sources.collect import read_settings_file
    from wearout.transforms.settings.site import parse_settings

    found = {}
    for site in _distinct(sites):
        check_request(Request(site=site, formats=format_names(formats)))
        written = read_settings_file(site)
        try:
            found[site] = parse_settings(written)
            prefect_schedule(found[site])
        except InputError as error:
            raise InputError(f"{site}/{error.place}", error.cause, error.remedy) from None
    return found


def _need_api() -> None:
    if not prefect_api():
        raise InputError(
            "--pool", "a work pool needs a Prefect server.", "Set PREFECT_API_URL to its address."
        )
