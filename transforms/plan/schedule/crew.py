"""The days on which the crew works, and the hours that it has in each week."""

from collections.abc import Sequence
from datetime import date
from functools import cache

import numpy as np

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.errors import InputError, nearest
from wearout.transforms.core.localtime import DAY, wall_of
from wearout.transforms.plan.days import monday_of
from wearout.transforms.settings.item_names import ItemNames
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.planning import Planning
from wearout.transforms.settings.section import WEEKDAYS
from wearout.transforms.settings.site import SETTINGS_FILE


class Crew:
    """Days are numbers, and the plan runs from `start` up to `end`."""

    def __init__(self, planning: Planning, holidays: Sequence[date], names: ItemNames, start: int) -> None:
        self.start, self.end = start, start + 7 * planning.horizon_weeks
        self.weekly_hours = planning.crew_hours_per_week or np.inf
        self._trade_names = list(planning.trade_hours_per_week)
        self.trade_hours = {name_key(name): hours for name, hours in planning.trade_hours_per_week.items()}
        """The weekly hours of each trade that has a limit, by its `name_key`."""
        self._weekdays = [name in planning.working_days for name in WEEKDAYS]
        self.days_a_week = sum(self._weekdays)
        self._holidays = {_number(day) for day in holidays}
        self._shutdowns: dict[str | None, set[int]] = {}
        for nth, shutdown in enumerate(planning.shutdowns, 1):
            days = range(max(_number(shutdown.start), start), min(_number(shutdown.end) + 1, self.end))
            key = f"shutdowns[{nth}].assets"
            assets = [names.asset(name, key, if_part="Name its asset.") for name in shutdown.assets]
            for asset in assets or (None,):
                self._shutdowns.setdefault(asset, set()).update(days)
        self._any_shutdown = set[int]().union(*self._shutdowns.values())
        self.works, self.share_worked = cache(self._works), cache(self._share_worked)
        self.shutdown_days = cache(self._shutdown_days)

    def check_trades(self, trades: Sequence[str]) -> None:
        """Refuse a limit for a trade that is misspelt, since it would hold nothing back."""
        unlimited = [trade for trade in trades if name_key(trade) not in self.trade_hours]
        for name in self._trade_names:
            if name_key(name) not in map(name_key, trades) and (
                close := nearest(name, unlimited, cutoff=0.8)
            ):
                place = f"{SETTINGS_FILE}, planning.trade_hours_per_week"
                raise InputError(place, f'no routine has the trade "{name}".', f'Did you mean "{close}"?')

    def _shutdown_days(self, asset: str) -> list[int]:
        return sorted(self._shutdowns.get(None, set()) | self._shutdowns.get(asset, set()))

    def working_days(self, counts: Ints) -> Ints:
        """Give the day that comes each of `counts` working days after the plan's first."""
        holidays = np.array(sorted(self._holidays), "M8[D]")
        return np.busday_offset(
            np.datetime64(self.start, "D"), counts, "forward", self._weekdays, holidays
        ).astype(np.int64)

    def _works(self, day: int) -> bool:
        return self._weekdays[(day - monday_of(0)) % 7] and day not in self._holidays

    def _share_worked(self, week: int) -> float:
        """A week with days off, or that began before the plan, has its share of a full one's hours."""
        days = range(max(monday_of(week), self.start), monday_of(week + 1))
        return min(sum(self._works(day) or day in self._any_shutdown for day in days) / self.days_a_week, 1)


def _number(day: date) -> int:
    return int(wall_of(day)) // DAY
