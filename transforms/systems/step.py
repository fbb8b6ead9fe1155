"""The systems step: solve the diagram, fault tree, allocation and FMEA that the settings describe."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.progress import log_progress
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.families import PARAMETERS
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.system import FaultTree
from wearout.transforms.systems import tabulate
from wearout.transforms.systems.allocation.ahp import weigh_judgements
from wearout.transforms.systems.availability.logged import LoggedStops
from wearout.transforms.systems.fault_tree import Tree
from wearout.transforms.systems.fmea import compare_fmea
from wearout.transforms.systems.plant import Plant
from wearout.transforms.systems.reliability.blocks import Reliability
from wearout.transforms.systems.structure.bdd import MOST_STEPS, BDDSizeError
from wearout.transforms.systems.structure.diagram import assets_in_series
from wearout.transforms.systems.structure.linking import place
from wearout.transforms.systems.structure.nodes import roots_of
from wearout.transforms.tables.schema import ITEM_NAMES, Tables
from wearout.transforms.tables.systems import AHP, SYSTEM_TABLES

MOST_ITEMS_WITH_MEAN_LIFE = 300
"""On a site with no diagram. Each takes an integral."""


def model_systems(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Make every table of `SYSTEM_TABLES`. One for which nothing is set up is empty."""
    log_progress("solving the system")
    made = list(_analyses(tables, window, inputs))
    return {
        table.name: pd.concat(parts, ignore_index=True).reindex(columns=table.names)
        if (parts := [each[table.name] for each in made if table.name in each])
        else table.empty(window.timezone)
        for table in SYSTEM_TABLES
    }


def _analyses(tables: Tables, window: Window, inputs: Inputs) -> Iterator[Tables]:
    models = tables["item_models"][[*ITEM_NAMES, "family", *PARAMETERS, "origin"]]
    items = tables["items"].merge(models.rename(columns={"origin": "life_basis"}), "left", ITEM_NAMES)
    system = inputs.settings.system
    hours = np.unique(np.array(system.mission_hours, float))
    judgements, fmea = inputs.file("judgements"), inputs.file("fmea")
    ahp = weigh_judgements(judgements) if judgements else AHP.empty(window.timezone)
    yield {"ahp": ahp}
    if fmea:
        yield {"fmea": compare_fmea(fmea, tables["pareto"])}
    if system.has_diagram:
        with _explaining_size_errors("blocks", system.blocks):
            plant = Plant(system, items, LoggedStops(tables, window, inputs.settings.calendar), hours)
            yield from (plant.allocation(ahp), plant.reliability(), plant.availability(), plant.scenarios())
    else:
        yield _assets(items[~items["is_retired"]].reset_index(drop=True), hours)
    if system.fault_tree:
        with _explaining_size_errors("fault_tree.gates", system.fault_tree.gates):
            yield _fault_tree(system.fault_tree, items, hours)


def _assets(items: pd.DataFrame, hours: Floats) -> Tables:
    """Treat each asset as its components in series. Only those that lose most get a mean life."""
    if items.empty:
        return {}
    nodes = assets_in_series(items)
    assets = sorted(roots_of(nodes), key=lambda root: nodes[root].name)
    sizes = items.sort_values("rank").groupby("asset", sort=False).size()
    worst = sizes.index[sizes.cumsum().shift(fill_value=0) < MOST_ITEMS_WITH_MEAN_LIFE]
    few_items = items[items["asset"].isin(worst)].reset_index(drop=True)
    few = assets_in_series(few_items)
    reliability = Reliability(few, few_items)
    means = {
        "block": [node.name for node in few],
        "mean_life_hours": reliability.mean_life(),
        "mean_life_from_now_hours": reliability.mean_life(from_now=True),
    }
    return {
        "system_reliability": tabulate.reliability_rows(
            nodes, assets, Reliability(nodes, items), hours, None
        ),
        "blocks": tabulate.block_rows(nodes, assets, items).merge(
            pd.DataFrame(means).take(roots_of(few)), "left", "block"
        ),
    }


def _fault_tree(settings: FaultTree, items: pd.DataFrame, hours: Floats) -> Tables:
    tree = Tree(settings, items)
    chances = tree.chances(hours)
    at = tabulate.ranking_time(chances, tree.top, hours)
    cut_sets, count = tabulate.cut_set_rows("fault_tree", tree.nodes, tree.top, chances, at)
    return {
        "fault_tree": tree.table(hours),
        "cut_sets": cut_sets,
        "system_members": tabulate.member_rows("fault_tree", tree.nodes, tree.listed),
        "system_tops": tabulate.top_row("fault_tree", tree.nodes[tree.top], hours[at], count),
    }


@contextmanager
def _explaining_size_errors(key: str, names: Collection[str]) -> Iterator[None]:
    try:
        yield
    except BDDSizeError as error:
        raise InputError(
            place(f"{key}.{error}" if str(error) in names else key),
            f"this is too tangled to solve exactly: it takes over {MOST_STEPS:,} steps, which is the limit.",
            "Group members that always appear together, and list those that share items next to each other.",
        ) from None
