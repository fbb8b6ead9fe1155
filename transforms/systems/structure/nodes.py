"""What a block diagram and a fault tree have in common: nodes that work while enough of their members do."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from wearout.transforms.core.arrays import Bools


class Node(NamedTuple):
    name: str
    kind: str
    members: tuple[int, ...] = ()
    needed: int = 0
    """How many of the members must work."""
    item: int = -1
    """For a leaf, the row that describes it."""


Structure = Sequence[Node]
"""Members come before the nodes that hold them. A node may be held any number of times."""


class Draft(NamedTuple):
    """A node whose members are still names."""

    kind: str
    members: Sequence[str] = ()
    needed: int = 0
    item: int = -1


class Modules(NamedTuple):
    order: list[int]
    """The nodes under the roots, each where a depth-first reading first meets it."""
    is_module: list[bool]
    """Nothing under the node is held from outside it, so it fails independently of all the rest."""


def link(drafts: Mapping[str, Draft]) -> list[Node]:
    """Turn names into numbers. Raise `graphlib.CycleError` if a node holds itself."""
    names = TopologicalSorter({name: draft.members for name, draft in drafts.items()}).static_order()
    numbers = {name: number for number, name in enumerate(names)}
    return [
        Node(name, kind, tuple(numbers[member] for member in members), needed, item)
        for name, (kind, members, needed, item) in ((name, drafts[name]) for name in numbers)
    ]


def roots_of(nodes: Structure) -> list[int]:
    held = {member for node in nodes for member in node.members}
    return [number for number in range(len(nodes)) if number not in held]


def under(nodes: Structure, roots: Iterable[int]) -> list[int]:
    """List the roots and all that they hold, in reading order."""
    seen: dict[int, None] = {}
    to_read = list(roots)[::-1]
    while to_read:
        if (number := to_read.pop()) not in seen:
            seen[number] = None
            to_read += nodes[number].members[::-1]
    return list(seen)


def nest_wide_nodes(nodes: Structure, widest: int) -> tuple[list[Node], list[int]]:
    """Nest each long series or parallel in groups. Also return where each node has moved to."""
    grouped: list[Node] = []
    moved: list[int] = []

    def add(like: Node, members: list[int], needed: int) -> int:
        grouped.append(Node(like.name, like.kind, tuple(members), needed, like.item))
        return len(grouped) - 1

    for node in nodes:
        members, needed = [moved[each] for each in node.members], node.needed
        while len(members) > widest and needed in (1, len(members)):
            groups = [members[at : at + widest] for at in range(0, len(members), widest)]
            members = [add(node, group, min(needed, len(group))) for group in groups]
            needed = min(needed, len(members))
        moved.append(add(node, members, needed))
    return grouped, moved


def find_modules(nodes: Structure, roots: Iterable[int]) -> Modules:
    """Find the modules in linear time, as Dutuit and Rauzy do.

    A node is a module if everything under it is met only between entering it and leaving it.
    """
    entered, left, last_met = ([0] * len(nodes) for _ in range(3))
    order, to_read, clock = [], list(roots)[::-1], 0
    while to_read:
        number, clock = to_read.pop(), clock + 1
        if number < 0:
            left[~number] = clock
            continue
        last_met[number] = clock
        if not entered[number]:
            entered[number] = clock
            order.append(number)
            to_read += (~number, *nodes[number].members[::-1])

    earliest, latest, is_module = entered[:], last_met, [False] * len(nodes)
    for number in sorted(order):
        is_module[number] = True
        if members := nodes[number].members:
            first, last = min(earliest[each] for each in members), max(latest[each] for each in members)
            is_module[number] = entered[number] < first and last < left[number]
            earliest[number], latest[number] = min(first, earliest[number]), max(last, latest[number])
    return Modules(order, is_module)


def working(nodes: Structure, numbers: Iterable[int], leaves: Mapping[int, Bools]) -> dict[int, Bools]:
    """Whether each of these nodes works, in each of several states of their leaves."""
    works = dict(leaves)
    for number in sorted(numbers):
        if members := nodes[number].members:
            works[number] = np.sum([works[each] for each in members], axis=0) >= nodes[number].needed
    return works
