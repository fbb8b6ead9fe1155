"""CSV and TSV, with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.threads import thread_map
from wearout.transforms.ingest.formats.sheet import (
    Format,
    Sheet,
    check_extent,
    transpose,
    trimmed,
    unreadable,
)
from wearout.transforms.ingest.values.shapes import Cells, blank_cells, cell_bytes

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_SAMPLE_BYTES = 200_000
_QUOTED_LINE = re.compile(r'"((?:[^"]|"")*+)";*')


def read(name: str, text: bytes) -> list[Sheet]:
    sample = text[:_SAMPLE_BYTES].decode(errors="ignore")
    if _has_quoted_lines(sample):
        text = _unquote_lines(text)
        sample = text[:_SAMPLE_BYTES].decode(errors="ignore")
    separator, width = _guess_separator(sample)
    check_extent(name, 1, width)
    text = _quote_ditto_marks(text, separator, width)
    try:
        columns, widths = _split(name, text, separator, width)
    except (pa.ArrowException, csv.Error) as error:
        raise unreadable(name, "CSV", error) from None
    if b'"' in text:
        _check_quotes(name, columns, separator, width)
        columns = (
            [_without_formula_quotes(cells) for cells in columns]
            if b"=" in text and b'="' in text
            else columns
        )
    decimal = "." if separator == "," else None
    return [Sheet(columns, f"text, separated by {_SEPARATORS[separator]}", decimal=decimal, widths=widths)]


def _has_quoted_lines(sample: str) -> bool:
    """Tell whether whole lines are single quoted cells, as when a spreadsheet did not split them."""
    lines = [line for line in sample.splitlines()[:200] if line]
    quoted = [found[1] for line in lines if (found := _QUOTED_LINE.fullmatch(line))]
    if not quoted or len(lines) < 2:
        return False
    bare = [line.rstrip(";") for line in lines if '"' not in line]
    is_only_quoting = len(quoted) + len(bare) >= len(lines) - 1
    width = _guess_separator("\n".join(bare or quoted))[1]
    inner_width = _guess_separator("\n".join(line.replace('""', '"') for line in quoted))[1]
    # A quoted title above a plain table may hold a separator too.
    is_body = bool(_QUOTED_LINE.fullmatch(lines[0])) <= (len(quoted) > 1)
    return is_only_quoting and is_body and inner_width == width > 1 + bool(bare)


def _unquote_lines(text: bytes) -> bytes:
    def unquoted(line: str) -> str:
        found = _QUOTED_LINE.fullmatch(line)
        return found[1].replace('""', '"') if found else line.rstrip(";")

    return "\n".join(map(unquoted, re.split(r"\r\n|\r|\n", text.decode()))).encode()


def _quote_ditto_marks(text: bytes, separator: str, width: int) -> bytes:
    """Escape the cells that are a bare quote, unless some cell really runs over several lines."""
    edge = re.escape(separator).encode()
    bare = re.compile(rb'(?<![^%b\r\n])"(?![^%b\r\n])' % (edge, edge))
    if not _has_bare_quote(text, separator):
        return text
    lines = text.splitlines(keepends=True)
    for at, line in enumerate(lines):
        quotes = line.count(b'"')
        if quotes and quotes == len(bare.findall(line)) and line.count(separator.encode()) == width - 1:
            lines[at] = bare.sub(b'""""', line)
        elif quotes % 2 and re.search(rb'(^|%b)"|"(%b|\s*$)' % (edge, edge), line):
            return text
    return b"".join(lines)


def _has_bare_quote(text: bytes, separator: str) -> bool:
    data = np.frombuffer(text, np.uint8, count=text.rfind(b'"') + 1)
    quotes, edges = np.flatnonzero(data == ord('"')), list(f"{separator}\r\n".encode())
    after = np.frombuffer(text + b"\n" if text.endswith(b'"') else text, np.uint8)[quotes + 1]
    return bool((np.isin(data[quotes - 1], edges) & np.isin(after, edges)).any())


class _Fit(NamedTuple):
    rows: int
    """How many the separator splits."""
    width: int
    has_header: bool


def _guess_separator(sample: str) -> tuple[str, int]:
    """Of those that split most rows, the one that splits a header too, and its commonest width."""
    if told := re.match(r'"?sep=([\t;|,])', sample):
        return told[1], _fit(sample, told[1]).width
    fits = {separator: _fit(sample, separator) for separator in _SEPARATORS}
    if not (most := max(fit.rows for fit in fits.values())):
        return ",", 1
    if re.fullmatch(r"[^\d\r\n,;|\t]+([\r\n]+\d+(,\d*)?)+\s*", sample):
        return ";", 1  # One header over numbers with decimal commas.
    # Commas also stand in numbers and prose, so they lose a tie.
    best = max(
        (each for each in fits if fits[each].rows >= 0.8 * most),
        key=lambda each: (fits[each].has_header, each != ",", fits[each].width),
    )
    return best, fits[best].width


