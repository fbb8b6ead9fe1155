"""`wearout check`."""

from pathlib import Path
from typing import Annotated

import typer

from wearout.flows.cli.run import Period
from wearout.flows.storage.locations import locate


def check(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The site's folder, or its s3:// address.")],
    period: Period = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print only the open questions, as one JSON object.")
    ] = False,
) -> None:
    """Read a site's settings and logs, and show what was understood. Writes nothing."""
    from wearout.flows.cli.settle.questions import print_questions_json
    from wearout.flows.cli.understood import show_understood

    (print_questions_json if as_json else show_understood)(locate(site), period)
