"""Turn solved diagrams and fault trees into rows."""

from itertools import islice

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.systems.reliability.blocks import Reliability
from wearout.transforms.systems.structure.circuit import FAILS, WORKS, Chances
from wearout.transforms.systems.structure.cut_sets import CutSets
from wearout.transforms.systems.structure.nodes import Node, Structure

MOST_CUT_SETS = 500

_MOST_CUT_SET_ROWS = 50_000


def reliability_rows(
    nodes: Structure, listed: list[int], reliability: Reliability, hours: Floats, top: int | None
) -> pd.DataFrame:
    new, now = reliability.chances(hours), reliability.chances(hours, from_now=True)
    figures = {
        "reliability": new[:, WORKS],
        "unreliability": new[:, FAILS],
        "reliability_from_now": now[:, WORKS],
    }
    if top is not None:
        figures["birnbaum"], figures["criticality"] = reliability.importance(top, hours)
        figures["birnbaum_from_now"], figures["criticality_from_now"] = reliability.importance(
            top, hours, True
        )
    return pd.DataFrame(
        {
            "block": np.repeat(np.array([nodes[each].name for each in listed], object), len(hours)),
            "hours": np.tile(hours, len(listed)),
            **{name: values[listed].ravel() for name, values in figures.items()},
        }
    )


def block_rows(nodes: Structure, listed: list[int], items: pd.DataFrame) -> pd.DataFrame:
    shown = [nodes[each] for each in listed]
    own = items[["asset", "component", "life_basis", "age_hours"]].reindex([node.item for node in shown])
    return own.reset_index(drop=True).assign(
        block=[node.name for node in shown], kind=[node.kind for node in shown]
    )


def member_rows(model: str, nodes: Structure, listed: list[int]) -> pd.DataFrame:
    """Make one row for each member of each node. The members of a path are given as its block's."""
    rows = []
    for node in (nodes[each] for each in listed):
        paths = [nodes[each].members for each in node.members] if node.kind == "paths" else [node.members]
        members = [(path, nodes[each].name) for path, held in enumerate(paths) for each in held]
        rows += [
            (model, node.name, at + 1, name, path + 1, node.kind, node.needed)
            for at, (path, name) in enumerate(members)
        ]
    return pd.DataFrame(rows, columns=["model", "node", "position", "member", "path", "kind", "needed"])


def cut_set_rows(
    model: str, nodes: Structure, top: int, chances: Chances, at: int
) -> tuple[pd.DataFrame, float]:
    """List the likeliest cut sets at one time, or the smallest if chances are unknown, and count all."""
    fails = chances[:, FAILS, at]
    is_known = not np.isnan(fails[top])
    cut_sets = CutSets(nodes, top)
    ranked = cut_sets.likeliest(dict(enumerate(fails if is_known else np.full(len(nodes), 0.5))))
    rows: list[tuple[str, int, str, int, float]] = []
    for rank, members in enumerate(islice(ranked, MOST_CUT_SETS), 1):
        chance = float(np.prod(fails[members]))
        rows += [(model, rank, nodes[each].name, len(members), chance) for each in members]
        if len(rows) >= _MOST_CUT_SET_ROWS:
            break
    table = pd.DataFrame(rows, columns=["model", "rank", "member", "size", "probability"])
    return table, float(min(cut_sets.count(), 10**300))


def top_row(model: str, top: Node, hours: float, cut_sets: float) -> pd.DataFrame:
    return pd.DataFrame([{"model": model, "top": top.name, "hours": hours, "cut_sets": cut_sets}])


def ranking_time(chances: Chances, top: int, hours: Floats) -> int:
    """Pick the longest mission that is more likely than not to succeed, or else the shortest.

    Once failure is all but certain, no one part is to blame, and every importance tends to 0.
    """
    fair = np.flatnonzero((hours > 0) & ~(chances[top, WORKS] < 0.5))
    return int(fair[-1] if len(fair) else np.argmax(hours > 0))
