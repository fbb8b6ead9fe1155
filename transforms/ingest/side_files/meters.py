"""Readings of running-hour meters in, hours run since each asset's first reading out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR, to_instants, to_timestamps
from wearout.transforms.ingest.columns.roles import map_meter_columns, which_column
from wearout.transforms.ingest.layout.grid import Grid
from wearout.transforms.ingest.notes import Message, Notes, UndecidedError
from wearout.transforms.ingest.rows.conventions import Conventions
from wearout.transforms.ingest.rows.log import filtered
from wearout.transforms.ingest.rows.timestamps import Timestamps
from wearout.transforms.ingest.text.names import as_names
from wearout.transforms.ingest.validate.reasons import first_reason, settle
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.settings.source import UNIT_SECONDS, Source

_SLACK_HOURS = 24
"""A reading may have only its date, so two can be up to a day further apart than they seem."""


def meter_rows(grid: Grid, source: Source, default_asset: str, zone: str, notes: Notes) -> pd.DataFrame:
    """A row for each row of the grid. `reading` is in hours, and rises even where the meter counts down."""
    mapping = map_meter_columns(grid, source, notes)
    if not mapping["reading"]:
        remedy = 'Name the column as reading = "..." under [sources.columns] in wearout.toml.'
        fields = sorted(grid.unmapped(mapping) or grid.fields, key=lambda field: not field.profile.is_number)
        doubt = which_column("reading", Message("Which column has the meter's reading?"), fields)
        raise UndecidedError(grid.file, "no column holds the meter's reading.", remedy, doubt)
    conventions = Conventions(grid, source, notes)
    when = Timestamps(grid, mapping["start"] or mapping["end"])
    wall = when.midnights(conventions.date_order([when], lambda _: 0)) + np.where(
        when.has_clock, when.clock, 0
    )
    numbers = Numbers(grid.joined(mapping["reading"]))
    to_hours = UNIT_SECONDS[source.duration_unit or "hours"] / HOUR
    reading = numbers.values(conventions.decimal(mapping["reading"][0], numbers, [])) * to_hours
    return pd.DataFrame(
        {
            "asset": as_names(grid.joined(mapping["asset"]), is_asset=True)
            if mapping["asset"]
            else default_asset,
            "start": np.where(np.isnan(when.offset), to_instants(wall, zone)[0], wall - when.offset),
            "reading": np.where(grid.is_shifted, np.nan, -reading if source.counts_down else reading),
            "rollover": (source.rollover or np.nan) * to_hours,
            "is_filtered": filtered(grid, source),
        }
    )


def judge_readings(rows: pd.DataFrame, cutoff: int) -> pd.DataFrame:
    """The rows with `status`, `reason` and `running_hours`. A step that no clock allows adds no hours."""
    unread = first_reason(
        unreadable_date=rows["start"].isna(),
        unreadable_value=rows["reading"].isna(),
        no_asset=rows["asset"] == "",
    )
    is_repeat = rows.duplicated(["asset", "start", "reading", "is_filtered"]) & pd.isna(unread)
    sound = rows[pd.isna(unread) & ~is_repeat & ~rows["is_filtered"] & (rows["start"] < cutoff)]
    sound = sound.sort_values(["asset", "start", "reading"])

    # One slip spoils the steps to it and from it. Without it, its neighbours agree again.
    def of_next(flags: pd.Series, if_none: bool) -> pd.Series:
        return flags.groupby(sound["asset"]).shift(-1, fill_value=if_none)

    is_reached, can_be_skipped = (
        _is_possible(sound),
        of_next(_is_possible(sound, apart=2), False) & _steps(sound, 1).notna(),
    )
    is_slip = ~is_reached & can_be_skipped
    is_slip |= can_be_skipped & ~of_next(is_reached, True) & ~of_next(is_slip, False)
    was_backwards = _steps(sound, 1) < 0
    kept = sound[~is_slip]
    # What is left is a new meter, or a last reading that nothing bears out yet.
    is_break = ~_is_possible(kept)
    is_last = kept["asset"] != kept["asset"].shift(-1)
    bad = is_slip | (is_break & is_last).reindex(sound.index, fill_value=False)
    kept = kept[~(is_break & is_last)]
    steps = _steps(kept, 1).where(_is_possible(kept))
    elapsed = kept.groupby("asset")["start"].diff()
    usual = steps.groupby(kept["asset"]).transform("sum") / elapsed.where(steps.notna()).groupby(
        kept["asset"]
    ).transform("sum")
    running = steps.fillna(elapsed * usual).fillna(0).groupby(kept["asset"]).cumsum()

    is_bad, is_backwards = (flags.reindex(rows.index, fill_value=False) for flags in (bad, was_backwards))
    rejected = pd.Series(unread).fillna(
        pd.Series(first_reason(meter_backwards=is_bad & is_backwards, meter_jump=is_bad))
    )
    verdict = settle(
        duplicate=first_reason(identical=is_repeat),
        excluded=first_reason(filtered=rows["is_filtered"]),
        rejected=rejected,
    )
    return rows.join(verdict).assign(running_hours=running)


def readings_of(used: pd.DataFrame, zone: str) -> pd.DataFrame:
    """The `readings` table: of two at one time, the higher."""
    used = used.sort_values(["asset", "start", "running_hours"]).drop_duplicates(
        ["asset", "start"], keep="last"
    )
    return used.assign(read_at=to_timestamps(used["start"].to_numpy(), zone)).reset_index(drop=True)


def _steps(rows: pd.DataFrame, apart: int) -> pd.Series:
    step = rows.groupby("asset")["reading"].diff(apart)
    return step.mask((step < 0) & rows["rollover"].notna(), step + rows["rollover"])


def _is_possible(rows: pd.DataFrame, apart: int = 1) -> pd.Series:
    step, elapsed = _steps(rows, apart), rows.groupby("asset")["start"].diff(apart) / HOUR
    return step.isna() | ((step >= 0) & (step <= elapsed + _SLACK_HOURS))
