"""A diagram or a fault tree as the report reads it from the tables: names, members and importance."""

import math
from functools import cached_property

import pandas as pd

from wearout.reports.charts.svg import heat
from wearout.reports.context import ReportContext, Row

_MOST_CUT_SETS = 6


class Outline:
    """Figures are those of the one mission by which parts are ranked."""

    def __init__(self, context: ReportContext, model: str) -> None:
        self.t, self._context, self._model = context.t, context, model
        (top,) = self._rows("system_tops").itertuples()
        self.top, self.hours, self._cut_sets = top.top, top.hours, top.cut_sets
        table, key = ("system_reliability", "block") if model == "diagram" else ("fault_tree", "event")
        self.over_time = context.tables[table].set_index(key)
        self.figures = self.over_time[self.over_time["hours"] == self.hours]
        self.members: dict[str, list[Row]] = {}
        for row in self._rows("system_members").itertuples():
            self.members.setdefault(row.node, []).append(row)
        self.leaves = self.figures[~self.figures.index.isin(list(self.members))]
        self._importance: dict[str, float] = self.figures["criticality"].to_dict()
        self._strongest = self.leaves["criticality"].max() or 1.0

    def label(self, name: str) -> str:
        if name in self._items:
            return self._context.name(*self._items[name])
        return name.replace("_", " ")

    def share(self, name: str) -> str:
        importance = self._importance.get(name, math.nan)
        if 0 < importance < 0.005:
            return self.t("<{share}", share=self.t.percent(0.01, 0))
        return "" if math.isnan(importance) else self.t.percent(importance, 0)

    def colour(self, name: str) -> str:
        return heat(self._importance.get(name, math.nan) / self._strongest)

    def importance(self, name: str) -> float:
        """To rank by. What has none shares items with other blocks, and so is worth showing."""
        importance = self._importance.get(name, math.nan)
        return 1.0 if math.isnan(importance) else importance

    def foremost(self, names: list[str], most: int) -> list[str]:
        """All if they fit. Else the most important, in their order, leaving a place to count the rest."""
        if len(names) <= most:
            return names
        importance = pd.Series([self.importance(name) for name in names])
        return [names[at] for at in sorted(importance.nlargest(most - 1).index)]

    def cut_sets(self) -> dict[str, object]:
        """The likeliest of those with several members, since single ones are plain from the drawing."""
        t, rows = self.t, self._rows("cut_sets")
        joint = list(rows[rows["size"] > 1].groupby("rank"))[:_MOST_CUT_SETS]
        singles, is_whole = int((rows["size"] == 1).sum()), rows["rank"].max() == self._cut_sets
        return {
            "count": t.number(self._cut_sets),
            "singles": t.number(singles) if is_whole else "",
            "joint": [
                (
                    t.listing([self.label(each) for each in cut["member"]]),
                    self.chance(cut["probability"].iloc[0]),
                )
                for _, cut in joint
            ],
        }

    def mission(self, hours: float | None = None) -> str:
        """A time from the settings, with no decimals that it was not given. The default is the ranking's."""
        hours = self.hours if hours is None else hours
        return self.t("{n}\u00a0h", n=self.t.number(hours)) if hours % 1 == 0 else self.t.hours(hours)

    def chance(self, chance: float) -> str:
        """Odds read better than a row of zeros."""
        if 0 < chance < 0.001:
            odds = float(f"{1 / max(chance, 1e-300):.2g}")
            return self.t("1 in {odds}", odds=self.t.number(odds))
        return self.t.percent(chance)

    def _rows(self, table: str) -> pd.DataFrame:
        rows = self._context.tables[table]
        return rows[rows["model"] == self._model]

    @cached_property
    def _items(self) -> dict[str, tuple[str, str]]:
        blocks = self._context.tables["blocks"]
        items = blocks[(blocks["kind"] == "item") & (self._model == "diagram")]
        return {row.block: (row.asset, row.component) for row in items.itertuples()}


def outline_of(context: ReportContext, model: str) -> Outline | None:
    return Outline(context, model) if model in set(context.tables["system_tops"]["model"]) else None
