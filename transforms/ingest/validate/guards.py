"""Stops a run that would lose too many of its rows, and so flatter the plant."""

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.notes import quote
from wearout.transforms.settings.site import Guards

_REMEDY = (
    "Check the columns and date_order in wearout.toml. Then mend the rows in the log or in corrections.csv, "
    "leave them out with [sources.exclude], or raise max_rejected_share under [guards]."
)


def check_rejected(ledger: pd.DataFrame, guards: Guards) -> None:
    rejected = ledger[ledger["status"] == "rejected"]
    if len(rejected) <= guards.max_rejected_share * (read := int((ledger["status"] != "skipped").sum())):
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
    raise InputError(file, f"{share}: {'; '.join(causes)}.", _REMEDY)
