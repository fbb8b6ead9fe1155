"""DuckDB, set up never to fetch an extension."""

from pathlib import Path

import duckdb


def connect(file: Path | None = None, **options: str) -> duckdb.DuckDBPyConnection:
    """In memory, unless a file is named."""
    offline = {"autoinstall_known_extensions": "false", "autoload_known_extensions": "false"}
    return duckdb.connect(file or ":memory:", config={**offline, **options})
