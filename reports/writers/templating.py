"""Render an HTML page from a Jinja template."""

import base64
import hashlib
import re
from functools import cache
from importlib.metadata import version
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from wearout.reports import addresses, palette, typeface
from wearout.reports.language import Language
from wearout.reports.names import shortened
from wearout.reports.writers.script import page_script
from wearout.transforms.core.text import printable


def render_page(
    template: str, t: Language, colours: palette.Palette, values: dict[str, Any], is_pdf: bool = False
) -> str:
    """Render a page. One for the screen has the typeface embedded, which the PDF renderer adds itself."""
    defaults = {"t": t, "palette": colours, "is_pdf": is_pdf, "paper": "A4"}
    page = _environment(t.code).get_template(template).render(defaults | values)
    return page if is_pdf else typeface.embed_fonts(page)


def _printable(value: object) -> object:
    """Clean each text that a template shows. Markup stays Markup, so that it is not escaped again."""
    return type(value)(printable(value, keep="\t\n\r")) if isinstance(value, str) else value


@cache
def _environment(code: str) -> Environment:
    templates = Environment(
        loader=PackageLoader("wearout.templates", "."),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=_printable,
        extensions=["jinja2.ext.i18n"],
    )
    templates.install_gettext_translations(Language(code).translations, newstyle=True)  # type: ignore[attr-defined]
    script = page_script(Language(code))
    templates.filters["shortened"] = shortened
    templates.tests["unbroken"] = re.compile(r"[^ ]{19}").search
    templates.globals.update(
        version=version("wearout"),
        addresses=addresses,
        greys=palette,
        family=typeface.FAMILY,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return templates
