"""Remembers what a site's people have been told, and how to reach them, in more places than the site."""

import hashlib
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from pydantic import BaseModel

from wearout.flows.archive.durable import replace_file
from wearout.flows.errors import FlowError
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError

UNREADABLE = (OSError, ValueError, FlowError, InputError)
"""What a site that is gone or damaged may raise."""

_FILE_IN_SITE = ".wearout-alerts.json"


class AlertState(BaseModel):
    saved_at: float = 0
    route: dict[str, Any] = {}
    """The site's `[delivery]` as it was last read. Like that table, it only names its secrets."""
    told: dict[str, list[str]] = {}
    """By channel, a hash for each line that it has been told and that still holds."""
    unsent: dict[str, list[str]] = {}
    """By channel, the last messages that it did not take."""


class Memory(Protocol):
    def read(self) -> str: ...

    def write(self, text: str) -> None: ...


@dataclass(frozen=True)
class FileMemory:
    file: Location
    makes_folder: bool

    def read(self) -> str:
        return self.file.read_text("utf-8")

    def write(self, text: str) -> None:
        if self.makes_folder or self.file.parent.is_dir():
            replace_file(self.file, text.encode())


def site_key(site: Location) -> str:
    return hashlib.sha256(os.fsencode(str(site.resolve()))).hexdigest()[:16]


def state_folder() -> Path:
    """This user's, on this machine."""
    named = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(named or os.path.expanduser("~/.local/state"), "wearout")  # noqa: PTH111 - it never raises


def file_memories(site: Location) -> list[Memory]:
    """One that all machines share, and one that outlasts the site. A site that is gone is not made again."""
    return [
        FileMemory(site / _FILE_IN_SITE, makes_folder=False),
        FileMemory(state_folder() / f"{site_key(site)}.json", makes_folder=True),
    ]


def recall(memories: Sequence[Memory]) -> list[AlertState | None]:
    """Give each memory's state, or None where it has none or cannot be read."""
    states: list[AlertState | None] = []
    for memory in memories:
        try:
            states.append(AlertState.model_validate_json(memory.read()))
        except UNREADABLE:
            states.append(None)
    return states


def remember(memories: Sequence[Memory], state: AlertState) -> None:
    """A memory that cannot be written costs a repeated alert at worst, so it stops nothing."""
    text = state.model_copy(update={"saved_at": time.time()}).model_dump_json()
    for memory in memories:
        with suppress(*UNREADABLE):
            memory.write(text)
