"""Stops a run that would lose too many of its rows, and so flatter the plant."""

import math

import pandas as pd

from wearout.transforms.ingest.notes import Doubt, Message, Option, UndecidedError, quote
from wearout.transforms.settings.site import Guards

_METER_SLIPS = ("meter_backwards", "meter_jump")
_MOST_METER_SLIPS = 0.25
_OTHERWISE = "Then mend the rows in the log, leave them out, or raise max_rejected_share."


def check_rejected(ledger: pd.DataFrame, guards: Guards) -> None:
    """A slip in a meter's reading loses no hours, since its neighbours bridge it. So a few stop nothing."""
    rejected, read = ledger[ledger["status"] == "rejected"], int((ledger["status"] != "skipped").sum())
    is_slip = rejected["reason"].isin(_METER_SLIPS)
    is_bridged = "max_rejected_share" not in guards.model_fields_set
    is_bridged &= is_slip.sum() <= max(1, _MOST_METER_SLIPS * read)
    if len(rejected) - is_bridged * is_slip.sum() <= guards.max_rejected_share * read:
        return
    file = rejected["source"].mode()[0]
    causes = []
    for reason, rows in rejected[rejected["source"] == file].groupby("reason", observed=True):
        first = rows.iloc[0]
        named = f" ({first['row_id']})" if "row_id" in first else ""
        quoted = f": {quote([first['unread']])}" if isinstance(first.get("unread"), str) else ""
        what = str(reason).replace("_", " ")
        causes.append(f"{len(rows):,} {what}, first in row {first['row_number']}{named}{quoted}")
    share = (
        f"{len(rejected):,} of {read:,} rows are rejected, over the limit of {guards.max_rejected_share:.0%}"
    )
    cause = f"{share}: {'; '.join(causes)}."
    raise UndecidedError(file, cause, _remedy(rejected), _doubt(ledger, rejected, read))


def _remedy(rejected: pd.DataFrame) -> str:
    if rejected["reason"].isin(_METER_SLIPS).all():
        return "Mend the readings. If the meter starts again or runs backwards, set rollover or counts_down."
    if rejected["reason"].isin(["impossible_date", "unreadable_date"]).any():
        return f"Check the columns and date_order in wearout.toml. {_OTHERWISE}"
    return f"Check the columns in wearout.toml. {_OTHERWISE}"


def _doubt(ledger: pd.DataFrame, rejected: pd.DataFrame, read: int) -> Doubt:
    options = []
    if "row_id" in rejected:
        struck = [
            {"action": "exclude", "target": row_id, "reason": f"rejected: {str(reason).replace('_', ' ')}"}
            for row_id, reason in rejected[["row_id", "reason"]].drop_duplicates("row_id").to_numpy()
        ]
        options.append(Option("left_out", Message("Leave these rows out"), corrections=struck))
    # A written limit also counts the rows with no date at all.
    most = len(rejected) + int(ledger["is_undated"].sum() if "is_undated" in ledger else 0)
    percent = min(math.floor(100 * most / read) + 1, 100)
    label = Message("Allow {percent}% of the rows to be rejected, from now on", percent=percent)
    options.append(Option("allow", label, site={"guards.max_rejected_share": percent / 100}))
    text = Message(
        "Many rows cannot be used. Should the run go on without them? Rows: {rows}.", rows=len(rejected)
    )
    shown = rejected.filter(["source", "sheet", "row_number", "reason", "unread"])
    return Doubt("rejected_rows", text, options, exhibit=shown)
