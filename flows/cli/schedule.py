"""`wearout serve`, `catch-up`, `backfill` and `deploy`: runs that nobody watches."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.flows.cli.console import say
from wearout.flows.cli.progress import step
from wearout.flows.cli.route import Formats, choose_route, format_names, prefect_api, quieten_prefect
from wearout.flows.errors import DeliveryError
from wearout.transforms.core.errors import InputError

if TYPE_CHECKING:
    from wearout.transforms.settings.site import Settings

Sites = Annotated[list[Path], typer.Argument(metavar="SITE...", help="The sites' folders.")]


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
    _settings(sites, formats)
    from wearout.flows.orchestration import supervisor

    supervisor.serve(sites, format_names(formats), prefect_api(), port, say)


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
    sites = list({site.resolve(): site for site in sites}.values())
    if len(sites) > 1 or page or pool:
        _catch_up_fleet(sites, format_names(formats), page or Path("fleet.html"), pool, workers, quiet)
        return
    from wearout.flows.run.catch_up import run_tick

    tick = run_tick(sites[0], format_names(formats), choose_route(shows_stages=False))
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

    route = choose_route(shows_stages=False)
    for outcome in catch_up.backfill(site, first, last, format_names(formats), route):
        mark = ", provisional" if outcome.context.window.provisional else ""
        say(f"{outcome.run_id} {outcome.status}{mark}")


def deploy(
    sites: Sites,
    pool: Annotated[str, typer.Option(metavar="NAME", help="Your Prefect work pool.")],
    formats: Formats = None,
) -> None:
    """Register each site's schedule with your own Prefect server, to run on its work pool."""
    settings = _settings(sites, formats)
    _need_api()
    from wearout.flows.orchestration.deployments import deploy_site, next_run

    for site, each in zip(sites, settings, strict=True):
        say(
            f"{site} is deployed as {deploy_site(site, each, format_names(formats), pool)}. "
            f"Its next run is at {next_run(each)}."
        )


def _catch_up_fleet(
    sites: list[Path],
    formats: list[str] | None,
    page: Path,
    pool: str | None,
    workers: int | None,
    quiet: bool,
) -> None:
    from wearout.flows.run import fleet

    if pool:
        _need_api()
    with step("catch up", is_shown=not quiet):
        if prefect_api():
            quieten_prefect()
            from wearout.flows.orchestration import fleet as flow

            failures = {Path(site): why for site, why in flow(sites, page, pool, formats, workers).items()}
        else:
            failures = fleet.catch_up_locally(sites, formats, workers)
            fleet.write_page(failures, page)
    failed = [f"{site}: {why}" for site, why in failures.items() if why]
    if not quiet:
        say(
            f"{len(sites) - len(failed)} of {len(sites)} sites are up to date. "
            f"{page.resolve()} compares them."
        )
    if failed:
        raise DeliveryError("\n".join(failed))


def _settings(sites: list[Path], formats: str | None) -> list["Settings"]:
    """A fault shows now, and not at the first tick."""
    from wearout.flows.run.month import check_request
    from wearout.flows.run.workspace import Request
    from wearout.flows.sources.collect import read_settings_file
    from wearout.transforms.settings.site import parse_settings

    found = []
    for site in sites:
        check_request(Request(site=site, formats=format_names(formats)))
        written = read_settings_file(site)
        try:
            found.append(parse_settings(written))
        except InputError as error:
            raise InputError(f"{site}/{error.place}", error.cause, error.remedy) from None
    return found


def _need_api() -> None:
    if not prefect_api():
        raise InputError(
            "--pool", "a work pool needs a Prefect server.", "Set PREFECT_API_URL to its address."
        )
