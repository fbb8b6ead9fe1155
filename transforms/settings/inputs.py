"""Holds everything that a run's figures depend on."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal

from wearout.transforms.settings.site import Settings

Role = Literal[
    "settings", "items", "routines", "actions", "corrections", "fmea", "judgements", "logo", "query", "log"
]

CARRIED_TABLES = (
    "advice",
    "schedule",
    "due_jobs",
    "programme",
    "insight_history",
    "site_forecast",
    "backtest",
)
"""What a run hands on to the next period's."""


@dataclass(frozen=True)
class InputFile:
    role: Role
    name: str
    """Its path from the site's folder, with forward slashes."""
    content: bytes
    source: int | None = None
    """For a log or a query, its place among the `[[sources]]`."""

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Previous:
    """The latest revision of the latest earlier period, pinned by the hash of its manifest."""

    run_id: str
    manifest_sha256: str
    tables: Mapping[str, bytes]
    """As parquet, those of `CARRIED_TABLES` that it has."""


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    site_name: str
    files: tuple[InputFile, ...]
    today: date
    """In the site's zone."""
    period: str | None = None
    """None asks for the latest complete month in the log."""
    previous: Previous | None = None
    has_read_before: bool = False
    """A sealed run had the columns that the settings name, so a file that lacks one has changed. It decides
    only whether the run stops to ask."""

    @property
    def timezone(self) -> str:
        return self.settings.site.timezone

    @property
    def logs(self) -> list[InputFile]:
        """In order of name."""
        return sorted((file for file in self.files if file.role == "log"), key=lambda file: file.name)

    def file(self, role: Role) -> InputFile | None:
        return next((file for file in self.files if file.role == role), None)
