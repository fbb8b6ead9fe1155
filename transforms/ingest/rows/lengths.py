"""Gives lengths to the states of a state log, and doubts the lengths that no plant has."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.ingest.layout.grid import Roles, sample_rows
from wearout.transforms.ingest.notes import Message, Notes, Option, as_it_is, quote
from wearout.transforms.ingest.rows.outcome import are_failures, own_seconds, rough_intervals
from wearout.transforms.settings.source import Source

_WEEK_HOURS, _YEAR_HOURS = 168, 8760


def looks_like_states(rows: pd.DataFrame, mapping: Roles) -> bool:
    """Tell whether the rows may be all of the assets' time, running included, and not their stops alone."""
    sample = rows.take(sample_rows(len(rows)))
    if sample["start_clock"].notna().mean() < 0.5:
        return False
    if not mapping["duration"] and not (mapping["start"] and mapping["end"]):
        return not mapping["id"] and not mapping["cost"]
    start, length = rough_intervals(sample)
    asset = pd.factorize(sample["asset"])[0]
    order = np.lexsort((start, asset))
    follows_on = np.abs(start[order][1:] - (start + length)[order][:-1]) <= 60
    return bool(len(follows_on) and follows_on.mean() >= 0.4)


def end_states(rows: pd.DataFrame, source: Source, is_state_log: bool, notes: Notes) -> None:
    """In a log of changes of state, give each row the `state_seconds` until its asset's next row."""
    missing_end = source.missing_end
    has_no_lengths = (
        rows["duration"].isna().all() and rows["end_day"].isna().all() and rows["end_clock"].isna().all()
    )
    is_free = "missing_end" not in source.model_fields_set
    if is_free and is_state_log and has_no_lengths and (rows["kind"] == "ignore").mean() >= 0.15:
        missing_end = "next_row"
        notes.guess(
            "missing_end", missing_end, "there is no end, and many rows say that the asset runs again"
        )
    if missing_end == "next_row":
        start, length = rough_intervals(rows)
        times = pd.DataFrame({"asset": rows["asset"], "at": start - rows["start_offset"].fillna(0)})
        times = times.sort_values("at", kind="stable")
        seconds = (times.groupby("asset")["at"].shift(-1) - times["at"]).sort_index()
        is_ended = np.isnan(length) & seconds.notna()
        rows["state_seconds"] = seconds.where(is_ended)


def limit_long_stops(rows: pd.DataFrame, mapping: Roles, source: Source, notes: Notes) -> Bools:
    """Find the stops that were left open, and ask about an outcome that no plant has."""
    start, length = rough_intervals(rows)
    limit = source.repairs.max_stop_hours
    is_failure = are_failures(rows) & ~np.isnan(start)
    if is_failure.any():
        share = _DownShare(rows["asset"], start, length, is_failure)
        if limit is None:
            limit = _guess_limit(share, length[is_failure], notes)
        is_asked = limit != source.repairs.max_stop_hours
        if not is_asked and (down := share.with_limit(limit)) > 0.5:
            _doubt_half_down(down, mapping, notes)
    is_stop = (rows["kind"] != "idle") & (rows["kind"] != "ignore")
    return (length > limit * HOUR) & is_stop.to_numpy() if limit else np.zeros(len(rows), bool)


class _DownShare:
    """The share of the assets' time that failures take."""

    def __init__(self, asset: pd.Series, start: Floats, length: Floats, is_failure: Bools) -> None:
        self._asset, self._start, self._length, self._is_failure = asset, start, length, is_failure
        self._last = np.nanmax(start)
        assets = asset.take(sample_rows(len(asset))).nunique()
        self._fewest_seconds = max(self._last - np.nanmin(start), 28 * DAY) * assets

    def with_limit(self, hours: float | None) -> float:
        is_kept = self._is_failure & ~(self._length > (hours or np.inf) * HOUR)
        length = np.minimum(self._length, self._last + DAY - self._start)[is_kept]
        if (upper_bound := np.nansum(length) / self._fewest_seconds) <= 0.5:
            return float(upper_bound)
        seconds = max(self._last + DAY - np.nanmin(self._start), 28 * DAY) * self._asset.nunique()
        return float(own_seconds(self._asset[is_kept], self._start[is_kept], length).sum() / seconds)


def _guess_limit(share: _DownShare, lengths: Floats, notes: Notes) -> float | None:
    """A few long stops that put the plant down half of the time were left open. So was a stop of years."""
    is_long = lengths > _WEEK_HOURS * HOUR
    if 0 < is_long.mean() <= 0.2 and share.with_limit(None) > 0.5 >= share.with_limit(_WEEK_HOURS):
        limit = _WEEK_HOURS
    elif (lengths > 2 * _YEAR_HOURS * HOUR).any():
        limit = _YEAR_HOURS
    else:
        return None
    text = Message(
        "The longest failure lasts {longest} days. Were those of over {days} days left open "
        "by mistake? Rows like it: {rows}.",
        longest=int(np.nanmax(lengths) // DAY),
        days=limit // 24,
        rows=int((lengths > limit * HOUR).sum()),
    )
    notes.doubt(
        "long_stops",
        text,
        Option("left_open", Message("Yes, so they count with no hours"), {"repairs.max_stop_hours": limit}),
        Option("real", Message("No, they are real"), {"repairs.max_stop_hours": 0}),
        is_always_asked=True,
    )
    return limit


def _doubt_half_down(share: float, mapping: Roles, notes: Notes) -> None:
    options = [as_it_is("half_down")]
    for role in ("end", "duration"):
        if mapping[role] and mapping["start"]:
            label = Message("{column} is not the length of the stop", column=quote([mapping[role][0].name]))
            options.append(Option(f"no_{role}", label, {f"columns.{role}": []}))
    if mapping["duration"] and not mapping["end"] and mapping["duration"][0].profile.is_number:
        options.append(Option("minutes", Message("Minutes"), {"duration_unit": "minutes"}))
    text = Message(
        "Read so, failures take {percent}% of all the time. Are all these rows stops, and that long?",
        percent=round(100 * share),
    )
    notes.doubt("half_down", text, *options, is_always_asked=True)
