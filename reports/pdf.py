"""HTML in, PDF out. WeasyPrint needs system libraries, so it is imported only when it is used."""

import contextlib
import io
import logging
import warnings
from functools import cache

_INSTALL = (
    'On Debian or Ubuntu run "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 '
    'fonts-dejavu-core"; '
    'on Fedora "dnf install pango"; on macOS "brew install pango".'
)


@cache
def obstacle() -> str | None:
    """Why no PDF can be made here, if none can."""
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


class _MissingGlyphs(logging.Handler):
    is_seen = False

    def emit(self, record: logging.LogRecord) -> None:
        self.is_seen |= ".notdef" in record.getMessage()


def from_html(page: str) -> tuple[bytes, list[str]]:
    """The PDF, and any warnings. The page may fetch nothing."""
    from weasyprint import HTML
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    logger, glyphs = logging.getLogger("weasyprint"), _MissingGlyphs()
    logger.addHandler(glyphs)
    try:
        content = HTML(
            string=page, url_fetcher=URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
        ).write_pdf()
    except FatalURLFetchingError as error:  # It is no Exception, so Prefect would call the run crashed.
        raise RuntimeError(f"the report tried to fetch something: {error}") from None
    finally:
        logger.removeHandler(glyphs)
    missing = (
        "Some characters have no font here, and show as boxes in the PDF. "
        "Install fonts-noto-core or fonts-noto-cjk."
    )
    return content, [missing] * glyphs.is_seen
