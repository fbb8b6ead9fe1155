"""What became of every row, and each doubt about the data."""

from typing import Any

from wearout.reports.context import ReportContext
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.ledger import reason_meanings, reconciliation
from wearout.reports.wording.revision import describe_revision

_MOST_ROWS = 10


def view(context: ReportContext) -> dict[str, Any] | None:
    t, ledger = context.t, context.tables["ledger"]
    rejected = ledger[ledger["status"] == "rejected"]
    zero_lives = context.tables["items"]["zero_lives"].sum()
    return {
        "title": t("The data"),
        "lines": reconciliation(context),
        "rejected": [
            (context.place(row), reason_meanings(t)[row.reason])
            for row in rejected.head(_MOST_ROWS).itertuples()
        ],
        "more_rejected": max(len(rejected) - _MOST_ROWS, 0),
        "zero_lives": t.count(
            "{n} life of zero hours is left out of the fits.",
            "{n} lives of zero hours are left out of the fits.",
            zero_lives,
        )
        if zero_lives
        else "",
        "revision": describe_revision(context),
        "doubts": describe_findings(context),
    }
