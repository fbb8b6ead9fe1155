"""The steps that follow ingest, each with the tables that it reads and writes.

A run, a check and a replay all compute through these. The runner, Prefect's task graph and the diagram in
`docs/architecture.md` derive from `STEPS`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from wearout.transforms.highlights.step import build_highlights
from wearout.transforms.history.step import build_history
from wearout.transforms.ingest.normalise import Normalised, normalise, read_logs
from wearout.transforms.ingest.window import Window
from wearout.transforms.insights.step import find_insights
from wearout.transforms.life.step import fit_lives
from wearout.transforms.plan.step import plan
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.planning import Planning
from wearout.transforms.settings.system import System
from wearout.transforms.systems.step import model_systems
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.highlights import HIGHLIGHT_TABLES
from wearout.transforms.tables.history import HISTORY_TABLES
from wearout.transforms.tables.ingest import INGEST_TABLES
from wearout.transforms.tables.insights import INSIGHT_TABLES
from wearout.transforms.tables.life import LIFE_TABLES
from wearout.transforms.tables.plan import PLAN_TABLES
from wearout.transforms.tables.schema import Table, Tables
from wearout.transforms.tables.systems import SYSTEM_TABLES


@dataclass(frozen=True)
class Step:
    name: str
    """The name of its package in `transforms`."""
    function: Callable[[Tables, Window, Inputs], Tables]
    reads: list[str]
    writes: tuple[Table, ...]

    @property
    def upstream(self) -> list[str]:
        """The steps whose tables it reads."""
        return list(dict.fromkeys(WRITERS[name] for name in self.reads))

    def run(self, tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
        """Give the function only the tables that it declares, and check those that it returns."""
        written = self.function({name: tables[name] for name in self.reads}, window, inputs)
        if mismatch := written.keys() ^ {table.name for table in self.writes}:
            raise ValueError(f"The step {self.name} does not write as it declares: {sorted(mismatch)}")
        return as_stored(written, window.timezone)


STEPS = (
    Step(
        "history",
        build_history,
        reads=["events", "event_groups", "asset_names", "ledger", "register", "given_lives", "readings"],
        writes=HISTORY_TABLES,
    ),
    Step("life", fit_lives, reads=["register", "lives", "findings", "stops", "items"], writes=LIFE_TABLES),
    Step(
        "systems",
        model_systems,
        reads=["events", "register", "given_lives", "kpis", "pareto", "stops", "items", "item_models"],
        writes=SYSTEM_TABLES,
    ),
    Step(
        "highlights",
        build_highlights,
        reads=["kpis", "site_kpis", "pareto", "lives", "stops", "items", "item_models"],
        writes=HIGHLIGHT_TABLES,
    ),
    Step(
        "plan",
        plan,
        reads=[
            *("events", "event_groups", "register", "stated_routines", "given_lives", "readings"),
            *("kpis", "site_kpis", "lives", "findings", "stops", "items", "assets"),
            *("trends", "item_models", "item_allocation"),
        ],
        writes=PLAN_TABLES,
    ),
    Step(
        "insights",
        find_insights,
        reads=[
            *("events", "event_groups", "noted_actions"),
            *("kpis", "site_kpis", "pareto", "findings", "stops", "items", "assets"),
            *("advice", "schedule", "programme", "changeouts", "changeout_lives"),
        ],
        writes=INSIGHT_TABLES,
    ),
)
"""In an order in which they can run."""

WRITERS = {table.name: "ingest" for table in INGEST_TABLES} | {
    table.name: step.name for step in STEPS for table in step.writes
}
"""For each table, the step that writes it."""


def steps_for(*names: str) -> tuple[Step, ...]:
    """The named steps and all that they depend on, in running order."""
    needed = set(names)
    for step in reversed(STEPS):
        if step.name in needed:
            needed.update(step.upstream)
    return tuple(step for step in STEPS if step.name in needed)


def compute(
    normalised: Normalised, inputs: Inputs, steps: tuple[Step, ...] = STEPS
) -> dict[str, pd.DataFrame]:
    """Run the steps in memory. The tables are just as a run would store them."""
    tables = as_stored(normalised.tables, inputs.timezone)
    for step in steps:
        tables |= step.run(tables, normalised.window, inputs)
    return tables


def compute_all(inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Read the logs, and run every step in memory."""
    return compute(normalise(inputs, read_logs(inputs)), inputs)


def validate(normalised: Normalised, inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Run only the steps that could find a fault in this site's files."""
    names = ["history"]
    if inputs.settings.system != System():
        names.append("systems")
    has_policies = normalised.tables["register"]["policy"].notna().any()
    if inputs.settings.planning != Planning() or has_policies or len(normalised.tables["stated_routines"]):
        names.append("plan")
    return compute(normalised, inputs, steps_for(*names))


def as_stored(frames: Tables, timezone: str) -> dict[str, pd.DataFrame]:
    """Hold each frame to its table's declaration."""
    return {name: TABLES[name].as_stored(frame, timezone) for name, frame in frames.items()}
