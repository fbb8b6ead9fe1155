"""Make the reliability, availability, scenario and allocation tables of a site's block diagram."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.settings.system import System
from wearout.transforms.systems import tabulate
from wearout.transforms.systems.allocation.targets import allocate_targets
from wearout.transforms.systems.availability.blocks import AVAILABILITIES, Availability, rates_of
from wearout.transforms.systems.availability.logged import LoggedStops
from wearout.transforms.systems.reliability.blocks import Reliability
from wearout.transforms.systems.scenarios import apply_scenario
from wearout.transforms.systems.structure.circuit import WORKS
from wearout.transforms.systems.structure.diagram import Diagram
from wearout.transforms.systems.structure.nodes import Structure
from wearout.transforms.tables.schema import Tables

_CURVE = np.linspace(0, 3, 61)
"""In mean lives."""


class Plant:
    """Each method gives some tables by name."""

    def __init__(self, system: System, items: pd.DataFrame, logged: LoggedStops, hours: Floats) -> None:
        self._system, self._logged, self._hours = system, logged, hours
        self._items = logged.describe(items)
        self._diagram = Diagram(system, items)
        self._nodes, self._top, self._listed = self._diagram.nodes, self._diagram.top, self._diagram.listed
        self._reliability = Reliability(self._nodes, items)
        self._mean_life = self._reliability.mean_life()
        self._rows = [node.item for node in self._nodes if not node.members]
        self._has_repairs = bool(self._items["repair_hours"].notna().any())

    def reliability(self) -> Tables:
        nodes, top, listed, reliability = self._nodes, self._top, self._listed, self._reliability
        chances, ages = reliability.chances(self._hours), _CURVE * max(self._mean_life[top], 1e-3)
        at = tabulate.ranking_time(chances, top, self._hours)
        cut_sets, count = tabulate.cut_set_rows("diagram", nodes, top, chances, at)
        curve = {
            "hours": ages,
            "reliability": reliability.chances(ages)[top, WORKS],
            "reliability_from_now": reliability.chances(ages, from_now=True)[top, WORKS],
        }
        return {
            "system_reliability": tabulate.reliability_rows(nodes, listed, reliability, self._hours, top),
            "blocks": tabulate.block_rows(nodes, listed, self._items).assign(
                mean_life_hours=self._mean_life[listed],
                mean_life_from_now_hours=reliability.mean_life(from_now=True)[listed],
            ),
            "cut_sets": cut_sets,
            "system_members": tabulate.member_rows("diagram", nodes, listed),
            "system_tops": tabulate.top_row("diagram", nodes[top], self._hours[at], count),
            "system_curve": pd.DataFrame(curve),
        }

    def availability(self) -> Tables:
        """The models need a repair time, and the replay a log with durations."""
        tables: dict[str, pd.DataFrame] = {}
        figures: dict[str, Floats] = {}
        if self._has_repairs:
            models = {
                kind: self._availability(self._nodes, self._top, self._items, kind) for kind in AVAILABILITIES
            }
            figures |= {kind: model.steady() for kind, model in models.items()}
            tables["mission_availability"] = pd.concat(
                pd.DataFrame(
                    {"kind": kind, "hours": self._hours, **model.mission(self._hours)._asdict()}
                ).assign(is_complete=model.is_complete)
                for kind, model in models.items()
            )
        if self._logged.covers(self._items["asset"].take(self._rows)):
            down, unplanned = (self._logged.replay(self._nodes, self._items, only) for only in (False, True))
            figures |= self._logged.totals(down, unplanned)
            tables["system_downtime"] = self._logged.by_month(down[self._top], unplanned[self._top])
        if figures:
            names = [node.name for node in self._nodes]
            tables["system_availability"] = pd.DataFrame({"block": names, **figures}).take(self._listed)
        return tables

    def scenarios(self) -> Tables:
        if not self._system.scenarios:
            return {}
        before = self._outcome(self._nodes, self._top, self._items).add_suffix("_before")
        rows = []
        for at, scenario in enumerate(self._system.scenarios):
            changed = apply_scenario(self._diagram, self._items, scenario, f"scenarios[{at + 1}]")
            after = self._outcome(*changed).add_suffix("_after")
            both = before.join(after).assign(scenario=scenario.name, hours=self._hours)
            # Availabilities that rest on different assumptions cannot be compared.
            is_alike = both["is_complete_before"] == both["is_complete_after"]
            rows.append(both.assign(availability_after=both["availability_after"].where(is_alike)))
        names = {f"mean_life_{when}": f"mean_life_{when}_hours" for when in ("before", "after")}
        return {"scenarios": pd.concat(rows).rename(columns=names)}

    def allocation(self, ahp: pd.DataFrame) -> Tables:
        settings = self._system.allocation
        return (
            allocate_targets(self._diagram, self._reliability, self._items, settings, ahp) if settings else {}
        )

    def _availability(self, nodes: Structure, top: int, items: pd.DataFrame, kind: str) -> Availability:
        return Availability(nodes, top, rates_of(items, kind, self._system.waiting_share), self._system.crews)

    def _outcome(self, nodes: Structure, top: int, items: pd.DataFrame) -> pd.DataFrame:
        reliability = self._reliability if nodes is self._nodes else Reliability(nodes, items)
        model = self._availability(nodes, top, items, "operational") if self._has_repairs else None
        return pd.DataFrame(
            {
                "reliability": reliability.chances(self._hours)[top, WORKS],
                "mean_life": reliability.mean_life()[top],
                "availability": model.steady()[top] if model else np.nan,
                "is_complete": model is None or model.is_complete,
            }
        )
