"""The rows of every log of stops in; what becomes of each out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints, sort_order
from wearout.transforms.core.localtime import HOUR, to_seconds, to_timestamps
from wearout.transforms.ingest.exports.overlaps import Unclear
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.text.coding import code_descriptions
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.ingest.validate.corrections import Merges, Numbered, correct_rows, row_targets
from wearout.transforms.ingest.validate.earlier_ids import find_earlier_ids
from wearout.transforms.ingest.validate.identity import identify
from wearout.transforms.ingest.validate.intervals import resolve_intervals
from wearout.transforms.ingest.validate.reasons import first_of, first_reason, settle
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.side_files.corrections import NAME_FIELDS


def understand(
    readings: list[Reading], corrections: Numbered, inputs: Inputs
) -> tuple[pd.DataFrame, set[str], list[Unclear]]:
    """Say all that can be said of each row without the period.

    Also give the ids that match no row, and the exports that overlap in a way that is unclear.
    """
    site_name, zone = inputs.site_name, inputs.timezone
    rows = pd.concat(
        [_with_source(reading, index) for index, reading in enumerate(readings)], ignore_index=True
    )
    identities, unclear = identify(rows, readings, inputs.settings.exports)
    rows = rows.join(identities)
    lost = row_targets(corrections)
    lost -= set(rows["row_id"][rows["row_id"].isin(lost)]) if lost else set()
    earlier_ids = find_earlier_ids(lost, readings) if lost else {}
    rows = correct_rows(rows, corrections, earlier_ids)
    coded = pd.concat(
        code_descriptions(rows[rows["log"] == index] if len(readings) > 1 else rows, reading.source)
        for index, reading in enumerate(readings)
    )
    rows = rows.assign(**coded).join(resolve_intervals(rows, zone))
    if (has_kind_rule := rows["kind_rule"] != "").any():
        cited = (rows["kind_rule"] + "; " + rows["rule"]).fillna(rows["kind_rule"])
        rows["rule"] = rows["rule"].mask(has_kind_rule, cited)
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
        deleted=rows["is_deleted"],
        filtered=rows["is_filtered"],
        cancelled=rows["is_cancelled"] & ~rows["is_corrected"],
        ignored_kind=rows["kind"] == "ignore",
        too_short=(rows["end"] - rows["start"] < rows["min_stop_seconds"]) & rows["fault"].isna(),
    )
    shifted = first_reason(shifted_cells=rows["is_shifted"] & ~rows["is_corrected"])
    rows["fault"] = first_of(shifted, rows["fault"], first_reason(no_asset=rows["asset"] == ""))
    rows["skipped"] = rows["skipped"].mask(rows["is_corrected"])
    return rows, lost - earlier_ids.keys(), unclear


def judge(rows: pd.DataFrame, window: Window, register: pd.DataFrame) -> pd.DataFrame:
    """The rows with their `status` and `reason`."""
    is_open = rows["has_no_end"] & rows["may_be_open"] & (rows["kind"] == "failure")
    since, until = _service(rows["asset"], register, window)
    is_before = (rows["start"] < since) & ~(rows["end"] > since) & ~is_open
    flag = first_reason(
        too_long=rows["is_too_long"],
        unknown_kind=~rows["is_kind_known"],
        still_down=is_open,
        no_end=rows["has_no_end"] & rows["has_end_column"],
        unreadable_cost=rows["cost_fault"],
    )
    verdict = settle(
        skipped=rows["skipped"],
        duplicate=rows["duplicate"],
        excluded=first_of(rows["excluded"], first_reason(not_observed=is_before | (rows["start"] >= until))),
        rejected=rows["fault"],
        repaired=first_of(first_reason(corrected=rows["is_corrected"]), rows["repair"], rows["read_repair"]),
        used=first_of(rows["flag"], flag),
    )
    return mark_later(rows.assign(is_open=is_open, **verdict), window)


def mark_later(rows: pd.DataFrame, window: Window) -> pd.DataFrame:
    is_later = (rows["start"] >= window.cutoff) & (rows["status"] != "skipped")
    return rows.assign(status=rows["status"].mask(is_later, "later"), reason=rows["reason"].mask(is_later))


def is_event(rows: pd.DataFrame) -> pd.Series:
    return rows["status"].isin(["used", "repaired"])


def event_order(rows: pd.DataFrame) -> Ints:
    """Find the events' rows, by start and then by id, so that the order in the files leaves no trace."""
    at = np.flatnonzero(is_event(rows))
    start, digest = rows["start"].to_numpy()[at], rows["digest"].to_numpy()[at]
    return at[sort_order(start, digest, rows["variant"].to_numpy()[at])]


def events_of(rows: pd.DataFrame, order: Ints, window: Window) -> pd.DataFrame:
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
        "action",
        "position",
    ]
    events = rows[[*columns, "start", "end", "is_open"]].take(order).reset_index(drop=True)
    start, end = events.pop("start").to_numpy(), events.pop("end").to_numpy()
    counted_end = np.where(events.pop("is_open"), window.cutoff, np.minimum(end, window.cutoff))
    counted_end[events["kind"] == "work"] = np.nan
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
        event_id=event_id.where(stands_for_event), unread=rows["unread_cells"]
    )


def _with_source(reading: Reading, index: int) -> pd.DataFrame:
    source = reading.source
    return reading.rows.assign(
        log=index,
        min_stop_seconds=source.min_stop_minutes * 60,
        believes_duration=bool(source.repairs.stated_durations),
        may_be_open=source.missing_end == "still_down",
    )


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
