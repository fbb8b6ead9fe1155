"""Independent pieces of work, done side by side. NumPy and Arrow let go of Python's lock while they run."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_MOST_THREADS = 4
"""More would mostly wait for that lock."""


def side_by_side(work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
    """The results in the order of the pieces. If several fail, the first of them raises."""
    if (threads := min(len(pieces), os.cpu_count() or 1, _MOST_THREADS)) < 2:
        return [work(piece) for piece in pieces]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, pieces))
