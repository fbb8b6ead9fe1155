"""What became of every row, and each finding about the data."""

from wearout.reports.context import ReportContext
from wearout.reports.rows import LedgerRow
from wearout.reports.sections import View
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.ledger import place_in_log, reconciliation, why_rejected
from wearout.reports.wording.questions import describe_questions
from wearout.reports.wording.revision import describe_revision

_MOST_ROWS = 10


def view(context: ReportContext) -> View | None:
    t, rejected = context.t, context.tables.where("ledger", status="rejected")
    zero_lives = context.tables["items"]["zero_lives"].sum()
    left_out = t.count(
        "{n} life of zero hours is left out of the fits.",
        "{n} lives of zero hours are left out of the fits.",
        zero_lives,
    )
    shown = LedgerRow.each(rejected.head(_MOST_ROWS))
    return {
        "title": t("The data"),
        "lines": reconciliation(context),
        "questions": describe_questions(context),
        "rejected": [(place_in_log(t, row), why_rejected(t, row)) for row in shown],
        "more_rejected": max(len(rejected) - _MOST_ROWS, 0),
        "zero_lives": left_out if zero_lives else "",
        "revision": describe_revision(context),
        "findings": describe_findings(context),
    }
