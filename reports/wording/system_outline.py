"""Read a block diagram or a fault tree from the tables: its names, its members and their importance."""

import math
from functools import cached_property

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.palette import heat
from wearout.reports.rows import BlockRow, MemberRow, SystemTopRow

_MOST_CUT_SETS = 6


class Outline:
    """The figures are those for the one mission time by which the parts are ranked."""

    def __init__(self, context: ReportContext, model: str) -> None:
        self.t, self._names, self._tables, self._model = context.t, context.names, context.tables, model
        (top,) = SystemTopRow.each(self._rows("system_tops"))
        self.top, self.hours, self._cut_sets = top.top, top.hours, top.cut_sets
        table, key = ("system_reliability", "block") if model == "diagram" else ("fault_tree", "event")
        self.over_time = context.tables[table].set_index(key)
        self.figures = self.over_time[self.over_time["hours"] == self.hours]
        self.members: dict[str, list[MemberRow]] = {}
        for row in MemberRow.each(self._rows("system_members")):
            self.members.setdefault(row.node, []).append(row)
        self.leaves = self.figures[~self.figures.index.isin(list(self.members))]
        self._importance: dict[str, float] = self.figures["criticality"].to_dict()
        self._strongest = self.leaves["criticality"].max() or 1.0

    def label(self, name: str) -> str:
        if name in self._items:
            return self._names.item(self._items[name])
        return name.replace("_", " ")

    def share(self, name: str) -> str:
        importance = self._importance.get(name, math.nan)
        if 0 < importance < 0.005:
            return self.t("<{share}", share=self.t.percent(0.01, 0))
        return "" if math.isnan(importance) else self.t.percent(importance, 0)

    def colour(self, name: str) -> str:
        return heat(self._importance.get(name, math.nan) / self._strongest)

    def importance(self, name: str) -> float:
        """Return the importance to rank by. A block has none if it shares items, and then ranks first."""
        importance = self._importance.get(name, math.nan)
        return 1.0 if math.isnan(importance) else importance

    def most_important(self, names: list[str], most: int) -> list[str]:
        """Keep the most important names in their order. If any is dropped, leave a place to count those."""
        if len(names) <= most:
            return names
        importance = pd.Series([self.importance(name) for name in names])
        return [names[at] for at in sorted(importance.nlargest(most - 1).index)]

    def cut_sets(self) -> dict[str, object]:
        """Count the cut sets, and list the likeliest with several members. The drawing shows the others."""
        t, rows, joint = self.t, self._rows("cut_sets"), []
        for _, cut in list(rows[rows["size"] > 1].groupby("rank"))[:_MOST_CUT_SETS]:
            members = t.listing([self.label(each) for each in cut["member"]])
            joint.append((members, self.chance(cut["probability"].iloc[0])))
        are_all_listed = rows["rank"].max() == self._cut_sets
        singles = t.number((rows["size"] == 1).sum()) if are_all_listed else ""
        return {"count": t.number(self._cut_sets), "singles": singles, "joint": joint}

    def mission(self, hours: float | None = None) -> str:
        """Format a mission time with no needless decimals. The default is the one that ranks the parts."""
        hours = self.hours if hours is None else hours
        return self.t.in_hours(self.t.number(hours)) if hours % 1 == 0 else self.t.hours(hours)

    def chance(self, chance: float) -> str:
        """Format a probability. A tiny one reads better as odds than as a row of zeros."""
        if 0 < chance < 0.001:
            odds = float(f"{1 / max(chance, 1e-300):.2g}")
            return self.t("1 in {odds}", odds=self.t.number(odds))
        return self.t.percent(chance)

    def _rows(self, table: str) -> pd.DataFrame:
        return self._tables.where(table, model=self._model)

    @cached_property
    def _items(self) -> dict[str, BlockRow]:
        if self._model != "diagram":
            return {}
        return {row.block: row for row in BlockRow.each(self._tables.where("blocks", kind="item"))}


def outline_of(context: ReportContext, model: str) -> Outline | None:
    return Outline(context, model) if len(context.tables.where("system_tops", model=model)) else None
