"""Names a command in a message, so that it works when it is pasted."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager

from wearout.flows.storage.locations import Location
from wearout.transforms.ingest.notes import UndecidedError


def command(*arguments: object) -> str:
    return f'"{shlex.join(["wearout", *map(str, arguments)])}"'


def settle_command(site: Location, period: str | None = None) -> str:
    return command("settle", site, *(("--period", period) if period else ()))


@contextmanager
def naming_site(site: Location, period: str | None = None) -> Iterator[None]:
    """Let an error that a question stands behind name the command for this site."""
    try:
        yield
    except UndecidedError as error:
        error.command = settle_command(site, period)
        raise
