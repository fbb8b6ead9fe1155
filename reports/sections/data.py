"""What became of every row, and each doubt about the data."""

from typing import Any

from wearout.reports.doubts import doubts
from wearout.reports.quality import reason_meanings, reconciliation
from wearout.reports.revision import describe_revision
from wearout.reports.subject import Subject

_MOST_ROWS = 10


def view(subject: Subject) -> dict[str, Any] | None:
    t, ledger = subject.t, subject.tables["ledger"]
    rejected = ledger[ledger["status"] == "rejected"]
    zero_lives = subject.tables["items"]["zero_lives"].sum()
    return {
        "title": t("The data"),
        "lines": reconciliation(subject),
        "rejected": [
            (subject.place(row), reason_meanings(t)[row.reason])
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
        "revision": describe_revision(subject),
        "doubts": doubts(subject),
    }
