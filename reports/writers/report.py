"""Render the report as HTML and as PDF, from one set of templates and views."""

import base64
from datetime import UTC, datetime
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

from wearout.reports.context import ReportContext
from wearout.reports.sections import SECTIONS, View
from wearout.reports.writers import pdf
from wearout.reports.writers.attachments import attachments
from wearout.reports.writers.templating import render_page
from wearout.transforms.settings.logo import read_logo

MOST_PAGES = 40


class Layout(NamedTuple):
    """How tightly page one is set, and how many items have a page."""

    scale: float
    actions: int
    is_airy: bool = False
    items: int | None = None


# Page one is always one page. Its type shrinks a little before it loses an action.
_LAYOUTS = (
    Layout(1, 5, True),
    Layout(1, 5),
    Layout(0.94, 5),
    Layout(0.88, 5),
    Layout(0.88, 4),
    Layout(0.88, 3),
    Layout(0.8, 3),
    Layout(0.72, 3),
    Layout(0.62, 3),
)


class Report:
    def __init__(self, context: ReportContext) -> None:
        self._context = context

    def as_html(self) -> bytes:
        return self._page(self._views).encode()

    def as_pdf(self) -> tuple[bytes, list[str]]:
        """Return the PDF and any warnings."""
        renderer, first = pdf.PdfRenderer(), {"overview": self._views["overview"]}
        for layout in _LAYOUTS:
            if renderer.count_pages(self._page(first, layout, is_pdf=True)) == 1:
                break
        page, items = self._page(self._views, layout, is_pdf=True), len(self._context.tables["featured"])
        # Every list is short, so only a site that has everything at once must give up some items' pages.
        while (excess := renderer.count_pages(page) - MOST_PAGES) > 0 and items > 1:
            items = max(items - excess, 1)
            page = self._page(self._views, layout._replace(items=items), is_pdf=True)
        cutoff = datetime.fromtimestamp(self._context.window.cutoff, UTC)
        return renderer.write(page, attachments(self._context), cutoff)

    def _page(self, views: dict[str, View], layout: Layout = _LAYOUTS[0], is_pdf: bool = False) -> str:
        context = self._context
        values = {"context": context, "views": views, "layout": layout, "logo": self._logo}
        values["paper"] = context.settings.report.paper
        return render_page("report.html", context.t, context.palette, values, is_pdf)

    @cached_property
    def _views(self) -> dict[str, View]:
        """The view of each section that has something to show, by the last part of its module's name."""
        views = {}
        for path in SECTIONS:
            if view := import_module(f"wearout.reports.sections.{path}").view(self._context):
                views[path.rpartition(".")[2]] = view
        return views

    @cached_property
    def _logo(self) -> str:
        if (file := self._context.logo) is None:
            return ""
        logo = read_logo(file.name, file.content)
        return f"data:{logo.media_type};base64,{base64.b64encode(logo.content).decode()}"
