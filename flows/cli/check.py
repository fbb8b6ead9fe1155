"""`wearout check`."""

from pathlib import Path
from typing import Annotated

import typer

from wearout.flows.cli.run import Period


def check(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The site's folder.")], period: Period = None
) -> None:
    """Read a site's settings and logs, and show what was understood. Writes nothing."""
    from wearout.flows.cli.understood import show_understood

    show_understood(site, period)
