"""How fast Wearout solves block diagrams, against repyability and relibmss in the same run.

Run it as `OMP_NUM_THREADS=1 python benchmarks/systems.py`, with the `peers` group installed. It exits 1 on a
missed target. Wearout's times are for every block; the peers give only the top.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import relibmss
import repyability
import surpyval
from timing import cpu_seconds

from wearout.transforms import pipeline
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings
from wearout.transforms.settings.system import System
from wearout.transforms.systems.reliability.blocks import Reliability
from wearout.transforms.systems.step import model_systems
from wearout.transforms.systems.structure.diagram import Diagram

HOURS = np.linspace(1, 400, 200)
MOST_GROWTH = 25

STAGES = {
    "parallel": [[0], [1], [2]],
    "bridges": [[0, 2], [1, 3], [0, 4, 3], [1, 4, 2]],
}
"""A plant is stages in series, and a stage is these paths through its items."""


def main() -> int:
    print(f"CPU time in ms, at {len(HOURS)} times: from the description, and (in brackets) once built.\n")
    print(
        f"{'stages':<10}{'Wearout, 300':>16}{'repyability':>16}{'relibmss':>16}"
        f"{'Wearout, 3,000':>18}{'growth':>8}"
    )
    is_met = True
    for name, stage in STAGES.items():
        answers = [build(stage, 300)() for build in (wearout, with_repyability, with_relibmss)]
        np.testing.assert_allclose(answers[1:], [answers[0]] * 2, rtol=1e-9)
        ours, peer, decisions = (
            timed(each, stage, 300) for each in (wearout, with_repyability, with_relibmss)
        )
        large = timed(wearout, stage, 3_000)
        cells = [f"{1e3 * whole:.0f} ({1e3 * built:.1f})" for whole, built in (ours, peer, decisions, large)]
        growth = max(large / ours)
        print(f"{name:<10}{cells[0]:>16}{cells[1]:>16}{cells[2]:>16}{cells[3]:>18}{growth:>8.1f}")
        is_met &= bool((ours <= peer).all() and growth <= MOST_GROWTH)

    print("\nThe whole step of a run, in seconds")
    step = whole_step(10_000)
    random = np.random.default_rng(0)
    systems = {
        "10,000 items, no diagram": System(),
        "a diagram of 300 of them": System(blocks=blocks_of(STAGES["bridges"], 300)),
        "a diagram of 3,000": System(blocks=blocks_of(STAGES["bridges"], 3_000)),
        "refusing a tangle": System(blocks={"mesh": {"paths": random.choice(names(120), (150, 4)).tolist()}}),
    }
    for name, system in systems.items():
        print(f"{name:<28}{cpu_seconds(partial(step, system), repeats=2):>6.2f}")
    return 0 if is_met else 1


def names(count: int) -> list[str]:
    return [f"P{at}" for at in range(count)]


def weibulls(count: int) -> tuple[np.ndarray, np.ndarray]:
    random = np.random.default_rng(0)
    return random.uniform(0.8, 3, count), random.uniform(1_000, 5_000, count)


def stages_of(stage: list[list[int]], count: int) -> list[list[list[str]]]:
    size = max(map(max, stage)) + 1
    return [[[f"P{first + at}" for at in path] for path in stage] for first in range(0, count, size)]


def blocks_of(stage: list[list[int]], count: int) -> dict[str, dict]:
    blocks = {f"stage {at}": {"paths": paths} for at, paths in enumerate(stages_of(stage, count))}
    return blocks | {"plant": {"series": list(blocks)}}


def wearout(stage: list[list[int]], count: int) -> Callable[[], np.ndarray]:
    shape, scale = weibulls(count)
    items = pd.DataFrame({"asset": names(count), "shape": shape, "scale": scale})
    items = items.assign(component="", is_retired=False, family="weibull")
    diagram = Diagram(System(blocks=blocks_of(stage, count)), items)
    reliability = Reliability(diagram.nodes, items)
    return lambda: reliability.chances(HOURS)[diagram.top, 0]


def with_repyability(stage: list[list[int]], count: int) -> Callable[[], np.ndarray]:
    """Each stage is a diagram nested in the plant's, which it builds faster than one flat graph."""
    lives = zip(names(count), *weibulls(count), strict=True)
    models = {name: surpyval.Weibull.from_params([scale, shape]) for name, shape, scale in lives}
    nested = {}
    for at, paths in enumerate(stages_of(stage, count)):
        edges, nodes = [], {}
        for nth, path in enumerate(paths):
            drawn = [name if name not in nodes else f"{name} in {nth}" for name in path]
            nodes |= {
                each: models[name] if each == name else name for each, name in zip(drawn, path, strict=True)
            }
            edges += pairwise(["in", *drawn, "out"])
        nested[at] = repyability.NonRepairableRBD(edges, nodes)
    plant = repyability.NonRepairableRBD(list(pairwise(["in", *nested, "out"])), nested)
    return partial(plant.sf, HOURS)


def with_relibmss(stage: list[list[int]], count: int) -> Callable[[], np.ndarray]:
    shape, scale = weibulls(count)
    manager, items = relibmss.BDD(), names(count)
    works = {name: manager.defvar(name) for name in items}
    stages = [
        manager.Or([manager.And([works[name] for name in path]) for path in paths])
        for paths in stages_of(stage, count)
    ]
    plant = manager.And(stages)

    def solve() -> np.ndarray:
        chances = np.exp(-((HOURS[:, None] / scale) ** shape)).tolist()
        return np.array([plant.prob(dict(zip(items, each, strict=True))) for each in chances])

    return solve


def whole_step(count: int) -> Callable[[System], object]:
    """On a site whose items each fail ten times."""
    random = np.random.default_rng(0)
    starts = pd.Timestamp("2023-01-01") + pd.to_timedelta(random.integers(0, 10**6, 10 * count), "min")
    ends = starts + pd.to_timedelta(random.integers(20, 400, len(starts)), "min")
    log = pd.DataFrame({"Asset": np.repeat(names(count), 10), "Start": starts, "End": ends})
    files = (InputFile("log", "log.csv", log.to_csv(index=False).encode(), 0),)
    inputs = Inputs(parse_settings(b'[[sources]]\npath = "log.csv"'), "site", files, date(2025, 1, 15))
    normalised = normalise(inputs, read_logs(inputs))
    tables = pipeline.compute(normalised, inputs, pipeline.steps_for("life"))

    def step(system: System) -> object:
        settings = inputs.settings.model_copy(update={"system": system})
        try:
            return model_systems(tables, normalised.window, replace(inputs, settings=settings))
        except InputError:
            if "mesh" not in system.blocks:
                raise
            return None

    return step


def timed(build: Callable, stage: list[list[int]], count: int) -> np.ndarray:
    return np.array([cpu_seconds(lambda: build(stage, count)(), 3), cpu_seconds(build(stage, count), 9)])


if __name__ == "__main__":
    sys.exit(main())
