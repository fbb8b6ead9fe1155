"""Asks about the asset where so many of its failures overlap that it may be several machines."""

import numpy as np
import pandas as pd

from wearout.transforms.ingest.columns.assets import ask_which_asset, could_part_assets
from wearout.transforms.ingest.columns.structure import value_numbers
from wearout.transforms.ingest.columns.timeline import nested_share
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, sample_rows
from wearout.transforms.ingest.notes import Notes
from wearout.transforms.ingest.rows.outcome import are_failures, rough_intervals

_MANY = 0.15
_MOST_OFFERED = 3


def doubt_shared_asset(rows: pd.DataFrame, grid: Grid, mapping: Roles, notes: Notes) -> None:
    """Overlapping failures count as one. Offer the columns under whose values most no longer overlap."""
    sample = rows.take(sample_rows(len(rows))).reset_index(drop=True)
    start, length = rough_intervals(sample)
    # Stops that have only a date are laid end to end, and one that was left open has no length.
    is_timed = sample["start_clock"].notna().to_numpy() & ~sample["is_too_long"].to_numpy()
    failures = pd.DataFrame({"start": start, "end": start + length})[are_failures(sample) & is_timed].dropna()
    item = [pd.factorize(sample[name])[0] for name in ("asset", "component")]
    if (whole := nested_share(failures, item)) < _MANY:
        return

    def share(field: Field) -> float:
        return nested_share(failures, [*item, np.maximum(value_numbers(field), 0)])

    shares = {field: share(field) for field in grid.unmapped(mapping) if could_part_assets(field)}
    parting = sorted(
        (field for field in shares if shares[field] <= 0.6 * whole), key=lambda each: shares[each]
    )
    if parting:
        asset = mapping["asset"]
        ask_which_asset(notes, asset, *([*asset, field] for field in parting[:_MOST_OFFERED]))
