"""Word the ledger: what became of every row and of every cost."""

from typing import NamedTuple

import pandas as pd

from wearout.reports.addresses import address
from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.names import shortened
from wearout.reports.rows import LedgerRow, ReconciliationRow


class ReconciliationLine(NamedTuple):
    status: str
    meaning: str
    rows: str
    cost: str
    """This is blank if the logs have no costs."""
    view: str = ""


def reconciliation(context: ReportContext) -> list[ReconciliationLine]:
    """Give a line for each status and reason, and then their total."""
    t, totals = context.t, context.tables["reconciliation"]
    has_costs, statuses, reasons = totals["cost"].notna().any(), status_names(t), reason_meanings(t)

    def cost(amount: float) -> str:
        return t.number(amount, 2) if has_costs else ""

    plain = {"used": t("As logged"), "later": t("After the cut-off")}
    lines = [
        ReconciliationLine(
            statuses[row.status],
            reasons.get(row.reason) or plain[row.status],
            t.number(row.rows),
            cost(row.cost),
            address("rows", {"status": row.status, "reason": row.reason or ""})
            if row.reason or row.status != "used"
            else "",
        )
        for row in ReconciliationRow.each(totals)
    ]
    total = t("All rows") if (totals["status"] == "skipped").any() else t("Read")
    return [*lines, ReconciliationLine(total, "", t.number(totals["rows"].sum()), cost(totals["cost"].sum()))]


def quality_line(context: ReportContext) -> str:
    """Count the rows of the log by status, and apart from them the rows that are no part of it."""
    t = context.t
    rows = context.tables["reconciliation"].groupby("status", sort=False)["rows"].sum()
    skipped, rows = rows.get("skipped", 0), rows.drop("skipped", errors="ignore")
    fates = {status: name.lower() for status, name in status_names(t).items()}
    fates |= {"repaired": t("corrected and used"), "later": t("kept for a later month")}
    parts = [f"{t.number(count)} {fates[status]}" for status, count in rows.items()]
    read = t.count("{n} row read: {parts}.", "{n} rows read: {parts}.", rows.sum(), parts=t.listing(parts))
    others = t.count(
        "{n} other row was skipped, as no part of the log.",
        "{n} other rows were skipped, as no part of the log.",
        skipped,
    )
    return sentences(read, others if skipped else "")


def why_rejected(t: Language, row: LedgerRow) -> str:
    meaning = reason_meanings(t)[row.reason]
    return meaning if pd.isna(row.unread) else f"{meaning}: \u201c{shortened(row.unread, 60)}\u201d"


def place_in_log(t: Language, row: LedgerRow) -> str:
    file = f"{row.source}, {row.sheet}" if row.sheet else row.source
    return t("{file}, row {row}", file=file, row=row.row_number)


def status_names(t: Language) -> dict[str, str]:
    return {
        "used": t("Used"),
        "repaired": t("Repaired"),
        "duplicate": t("Duplicate"),
        "excluded": t("Excluded"),
        "rejected": t("Rejected"),
        "later": t("Later"),
        "skipped": t("Skipped"),
    }


def reason_meanings(t: Language) -> dict[str, str]:
    return {
        "corrected": t("Changed by corrections.csv"),
        "overnight": t("It ends before it starts, so the end is on the next day"),
        "end_from_duration": t("The end cannot be right, so the duration gives it"),
        "start_from_duration": t("It has no start, so the end and the duration give it"),
        "start_from_fallback": t("It has no start, so another of its dates stands in"),
        "asset_from_fallback": t("It names no asset, so its location stands in"),
        "as_above": t("A blank or a ditto mark stands for the value above"),
        "next_day": t("It has the date of its night shift, and began after midnight"),
        "swapped_date": t("A spreadsheet had swapped its day and month"),
        "mistyped_year": t("Its year is mistyped"),
        "cancelled": t("The order is cancelled or deleted"),
        "deleted": t("A newer export covers its date, and no longer has it"),
        "too_long": t("It was left open, so it counts with no hours"),
        "title": t("A line above the header"),
        "header": t("A header again"),
        "total": t("A total of other rows"),
        "caption": t("A line of text between the rows"),
        "template": t("A row of a form, with no stop in it"),
        "other_table": t("On a sheet or under a header that is not the log's"),
        "stray_cell": t("A stray cell far below the table"),
        "identical": t("The same as another row in every cell"),
        "copied_sheet": t("Its sheet repeats the stops of a longer one"),
        "superseded": t("A newer export has the same order or stop"),
        "correction": t("Left out by corrections.csv"),
        "filtered": t("Left out by a filter in the settings"),
        "ignored_kind": t("Its code means that it is no stop"),
        "too_short": t("Shorter than the minimum stop"),
        "not_observed": t("Before the log is observed, or while the asset was out of service"),
        "shifted_cells": t("It has more cells than the header, so a stray separator has shifted them"),
        "impossible_date": t("There is no such date or time"),
        "unreadable_date": t("A date or time cannot be read"),
        "no_start": t("It does not say when it began"),
        "end_before_start": t("It ends before it starts, and nothing shows the right end"),
        "negative_duration": t("Its duration is below zero"),
        "unreadable_duration": t("Its duration cannot be read"),
        "no_asset": t("It names no asset"),
        "unreadable_value": t("A life or a meter reading cannot be read"),
        "not_positive": t("A life of zero or less"),
        "meter_backwards": t("The meter reads less than before"),
        "meter_jump": t("The meter has gained more hours than have passed"),
        "duration_conflict": t("The stated duration disagrees with the start and the end"),
        "unknown_kind": t("Its code is unknown, so it counts as a failure"),
        "no_end": t("It has no end, so it counts with no hours"),
        "still_down": t("It has no end, so it counts up to the cut-off"),
        "unreadable_cost": t("Its cost cannot be read"),
    }
