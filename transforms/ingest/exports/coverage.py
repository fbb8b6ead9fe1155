"""Judges whether the exports have all of a month's rows. A month that seems not to is held."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import pdtr

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import DAY, day_of, month_number, month_start, months_of, period_name
from wearout.transforms.ingest.exports.spans import covered_span
from wearout.transforms.ingest.notes import Doubt, Message, Option
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.ingest.window import Reach, usual_silence
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.site import Settings

HoldReason = Literal["log_stops_early", "gap", "few_rows", "overlap"]

_USUAL_MONTHS, _FEWEST_MONTHS = 12, 3
_FEWER, _FAR_FEWER = 0.75, 0.25
_CHANCE_OF_NONE, _CHANCE_OF_FEW = 0.02, 0.002
"""Real logs are burstier than chance, and a missing export mostly leaves no row at all."""


@dataclass(frozen=True)
class Hold:
    period: str
    reason: HoldReason
    cause: str
    """Why, as the end of a sentence."""
    rows: int = 0
    usual_rows: float = np.nan


@dataclass(frozen=True, eq=False)
class _Feed:
    """The exports of the whole site, or those of some assets that have files of their own."""

    starts: Floats
    """In order."""
    spans: list[tuple[float, float]]
    zone: str
    example: str = ""
    """One of its files, unless it is the whole site's."""

    @cached_property
    def counts(self) -> pd.Series:
        """The rows of each month, from the first that has any to the last."""
        months = months_of(self.starts, self.zone)
        return pd.Series(np.bincount(months - months[0]), np.arange(months[0], months[-1] + 1))

    @cached_property
    def gaps(self) -> list[tuple[float, float]]:
        """The times between exports. One feed of several may also be behind the others."""
        firsts, lasts = np.array(sorted(self.spans)).T
        reached = np.maximum.accumulate(lasts)
        nexts = np.append(firsts[1:], np.inf if self.example else -np.inf)
        return [(since, until) for since, until in zip(reached, nexts, strict=True) if until > since]

    def usual(self, month: int) -> pd.Series:
        """The rows of the year before; in a young log, of the months after too."""
        counts = self.counts.drop(month, errors="ignore")
        for since, until in self.gaps:
            if np.isfinite(until):
                first, last = months_of(np.array([since, until]), self.zone)
                counts = counts[(counts.index <= first) | (counts.index >= last)]
        before = counts[counts.index < month].iloc[-_USUAL_MONTHS:]
        return before if len(before) >= _FEWEST_MONTHS else counts.iloc[:_USUAL_MONTHS]

    def uncovered(self, month: int) -> tuple[float, float] | None:
        """Find a part of the month that no export covers, and that the log's pace does not explain."""
        begins, ends = (month_start(each, self.zone) for each in (month, month + 1))
        for since, until in self.gaps:
            since, until, before = max(since, begins), min(until, ends), self.starts[self.starts <= since]
            if until - since > DAY and until - since > usual_silence(before):
                return since, until
        return None


