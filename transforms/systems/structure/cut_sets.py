"""Minimal cut sets: the smallest groups of leaves whose failure fails the top.

There can be astronomically many, so they are held as a zero-suppressed decision diagram. That counts them
all, and lists the likeliest without listing the rest.
"""

import heapq
import sys
from collections.abc import Iterator, Mapping
from itertools import count
from math import log

from wearout.transforms.systems.structure.bdd import BDD, FAILED, MOST_STEPS, WORKING, BDDSizeError
from wearout.transforms.systems.structure.nodes import Structure

_NO_SETS, _THE_EMPTY_SET = 0, 1

_Chain = tuple[int, "_Chain"] | None
"""A linked list, so that the branches of a search share their beginnings."""


class CutSets:
    """A family of sets is split by its first node into those that hold it and those that lack it."""

    def __init__(self, nodes: Structure, top: int) -> None:
        decisions = BDD(nodes, [top])
        self._order, self._name = decisions.order, nodes[top].name
        self._families = [(sys.maxsize, _NO_SETS, _NO_SETS)] * 2
        self._unique: dict[tuple[int, int, int], int] = {}
        self._differences: dict[tuple[int, int], int] = {}
        self._most_steps = 2 * MOST_STEPS + 2 * len(decisions.level)

        # A cut set holds the node only if it would be no cut set while the node works.
        cuts = {FAILED: _THE_EMPTY_SET, WORKING: _NO_SETS}
        for each in decisions.reached_from([decisions.of_gate.get(top, FAILED)]):
            lacking = cuts[decisions.high[each]]
            holding = self._difference(cuts[decisions.low[each]], lacking)
            cuts[each] = self._family(decisions.level[each], holding, lacking)
        self._of_module = {gate: cuts[first] for gate, first in decisions.of_gate.items() if first in cuts}
        self._top = self._of_module.get(top) or self._family(0, _THE_EMPTY_SET, _NO_SETS)

    def count(self) -> int:
        counts = [0, 1]
        for level, holding, lacking in self._families[2:]:
            module = self._of_module.get(self._order[level], _THE_EMPTY_SET)
            counts.append(counts[module] * counts[holding] + counts[lacking])
        return counts[self._top]

    def likeliest(self, chance_of_failing: Mapping[int, float]) -> Iterator[list[int]]:
        """Yield the leaves of each set, from the likeliest set down.

        The cost of the cheapest set of each family is known, so following it never backtracks. Each turning
        not taken waits in a heap. Costs are whole numbers, so that equal sets tie exactly.
        """
        cheapest, if_held = [float("inf"), 0], [0.0, 0.0]
        for level, holding, lacking in self._families[2:]:
            node = self._order[level]
            is_module = node in self._of_module
            own = cheapest[self._of_module[node]] if is_module else _cost(chance_of_failing[node])
            if_held.append(own + cheapest[holding])
            cheapest.append(min(if_held[-1], cheapest[lacking]))

        serial = count()
        heap: list[tuple[float, int, _Chain, _Chain]] = [(0, next(serial), (self._top, None), None)]
        while heap:
            extra, _, pending, chosen = heapq.heappop(heap)
            while pending:
                family, rest = pending
                if family == _THE_EMPTY_SET:
                    pending = rest
                    continue
                level, holding, lacking = self._families[family]
                node = self._order[level]
                held: tuple[_Chain, _Chain] = ((holding, rest), (node, chosen))
                if node in self._of_module:
                    held = ((self._of_module[node], (holding, rest)), chosen)
                ways = [(if_held[family], held), (cheapest[lacking], ((lacking, rest), chosen))]
                (least, (pending, chosen)), (more, other) = sorted(ways, key=lambda way: way[0])
                if lacking != _NO_SETS:
                    heapq.heappush(heap, (extra + more - least, next(serial), *other))
            yield _unchain(chosen)

    def _difference(self, sets: int, unwanted: int) -> int:
        waiting = [(sets, unwanted)]
        while (answer := self._known(sets, unwanted)) is None:
            a, b = waiting[-1]
            level = min(self._families[a][0], self._families[b][0])
            holding, lacking = zip(self._split(a, level), self._split(b, level), strict=True)
            if (held := self._known(*holding)) is None:
                waiting.append(holding)
            elif (lacked := self._known(*lacking)) is None:
                waiting.append(lacking)
            elif len(self._differences) < self._most_steps:
                self._differences[waiting.pop()] = self._family(level, held, lacked)
            else:
                raise BDDSizeError(self._name)
        return answer

    def _known(self, sets: int, unwanted: int) -> int | None:
        if sets in (_NO_SETS, unwanted):
            return _NO_SETS
        # No minimal family holds the empty set beside another.
        if sets == _THE_EMPTY_SET or unwanted in (_NO_SETS, _THE_EMPTY_SET):
            return sets
        return self._differences.get((sets, unwanted))

    def _split(self, family: int, level: int) -> tuple[int, int]:
        first, holding, lacking = self._families[family]
        return (holding, lacking) if first == level else (_NO_SETS, family)

    def _family(self, level: int, holding: int, lacking: int) -> int:
        if holding == _NO_SETS:
            return lacking
        family = self._unique.setdefault((level, holding, lacking), len(self._families))
        if family == len(self._families):
            self._families.append((level, holding, lacking))
        return family


def _cost(chance: float) -> int:
    return round(-1e9 * log(max(chance, 1e-300)))


def _unchain(chain: _Chain) -> list[int]:
    values = []
    while chain:
        value, chain = chain
        values.append(value)
    return values[::-1]
