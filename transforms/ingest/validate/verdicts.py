"""The rows of every log of stops in; what becomes of each out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, sort_order
from wearout.transforms.core.localtime import HOUR, to_seconds, to_timestamps
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.text.coding import apply_word_rules
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.ingest.validate.corrections import Merges, Numbered, correct_rows
from wearout.transforms.ingest.validate.identity import identify
from wearout.transforms.ingest.validate.intervals import resolve_times
from wearout.transforms.ingest.validate.reasons import first_reason, settle
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.corrections import NAME_FIELDS
from wearout.transforms.settings.names import name_key


def understand(readings: list[Reading], corrections: Numbered, site_name: str, zone: str) -> pd.DataFrame:
    """All that can be said of a row without knowing the period."""
    rows = pd.concat(
        [_with_source(reading, index) for index, reading in enumerate(readings)], ignore_index=True
    )
    rows = rows.join(identify(rows, [reading.log for reading in readings if reading.log]))
    rows = correct_rows(rows, corrections)
    coded = pd.concat(
        apply_word_rules(rows[rows["log"] == index] if len(readings) > 1 else rows, reading.source)
        for index, reading in enumerate(readings)
    )
    rows = rows.assign(**coded).join(resolve_times(rows, zone))
    if not rows["has_asset_column"].all():
        rows["asset"] = rows["asset"].mask(~rows["has_asset_column"] & (rows["asset"] == ""), site_name)
    rows["is_kind_known"] = rows["kind"] != ""
    rows["kind"] = by_distinct(rows["kind"], lambda kind: kind or "failure")
    for field in NAME_FIELDS:
        if (merges := Merges.of(field, corrections)).kept:
            why = merges.why(rows[field])
            rows["correction"] = (rows["correction"] + "; " + why).fillna(rows["correction"]).fillna(why)
            rows[f"{field}_as_logged"], rows[field] = rows[field], merges.names(rows[field])
    rows["excluded"] = first_reason(
        correction=rows["is_struck"],
        filtered=rows["is_filtered"],
        ignored_kind=rows["kind"] == "ignore",
        too_short=(rows["end"] - rows["start"] < rows["min_stop_seconds"]) & rows["fault"].isna(),
    )
    shifted = first_reason(shifted_cells=rows["is_shifted"] & ~rows["is_corrected"])
    rows["fault"] = _either(shifted, rows["fault"], first_reason(no_asset=rows["asset"] == ""))
    return rows


def judge(rows: pd.DataFrame, window: Window, register: pd.DataFrame) -> pd.DataFrame:
    """The rows with their `status` and `reason`."""
    is_open = rows["has_no_end"] & rows["may_be_open"] & (rows["kind"] == "failure")
    since, until = _service(rows["asset"], register, window)
    is_before = (rows["start"] < since) & ~(rows["end"] > since) & ~is_open
    flag = first_reason(
        unknown_kind=~rows["is_kind_known"],
        still_down=is_open,
        no_end=rows["has_no_end"] & rows["has_end_column"],
        unreadable_cost=rows["cost_fault"],
    )
    verdict = settle(
        duplicate=rows["duplicate"],
        excluded=_either(rows["excluded"], first_reason(not_observed=is_before | (rows["start"] >= until))),
        rejected=rows["fault"],
        repaired=_either(first_reason(corrected=rows["is_corrected"]), rows["repair"]),
        used=_either(rows["flag"], flag),
    )
    return mark_later(rows.assign(is_open=is_open, **verdict), window)


def mark_later(rows: pd.DataFrame, window: Window) -> pd.DataFrame:
    is_later = rows["start"] >= window.cutoff
    return rows.assign(status=rows["status"].mask(is_later, "later"), reason=rows["reason"].mask(is_later))


def is_event(rows: pd.DataFrame) -> pd.Series:
    return rows["status"].isin(["used", "repaired"])


def events_of(rows: pd.DataFrame, window: Window) -> pd.DataFrame:
    """In order of start, and then of id, so that the order of the rows leaves no trace."""
    at = np.flatnonzero(is_event(rows))
    start, digest = rows["start"].to_numpy()[at], rows["digest"].to_numpy()[at]
    order = sort_order(start, digest, rows["variant"].to_numpy()[at])
    columns = [
        "row_id",
        *NAME_FIELDS,
        "kind",
        "cost",
        "work_order",
        "code",
        "description",
        "is_kind_known",
        "is_date_only",
    ]
    events = rows[[*columns, "start", "end", "is_open"]].take(at[order]).reset_index(drop=True)
    start, end = events.pop("start").to_numpy(), events.pop("end").to_numpy()
    counted_end = np.where(events.pop("is_open"), window.cutoff, np.minimum(end, window.cutoff))
    return events.rename(columns={"row_id": "event_id"}).assign(
        started_at=to_timestamps(start, window.timezone),
        ended_at=to_timestamps(end, window.timezone),
        downtime_hours=(counted_end - start) / HOUR,
    )


def ledger_of(rows: pd.DataFrame) -> pd.DataFrame:
    kept = rows["kept"].to_numpy()
    stands_for_event = is_event(rows).to_numpy()[kept] & (rows["status"] != "later")
    event_id = (
        rows["row_id"] if (kept == rows.index).all() else rows["row_id"].take(kept).set_axis(rows.index)
    )
    return rows[["status", "reason", "row_id", "cost", "rule", "correction"]].assign(
        event_id=event_id.where(stands_for_event)
    )


def _with_source(reading: Reading, index: int) -> pd.DataFrame:
    source = reading.source
    return reading.rows.assign(
        log=index,
        min_stop_seconds=source.min_stop_minutes * 60,
        may_be_open=source.missing_end == "still_down",
    )


def _either(*reasons: pd.Categorical | pd.Series) -> pd.Series:
    first, *others = (pd.Series(each) for each in reasons)
    for other in others:
        first = first.fillna(other)
    return first


def _service(assets: pd.Series, register: pd.DataFrame, window: Window) -> tuple[Floats, Floats]:
    """From when and until when each row's asset is observed."""
    whole = register[register["component"] == ""]
    at = (
        pd.Index(by_distinct(whole["asset"], name_key)).get_indexer(by_distinct(assets, name_key))
        if len(whole)
        else np.full(len(assets), -1)
    )
    installed, retired = (
        np.append(to_seconds(whole[name]), np.nan)[at] for name in ("installed_at", "retired_at")
    )
    return np.fmax(installed, window.start), np.fmin(retired, np.inf)
