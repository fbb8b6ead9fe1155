"""The operating clock: how many seconds each asset was scheduled, down and running before any instant.

Every figure is a difference of two readings of this clock, which is why they all agree.
"""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import HOUR, to_seconds
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.spans import Spans
from wearout.transforms.history.stops import LANE
from wearout.transforms.ingest.window import Window
from wearout.transforms.tables.codes import Kind


class Clock:
    """A reading has no meaning alone. Subtract two readings of one asset to get a duration."""

    def __init__(
        self,
        fleet: Fleet,
        calendar: Spans,
        stops: pd.DataFrame,
        delays: pd.DataFrame,
        readings: pd.DataFrame,
        window: Window,
    ) -> None:
        self.calendar = calendar
        self._fleet = fleet
        self._kinds = stops["kind"]
        asset = stops["asset"].to_numpy()
        self.owned = Spans.without_overlaps(
            self.scheduled(asset, stops["start"].to_numpy()), self.scheduled(asset, stops["end"].to_numpy())
        )
        """The part of each stop that belongs to it, on the axis of `scheduled`."""
        self._standing = self.owned
        if len(delays):
            starts, ends = (
                self.scheduled(delays["asset"].to_numpy(), delays[side].to_numpy())
                for side in ("start", "end")
            )
            self._standing = Spans.union(
                np.append(self.owned.starts, starts), np.append(self.owned.ends, ends)
            )
        self.is_metered: Bools = np.zeros(len(fleet.assets), bool)
        share = (calendar.ends - calendar.starts).sum() / (window.cutoff - window.start)
        self.pace: Floats = np.full(len(fleet.assets), share)
        """Each asset's running time per second before the log begins, where no stop is known."""
        self._meter: tuple[Ints, Floats] | None = None
        if len(readings):
            self._set_meters(readings)

    def scheduled(self, asset: Ints, instants: Ints) -> Ints:
        """Scheduled seconds while the asset is observed, each asset on its own lane of one axis."""
        observed = np.clip(instants, self._fleet.since[asset], self._fleet.until[asset])
        return asset * LANE + self.calendar.before(observed)

    def stopped(self, *kinds: Kind) -> Spans:
        """The time that stops of those kinds own, on the axis of `scheduled`."""
        is_kind = self._kinds.isin(kinds).to_numpy()
        return Spans(self.owned.starts[is_kind], self.owned.ends[is_kind])

    def delayed(self, scheduled: Ints) -> Ints:
        """The seconds of delay that no stop covers, before each reading of `scheduled`."""
        return self._standing.before(scheduled) - self.owned.before(scheduled)

    def running(self, asset: Ints, instants: Ints) -> Ints:
        """Scheduled time less the asset's stops and delays, or what its meter says."""
        up = self._up(asset, instants)
        if self._meter is None:
            return up
        return np.where(self.is_metered[asset], np.round(np.interp(up, *self._meter)).astype(np.int64), up)

    def _up(self, asset: Ints, instants: Ints) -> Ints:
        scheduled = self.scheduled(asset, instants)
        return scheduled - self._standing.before(scheduled)

    def _set_meters(self, readings: pd.DataFrame) -> None:
        """A meter advances evenly between readings while its asset is up, and at its mean pace beyond."""
        fleet = self._fleet
        readings = readings[readings["asset"].isin(fleet.assets)]
        asset, when = fleet.asset_numbers(readings), to_seconds(readings["read_at"]).astype(np.int64)
        early = np.minimum(when - fleet.since[asset], 0) * self.pace[asset]
        points = pd.DataFrame(
            {
                "asset": asset,
                "up": self._up(asset, when) + early.astype(np.int64),
                "run": readings["running_hours"].to_numpy() * HOUR,
            }
        )
        points = points.groupby(["asset", "up"], as_index=False)["run"].max()
        first, last = points.groupby("asset").first(), points.groupby("asset").last()
        pace = ((last["run"] - first["run"]) / (last["up"] - first["up"])).dropna()
        self.is_metered[pace.index] = True
        self.pace[pace.index] *= pace.to_numpy()
        far = LANE // 4
        beyond = [
            (end.loc[pace.index] + pd.DataFrame({"up": side * far, "run": side * far * pace})).reset_index()
            for end, side in ((first, -1), (last, 1))
        ]
        points = pd.concat([points[self.is_metered[points["asset"]]], *beyond]).sort_values("up")
        self._meter = (points["up"].to_numpy(), points["run"].to_numpy()) if len(points) else None
