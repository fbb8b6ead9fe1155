"""Compute the reliability, mean life and importance of each block from its items' life models."""

from functools import cached_property, reduce

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.systems.reliability.lives import Lives
from wearout.transforms.systems.reliability.standby import STEP, Curve
from wearout.transforms.systems.structure.circuit import WORKS, Chances, Circuit, chances_of
from wearout.transforms.systems.structure.nodes import Structure, roots_of

_SHORTEST_HOURS = 1e-5
_LONGEST_HOURS = 1e18
_MOST_CELLS = 1_000_000


class Reliability:
    """A standby block has a life of its own, made from its members'. To the blocks above, it is a leaf."""

    def __init__(self, nodes: Structure, items: pd.DataFrame) -> None:
        self._nodes = nodes
        self._flat = [node._replace(members=()) if node.kind == "standby" else node for node in nodes]
        self._circuit = Circuit(self._flat, roots_of(self._flat))
        leaves = self._circuit.leaves
        rows = np.array([nodes[number].item for number in leaves], np.int64)
        self._is_item = rows >= 0
        self._lives = Lives(items.take(rows[self._is_item]))
        self._standbys = dict(zip(leaves[~self._is_item], np.flatnonzero(~self._is_item), strict=True))
        self._curves: dict[bool, dict[int, Curve]] = {}

    def chances(self, hours: Floats, from_now: bool = False) -> Chances:
        """`hours` are common times, or a row of them for each node."""
        return self._circuit.chances(self._of_leaves(hours, from_now))

    def importance(self, top: int, hours: Floats, from_now: bool = False) -> tuple[Floats, Floats]:
        circuit = self._circuit if self._circuit.roots == [top] else Circuit(self._flat, [top])
        return circuit.importance(self._of_leaves(hours, from_now))

    def mean_life(self, from_now: bool = False) -> Floats:
        """Integrate each node's R, as R t over ln t, where trapezoids converge fast."""
        pieces = np.array_split(self._grid, 1 + len(self._grid) * len(self._nodes) // _MOST_CELLS)
        within = sum(self.chances(hours, from_now)[:, WORKS] @ hours for hours in pieces)
        before = self.chances(self._grid[:1], from_now)[:, WORKS, 0] * self._grid[0] / np.expm1(STEP)
        return STEP * (within + before)

    @cached_property
    def _grid(self) -> Floats:
        spares = sum(len(self._nodes[number].members) for number in self._standbys)
        longest = min(2 * (1 + spares) * self._lives.longest().max(initial=1), _LONGEST_HOURS)
        return np.exp(np.arange(np.log(_SHORTEST_HOURS), np.log(longest), STEP))

    def _of_leaves(self, hours: Floats, from_now: bool) -> Chances:
        if from_now not in self._curves:
            self._add_up_standbys(from_now)
        leaves = self._circuit.leaves
        hours = np.broadcast_to(hours, (len(self._nodes), hours.shape[-1]))[leaves]
        log_reliability = np.zeros(hours.shape)
        log_reliability[self._is_item] = self._lives.log_reliability(hours[self._is_item], from_now)
        for number, curve in self._curves[from_now].items():
            log_reliability[self._standbys[number]] = curve.log_reliability(hours[self._standbys[number]])
        return chances_of(log_reliability)

    def _add_up_standbys(self, from_now: bool) -> None:
        """Convolve the standby blocks from the innermost out, since a member may itself hold one."""
        curves = self._curves[from_now] = {}
        depth = [0] * len(self._nodes)
        for number, node in enumerate(self._nodes if self._standbys else ()):
            depth[number] = max((depth[each] for each in node.members), default=0) + (node.kind == "standby")
        for level in range(1, max(depth, default=0) + 1):
            chances = self.chances(self._grid, from_now)
            for number in self._standbys:
                if depth[number] == level:
                    members = (
                        Curve.through(self._grid, chances[each]) for each in self._nodes[number].members
                    )
                    curves[number] = reduce(Curve.then, members)
