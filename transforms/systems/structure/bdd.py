"""Binary decision diagrams: a structure as questions about one part at a time, none of them asked twice.

That is what makes the answer exact when an item appears in several places. Each module has a diagram of its
own, and is one question in the diagram above it. Nothing here recurses, so depth is no limit.
"""

import sys
from collections.abc import Iterable

from wearout.transforms.systems.structure.nodes import Structure, find_modules

MOST_STEPS = 200_000
"""Beyond the two that each member of a block may take."""

FAILED, WORKING = 0, 1

_Choice = tuple[int, int, int]


class BDDSizeError(Exception):
    """The exact answer would take more than `MOST_STEPS`. Its argument is the node that reached the limit."""


class BDD:
    """Decision `d` asks whether the node `order[level[d]]` works, and leads to `high[d]` or `low[d]`.

    Decisions 0 and 1 are the answers. A decision comes after those that it leads to.
    """

    def __init__(self, nodes: Structure, roots: Iterable[int]) -> None:
        self.order, self.is_module = find_modules(nodes, roots)
        self.level, self.high, self.low = [sys.maxsize] * 2, [FAILED, WORKING], [FAILED, WORKING]
        self.of_gate: dict[int, int] = {}
        """The first decision of each node that has members."""
        self._unique: dict[_Choice, int] = {}
        self._chosen: dict[_Choice, int] = {}
        self._most_steps = MOST_STEPS + 2 * sum(len(node.members) for node in nodes)

        as_member: dict[int, int] = {}
        for number, level in sorted((number, level) for level, number in enumerate(self.order)):
            node = nodes[number]
            if node.members:
                members = sorted((as_member[each] for each in node.members), key=self.level.__getitem__)
                self.of_gate[number] = self._at_least(node.needed, members, node.name)
            is_question = self.is_module[number]
            as_member[number] = (
                self._decision(level, WORKING, FAILED) if is_question else self.of_gate[number]
            )

    def reached_from(self, starts: Iterable[int]) -> list[int]:
        """List in order the decisions that these depend on, through modules too."""
        is_reached = [False] * len(self.level)
        for start in starts:
            is_reached[start] = True
        for each in range(len(is_reached) - 1, WORKING, -1):
            if is_reached[each]:
                module = self.of_gate.get(self.order[self.level[each]], FAILED)
                is_reached[self.high[each]] = is_reached[self.low[each]] = is_reached[module] = True
        return [each for each in range(WORKING + 1, len(is_reached)) if is_reached[each]]

    def _at_least(self, needed: int, members: list[int], name: str) -> int:
        """Work from the last member back. `enough[j]` means that at least j members from here on work."""
        enough = [WORKING] + [FAILED] * needed
        for place in reversed(range(len(members))):
            for j in range(min(needed, len(members) - place), max(needed - place, 1) - 1, -1):
                enough[j] = self._choose((members[place], enough[j - 1], enough[j]), name)
        return enough[needed]

    def _choose(self, choice: _Choice, name: str) -> int:
        """Build the decision for "if the first works then the second, else the third"."""
        level, high, low = self.level, self.high, self.low
        waiting = [choice]
        while (answer := self._known(choice)) is None:
            a, b, c = waiting[-1]
            first = min(level[a], level[b], level[c])
            a1, a0 = (high[a], low[a]) if level[a] == first else (a, a)
            b1, b0 = (high[b], low[b]) if level[b] == first else (b, b)
            c1, c0 = (high[c], low[c]) if level[c] == first else (c, c)
            if (if_works := self._known((a1, b1, c1))) is None:
                waiting.append((a1, b1, c1))
            elif (if_failed := self._known((a0, b0, c0))) is None:
                waiting.append((a0, b0, c0))
            elif len(self._chosen) < self._most_steps:
                self._chosen[waiting.pop()] = self._decision(first, if_works, if_failed)
            else:
                raise BDDSizeError(name)
        return answer

    def _known(self, choice: _Choice) -> int | None:
        condition, then, otherwise = choice
        if condition == WORKING or then == otherwise:
            return then
        if condition == FAILED:
            return otherwise
        if then == WORKING and otherwise == FAILED:
            return condition
        return self._chosen.get(choice)

    def _decision(self, level: int, high: int, low: int) -> int:
        if high == low:
            return high
        decision = self._unique.setdefault((level, high, low), len(self.level))
        if decision == len(self.level):
            self.level.append(level)
            self.high.append(high)
            self.low.append(low)
        return decision
