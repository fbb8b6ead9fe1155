"""The terminal. Whatever is printed is plain text: never markup, and never a control character."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.table import Table
from rich.text import Text


def console(stderr: bool = False) -> Console:
    screen = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not screen.is_terminal:
        screen.width = 250
    return screen


def text(words: object, style: str = "") -> Text:
    return Text("".join(char if char.isprintable() or char == "\n" else " " for char in str(words)), style)


def say(words: object = "", style: str = "", stderr: bool = False) -> None:
    console(stderr).print(text(words, style))


def show_table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    table = Table(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for header in headers:
        table.add_column(header, overflow="fold")
    for row in rows:
        table.add_row(*map(text, row))
    console().print(table, soft_wrap=False)


@contextmanager
def step(name: str) -> Iterator[None]:
    """A spinner on standard error while it lasts, and a line with its time when it is done."""
    began = time.monotonic()
    with console(stderr=True).status(name):
        yield
    say(f"{name:<10} {time.monotonic() - began:5.1f} s", "dim", stderr=True)
