"""Lets several runs of one site, one after another, collect and read its logs once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Result = TypeVar("Result")

_kept: ContextVar[dict[str, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def batch() -> Iterator[None]:
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def once(name: str, make: Callable[[], Result]) -> Result:
    """Outside a batch, it is made every time."""
    if (kept := _kept.get()) is None:
        return make()
    if name not in kept:
        kept[name] = make()
    return kept[name]
