"""A table in Markdown."""

import re

from wearout.transforms.ingest.formats.sheet import Format, Sheet, transpose
from wearout.transforms.ingest.formats.typed import typed_cells


def read(name, text):
    header, _, *rows = (line.strip("| ").split("|") for line in text.decode().splitlines())
    columns = [typed_cells(values) for values in transpose([header, [], *rows], len(header))]
    return [Sheet(columns, "Markdown")]


FORMAT = Format(("md",), lambda text: bool(re.match(rb"\|.*\n\|[-| :]+\n", text)), read, is_text=True)
