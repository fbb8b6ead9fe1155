"""Shows on standard error which step is running, where it has got to, and how long it took."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from wearout.flows.cli.console import console, say, text
from wearout.transforms.core.progress import PROGRESS

_SECONDS_BETWEEN_LINES = 10.0
"""Where no terminal can redraw a line, as in a log."""


@contextmanager
def step(name: str, is_shown: bool = True) -> Iterator[None]:
    """Unless it `is_shown`, it leaves no line behind."""
    began = last_line = time.monotonic()
    screen = console(stderr=True)
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    display = Progress(*columns, console=screen, transient=True, disable=not screen.is_interactive)
    task = display.add_task(name)

    def show(where: str) -> None:
        nonlocal last_line
        display.update(task, description=f"{name}: {text(where)}")
        if is_shown and display.disable and (now := time.monotonic()) >= last_line + _SECONDS_BETWEEN_LINES:
            say(f"{name}: {where}", "dim", stderr=True)
            last_line = now

    with display, _listening(show):
        yield
    if is_shown:
        say(f"{name:<10} {time.monotonic() - began:5.1f} s", "dim", stderr=True)


class _Listener(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(record.getMessage())


@contextmanager
def _listening(show: Callable[[str], None]) -> Iterator[None]:
    listener, level, propagates = _Listener(show), PROGRESS.level, PROGRESS.propagate
    PROGRESS.addHandler(listener)
    PROGRESS.setLevel(logging.DEBUG)
    PROGRESS.propagate = False
    try:
        yield
    finally:
        PROGRESS.removeHandler(listener)
        PROGRESS.setLevel(level)
        PROGRESS.propagate = propagates
