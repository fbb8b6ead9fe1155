"""Measure and embed the report's typeface. Each document carries it, so pages break alike everywhere."""

import base64
import io
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

FAMILY = "Source Sans Pro, DejaVu Sans, sans-serif"

_FACES = {400: "Regular", 600: "Semibold"}
# The page's script may add these characters. Most pages have no others, and so share one cached subset.
_ALWAYS = frozenset(map(chr, [*range(32, 127), *range(160, 256)])) | set(
    "\u2013\u2014\u201c\u201d\u2026\u2713\u25b2\u25bc"
)


def text_width(words: str, size: float) -> float:
    widths = _widths()
    return size * sum(
        widths.get(ord(char), 1.0 if unicodedata.east_asian_width(char) in "WF" else 0.75) for char in words
    )


def pdf_fonts() -> tuple[str, dict[str, bytes]]:
    """Return the font rules for the PDF, and the files that they name. WeasyPrint subsets them itself."""
    rules = "".join(_rule(weight, f"face:{name}") for weight, name in _FACES.items())
    return rules, {f"face:{name}": _file(name) for name in _FACES.values()}


def embed_fonts(page: str) -> str:
    """Embed the typeface in an HTML page's style sheet, cut down to the characters that the page uses."""
    rules = _subset_faces(frozenset(char for char in _ALWAYS | set(page) if ord(char) in _widths()))
    return page.replace("<style>", f"<style>\n{rules}", 1)


@lru_cache(maxsize=8)
def _subset_faces(characters: frozenset[str]) -> str:
    from fontTools import subset, ttLib

    rules = ""
    for weight, name in _FACES.items():
        font = ttLib.TTFont(io.BytesIO(_file(name)), recalcTimestamp=False)
        cutter = subset.Subsetter(
            subset.Options(hinting=False, drop_tables=["BASE", "DSIG", "GDEF", "GPOS", "GSUB"])
        )
        cutter.populate(unicodes=map(ord, characters))
        cutter.subset(font)
        font.save(small := io.BytesIO())
        rules += _rule(weight, f"data:font/ttf;base64,{base64.b64encode(small.getvalue()).decode()}")
    return rules


@cache
def _widths() -> dict[int, float]:
    from fontTools.ttLib import TTFont

    font = TTFont(io.BytesIO(_file("Regular")))
    advances, em = font["hmtx"], font["head"].unitsPerEm
    return {code: advances[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def _file(face: str) -> bytes:
    return files("font_source_sans_pro").joinpath("files", f"SourceSansPro-{face}.ttf").read_bytes()


def _rule(weight: int, address: str) -> str:
    return f'@font-face {{ font-family: "Source Sans Pro"; font-weight: {weight}; src: url({address}); }}\n'
