"""The columns in which sections list events."""

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE
from wearout.reports.names import isolated
from wearout.reports.rows import Order
from wearout.reports.sections.listing import Cell, Column
from wearout.reports.wording.orders import kind_names, typed

_LONGEST_TEXT = 130


def day_column(context: ReportContext) -> Column[Order]:
    def show(row: Order) -> Cell:
        day = row.started_at
        return Cell(context.t.short_day(day), order=f"{day:%Y%m%d%H%M}", view=addresses.of_event(row.Index))

    return Column(context.t("Date"), show, "date")


def order_columns(context: ReportContext, orders: pd.DataFrame) -> list[Column[Order]]:
    """What each order says, and whichever of hours and cost any of these has."""
    t, kinds = context.t, kind_names(context.t)
    doubted = set(context.tables.where("findings", reason="suspect_stop")["subject"])

    def what(row: Order) -> Cell:
        text = isolated(typed(row.description or row.mode or row.code, _LONGEST_TEXT))
        remark = "" if row.kind == "failure" or not text else kinds[row.kind].lower()
        return Cell(text or kinds[row.kind], t("may not be real") if row.event_id in doubted else remark)

    def hours(row: Order) -> str:
        return t.hours(row.hours) if row.hours > 0 else NO_VALUE

    has_text = (orders[["description", "mode", "code"]] != "").any(axis=None)
    columns: list[Column[Order]] = [
        Column(t("What the order says") if has_text else t("Kind"), what, "words")
    ]
    if (orders["hours"] > 0).any():
        columns.append(Column(t("Hours"), hours))
    if orders["cost"].notna().any():
        columns.append(Column(t("Cost"), lambda row: t.money(row.cost)))
    return columns
