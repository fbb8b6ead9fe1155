"""The terminal. Whatever is printed is plain text: never markup, and never a control character."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from wearout.transforms.core.text import printable


def console(stderr: bool = False) -> Console:
    screen = Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not screen.is_terminal:
        screen.width = 250
    return screen


def text(words: object, style: str = "") -> Text:
    return Text(printable(str(words), keep="\n").replace("\u00a0", " "), style)


def say(words: object = "", style: str = "", stderr: bool = False) -> None:
    console(stderr).print(text(words, style))


def show_table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    table = Table(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for header in headers:
        table.add_column(text(header), overflow="fold")
    for row in rows:
        table.add_row(*map(text, row))
    console().print(table, soft_wrap=False)


def show_frame(
    frame: Any, most: int = 1000, hint: str = "Add --all to list them.", keep_blank: bool = False
) -> None:
    """A DataFrame's first rows. Columns that have nothing to show are left out, unless `keep_blank`."""
    shown = frame.head(most)
    cells = shown.astype(object).where(shown.notna(), "")
    columns = [(str(name), [_cell(value) for value in values]) for name, values in cells.items()]
    columns = [(name, texts) for name, texts in columns if keep_blank or any(texts)]
    show_table([name for name, _ in columns], zip(*(texts for _, texts in columns), strict=True))
    if len(frame) > most:
        say(f"  And {len(frame) - most:,} more. {hint}", "dim")


def _cell(value: object) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)
