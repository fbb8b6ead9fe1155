"""Apply a what-if to a diagram."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.settings.system import Scenario
from wearout.transforms.systems.structure.diagram import Diagram
from wearout.transforms.systems.structure.nodes import Node, under


class Changed(NamedTuple):
    nodes: list[Node]
    top: int
    items: pd.DataFrame


def apply_scenario(diagram: Diagram, items: pd.DataFrame, scenario: Scenario, key: str) -> Changed:
    """Improve lives and add spares. A spare copies its original as improved, wherever that appears."""
    improved = under(diagram.nodes, [diagram.find(each, f"{key}.improve") for each in scenario.improve])
    is_improved = np.isin(np.arange(len(items)), [diagram.nodes[each].item for each in improved])
    twinned = [diagram.find(each, f"{key}.add_spare") for each in scenario.add_spare]

    nodes: list[Node] = []
    moved: dict[int, int] = {}
    for number in sorted(diagram.under_top):
        moved[number] = _append(nodes, diagram.nodes[number], moved)
        if spares := twinned.count(number):
            twins = (moved[number], *(_append_twin(nodes, moved[number]) for _ in range(spares)))
            nodes.append(Node(diagram.nodes[number].name, "parallel", twins, 1))
            moved[number] = len(nodes) - 1
    factors = np.where(is_improved, scenario.life_factor, 1.0)
    return Changed(nodes, moved[diagram.top], items.assign(life_factor=factors))


def _append(nodes: list[Node], node: Node, moved: dict[int, int]) -> int:
    nodes.append(node._replace(members=tuple(moved[each] for each in node.members)))
    return len(nodes) - 1


def _append_twin(nodes: list[Node], original: int) -> int:
    copies: dict[int, int] = {}
    for number in sorted(under(nodes, [original])):
        copies[number] = _append(nodes, nodes[number], copies)
    return copies[original]
