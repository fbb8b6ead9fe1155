"""What a run is asked for, and the state that its stages hand to each other."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from wearout.flows.archive.draft import Draft
from wearout.flows.archive.manifest import Cause, Link
from wearout.flows.archive.store import Archive
from wearout.flows.run.late_rows import LateRows, Rows
from wearout.flows.storage.locations import Location, locate
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.operation import Channel
from wearout.transforms.tables.schema import Tables

Mode = Literal["asked", "scheduled", "backfill"]
"""A scheduled run seals no provisional month, and leaves delivery to its tick. A backfill sends nothing."""


@dataclass
class LogCache:
    """Lets consecutive runs of one site collect and parse its logs once."""

    inputs: Inputs | None = None
    readings: list[Reading] | None = None
    sealed_rows: dict[str, Rows] = field(default_factory=dict)
    """By run."""
    last: Link | None = None
    """The archive's last run when the cache was last used."""

    def forget_unless(self, last: Link | None) -> None:
        """If another worker has sealed a run since, its logs may be newer than these."""
        if last != self.last:
            self.inputs = self.readings = None
        self.last = last


@dataclass(frozen=True)
class Request:
    site: Location
    period: str | None = None
    formats: list[str] | None = None
    """None for every format that this machine can make."""
    revise: str | None = None
    mode: Mode = "asked"
    cache: LogCache | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "site", locate(self.site))


@dataclass(frozen=True)
class Decision:
    """What is settled once the logs are read: the month, and whether it needs a new revision."""

    window: Window
    """As the report and the manifest give it: a held month is provisional."""
    counted_window: Window
    """As ingest chose it, from `Inputs` alone. The steps are given this one."""
    fingerprint: str
    revision: int
    cause: Cause | None
    """None where the last revision stands."""
    formats: list[str]
    deliver_to: list[Channel]
    guesses: dict[str, list[dict[str, Any]]]
    events_by_month: dict[str, int]

    @property
    def run_id(self) -> str:
        return f"{self.window.period}.r{self.revision}"


class Workspace:
    """The state of one run. Every stage is given it."""

    inputs: Inputs
    """Set by the `sources` stage. The `ingest` stage adds the period and the previous run."""
    decision: Decision
    """Set by the `ingest` stage."""

    def __init__(self, request: Request, archive: Archive) -> None:
        self.request = request
        self.archive = archive
        self.draft = Draft(archive)
        self.tables: dict[str, pd.DataFrame] = {}
        self.notes: list[str] = []
        self.late: list[LateRows] = []
        self.changes_of_feed: list[str] = []
        self.undelivered: list[str] = []

    def save(self, tables: Tables) -> None:
        """Keep the tables for later stages, and add them to the run that will be sealed."""
        self.tables.update(tables)
        self.draft.write_tables(tables, self.inputs.timezone)
