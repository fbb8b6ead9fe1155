"""Stops a run whose logs would flatter the plant."""

from collections import Counter

import pandas as pd

from wearout.transforms.errors import InputError
from wearout.transforms.site.settings import Guards


def check_rejected(rejected: pd.DataFrame, rows_read: int, guards: Guards) -> None:
    """`rejected` has the ledger's key, `reason` and `row_id`."""
    if len(rejected) <= guards.max_rejected_share * rows_read:
        return
    file = Counter(rejected["source"]).most_common(1)[0][0]
    firsts = (
        rejected[rejected["source"] == file]
        .groupby("reason", observed=True)
        .agg(rows=("row_number", "size"), row=("row_number", "first"), id=("row_id", "first"))
    )
    causes = "; ".join(
        f"{each.rows:,} {str(each.Index).replace('_', ' ')}, first in row {each.row}"
        + (f" ({each.id})" if isinstance(each.id, str) else "")
        for each in firsts.sort_values("rows", ascending=False).itertuples()
    )
    cause = f"{len(rejected):,} of {rows_read:,} rows are rejected, over the limit of {guards.max_rejected_share:.0%}: {causes}."
    remedy = (
        "Check the columns and date_order in wearout.toml. Then mend the rows in the log or in corrections.csv, "
        "leave them out with [sources.exclude], or raise max_rejected_share under [guards]."
    )
    raise InputError(file, cause, remedy)
