"""Compute a diagram's availability from the rates at which its items stop and are restored."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.systems.availability.markov import Chain, Rates, solve_chain
from wearout.transforms.systems.reliability.lives import Lives
from wearout.transforms.systems.structure.circuit import WORKS, Chances, Circuit
from wearout.transforms.systems.structure.nodes import Structure, roots_of

AVAILABILITIES = ("inherent", "achieved", "operational")

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class Mission(NamedTuple):
    point: Floats
    interval: Floats


def rates_of(items: pd.DataFrame, kind: str, waiting_share: float) -> Rates:
    """Merge failures and planned jobs into one kind of stop, with the right frequency and share of time.

    `items` has a life model, `repair_hours`, `is_down`, the `planned_jobs` and `planned_hours` per operating
    hour, and its `duty`: the share of its time up in which it runs, and is not just ready to.
    """
    failures, repair = 1 / Lives(items).mean(), items["repair_hours"].to_numpy()
    stops, hours_down = failures, failures * repair * (1 if kind == "operational" else 1 - waiting_share)
    if kind != "inherent":
        stops, hours_down = (
            stops + items["planned_jobs"].to_numpy(),
            hours_down + items["planned_hours"].to_numpy(),
        )
    duty = items["duty"].to_numpy() if kind == "operational" else 1
    takes_time = hours_down > 0
    restore = np.divide(stops, hours_down, out=np.ones(len(items)), where=takes_time)
    return Rates(stops * duty * takes_time, restore, items["is_down"].to_numpy(bool))


class Availability:
    """Markov chains where items depend on one another, and the diagram's own arithmetic above them.

    Where a chain is too large, every item has its own crew, and a standby block counts as parallel.
    """

    def __init__(self, nodes: Structure, top: int, rates: Rates, crews: int | None = None) -> None:
        self._top, self._rates = top, rates
        whole = solve_chain(nodes, top, rates, crews) if crews else None
        self._chains: dict[int, Chain] = {top: whole} if whole else {}
        self.is_complete = bool(whole) or not crews
        """False if shared crews or an idle spare had to be left out."""
        for number in reversed(range(len(nodes))):
            is_solved = nodes[number].kind != "standby" or any(
                number in chain.steady_down for chain in self._chains.values()
            )
            if not is_solved:
                if chain := solve_chain(nodes, number, rates, None):
                    self._chains[number] = chain
                else:
                    self.is_complete = False
        flat = [node._replace(members=()) if at in self._chains else node for at, node in enumerate(nodes)]
        self._circuit = Circuit(flat, roots_of(flat))
        self._rows = np.array([nodes[each].item for each in self._circuit.leaves])

    def steady(self) -> Floats:
        """Give each node's availability in the long run."""
        steady = self._circuit.chances(self._of_leaves(np.array([1e200])))[:, WORKS, 0]
        for chain in self._chains.values():
            steady[list(chain.steady_down)] = 1 - np.array(list(chain.steady_down.values()))
        return steady

    def point(self, hours: Floats) -> Floats:
        """Give the chance that the top is up after each of `hours`."""
        return self._circuit.chances(self._of_leaves(hours))[self._top, WORKS]

    def mission(self, hours: Floats) -> Mission:
        """The interval figure is the mean of the point figure, by Gauss's rule on stretches that double."""
        doubling = 2.0 ** np.arange(-12, 31)
        edges = np.unique([0, *doubling[doubling < hours.max()], *hours])
        half = np.diff(edges)[:, None] / 2
        heights = self.point((edges[:-1, None] + half * (1 + _POINTS)).ravel()).reshape(-1, len(_POINTS))
        hours_up = np.append(0, np.cumsum((half * heights) @ _WEIGHTS))[np.searchsorted(edges, hours)]
        point = self.point(hours)
        return Mission(point, np.minimum(np.divide(hours_up, hours, out=point.copy(), where=hours > 0), 1))

    def _of_leaves(self, hours: Floats) -> Chances:
        """A lone item moves from its first state to its steady chances at the sum of its two rates."""
        stop, restore, starts_down = (each[self._rows, None].astype(float) for each in self._rates)
        settled = -np.expm1(-(stop + restore) * hours)
        down = settled * stop / (stop + restore) + (1 - settled) * starts_down
        for number, chain in self._chains.items():
            down[np.searchsorted(self._circuit.leaves, number)] = chain.down_at(hours)
        return np.stack([1 - down, down], axis=1)
