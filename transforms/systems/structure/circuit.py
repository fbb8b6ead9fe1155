"""Compute every node's chances and importance from those of the leaves, at many times at once.

The chances of working and of failing are carried side by side, and each is a sum of products. Neither is
ever taken from 1, so a chance of 1e-16 keeps its digits.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.systems.structure.bdd import BDD
from wearout.transforms.systems.structure.nodes import Structure, nest_wide_nodes

Chances = Floats
"""By node, then `WORKS` or `FAILS`, then time."""

WORKS, FAILS = 0, 1

_WIDEST = 8
"""A gate takes a layer for each member, so longer ones are solved in groups, side by side."""
_MOST_CELLS = 60_000
_FEWEST_TIMES = 16


def chances_of(log_reliability: Floats) -> Chances:
    return np.stack([np.exp(log_reliability), 0 - np.expm1(log_reliability)], axis=-2)


class Circuit:
    """The decisions, in layers that depend only on earlier ones, so that a layer is one array operation."""

    def __init__(self, nodes: Structure, roots: Sequence[int]) -> None:
        self.roots = roots
        self.leaves: Ints = np.flatnonzero([not node.members for node in nodes])
        grouped, moved = nest_wide_nodes(nodes, _WIDEST)
        decisions = BDD(grouped, [moved[root] for root in roots])
        self._is_module = np.array(decisions.is_module, bool)[moved]

        # The slots are the decisions, and then the leaves.
        count = len(decisions.level)
        slot_of = [0] * len(grouped)
        for number, decision in decisions.of_gate.items():
            slot_of[number] = decision
        for at, number in enumerate(self.leaves.tolist()):
            slot_of[moved[number]] = count + at
        depth, rows = [0] * (count + len(self.leaves)), []
        for each in decisions.reached_from(decisions.of_gate.values()):
            asked = slot_of[decisions.order[decisions.level[each]]]
            high, low = decisions.high[each], decisions.low[each]
            depth[each] = 1 + max(depth[asked], depth[high], depth[low])
            rows.append((depth[each], each, asked, high, low))

        # Only the slots in use are kept: the answers, the leaves, and then layer after layer.
        table = np.array(sorted(rows), np.int64).reshape(-1, 5)
        kept = np.concatenate([[0, 1], count + np.arange(len(self.leaves)), table[:, 1]])
        place = np.zeros(len(depth), np.int64)
        place[kept] = np.arange(len(kept))
        edges = [*np.flatnonzero(np.diff(table[:, 0], prepend=0)), len(table)]
        wiring, self._first = place[table[:, 2:].T], 2 + len(self.leaves)
        self._layers = [
            (slice(self._first + a, self._first + b), *wiring[:, a:b]) for a, b in pairwise(edges)
        ]
        self._slots, self._size = place[slot_of][moved], len(kept)

    def chances(self, of_leaves: Chances) -> Chances:
        """Compute the chances of every node under the roots, from those of `leaves`."""
        solved = np.empty((len(self._slots), *of_leaves.shape[1:]))
        width = max(_MOST_CELLS // self._size, _FEWEST_TIMES)
        for first in range(0, of_leaves.shape[2], width):
            times = np.s_[:, :, first : first + width]
            self._values(of_leaves[times]).take(self._slots, axis=0, out=solved[times], mode="clip")
        return np.minimum(solved, 1, out=solved)

    def importance(self, of_leaves: Chances) -> tuple[Floats, Floats]:
        """Compute Birnbaum and criticality importance to the first root. Only modules have them.

        Birnbaum's is dR(root) / dR(node), which one pass back through the layers gives for all of them.
        Criticality is that times F(node) / F(root): the chance that the node is why the root has failed.
        """
        values, root = self._values(of_leaves), self._slots[self.roots[0]]
        slopes = np.zeros_like(values[:, WORKS])
        slopes[root] = 1
        for layer, asked, high, low in reversed(self._layers):
            gain = values[high] - values[low]
            is_reliable = values[low, FAILS] < values[high, WORKS]
            np.add.at(slopes, asked, slopes[layer] * np.where(is_reliable, -gain[:, FAILS], gain[:, WORKS]))
            np.add.at(slopes, high, slopes[layer] * values[asked, WORKS])
            np.add.at(slopes, low, slopes[layer] * values[asked, FAILS])
        birnbaum = np.where(self._is_module[:, None], slopes[self._slots], np.nan)
        root_fails = np.where(values[root, FAILS] > 0, values[root, FAILS], np.nan)
        return birnbaum, birnbaum * values[self._slots, FAILS] / root_fails

    def _values(self, of_leaves: Chances) -> Chances:
        values = np.empty((self._size, *of_leaves.shape[1:]))
        values[:2] = np.array([[0.0, 1.0], [1.0, 0.0]])[:, :, None]
        values[2 : self._first] = of_leaves
        for layer, asked, high, low in self._layers:
            answer, if_works, if_failed = values[asked], values[high], values[low]
            if_works *= answer[:, :1]
            if_failed *= answer[:, 1:]
            np.add(if_works, if_failed, out=values[layer])
        return values
