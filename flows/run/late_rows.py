"""Finds the sealed months whose rows have changed since, and says how to revise them."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

from wearout.flows.archive.store import Archive
from wearout.flows.archive.tables import read_events
from wearout.flows.commands import command
from wearout.flows.storage.locations import Location
from wearout.transforms.core.localtime import month_number, months_of, to_seconds
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.names import name_key

_COMPARED = ["asset", "started_at", "ended_at", "cost"]
_MOST_LISTED = 6

Rows = Counter[int]
"""A month's events, by the hash of what they count for."""


@dataclass(frozen=True)
class LateRows:
    period: str
    new: int
    gone: int
    """An edited row is both."""


def late_rows(
    archive: Archive, inputs: Inputs, events: pd.DataFrame, sealed: dict[str, Rows]
) -> list[LateRows]:
    """Compare each final month before `inputs.period` with `events`. `sealed` keeps what has been read."""
    logs = {file.sha256 for file in inputs.logs}
    runs = [
        run
        for period, run in archive.latest().items()
        if period < (inputs.period or "")
        and not run.manifest.provisional
        and logs != {file.sha256 for file in run.manifest.inputs if file.role == "log"}
    ]
    if not runs:
        return []
    months = months_of(to_seconds(events["started_at"]), inputs.timezone)
    found = []
    for run in runs:
        period, run_id = run.manifest.period, run.link.run_id
        if run_id not in sealed:
            sealed[run_id] = _rows(read_events(run, _COMPARED))
        now = _rows(events[months == month_number(period)])
        if now != sealed[run_id]:
            found.append(LateRows(period, (now - sealed[run_id]).total(), (sealed[run_id] - now).total()))
    return found


def _rows(events: pd.DataFrame) -> Rows:
    values = {name: to_seconds(events[name]) for name in ("started_at", "ended_at")}
    values |= {"asset": by_distinct(events["asset"], name_key).to_numpy(), "cost": events["cost"].to_numpy()}
    return Counter(pd.util.hash_pandas_object(pd.DataFrame(values).fillna(-1), index=False).tolist())


def late_note(site: Location, late: list[LateRows]) -> str:
    lines = [
        f"  {each.period}: {each.new:,} new or edited, and {each.gone:,} no longer as they were. "
        f"{command('run', site, '--period', each.period)} revises it."
        for each in late[-_MOST_LISTED:]
    ]
    if len(late) > _MOST_LISTED:
        every = command("backfill", site, "--from", late[0].period, "--to", late[-1].period)
        lines.append(f"  {every} revises all {len(late)}, and delivers none.")
    return "\n".join(["Rows have changed in months that are already sealed, and not revised.", *lines])
