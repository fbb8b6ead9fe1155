"""A subject in, the report's files out. One set of templates serves HTML and PDF."""

from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from wearout.reports import pdf
from wearout.reports.language import Language
from wearout.reports.plan_sheets import plan_workbook
from wearout.reports.sections import SECTIONS
from wearout.reports.subject import Subject

FORMATS = ("html", "pdf", "xlsx", "ics")


def available_formats(wanted: list[str] | None) -> tuple[list[str], list[str]]:
    """Those of the wanted formats that this machine can make, and why it cannot make the others."""
    formats = [name for name in FORMATS if wanted is None or name in wanted]
    if "pdf" in formats and (obstacle := pdf.obstacle()):
        return [name for name in formats if name != "pdf"], [obstacle]
    return formats, []


def render_report(subject: Subject, formats: list[str]) -> tuple[dict[str, bytes], list[str]]:
    """The files by name, and any warnings."""
    documents: dict[str, bytes] = {}
    warnings: list[str] = []
    page = _html(subject) if {"html", "pdf"} & set(formats) else ""
    if "html" in formats:
        documents["report.html"] = page.encode()
    if "pdf" in formats:
        documents["report.pdf"], warnings = pdf.from_html(page)
    if "xlsx" in formats:
        documents["plan.xlsx"] = plan_workbook(subject)
    if "ics" in formats:
        from wearout.reports.calendar import plan_calendar  # icalendar is slow to import.

        documents["plan.ics"] = plan_calendar(subject)
    return documents, warnings


def environment(language: Language) -> Environment:
    templates = Environment(
        loader=PackageLoader("wearout.templates", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    templates.install_gettext_translations(language.translations, newstyle=True)  # type: ignore[attr-defined]
    return templates


def _html(subject: Subject) -> str:
    views = {section.__name__.rpartition(".")[2]: section.view(subject) for section in SECTIONS}
    return (
        environment(subject.t)
        .get_template("report.html")
        .render(subject=subject, views=views, version=version("wearout"))
    )
