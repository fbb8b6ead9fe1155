"""Runs independent pieces of work on threads. NumPy and Arrow release Python's lock while they run."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from wearout.transforms.core.progress import track_progress

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_MOST_THREADS = 4
"""More would mostly wait for that lock."""


def thread_map(work: Callable[[Piece], Result], pieces: Sequence[Piece], what: str) -> list[Result]:
    """The results in the order of the pieces. If several fail, the first of them raises.

    `what` names the work in progress messages.
    """
    if (threads := min(len(pieces), os.cpu_count() or 1, _MOST_THREADS)) < 2:
        return [work(piece) for piece in track_progress(what, pieces, len(pieces))]
    with ThreadPoolExecutor(threads) as pool:
        return list(track_progress(what, pool.map(work, pieces), len(pieces)))
