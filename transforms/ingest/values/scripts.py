"""Rewrites the digits, dates and clock times of other scripts in the forms that the patterns know."""

import unicodedata
from functools import cache

import pyarrow.compute as pc

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.values.shapes import Cells, cell_bytes, to_cells

_ZEROS = {"\u0e50": 0xE0, "\u0660": 0xD9}
"""The Thai and the Arabic zero, each with the first byte of its UTF-8."""

_TIME_FORMS = (
    (r"[(][\p{Han}\p{Hangul}]{1,3}[)]|星期.|.요일", " "),
    (r"(\d{4})\s*[年년]\s*(\d+)\s*[月월]\s*(\d+)\s*[日일号]?\s*", r"\1-\2-\3 "),
    (r"(?i)(?:ngày )?(\d+) (?:tháng|thg) (\d+),? (?:năm )?(\d{4})", r"\3-\2-\1"),
    (r"(\d+)\s*[时時시点點]\s*(\d+)\s*[分분]", r"\1:\2"),
    (r"(\d)\s?(?:г|года|น)\.?(\s|$)", r"\1\2"),  # noqa: RUF001
)
_CLOCK = r"(\d+:\d\d(?::\d\d)?)"


def in_western_forms(cells: Cells) -> Cells:
    """Replace full-width, Thai and Arabic digits, and special spaces, with ASCII."""
    data = cell_bytes(cells)[1]
    if data.max() < 128:
        return cells
    for zero, lead in _ZEROS.items():
        if lead in data and pc.any(pc.match_substring_regex(cells, f"[{zero}-{chr(ord(zero) + 9)}]")).as_py():
            for digit in range(10):
                cells = pc.replace_substring(cells, chr(ord(zero) + digit), str(digit))
    # Arrow takes characters apart but does not put them together again.
    encoded = cells.dictionary_encode()
    normal = [unicodedata.normalize("NFKC", text) for text in encoded.dictionary.to_pylist()]
    return to_cells(normal).take(encoded.indices)


def in_western_times(cells: Cells) -> Cells:
    """Also turn forms such as 2025年3月4日 下午2:05 into 2025-3-4 2:05 pm."""
    if cell_bytes(cells)[1].max() < 128:
        return cells
    cells = in_western_forms(cells)
    for pattern, replacement in (*_TIME_FORMS, *_half_day_forms()):
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    return pc.utf8_trim_whitespace(cells)


@cache
def _half_day_forms() -> list[tuple[str, str]]:
    forms = []
    for half in ("am", "pm"):
        words = vocabulary.pattern(half).replace("\\ ", " ")
        forms += [
            (rf"(?i)\s*(?:{words})\s*{_CLOCK}$", rf" \1 {half}"),
            (rf"(?i){_CLOCK}\s*(?:{words})$", rf"\1 {half}"),
        ]
    return forms
