"""Render a report's files in the formats that are asked for."""

from wearout.reports.context import ReportContext
from wearout.reports.writers import pdf
from wearout.reports.writers.plan_workbook import plan_workbook
from wearout.reports.writers.report import Report

FORMATS = ("html", "pdf", "xlsx", "ics")
DOCUMENTS = ("report.html", "report.pdf", "plan.xlsx", "plan.ics")


def available_formats(wanted: list[str] | None) -> tuple[list[str], list[str]]:
    """Return the wanted formats that this machine can make, and why it cannot make the others."""
    formats = [name for name in FORMATS if wanted is None or name in wanted]
    if "pdf" in formats and (reason := pdf.unavailable_reason()):
        return [name for name in formats if name != "pdf"], [reason]
    return formats, []


def render_report(context: ReportContext, formats: list[str]) -> tuple[dict[str, bytes], list[str]]:
    """Return the files by name, and any warnings."""
    documents: dict[str, bytes] = {}
    warnings: list[str] = []
    report = Report(context)
    if "html" in formats:
        documents["report.html"] = report.as_html()
    if "pdf" in formats:
        documents["report.pdf"], warnings = report.as_pdf()
    if "xlsx" in formats:
        documents["plan.xlsx"] = plan_workbook(context)
    if "ics" in formats:
        from wearout.reports.writers.plan_calendar import plan_calendar  # icalendar is slow to import.

        documents["plan.ics"] = plan_calendar(context)
    return documents, warnings
