"""Arrow's own file format."""

import pyarrow as pa

from wearout.transforms.ingest.formats.sheet import Format, Sheet
from wearout.transforms.ingest.formats.typed import typed_cells


def read(name, content):
    table = pa.ipc.open_file(content).read_all()
    return [
        Sheet([typed_cells(each.to_pylist()) for each in table.columns], "Arrow", header=table.column_names)
    ]


FORMAT = Format(("arrow",), lambda content: content.startswith(b"ARROW1"), read)
