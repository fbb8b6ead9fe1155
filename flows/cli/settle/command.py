"""`wearout settle`."""

from pathlib import Path
from typing import Annotated

import typer

from wearout.flows.cli.run import Period
from wearout.flows.storage.locations import locate


def settle(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The site's folder, or its s3:// address.")],
    answer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="QUESTION=OPTION", help="Answer without a terminal. OPTION:VALUE answers for one value."
        ),
    ] = None,
    why: Annotated[str, typer.Option(metavar="TEXT", help="The reason, to record with the answers.")] = "",
    period: Period = None,
) -> None:
    """Answer a site's open questions, and write the settings or corrections that settle them."""
    from wearout.flows.cli.settle.session import settle_site

    settle_site(locate(site), answer or [], why, period)
