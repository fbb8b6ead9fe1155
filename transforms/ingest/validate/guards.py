"""Stops a run that would lose too many of its rows, and so flatter the plant."""

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import Guards

_REMEDY = (
    "Check the columns and date_order in wearout.toml. Then mend the rows in the log or in corrections.csv, "
    "leave them out with [sources.exclude], or raise max_rejected_share under [guards]."
)


def check_rejected(ledger: pd.DataFrame, guards: Guards) -> None:
    rejected = ledger[ledger["status"] == "rejected"]
    if len(rejected) <= guards.max_rejected_share * len(ledger):
        return
    file = rejected["source"].mode()[0]
    causes = []
    for reason, rows in rejected[rejected["source"] == file].groupby("reason", observed=True):
        first = rows.iloc[0]
        named = f" ({first['row_id']})" if "row_id" in first else ""
        causes.append(
            f"{len(rows):,} {str(reason).replace('_', ' ')}, first in row {first['row_number']}{named}"
        )
    share = (
        f"{len(rejected):,} of {len(ledger):,} rows are rejected, "
        f"over the limit of {guards.max_rejected_share:.0%}"
    )
    raise InputError(file, f"{share}: {'; '.join(causes)}.", _REMEDY)
