"""Diagrams for tests: bare ones with given chances, and whole sites with pinned lives."""

from dataclasses import replace
from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
from sites import ROOT, Run, as_bytes

from wearout.flows.sources.collect import collect
from wearout.reports.context import ReportContext
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import compute
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.site import parse_settings
from wearout.transforms.settings.system import System
from wearout.transforms.systems.structure.circuit import Circuit
from wearout.transforms.systems.structure.diagram import Diagram
from wearout.transforms.systems.structure.nodes import roots_of

DATA = ROOT / "tests" / "reference" / "systems" / "data"
ONE_STOP = "Asset,Start,End\nOther,2025-01-10 08:00,2025-01-10 10:00\n"
JANUARY = "[site]\nobserved_until = 2025-01-31\n"


def published(study, quantity):
    """`expected` is the printed figure, or an independent recalculation where that is wrong or absent."""
    rows = pd.read_csv(DATA / "study_figures.csv", dtype=str, keep_default_na=False)
    rows = rows[(rows["study"] == study) & (rows["quantity"] == quantity)]
    assert len(rows)
    expected = rows["published"].where(rows["status"] == "agrees", rows["recomputed"])
    return rows.assign(
        expected=pd.to_numeric(expected, errors="coerce"), tolerance=pd.to_numeric(rows["tolerance"])
    )


def reference(dataset):
    rows = pd.read_csv(DATA / "reference_figures.csv")
    return rows[rows["dataset"] == dataset]


def items_of(names, **columns):
    return pd.DataFrame({"asset": list(names), "component": "", "is_retired": False, **columns})


def diagram_of(blocks, names, top=None):
    return Diagram(System(blocks=blocks, top=top), items_of(names))


def solve(blocks, fails, top=None):
    """By name, the chances of working and of failing, from each asset's chance of failing."""
    diagram = diagram_of(blocks, fails, top)
    circuit = Circuit(diagram.nodes, roots_of(diagram.nodes))
    chances = circuit.chances(leaf_chances(diagram, circuit, fails))
    return {node.name: tuple(each[:, 0]) for node, each in zip(diagram.nodes, chances, strict=True)}


def leaf_chances(diagram, circuit, fails):
    names = [diagram.nodes[each].name for each in circuit.leaves]
    return np.array([[[1 - fails[name]], [fails[name]]] for name in names])


def random_blocks(random, assets, count):
    """Later blocks draw on all that is before them, so items and blocks repeat. The last is `top`."""
    blocks = {}
    for name in [*(f"block {at}" for at in range(count - 1)), "top"]:

        def some():
            return random.choice([*assets, *blocks, *blocks], random.integers(1, 5)).tolist()

        kind = random.choice(["series", "parallel", "k_of_n", "paths"]).item()
        members = [some() for _ in range(random.integers(1, 4))] if kind == "paths" else some()
        k = {"k": int(random.integers(1, len(members) + 1))} if kind == "k_of_n" else {}
        blocks[name] = {kind: members, **k}
    return blocks


def works(blocks, name, state):
    """The meaning of the settings, read straight from them."""
    if name in state:
        return state[name]
    block = blocks[name]
    if "paths" in block:
        return np.any(
            [np.all([works(blocks, each, state) for each in path], 0) for path in block["paths"]], 0
        )
    (kind,) = block.keys() - {"k"}
    up = np.sum([works(blocks, each, state) for each in block[kind]], 0)
    return up >= (len(block[kind]) if kind == "series" else block.get("k", 1))


def every_state(fails):
    """By asset, whether it works in each state; and the chance of each state."""
    states = np.array(list(product([True, False], repeat=len(fails))))
    chance = np.where(states, 1 - np.array(list(fails.values())), list(fails.values())).prod(axis=1)
    return dict(zip(fails, states.T, strict=True)), chance


def site(settings, log=ONE_STOP, lives=None, items=None, about=JANUARY, **worksheets):
    """`lives` pins an exponential life of that mean on each asset."""
    if lives:
        items = "asset,family,scale\n" + "".join(
            f"{name},exponential,{mean}\n" for name, mean in lives.items()
        )
    run = Run(log, settings=about + as_bytes(settings).decode(), items=items)
    added = [InputFile(role, f"{role}.csv", as_bytes(content)) for role, content in worksheets.items()]
    run.inputs = replace(run.inputs, files=(*run.inputs.files, *added))
    return run


@cache
def example(name, *change):
    """An example site in memory. `change` is a piece of its settings, and what to put in its place."""
    inputs = collect(ROOT / "data" / name, None)
    if change:
        written = inputs.file("settings").content.decode()
        assert change[0] in written
        inputs = replace(inputs, settings=parse_settings(written.replace(*change).encode()))
    normalised = normalise(inputs, read_logs(inputs))
    tables = compute(normalised, inputs)
    context = ReportContext(inputs.site_name, inputs.settings, normalised.window, tables)
    return SimpleNamespace(context=context, **tables)
