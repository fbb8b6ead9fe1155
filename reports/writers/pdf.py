"""Render HTML as PDF/A-3. WeasyPrint needs system libraries, so it is imported only when it is used."""

import contextlib
import io
import logging
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from wearout.reports.typeface import pdf_fonts

_INSTALL = (
    'On Debian or Ubuntu run "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 '
    'fonts-dejavu-core"; '
    'on Fedora "dnf install pango"; on macOS "brew install pango". '
    'On Windows install MSYS2, run "pacman -S mingw-w64-ucrt-x86_64-pango" there, and set '
    "WEASYPRINT_DLL_DIRECTORIES to its folder ucrt64\\bin."
)
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH")


class PdfAttachment(NamedTuple):
    name: str
    description: str
    content: bytes


@cache
def unavailable_reason() -> str | None:
    """Say why no PDF can be made on this machine, or return None if one can."""
    try:
        with (
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore")
            import weasyprint  # noqa: F401
    except OSError:
        return f"No PDF can be made, since the Pango library is missing.\n{_INSTALL}"
    return None


class PdfRenderer:
    """Lays out pages in the report's typeface, and forbids them to fetch anything."""

    def __init__(self) -> None:
        from weasyprint import CSS
        from weasyprint.text.fonts import FontConfiguration
        from weasyprint.urls import URLFetcher, URLFetcherResponse

        self._fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
        self._fonts = FontConfiguration()
        rules, faces = pdf_fonts()
        self._faces = CSS(
            string=rules, font_config=self._fonts, url_fetcher=lambda url: URLFetcherResponse(url, faces[url])
        )
        self._last: dict[str, Any] = {}

    def count_pages(self, page: str) -> int:
        """Count the pages, and keep the layout in case this is the one to be written."""
        with _no_fetching():
            self._last = {page: self._lay_out(page)}
        return len(self._last[page].pages)

    def page_of(self, page: str, anchor: str) -> int:
        """Give the number of the page that has this id, and keep the layout likewise."""
        self.count_pages(page)
        return next(number for number, each in enumerate(self._last[page].pages, 1) if anchor in each.anchors)

    def _lay_out(self, page: str) -> Any:
        from weasyprint import HTML

        return HTML(string=page, url_fetcher=self._fetcher).render(self._fonts, stylesheets=[self._faces])

    def write(self, page: str, attached: Iterable[PdfAttachment], dated: datetime) -> tuple[bytes, list[str]]:
        """Return the PDF and any warnings. PDF/A forbids a missing glyph, so a file with one is plain PDF."""
        from weasyprint import Attachment

        def attachments() -> list[Any]:
            return [
                Attachment(
                    file_obj=io.BytesIO(each.content),
                    name=each.name,
                    description=each.description,
                    created=dated,
                    modified=dated,
                    relationship="Data",
                )
                for each in attached
            ]

        with _no_fetching(), _missing_glyphs() as missing, warnings.catch_warnings():
            warnings.simplefilter("ignore", ResourceWarning)  # WeasyPrint leaves its colour profile open.
            laid_out = self._last.pop(page, None) or self._lay_out(page)
            content = laid_out.write_pdf(
                finisher=_no_smoothing, pdf_variant="pdf/a-3b", attachments=attachments()
            )
            if missing:
                content = self._lay_out(page).write_pdf(attachments=attachments())
        return content, [_fonts_to_install(missing)] if missing else []


def _no_smoothing(_: Any, written: Any) -> None:
    """Remove the interpolation flag that WeasyPrint sets on pictures, since PDF/A forbids it."""
    for each in written.objects:
        getattr(each, "extra", {}).pop("Interpolate", None)


@contextlib.contextmanager
def _no_fetching() -> Iterator[None]:
    from weasyprint.urls import FatalURLFetchingError

    try:
        yield
    except FatalURLFetchingError as error:  # It is no Exception, so Prefect would call the run crashed.
        raise RuntimeError(f"the report tried to fetch something: {error}") from None


@contextlib.contextmanager
def _missing_glyphs() -> Iterator[set[str]]:
    missing: set[str] = set()

    def note(record: logging.LogRecord) -> bool:
        if ".notdef" in str(record.msg) and isinstance(record.args, tuple):
            missing.add(str(record.args[0]))
            return False
        return True

    logger = logging.getLogger("weasyprint")
    level = logger.level
    logger.setLevel(logging.WARNING)
    logger.addFilter(note)
    try:
        yield missing
    finally:
        logger.removeFilter(note)
        logger.setLevel(level)


def _fonts_to_install(characters: set[str]) -> str:
    def package(character: str) -> str:
        if unicodedata.name(character, "").startswith(_EAST_ASIAN):
            return "fonts-noto-cjk"
        return "fonts-noto-color-emoji" if "\U0001f000" <= character <= "\U0001faff" else "fonts-noto-core"

    examples = ", ".join(f"U+{ord(each):04X}" for each in sorted(characters)[:3])
    packages = " ".join(sorted(set(map(package, characters))))
    return (
        f"No font here has some characters of the report ({examples}), so they show as boxes in the PDF, "
        "which is then not PDF/A.\n"
        f'Install the Noto fonts (on Debian or Ubuntu, "apt-get install {packages}"), and run with --revise.'
    )
