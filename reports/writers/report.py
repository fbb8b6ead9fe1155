"""A subject in, the report as HTML and as PDF out. One set of templates and view models serves both."""

import base64
from datetime import UTC, datetime
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

from wearout.reports.context import ReportContext
from wearout.reports.sections import SECTIONS
from wearout.reports.writers import pdf
from wearout.reports.writers.attachments import attachments
from wearout.reports.writers.templating import fill
from wearout.transforms.settings.logo import read_logo

MOST_PAGES = 40


class Fit(NamedTuple):
    """How tightly page one is set, and how many items have a page."""

    scale: float
    actions: int
    is_airy: bool = False
    items: int | None = None


# Page one is always one page. Its type shrinks a little before it loses an action.
_FITS = (
    Fit(1, 5, True),
    Fit(1, 5),
    Fit(0.94, 5),
    Fit(0.88, 5),
    Fit(0.88, 4),
    Fit(0.88, 3),
    Fit(0.8, 3),
    Fit(0.72, 3),
    Fit(0.62, 3),
)


class Report:
    def __init__(self, context: ReportContext) -> None:
        self._context = context

    def as_html(self) -> bytes:
        return self._page(self._views).encode()

    def as_pdf(self) -> tuple[bytes, list[str]]:
        """With any warnings."""
        press, first = pdf.PdfRenderer(), {"overview": self._views["overview"]}
        for fit in _FITS:
            if press.count_pages(self._page(first, fit, is_pdf=True)) == 1:
                break
        page, items = self._page(self._views, fit, is_pdf=True), len(self._context.tables["featured"])
        # Every list is short, so only a site that has everything at once must give up some items' pages.
        while (excess := press.count_pages(page) - MOST_PAGES) > 0 and items > 1:
            items = max(items - excess, 1)
            page = self._page(self._views, fit._replace(items=items), is_pdf=True)
        cutoff = datetime.fromtimestamp(self._context.window.cutoff, UTC)
        return press.write(page, attachments(self._context), cutoff)

    def _page(self, views: dict[str, dict[str, Any]], fit: Fit = _FITS[0], **values: object) -> str:
        context = self._context
        values |= {"context": context, "views": views, "fit": fit, "logo": self._logo}
        return fill("report.html", context.t, context.palette, paper=context.settings.report.paper, **values)

    @cached_property
    def _views(self) -> dict[str, dict[str, Any]]:
        views = {
            name.rpartition(".")[2]: import_module(f"wearout.reports.sections.{name}").view(self._context)
            for name in SECTIONS
        }
        return {name: view for name, view in views.items() if view is not None}

    @cached_property
    def _logo(self) -> str:
        if (file := self._context.logo) is None:
            return ""
        logo = read_logo(file.name, file.content)
        return f"data:{logo.media_type};base64,{base64.b64encode(logo.content).decode()}"
