"""Items that do not stop and start independently: they share repair crews, or wait on standby.

A state is the set of items that are down. With more down than there are crews, the crews divide their time
evenly. An item that is up can stop even while the plant is down, unless it is an idle spare.
"""

from dataclasses import dataclass
from itertools import accumulate, combinations
from math import comb
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.systems.structure.nodes import Structure, under, working

MOST_ITEMS = 200
MOST_STATES = 10_000
MOST_NEGLECTED = 1e-4
"""The long-run share of time that may be spent with more items down at once than the states cover."""

_MOST_STEPS = 100_000
_STEPS_PER_CHECK = 20


class Rates(NamedTuple):
    """By item. Both rates are per hour."""

    stop: Floats
    restore: Floats
    starts_down: Bools


@dataclass(frozen=True, eq=False)
class Chain:
    """Solved by uniformisation: moves come at a constant `pace`, and some of them change nothing."""

    states: Floats
    """The long-run chance of each state."""
    steady_down: dict[int, float]
    """Of each node."""
    pace: float
    root_down: Floats
    """After each move, until that settles."""

    def down_at(self, hours: Floats) -> Floats:
        """Give the chance that the root is down, as a Poisson mixture of its chance after each move."""
        steady = self.root_down[-1]
        result = np.full(len(hours), steady)
        for at, mean in enumerate(self.pace * hours):
            reach = 9 * np.sqrt(mean) + 30
            if mean - reach < len(self.root_down):
                moves = np.arange(max(int(mean - reach), 0), min(int(mean + reach), len(self.root_down)))
                weights = np.exp(special.xlogy(moves, mean) - mean - special.gammaln(moves + 1))
                result[at] += weights @ (self.root_down[moves] - steady)
        return np.clip(result, 0, 1)


def solve_chain(nodes: Structure, root: int, rates: Rates, crews: int | None) -> Chain | None:
    """Solve the chain, or give None if it is too large or its repair times differ too widely to settle."""
    numbers = under(nodes, [root])
    leaves = [each for each in numbers if not nodes[each].members]
    if len(leaves) > MOST_ITEMS:
        return None
    rows = [nodes[each].item for each in leaves]
    stop, restore, starts_down = rates.stop[rows], rates.restore[rows], rates.starts_down[rows]
    crews = crews or len(leaves)
    sizes = accumulate(comb(len(leaves), down) for down in range(len(leaves) + 1))
    most_down = sum(size <= MOST_STATES for size in sizes) - 1
    if _share_beyond(stop / restore, crews, most_down) > MOST_NEGLECTED or starts_down.sum() > most_down:
        return None

    states = [each for down in range(most_down + 1) for each in combinations(range(len(leaves)), down)]
    index = {state: at for at, state in enumerate(states)}
    worse, better, item, down = np.array(
        [
            (at, index[state[:nth] + state[nth + 1 :]], item, len(state))
            for at, state in enumerate(states)
            for nth, item in enumerate(state)
        ]
    ).T
    is_up = np.ones((len(leaves), len(states)), bool)
    is_up[item, worse] = False
    works = working(nodes, numbers, dict(zip(leaves, is_up, strict=True)))
    is_running = ~_idle(nodes, numbers, leaves, works)
    speeds = np.append(stop[item] * is_running[item, better], restore[item] * np.minimum(crews / down, 1))
    flows = sparse.csr_array(
        (speeds, (np.append(worse, better), np.append(better, worse))), (len(states),) * 2
    )

    leaving = flows.sum(axis=0)
    pace = 1.05 * leaving.max()
    move = sparse.csr_array(flows / pace + sparse.diags_array(1 - leaving / pace))
    chances, is_down = np.zeros(len(states)), (~works[root]).astype(float)
    chances[index[tuple(np.flatnonzero(starts_down).tolist())]] = 1
    root_down: list[float] = []
    tolerance = max(1e-11 * restore.min() / pace, 1e-14)
    while len(root_down) < _MOST_STEPS:
        for _ in range(_STEPS_PER_CHECK):
            root_down.append(is_down @ chances)
            before, chances = chances, move @ chances
        if np.all(np.abs(chances - before) <= tolerance * chances + 1e-30):
            steady_down = {each: float(chances[~works[each]].sum()) for each in numbers}
            return Chain(chances, steady_down, pace, np.array(root_down))
    return None


def _idle(nodes: Structure, numbers: list[int], leaves: list[int], works: dict[int, Bools]) -> Bools:
    """Flag, by leaf and state, the spares that wait because an earlier member of their block works."""
    idle = {each: np.zeros_like(works[each]) for each in leaves}
    for node in (nodes[each] for each in numbers if nodes[each].kind == "standby"):
        is_covered = works[node.members[0]]
        for member in node.members[1:]:
            for leaf in idle.keys() & under(nodes, [member]):
                idle[leaf] |= is_covered
            is_covered = is_covered | works[member]
    return np.array(list(idle.values()))


@ignore_float_errors
def _share_beyond(ratios: Floats, crews: int, most_down: int) -> float:
    """With no idle spares, a state's chance is a product of its items' ratios and the waits for a crew."""
    log_weights = np.append(0.0, np.full(len(ratios), -np.inf))
    for log_ratio in np.log(ratios):
        log_weights[1:] = np.logaddexp(log_weights[1:], log_weights[:-1] + log_ratio)
    log_weights += np.cumsum(np.log(np.maximum(np.arange(len(log_weights)) / crews, 1)))
    return float(special.softmax(log_weights)[most_down + 1 :].sum())
