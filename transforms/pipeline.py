"""The stages after normalise, as pure functions. A run, a check and a replay all compute through these."""

from collections.abc import Callable

import pandas as pd

from wearout.transforms.highlights import highlight
from wearout.transforms.history import measure as history
from wearout.transforms.ingest.normalise import Normalised, normalise, read_logs
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.model import model_fleet
from wearout.transforms.plan import planning
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.planning import Planning
from wearout.transforms.settings.system import System
from wearout.transforms.systems.model import model_systems
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables

Step = Callable[[Tables, Window, Inputs], Tables]
"""The tables so far in, the new ones out."""


def measure(tables: Tables, window: Window, inputs: Inputs) -> Tables:
    return history.measure(tables, window, inputs.settings)


def model(tables: Tables, window: Window, inputs: Inputs) -> Tables:
    repairs = history.repairs(tables["stops"])
    fitted = model_fleet(tables["lives"], repairs, tables["items"], inputs.settings.models)
    return (
        fitted
        | model_systems({**tables, **fitted}, window, inputs)
        | highlight(tables, window, inputs.settings)
    )


def plan(tables: Tables, window: Window, inputs: Inputs) -> Tables:
    return planning.plan(tables, window, inputs)


STEPS: tuple[Step, ...] = (measure, model, plan)


def compute(
    normalised: Normalised, inputs: Inputs, steps: tuple[Step, ...] = STEPS
) -> dict[str, pd.DataFrame]:
    """Every table in memory, just as a run would store it."""
    tables = as_stored(normalised.tables, inputs.timezone)
    for step in steps:
        tables |= as_stored(step(tables, normalised.window, inputs), inputs.timezone)
    return tables


def compute_all(inputs: Inputs) -> dict[str, pd.DataFrame]:
    """From the files' bytes on."""
    return compute(normalise(inputs, read_logs(inputs)), inputs)


def validate(normalised: Normalised, inputs: Inputs) -> dict[str, pd.DataFrame]:
    """The tables as far as it takes to find every fault in a site's files."""
    settings = inputs.settings
    if settings.planning != Planning() or normalised.tables["register"]["policy"].notna().any():
        return compute(normalised, inputs)
    return compute(normalised, inputs, (measure,) if settings.system == System() else (measure, model))


def as_stored(frames: Tables, timezone: str) -> dict[str, pd.DataFrame]:
    return {name: TABLES[name].as_stored(frame, timezone) for name, frame in frames.items()}
