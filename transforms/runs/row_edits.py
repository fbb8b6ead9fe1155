"""Sets the old and new values of the rows that differ between two revisions side by side."""

import pandas as pd

from wearout.transforms.runs.compare import changed_rows
from wearout.transforms.tables.schema import Tables

VALUES = ["asset", "component", "kind", "mode", "started_at", "downtime_hours", "cost", "description"]
VERDICT = ["status", "reason"]

_PLACE = ["source", "sheet", "row_number"]
_SAME_ROW = (
    ["work_order"],
    ["asset", "component", "started_at"],
    [*_PLACE, "asset"],
    [*_PLACE, "started_at"],
)
"""What shows a row that has gone and a new one to be one row, edited. The surest sign comes first."""


def row_edits(before: Tables, after: Tables) -> pd.DataFrame:
    """A row for each that is `new`, `gone` or `changed`, where it last stood.

    Each of `VALUES` and `VERDICT` is there as it is now, and with `_before` as it was.
    """
    rows = changed_rows(before["ledger"], after["ledger"])
    old = _with_values(rows.loc[rows["change"] != "new", "row_id"], before)
    new = _with_values(rows.loc[rows["change"] != "gone", "row_id"], after)
    partner = pd.Series(old.index.intersection(new.index), old.index.intersection(new.index), dtype="str")
    for key in _SAME_ROW:
        unpaired = (old.drop(partner.to_numpy()), new.drop(partner.index))
        olds, news = (each[key].dropna().drop_duplicates(keep=False).reset_index() for each in unpaired)
        pairs = olds.merge(news, on=key, suffixes=("_before", ""))
        partner = pd.concat([partner, pairs.set_index("row_id")["row_id_before"]])

    were = old[VALUES + VERDICT].add_suffix("_before")
    kept = new.join(were.loc[partner.to_numpy()].set_axis(partner.index))
    kept["change"] = pd.Series("new", kept.index).mask(kept.index.isin(partner.index), "changed")
    # A row whose id or matching rule has changed, and nothing that it counts as, is no news.
    is_same = pd.concat(
        [
            (kept[name] == kept[f"{name}_before"]) | kept[[name, f"{name}_before"]].isna().all(axis=1)
            for name in VALUES + VERDICT
        ],
        axis=1,
    ).all(axis=1)
    gone = old[_PLACE].join(were).drop(partner.to_numpy()).assign(change="gone")
    return pd.concat([kept[~is_same], gone]).sort_values(_PLACE, kind="stable", ignore_index=True)


def _with_values(row_ids: pd.Series, tables: Tables) -> pd.DataFrame:
    """A row that became no event has no values."""
    ledger, events = tables["ledger"], tables["events"]
    rows = ledger[ledger["row_id"].isin(row_ids) & ~ledger["status"].isin(["duplicate", "later"])]
    events = events.loc[events["event_id"].isin(rows["event_id"]), ["event_id", "work_order", *VALUES]]
    rows = rows[["row_id", "event_id", *_PLACE, *VERDICT]].merge(events, "left", "event_id")
    return rows.assign(work_order=rows["work_order"].mask(rows["work_order"] == "")).set_index("row_id")
