"""Turns a site's logo into a small picture that is safe to embed."""

import io
import re
import warnings
from typing import NamedTuple
from xml.etree import ElementTree

from wearout.transforms.core.errors import InputError

_LARGEST = (720, 240)
_MOST_SVG_BYTES = 1_000_000
_SVG = "{http://www.w3.org/2000/svg}svg"
_OUTSIDE = re.compile(r"""url\(\s*+["']?+\s*+(?!#|data:)|@import""", re.IGNORECASE)


class Logo(NamedTuple):
    media_type: str
    content: bytes


def read_logo(name: str, content: bytes) -> Logo:
    return _read_svg(name, content) if name.lower().endswith(".svg") else _read_raster(name, content)


def _read_raster(name: str, content: bytes) -> Logo:
    """As RGB, since PDF/A admits only the colours of its own profile, and without the file's metadata."""
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as opened:
                picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InputError(name, "the logo is too large.", "Make it about 700 pixels wide.") from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(
            name, "the logo is no PNG or JPEG picture.", "Save it as PNG, JPEG or SVG."
        ) from None
    picture.thumbnail(_LARGEST)
    picture.info.clear()
    picture.save(small := io.BytesIO(), "PNG")
    return Logo("image/png", small.getvalue())


def _read_svg(name: str, content: bytes) -> Logo:
    remedy = "Export it again as a plain SVG with everything embedded, or as PNG."
    if len(content) > _MOST_SVG_BYTES:
        raise InputError(name, "the logo is over 1 MB.", "Save it as PNG.")
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError, ValueError):
        root = None
    if root is None or root.tag != _SVG:
        raise InputError(name, "the logo is no SVG drawing.", remedy)
    for element in root.iter():
        links = [value for key, value in element.items() if key.endswith("href")]
        if any(not link.strip().startswith(("#", "data:")) for link in links) or any(
            _OUTSIDE.search(text) for text in (element.text or "", *element.attrib.values())
        ):
            raise InputError(name, "the logo refers to another file, and a report fetches nothing.", remedy)
    return Logo("image/svg+xml", content)