def _fit(sample: str, separator: str) -> _Fit:
    rows: list[list[str]] = []
    # The sample may end inside a long cell.
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(io.StringIO(sample, newline=None), delimiter=separator), 300))
    # Rows may leave off their last, empty cells, so any split row speaks for the separator.
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width = max(widths, key=lambda each: (widths[each], each), default=1)
    undated = (row for row in rows if not re.search(r"\d[-/.:,]\d", separator.join(row)))
    return _Fit(widths.total(), width, any(len(row) >= max(2, width - 2) for row in undated))


def _split(name: str, text: bytes, separator: str, width: int) -> tuple[list[Cells], Ints]:
    """The columns, and how many cells each row has."""
    if f'{separator} "'.encode() in text[:_SAMPLE_BYTES] and f'{separator}"'.encode() not in text:
        text = text.replace(f'{separator} "'.encode(), f'{separator}"'.encode())
    text = text if text.endswith((b"\n", b"\r")) else text + b"\n"
    ragged: dict[int, str] = {}

    def keep(row: pyarrow.csv.InvalidRow) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    try:
        columns = _parse(text, separator, width, None)
    except pa.ArrowInvalid:
        columns = _parse(text, separator, width, keep)
    if ragged:
        return _with_ragged_rows(name, columns, ragged, separator)
    return columns, np.full(len(columns[0]), width)


def _parse(
    text: bytes, separator: str, width: int, on_ragged: Callable[[pyarrow.csv.InvalidRow], str] | None
) -> list[Cells]:
    names = [str(at) for at in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        # Only on one thread is a ragged row's number known.
        pyarrow.csv.ReadOptions(
            column_names=names, use_threads=on_ragged is None, block_size=1 << (24 if on_ragged else 22)
        ),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=on_ragged,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
    )
    return thread_map(trimmed, table.columns, "splitting columns")


def _with_ragged_rows(
    name: str, columns: list[Cells], ragged: dict[int, str], separator: str
) -> tuple[list[Cells], Ints]:
    """Puts rows of another width back in their places."""
    for at, text in ragged.items():
        if len(text) > csv.field_size_limit():
            raise (
                _open_quote(name, at)
                if '"' in text
                else unreadable(name, "CSV", ValueError(f"row {at + 1} is too long"))
            )
    rows = [
        next(csv.reader(io.StringIO(text, newline=""), delimiter=separator), [])
        if '"' in text or not text
        else text.split(separator)
        for text in ragged.values()
    ]
    widths = np.append(np.full(len(columns[0]), len(columns)), [len(row) for row in rows])
    even, width = len(columns[0]), max(len(columns), *map(len, rows))
    check_extent(name, even + len(rows), width)
    columns = columns + [blank_cells(even)] * (width - len(columns))
    is_ragged = np.zeros(even + len(rows), bool)
    is_ragged[list(ragged)] = True
    order = np.where(is_ragged, even + np.cumsum(is_ragged), np.cumsum(~is_ragged)) - 1
    return [
        pa.concat_arrays([cells, trimmed(pa.array(others, pa.large_string()))]).take(order)
        for cells, others in zip(columns, transpose(rows, width), strict=True)
    ], widths[order]


def _check_quotes(name: str, columns: list[Cells], separator: str, width: int) -> None:
    """A quote that is never closed swallows the rows after it, which must not pass for a long remark."""
    # A later line of the cell has a whole row's separators, or a date and then one with no space after it.
    whole_row = rf"[\r\n](?:[^\r\n{separator}]*[{separator}]){{{max(width - 1, 1)}}}"
    dated_row = rf"[\r\n][^\r\n]*\d[-/.]\d+[-/.]\d[\d :.T]*[{separator}][^ ]"
    for cells in columns:
        if cell_bytes(cells)[1].min() <= ord("\r"):
            is_row = pc.and_(
                pc.match_substring_regex(cells, whole_row),
                pc.match_substring_regex(cells, rf"\d[{separator}]|[{separator}]\d"),
            )
            at = pc.index(pc.or_(is_row, pc.match_substring_regex(cells, dated_row)), True).as_py()
            if at >= 0:
                raise _open_quote(name, at)


def _open_quote(name: str, at: int) -> InputError:
    cause = 'a cell opens a quote (") and does not close it, so it swallows the rows below.'
    return InputError(f"{name}, row {at + 1}", cause, "Close or remove that quote.")


def _without_formula_quotes(cells: Cells) -> Cells:
    """Exports write ="007" to make a spreadsheet keep the zeros."""
    return pc.replace_substring_regex(cells, r'^="(.*)"$', r"\1")


FORMAT = Format(("csv", "tsv"), lambda text: True, read, is_text=True)
