"""Lets a long stage report its progress. Nothing is shown unless the caller listens to `PROGRESS`."""

import logging
from collections.abc import Iterable, Iterator
from typing import TypeVar

Piece = TypeVar("Piece")

PROGRESS = logging.getLogger("wearout.progress")


def log_progress(what: str) -> None:
    PROGRESS.debug("%s", what)


def track_progress(what: str, pieces: Iterable[Piece], total: int) -> Iterator[Piece]:
    """Yield the pieces, and log how many are done."""
    log_progress(f"{what}, 0 of {total:,}")
    for done, piece in enumerate(pieces, start=1):
        yield piece
        log_progress(f"{what}, {done:,} of {total:,}")
