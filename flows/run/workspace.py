"""The folder in which a run is built. Stages hand each other nothing but its path.

state.json    what the stages so far have found out
raw/          the inputs, by hash
run/          what will be sealed
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel

from wearout.flows.archive.manifest import Cause, Link, Original
from wearout.flows.archive.store import Archive
from wearout.flows.archive.tables import RunTables, SealedTables
from wearout.reports.subject import Earlier, Subject
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.operation import Channel
from wearout.transforms.settings.site import parse_settings

Mode = Literal["asked", "scheduled", "backfill"]
"""A scheduled run seals no provisional month, and leaves delivery to its tick.

A backfill delivers nothing.
"""


class Request(BaseModel):
    site: Path
    period: str | None = None
    formats: list[str] | None = None
    """None for every format that this machine can make."""
    revise: str | None = None
    mode: Mode = "asked"


class Collected(BaseModel):
    site_name: str
    today: date
    originals: list[Original]


class Decided(BaseModel):
    """What the normalise stage settles."""

    window: Window
    fingerprint: str
    revision: int
    cause: Cause | None
    """None where the last revision stands."""
    formats: list[str]
    deliver_to: list[Channel]
    previous: Link | None
    guesses: dict[str, list[dict[str, Any]]]
    events_by_month: dict[str, int]

    @property
    def run_id(self) -> str:
        return f"{self.window.period}.r{self.revision}"


class State(BaseModel):
    request: Request
    collected: Collected | None = None
    decided: Decided | None = None
    notes: list[str] = []
    undelivered: list[str] = []


@dataclass
class _Memory:
    """What this process has written to a workspace, and so need not read back."""

    tables: RunTables
    collected: Inputs | None = None


_memories: dict[Path, _Memory] = {}


class Workspace:
    def __init__(self, folder: Path) -> None:
        self._folder, self._file = folder, folder / "state.json"
        self.raw, self.run = folder / "raw", folder / "run"
        self._memory = _memories.get(folder) or _Memory(RunTables(self.run))
        self.tables = self._memory.tables

    @property
    def state(self) -> State:
        return State.model_validate_json(self._file.read_bytes())

    @property
    def archive(self) -> Archive:
        return Archive(self.state.request.site)

    @property
    def collected(self) -> Collected:
        return Collected.model_validate(self.state.collected)

    @property
    def decided(self) -> Decided:
        return Decided.model_validate(self.state.decided)

    @contextmanager
    def begun(self, request: Request) -> Iterator[Self]:
        """While it lasts, the stages that run in this process share their memory of the folder."""
        self._save(State(request=request))
        _memories[self._folder] = self._memory
        try:
            yield self
        finally:
            del _memories[self._folder]

    def record(self, notes: list[str], **found: Collected | Decided | list[str]) -> None:
        state = self.state
        self._save(state.model_copy(update={**found, "notes": list(dict.fromkeys(state.notes + notes))}))

    def keep(self, inputs: Inputs, notes: list[str]) -> None:
        self.raw.mkdir(exist_ok=True)
        self._memory.collected = inputs
        originals = []
        for file in inputs.files:
            (self.raw / file.sha256).write_bytes(file.content)
            originals.append(
                Original(
                    role=file.role,
                    name=file.name,
                    source=file.source,
                    sha256=file.sha256,
                    bytes=len(file.content),
                )
            )
        self.record(
            notes, collected=Collected(site_name=inputs.site_name, today=inputs.today, originals=originals)
        )

    def inputs(self) -> Inputs:
        """From the kept bytes, so a file that changes during the run changes nothing.

        Which run is `previous` depends on the period, which may be known only once the logs are read.
        """
        state = self.state
        self._memory.collected = collected = self._memory.collected or self._read_collected()
        period = state.decided.window.period if state.decided else state.request.period
        return replace(collected, period=period, previous=self.archive.previous(period) if period else None)

    def subject(self) -> Subject:
        """What the report is about, with the revision that it replaces."""
        inputs, decided, earlier = self.inputs(), self.decided, None
        if run := self.archive.latest().get(decided.window.period):
            originals = self.collected.originals
            logs = {each.name for each in (*run.manifest.inputs, *originals) if each.role == "log"}
            files = [name for name in run.changed_inputs(originals) if name not in logs]
            earlier = Earlier(
                SealedTables(run), int(run.manifest.cutoff.timestamp()), files, self.state.request.revise
            )
        return Subject(
            inputs.site_name,
            inputs.settings,
            decided.window,
            self.tables,
            decided.revision,
            earlier,
            inputs.file("logo"),
        )

    def _read_collected(self) -> Inputs:
        collected = self.collected
        files = tuple(
            InputFile(each.role, each.name, self._original(each), each.source) for each in collected.originals
        )
        settings = parse_settings(next(file.content for file in files if file.role == "settings"))
        return Inputs(settings, collected.site_name, files, collected.today)

    def _original(self, file: Original) -> bytes:
        """Sealing moves the new ones into the archive."""
        kept = self.raw / file.sha256
        return kept.read_bytes() if kept.exists() else self.archive.original(file)

    def _save(self, state: State) -> None:
        self._file.write_text(state.model_dump_json(), "utf-8")
