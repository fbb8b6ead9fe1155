"""Choose the tables that are attached to the PDF. They hold names and codes, but no free text of a log."""

from wearout.reports.context import ReportContext
from wearout.reports.writers.pdf import PdfAttachment
from wearout.reports.writers.safe_csv import to_csv


def attachments(context: ReportContext) -> list[PdfAttachment]:
    t, tables = context.t, context.tables
    kpis, pareto = tables["kpis"], tables["pareto"]
    chosen = {
        "kpis": (
            t("Each asset's figures for the last twelve months"),
            kpis[kpis["period"].isin(context.tables.last_months["period"])],
        ),
        # A mode may be whatever a technician typed.
        "pareto": (
            t("Losses by asset and component"),
            pareto[pareto["level"] != "mode"].drop(columns="mode"),
        ),
        "advice": (t("Advice for each item"), tables["advice"]),
        "schedule": (t("Every job of the plan"), tables["schedule"]),
        "reconciliation": (t("What became of the rows"), tables["reconciliation"]),
    }
    return [
        PdfAttachment(f"{name}.csv", description, to_csv(frame).encode("utf-8-sig"))
        for name, (description, frame) in chosen.items()
    ]
