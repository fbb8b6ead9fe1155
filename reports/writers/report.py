"""Render the report as HTML and as PDF, from one set of templates and views."""

import base64
from datetime import UTC, datetime
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

from markupsafe import escape

from wearout.reports.context import ReportContext
from wearout.reports.explorer.packing import pack
from wearout.reports.sections import APPENDIX, SECTIONS, View
from wearout.reports.wording.orders import what_is_left_out
from wearout.reports.writers import pdf
from wearout.reports.writers.attachments import attachments
from wearout.reports.writers.templating import render_page
from wearout.transforms.settings.logo import read_logo

MOST_PAGES = 10
"""Before the appendix."""
MOST_BYTES = 9_900_000

_LEFT_OUT_BYTES = 1000
_DATA, _LEFT_OUT = "<!--data-->", "<!--left out-->"
"""Where the page takes what can be known only once the rest has its size. A log's text is escaped."""


class Layout(NamedTuple):
    """How tightly page one is set, and what share of its usual rows each later list has."""

    scale: float
    actions: int
    is_airy: bool = False
    room: float = 1


# Page one is always one page. Its type shrinks a little before it loses an action.
_LAYOUTS = (
    Layout(1, 5, True),
    Layout(1, 5),
    Layout(0.94, 5),
    Layout(0.88, 5),
    Layout(0.83, 5),
    Layout(0.88, 4),
    Layout(0.88, 3),
    Layout(0.8, 3),
    Layout(0.72, 3),
    Layout(0.62, 3),
)
_ROOMS = (1, 0.7, 0.45, 0.2)


class Report:
    def __init__(self, context: ReportContext) -> None:
        self._context = context

    def as_html(self) -> bytes:
        page = self._page(self._views)
        packed = pack(self._context, MOST_BYTES - len(page.encode()) - _LEFT_OUT_BYTES)
        left_out = escape(what_is_left_out(self._context, packed.events, packed.items))
        return page.replace(_LEFT_OUT, left_out, 1).replace(_DATA, packed.content, 1).encode()

    def as_pdf(self) -> tuple[bytes, list[str]]:
        """Return the PDF and any warnings."""
        renderer, first = pdf.PdfRenderer(), {"overview": self._views["overview"]}
        for layout in _LAYOUTS:
            if renderer.count_pages(self._page(first, layout, is_pdf=True)) == 1:
                break
        for room in _ROOMS:
            page = self._page(self._views, layout._replace(room=room), is_pdf=True)
            if renderer.page_of(page, "end-of-main") <= MOST_PAGES:
                break
        cutoff = datetime.fromtimestamp(self._context.window.cutoff, UTC)
        return renderer.write(page, attachments(self._context), cutoff)

    def _page(self, views: dict[str, View], layout: Layout = _LAYOUTS[0], is_pdf: bool = False) -> str:
        context = self._context
        values = {"context": context, "views": views, "layout": layout, "logo": self._logo}
        values["appendix"] = next((name for name in map(_name, APPENDIX) if name in views), "")
        values["paper"] = context.settings.report.paper
        return render_page("report.html", context.t, context.palette, values, is_pdf)

    @cached_property
    def _views(self) -> dict[str, View]:
        """The view of each section that has something to show, by the last part of its module's name."""
        views = {}
        for path in (*SECTIONS, *APPENDIX):
            if view := import_module(f"wearout.reports.sections.{path}").view(self._context):
                views[_name(path)] = view
        return views

    @cached_property
    def _logo(self) -> str:
        if (file := self._context.logo) is None:
            return ""
        logo = read_logo(file.name, file.content)
        return f"data:{logo.media_type};base64,{base64.b64encode(logo.content).decode()}"


def _name(path: str) -> str:
    return path.rpartition(".")[2]
