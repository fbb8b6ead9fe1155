"""Hold the last three years of events as arrays, in the form that every kind of insight reads."""

from functools import cached_property

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import month_number, to_seconds, to_wall
from wearout.transforms.history.calendar import scheduled_time
from wearout.transforms.ingest.kinds.meanings import meaning_of
from wearout.transforms.ingest.window import Window
from wearout.transforms.insights.facets import Facet, Facets, places_among
from wearout.transforms.insights.hours import delay_hours
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind, RankedBy, Span
from wearout.transforms.tables.schema import Tables

MONTHS, YEAR = 36, 12
LARGE_TIMES_USUAL = 20

_LEAST_UP_SHARE = 0.02
_LEAST_RUNNING_HOURS = 0.01


class Evidence:
    """Each array has an entry for each of `events`. A month's `age` is 0 for the period, and 1 before it."""

    def __init__(self, tables: Tables, window: Window, settings: Settings) -> None:
        self.tables, self.window, self.settings = tables, window, settings
        began = to_seconds(tables["events"]["started_at"])
        first = int(np.searchsorted(began, window.since(MONTHS)))
        self.events: pd.DataFrame = tables["events"][first:]
        """Its index counts the rows of the whole table."""
        self.began: Floats = began[first:]
        self.age: Ints = len(window.months) - np.searchsorted(window.edges, self.began, side="right")
        self.in_year: Bools = self.age < YEAR

        self.assets = pd.Index(tables["assets"]["asset"])
        asset, names = self.events["asset"].factorize()
        self.asset: Ints = self.assets.get_indexer(names)[asset].astype(np.int64)
        self.is_in_service: Bools = tables["assets"]["is_in_service"].to_numpy(bool)
        """By asset."""

        kind, kinds = self.events["kind"].factorize()
        self.is_failure: Bools = (kinds == Kind.FAILURE)[kind]
        self.is_delay: Bools = (kinds == Kind.DELAY)[kind]
        is_work = (kinds == Kind.WORK)[kind]
        is_project = _is_project(self.events, is_work)
        self.is_planned: Bools = kinds.isin(PLANNED_KINDS)[kind] | is_project
        self.is_unplanned: Bools = self.is_failure | (is_work & ~is_project)
        """A failure, or work that stopped nothing and is no project."""
        stops = tables["stops"]
        self._stops = stops[to_seconds(stops["started_at"]) >= window.since(MONTHS)]
        self._stop_events = places_among(self._stops["event_id"], self.events["event_id"])
        self.is_onset: Bools = ~self.is_failure
        """False for a failure's row that only goes on with an earlier stop, and is no failure in `kpis`."""
        self.is_onset[self._stop_events[self._stop_events >= 0]] = True

    def rows(self, chosen: Bools | Ints) -> Ints:
        """Give the places of these events in the whole table."""
        return np.asarray(self.events.index[chosen])

    @cached_property
    def wall(self) -> Floats:
        """When each event began, on the site's clock."""
        return to_wall(self.began, self.window.timezone)

    @cached_property
    def facets(self) -> Facets:
        groups, may_quote = self.tables["event_groups"], self.settings.report.show_order_text
        return Facets(self.events, groups, self.asset, self.is_unplanned, may_quote)

    @cached_property
    def is_doubted(self) -> Bools:
        """The first row of a stop that may not be real."""
        findings, is_doubted = self.tables["findings"], np.zeros(len(self.events), bool)
        if len(suspects := findings.loc[findings["reason"] == "suspect_stop", "subject"]):
            places = places_among(suspects, self.events["event_id"])
            is_doubted[places[places >= 0]] = True
        return is_doubted

    @cached_property
    def exposure(self) -> Floats:
        """Each asset's scheduled hours, less dormant ones, by the month's age."""
        kpis = self.tables["kpis"]
        return self._by_age(kpis["scheduled_hours"] - kpis["dormant_hours"])

    @cached_property
    def ran_in_year(self) -> Bools:
        """By asset: it ran in the last twelve months. A name such as "Various" has stops, but never runs."""
        stood = self.tables["kpis"][["unplanned_hours", "planned_hours", "delay_hours"]].sum(axis=1)
        return (self.exposure - self._by_age(stood))[:, :YEAR].sum(axis=1) > _LEAST_RUNNING_HOURS

    @cached_property
    def uptime(self) -> Floats:
        """The same, less the hours down, in which no new failure can begin."""
        down = self.tables["kpis"][["unplanned_hours", "planned_hours"]].sum(axis=1)
        return np.maximum(self.exposure - self._by_age(down), _LEAST_UP_SHARE * self.exposure)

    def _by_age(self, hours: pd.Series) -> Floats:
        """Lay out a figure of `kpis` by asset and the month's age."""
        kpis, last = self.tables["kpis"], month_number(self.window.period)
        period, periods = kpis["period"].factorize()
        age = np.array([last - month_number(each) for each in periods], int)[period]
        laid_out, is_recent = np.zeros((len(self.assets), MONTHS)), age < MONTHS
        laid_out[self.assets.get_indexer(kpis["asset"][is_recent]), age[is_recent]] = hours[is_recent]
        return laid_out

    @cached_property
    def unit(self) -> RankedBy:
        """What losses are measured in: as in the Pareto, unless the durations are only a placeholder."""
        ranked = self.tables["pareto"]["ranked_by"]
        unit = RankedBy(ranked.iloc[0]) if len(ranked) else RankedBy.COUNT
        return unit if unit in self.sizes else RankedBy.COUNT

    @cached_property
    def sizes(self) -> dict[RankedBy, Floats]:
        """What each event of the last twelve months took, in each unit that the log gives.

        Older ones are 0.
        """
        sizes = {RankedBy.COUNT: self.in_year.astype(float)}
        costs = np.nan_to_num(self.events["cost"].to_numpy(float)).clip(0) * self.in_year
        if costs.any():
            sizes[RankedBy.COST] = costs
        if not self.tables["findings"]["reason"].isin(["no_durations", "placeholder_duration"]).any():
            sizes[RankedBy.HOURS] = self._owned_hours()
        return sizes

    @property
    def size(self) -> Floats:
        return self.sizes[self.unit]

    @cached_property
    def capped_size(self) -> Floats:
        """The sizes, with none over 20 times the median.

        A large job is an insight by itself, and no pattern.
        """
        sized = self.size[(self.size > 0) & self.is_unplanned]
        return np.minimum(self.size, LARGE_TIMES_USUAL * np.median(sized)) if len(sized) else self.size

    @cached_property
    def yearly_loss(self) -> float:
        """The site's unplanned loss in the last twelve months."""
        return float(self.size[self.is_unplanned].sum())

    def weight_of(self, events: Ints | Bools) -> float:
        """Give the events' share of the year's unplanned work: mostly of its loss, partly of its orders.

        Each order also costs a call-out, which no column of the log shows.
        """
        loss, orders = self._totals
        of_orders = self.in_year[events].sum() / max(orders, 1)
        return float(0.75 * self.capped_size[events].sum() / loss + 0.25 * of_orders if loss else of_orders)

    def in_a_year(self, loss: float) -> float:
        """Scale what the last twelve months lost to a whole year, where the log is shorter."""
        return float(loss if self.months_in_year > YEAR - 0.5 else loss * YEAR / self.months_in_year)

    @cached_property
    def _totals(self) -> tuple[float, int]:
        return self.capped_size[self.is_unplanned].sum(), (self.is_unplanned & self.in_year).sum()

    @cached_property
    def months_in_year(self) -> float:
        """How many of the last twelve months the log covers."""
        return min((self.window.cutoff - self.window.since(YEAR)) / (730 * 3600), YEAR)

    def site_kpis(self, span: Span) -> pd.DataFrame:
        site = self.tables["site_kpis"]
        return site[site["window"] == span]

    def reported(self, span: Span, figure: str) -> float:
        """Give a figure of the whole site as page one has it, for the period or the year up to it."""
        site = self.site_kpis(span)
        return float(site.loc[site["period"] == self.window.period, figure].sum())

    def select(self, asset: str, component: str, dimension: str, subject: str) -> Bools:
        """Find the events with these names. A blank name stands for any."""
        chosen = np.ones(len(self.events), bool)
        if asset:
            chosen &= self.asset == self.assets.get_indexer([asset])[0]
        if component:
            chosen &= self.facets.part.has(component, "")
        if subject:
            facet: Facet | None = self.facets.named(dimension)
            chosen &= facet.has("", subject) if facet else False
        return chosen

    def _owned_hours(self) -> Floats:
        """Hours count as in the Pareto: a stop's go to its first row, and overlaps count once.

        A stop that may not be real has none, so that nothing rests on it.
        """
        hours, is_found = np.zeros(len(self.events)), self._stop_events >= 0
        hours[self._stop_events[is_found]] = self._stops["owned_hours"].to_numpy()[is_found]
        if self.is_delay.any():
            calendar = scheduled_time(self.settings.calendar, self.window)
            delays = self.events[["asset", "started_at", "ended_at", "downtime_hours", "is_date_only"]]
            hours[self.is_delay] = delay_hours(delays[self.is_delay], self._stops, self.assets, calendar)
        return hours * (self.in_year & ~self.is_doubted)


def _is_project(events: pd.DataFrame, is_work: Bools) -> Bools:
    """Find the work whose code says that nothing was wrong, such as "Fabrication" or "Installation"."""
    is_project = np.zeros(len(events), bool)
    code, codes = events["code"][is_work].factorize()
    is_project[is_work] = np.array([meaning_of(each) == "work" for each in codes], bool)[code]
    return is_project
