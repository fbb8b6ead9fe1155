"""A query in, its result as JSON Lines out, to be archived and read like any file."""

import json
import os
from decimal import Decimal
from pathlib import Path

import sqlalchemy as sa

from wearout.flows.errors import MachineError
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import MAX_FILE_BYTES, check_size
from wearout.transforms.ingest.formats.typed import as_text
from wearout.transforms.settings.site import SETTINGS_FILE
from wearout.transforms.settings.source import Source

_DRIVERS = {"postgresql": "psycopg", "mysql": "pymysql", "mssql": "pymssql"}
"""Each comes with the extra of its database's name."""


def run_query(site: Path, name: str, query: bytes, source: Source) -> bytes:
    """The transaction is never committed, and is read-only where the database offers that."""
    url = _address(site, source)

    def detail(error: sa.exc.SQLAlchemyError) -> str:
        text = " ".join(str(getattr(error, "orig", error)).split())
        return text.replace(url.password, "***") if url.password else text

    try:
        engine = sa.create_engine(url, poolclass=sa.NullPool)
    except (ImportError, sa.exc.NoSuchModuleError):
        database = url.get_backend_name()
        remedy = (
            f'Install Wearout with its extra, as ".[{database}]".'
            if database in _DRIVERS
            else "Install its SQLAlchemy driver."
        )
        raise InputError(
            f"{SETTINGS_FILE}, url", f"there is no driver for {url.drivername}.", remedy
        ) from None
    try:
        connection = engine.connect()
    except sa.exc.SQLAlchemyError as error:
        raise MachineError(
            f"{name}: the database cannot be reached: {detail(error)}\nCheck url and password_env."
        ) from None
    with connection:
        try:
            options = connection.execution_options(no_parameters=True, postgresql_readonly=True)
            return _json_lines(name, options.exec_driver_sql(query.decode("utf-8-sig", "replace")))
        except sa.exc.SQLAlchemyError as error:
            raise InputError(
                name, f"the query failed: {detail(error)}", "Make it one SELECT that returns the log."
            ) from None


def _address(site: Path, source: Source) -> sa.URL:
    try:
        url = sa.make_url(source.url or "")
    except (sa.exc.ArgumentError, ValueError):
        remedy = 'Write it like "postgresql://user@host/database" or "sqlite:///plant.db".'
        raise InputError(f"{SETTINGS_FILE}, url", "this is no database address.", remedy) from None
    if url.drivername in _DRIVERS:
        url = url.set(drivername=f"{url.drivername}+{_DRIVERS[url.drivername]}")
    if url.get_backend_name() == "sqlite":
        file = (site / (url.database or "")).resolve()
        if not file.is_file():
            raise InputError(
                f"{SETTINGS_FILE}, url",
                f"there is no database at {file}.",
                "Give its path from the site's folder.",
            )
        url = url.set(database=file.as_uri(), query={"mode": "ro", "uri": "true"})
    if source.password_env:
        if source.password_env not in os.environ:
            raise InputError(
                f"{SETTINGS_FILE}, password_env",
                "the environment has no variable of that name.",
                "Set it to the database's password.",
            )
        url = url.set(password=os.environ[source.password_env])
    return url


def _json_lines(name: str, result: sa.CursorResult[tuple[object, ...]]) -> bytes:
    columns = list(result.keys())
    if twice := next((column for column in columns if columns.count(column) > 1), None):
        raise InputError(name, f'the result has two columns called "{twice}".', "Rename one with AS.")
    lines = bytearray()
    for row in result:
        lines += (
            json.dumps(dict(zip(columns, row, strict=True)), ensure_ascii=False, default=_plain).encode()
            + b"\n"
        )
        check_size(name, "bytes or more in its result", len(lines), MAX_FILE_BYTES)
    if not lines:
        raise InputError(name, "the query returned no rows.", "Check its conditions.")
    return bytes(lines)


def _plain(value: object) -> float | str:
    return float(value) if isinstance(value, Decimal) else as_text(value)