class Coverage:
    """What the logs of stops cover. It shapes no figure: it only says whether a month may be final."""

    def __init__(
        self, rows: pd.DataFrame, files: list[str], doubted: Floats, reach: Reach, settings: Settings
    ) -> None:
        """`rows` have a `log`, a `start`, an `asset` and `is_repeat`. `doubted` rows are unclear."""
        self._rows = rows[rows["start"] < reach.now + DAY]
        self._files, self._reach, self._settings, self._zone = files, reach, settings, settings.site.timezone
        self._doubted = set(months_of(doubted[~np.isnan(doubted)], self._zone).tolist())

    def hold(self, period: str, final: Collection[str] = ()) -> Hold | None:
        """Say why the month should not be final, if it should not. `final` months are taken to be whole."""
        month, provisional = month_number(period), self._reach.cutoff(month_number(period))[1]
        if provisional == "log_stops_early":
            last_day = day_of(self._reach.end(month) - 1, self._zone)
            rows, usual = self._feeds[0].counts.get(month, 0), self._feeds[0].usual(month).median()
            return Hold(period, provisional, f"the logs reach only to {last_day}", int(rows), usual)
        if provisional:
            return None
        if month in self._doubted:
            return Hold(period, "overlap", "two exports disagree about its rows")
        quiet = self._settings.exports.quiet_months
        if period in quiet or self._settings.site.observed_until or self._rows.empty:
            return None
        follows_whole = period_name(month - 1) in (*quiet, *final)
        holds = (self._hold(feed, month, follows_whole) for feed in self._feeds)
        return next(filter(None, holds), None)

    def gaps(self, period: str) -> list[Hold]:
        """Find the months of the year before `period` that have a gap between two exports."""
        if len(self._files) < 2:
            return []
        months = range(month_number(period) - _USUAL_MONTHS + 1, month_number(period))
        holds = (self.hold(period_name(month), [period_name(month - 1)]) for month in months)
        return [hold for hold in holds if hold and hold.reason == "gap"]

    def _hold(self, feed: _Feed, month: int, follows_whole: bool) -> Hold | None:
        counts = feed.counts
        rows, before = int(counts.get(month, 0)), int(counts.get(month - 1, 0))
        # Among many feeds, one or another is always having a quiet month.
        chance = _CHANCE_OF_FEW / len(self._feeds)
        if month < counts.index[0] or (usual := feed.usual(month)).empty:
            return None
        if feed.example and not (
            pdtr(rows, usual.median()) < chance and self._is_awaited(feed, month, before, follows_whole)
        ):
            return None
        whose = f" like {feed.example}" if feed.example else ""
        gap = feed.uncovered(month)
        if gap and rows < _FEWER * usual.median():
            first, last = (day_of(each, self._zone) for each in (gap[0], gap[1] - 1))
            cause = f"no export{whose} covers {first} to {last}"
            return Hold(period_name(month), "gap", cause, rows, usual.median())
        is_between = any(
            since < month_start(month, self._zone) < until < np.inf for since, until in feed.gaps
        )
        is_known = len(usual) >= _FEWEST_MONTHS or (is_between and not rows)
        # A plant that has slowed down is asked once.
        is_as_before = follows_whole and 2 * rows >= before > 0
        if month == counts.index[0] or not is_known or is_as_before or not _is_far_fewer(rows, usual):
            return None
        cause = f"the exports{whose} have {rows:,} of its rows, where {usual.median():,.0f} are usual"
        reason: HoldReason = "gap" if is_between and not rows else "few_rows"
        return Hold(period_name(month), reason, cause, rows, usual.median())

    def _is_awaited(self, feed: _Feed, month: int, before: int, follows_whole: bool) -> bool:
        """A feed is missed only if it has come beside another, and has not been let go since."""
        own = feed.counts.reindex(range(month - _FEWEST_MONTHS, month), fill_value=0)
        others = self._feeds[0].counts.reindex(own.index, fill_value=0) - own
        return bool(((own > 0) & (others > 0)).any() and (before > 0 or not follows_whole))

    @cached_property
    def _feeds(self) -> list[_Feed]:
        """The whole site's, and then each of several."""
        rows = self._rows
        places = rows.groupby("log").indices
        spans = {log: covered_span(starts.to_numpy()) for log, starts in rows.groupby("log")["start"]}

        def feed(logs: Ints, example: str = "") -> _Feed:
            own = rows.take(np.concatenate([places[log] for log in logs]))
            starts = own["start"][~own["is_repeat"]] if not own["is_repeat"].all() else own["start"]
            return _Feed(np.sort(starts.to_numpy()), [spans[log] for log in logs], self._zone, example)

        groups = _by_assets(rows) if len(spans) > 1 else []
        several = [feed(logs, self._files[logs[-1]]) for logs in groups] if len(groups) > 1 else []
        return [feed(np.array(list(spans))), *several]


def _is_far_fewer(rows: int, usual: pd.Series) -> bool:
    """It is under a quarter of the usual, under the range of the usual, and too few for chance."""
    low = usual.quantile(0.1, interpolation="higher")
    typical = usual.median()
    chance = _CHANCE_OF_FEW if rows else _CHANCE_OF_NONE
    return bool(rows < _FAR_FEWER * typical and 2 * rows < max(low, 1) and pdtr(rows, typical) < chance)


def _by_assets(rows: pd.DataFrame) -> list[Ints]:
    """Group the files that share any asset."""
    pairs = pd.DataFrame(
        {"log": rows["log"], "asset": by_distinct(rows["asset"], name_key)}
    ).drop_duplicates()
    group = pairs["log"]
    while True:
        joined = group.groupby(pairs["asset"]).transform("min").groupby(pairs["log"]).transform("min")
        if joined.equals(group):
            return [logs.unique() for _, logs in pairs["log"].groupby(group)]
        group = joined


def missing_rows_doubt(holds: Sequence[Hold]) -> Doubt:
    def options_for(periods: Sequence[str]) -> list[Option]:
        label = Message("It was quiet, or no more rows will come")
        return [Option("quiet", label, site={"exports.quiet_months": list(periods)})]

    periods = [hold.period for hold in holds]
    text = Message(
        "Rows seem to be missing in {months}, so the figures may be too good. If an export is missing or was "
        "cut short, add it. Or was it quiet?",
        months=", ".join(periods),
    )
    shown = pd.DataFrame(
        [(hold.period, hold.rows, hold.usual_rows, hold.cause) for hold in holds],
        columns=["month", "rows", "usual", "why"],
    )
    options = options_for(periods)
    return Doubt("missing_rows", text, options, values=periods, options_for=options_for, exhibit=shown)
