"""Compute the probability and importance of each event of `[system.fault_tree]`.

A tree is a block diagram read the other way: a node "works" while its event has not happened.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.settings.item_names import ItemNames
from wearout.transforms.settings.system import Event, FaultTree
from wearout.transforms.systems.reliability.lives import Lives
from wearout.transforms.systems.structure.circuit import FAILS, Chances, Circuit, chances_of
from wearout.transforms.systems.structure.linking import link_or_explain, only_root, place
from wearout.transforms.systems.structure.nodes import Draft, roots_of, under
from wearout.transforms.tables.life import Origin


class Tree:
    def __init__(self, settings: FaultTree, items: pd.DataFrame) -> None:
        self._items, self._names, self._settings = items, ItemNames(items, "system"), settings
        self._events: list[Event] = []
        self._rows: list[list[int]] = []
        """For each event, the items whose failure it is."""
        self._drafts: dict[str, Draft] = {}
        self._names.refuse_asset_names(settings.gates, "fault_tree.gates")
        for name in sorted(settings.gates):
            self._add_gate(name)
        self.nodes = link_or_explain(self._drafts, "fault_tree.gates")
        self._check_events()

        names, roots = [node.name for node in self.nodes], roots_of(self.nodes)
        top = (
            only_root([names[root] for root in roots], "fault_tree.top")
            if settings.top is None
            else settings.top
        )
        if top not in settings.gates:
            raise InputError(
                place("fault_tree.top"), f'no gate is named "{top}".', choices(top, settings.gates)
            )
        self.top = names.index(top)
        self.listed = under(self.nodes, [self.top])
        self._circuit = Circuit(self.nodes, [self.top])

    def chances(self, hours: Floats) -> Chances:
        """Give each node's chances. They are NaN for an event with no probability, and the gates above it."""
        return self._circuit.chances(self._of_leaves(hours))

    def table(self, hours: Floats) -> pd.DataFrame:
        birnbaum, criticality = self._circuit.importance(self._of_leaves(hours))
        figures = {
            "probability": self.chances(hours)[:, FAILS],
            "birnbaum": birnbaum,
            "criticality": criticality,
        }
        return pd.DataFrame(
            {
                "event": np.repeat([self.nodes[each].name for each in self.listed], len(hours)),
                "hours": np.tile(hours, len(self.listed)),
                "life_basis": np.repeat(
                    np.array([self._basis(each) for each in self.listed], object), len(hours)
                ),
                **{name: values[self.listed].ravel() for name, values in figures.items()},
            }
        )

    def _basis(self, number: int) -> str | None:
        """Give the least sure origin among the life models of the event's items."""
        rows = self._rows[self.nodes[number].item] if self.nodes[number].kind == "event" else []
        return max((self._items.at[row, "life_basis"] for row in rows), key=list(Origin).index, default=None)

    def _of_leaves(self, hours: Floats) -> Chances:
        """An event with a share s of an item's failure rate has not happened with chance R^s."""
        used = sorted({row for rows in self._rows for row in rows})
        of_items = dict(zip(used, Lives(self._items.take(used)).log_reliability(hours), strict=True))
        chances = np.full((len(self._events), 2, len(hours)), np.nan)
        for at, (event, rows) in enumerate(zip(self._events, self._rows, strict=True)):
            if rows:
                chances[at] = chances_of(event.share * np.sum([of_items[row] for row in rows], axis=0))
            elif event.probability is not None:
                chances[at] = [[1 - event.probability], [event.probability]]
        return chances[[self.nodes[each].item for each in self._circuit.leaves]]

    def _add_gate(self, name: str) -> None:
        gate = self._settings.gates[name]
        (kind,) = gate.model_fields_set - {"k"}
        inputs = [self._add_input(each, f"fault_tree.gates.{name}.{kind}") for each in getattr(gate, kind)]
        enough = len(inputs) if kind == "all_of" else gate.k or 1
        self._drafts[name] = Draft(kind, inputs, len(inputs) - enough + 1)

    def _add_input(self, name: str, key: str) -> str:
        gates, events = self._settings.gates, self._settings.events
        if name in gates:
            return name
        if name not in events:
            name = self._names.asset(name, key, [*gates, *events], "Name an event that has {part}.")
        if name not in self._drafts:
            event, rows = events.get(name, Event(asset=name)), []
            if event.asset or event.component:
                asset, row = self._names.find(event.asset, event.component, f"fault_tree.events.{name}")
                rows = self._names.in_service(asset) if row is None else [row]
            self._drafts[name] = Draft("event", item=len(self._events))
            self._events.append(event)
            self._rows.append(rows)
        return name

    def _check_events(self) -> None:
        for name in self._settings.events:
            if name in self._settings.gates or name not in self._drafts:
                cause = "this is also a gate." if name in self._drafts else "it is an input to no gate."
                raise InputError(place(f"fault_tree.events.{name}"), cause, "Rename it, or delete it.")
        shares: dict[int, float] = defaultdict(float)
        for node in self.nodes:
            for row in self._rows[node.item] if node.kind == "event" else ():
                shares[row] += self._events[node.item].share
                if shares[row] > 1 + 1e-9:
                    raise InputError(
                        place(f"fault_tree.events.{node.name}"),
                        "it counts failures of an item that another event already counts.",
                        "Use one event in both places, or give them shares that add up to 1 at most.",
                    )
