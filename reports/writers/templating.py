"""A template and its values in, a page of HTML out."""

import base64
import hashlib
import re
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from wearout.reports import palette, typeface
from wearout.reports.charts.svg import printable, shortened
from wearout.reports.language import Language


def fill(template: str, t: Language, colours: palette.Palette, **values: object) -> str:
    """For a screen, with the typeface inside, unless `is_pdf` is among the values."""
    defaults = {"t": t, "palette": colours, "is_pdf": False, "paper": "A4"}
    page = _environment(t.code).get_template(template).render(defaults | values)
    return page if values.get("is_pdf") else typeface.with_faces(page)


@cache
def _environment(code: str) -> Environment:
    templates = Environment(
        loader=PackageLoader("wearout.templates", "."),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=lambda value: type(value)(printable(value)) if isinstance(value, str) else value,
        extensions=["jinja2.ext.i18n"],
    )
    templates.install_gettext_translations(Language(code).translations, newstyle=True)  # type: ignore[attr-defined]
    script = files("wearout.templates").joinpath("report.js").read_text("utf-8")
    templates.filters["shortened"] = shortened
    templates.tests["unbroken"] = re.compile(r"[^ ]{19}").search
    templates.globals.update(
        version=version("wearout"),
        greys=palette,
        family=typeface.FAMILY,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return templates
