"""Opens a database so that it cannot be written, and tells its own failures from a query's."""

import sqlite3
import time
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa

from wearout.flows.delivery.secrets import read_password
from wearout.flows.storage.locations import Location, local_copy, within
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import SETTINGS_FILE
from wearout.transforms.settings.source import Source

MYSQL = ("mysql", "mariadb")

_DRIVERS = {"postgresql": "psycopg", "mysql": "pymysql", "mariadb": "pymysql", "mssql": "pymssql"}
_PASSING_SQLSTATES = ("08", "40", "53", "55P03", "57", "58")
"""PostgreSQL's classes for connections, deadlocks, resources, locks, cancelling and system errors."""
_PASSING_NUMBERS = {
    "mysql": (1021, 1040, 1041, 1053, 1205, 1213, 1317, 1927, 1969, 2006, 2013, 3024),
    "mssql": (1205, 1222, 20003, 20004, 20006, 20017, 20047),
}
"""The like, and time-outs, by their numbers in those databases' drivers."""


def address(source: Source) -> sa.URL:
    try:
        url = sa.make_url(source.url or "")
    except (sa.exc.ArgumentError, ValueError):
        remedy = 'Write it like "postgresql://user@host/database" or "sqlite:///plant.db".'
        raise InputError(f"{SETTINGS_FILE}, url", "this is no database address.", remedy) from None
    if url.drivername in _DRIVERS:
        url = url.set(drivername=f"{url.drivername}+{_DRIVERS[url.drivername]}")
    password = read_password(source.password_env, source.password_secret)
    return url if password is None else url.set(password=password)


def engine_for(site: Location, url: sa.URL, timeout_seconds: int) -> sa.Engine:
    backend = url.get_backend_name()
    if backend == "sqlite":
        return _sqlite_engine(within(site, url.database or "").resolve(), timeout_seconds)
    try:
        return sa.create_engine(url, poolclass=sa.NullPool)
    except (ImportError, sa.exc.NoSuchModuleError):
        remedy = (
            f'Install Wearout with its extra, as ".[{"mysql" if backend in MYSQL else backend}]".'
            if backend in _DRIVERS
            else "Install its SQLAlchemy driver."
        )
        raise InputError(
            f"{SETTINGS_FILE}, url", f"there is no driver for {url.drivername}.", remedy
        ) from None


def restrict(connection: sa.Connection, timeout_seconds: int) -> None:
    """Make the session read-only, and have the server end a query that nobody waits for any more."""
    dialect, milliseconds = connection.dialect, timeout_seconds * 1000
    if dialect.name == "postgresql":
        # For the transaction only, since a pooler may hand the session on.
        connection.exec_driver_sql("SET TRANSACTION READ ONLY")
        connection.exec_driver_sql(f"SET LOCAL statement_timeout = {milliseconds}")
    elif dialect.name in MYSQL:
        # For the session, since TRUNCATE and DROP end a transaction before they run.
        connection.exec_driver_sql("SET SESSION TRANSACTION READ ONLY")
        is_mariadb = getattr(dialect, "is_mariadb", False)
        limit = (
            f"max_statement_time = {timeout_seconds}"
            if is_mariadb
            else f"max_execution_time = {milliseconds}"
        )
        try:
            connection.exec_driver_sql(f"SET SESSION {limit}")
        except sa.exc.DBAPIError as error:  # MySQL before 5.7 has no such limit.
            if error.connection_invalidated:
                raise


def may_pass(error: Exception, backend: str) -> bool:
    """Tell whether the database failed, and not the query, so that another try may succeed."""
    cause: Any = getattr(error, "orig", error)
    if getattr(error, "connection_invalidated", False) or isinstance(cause, OSError):
        return True
    if backend == "sqlite":
        passing = ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_INTERRUPT", "SQLITE_IOERR")
        return getattr(cause, "sqlite_errorname", "").startswith(passing)
    if backend == "postgresql":
        return (getattr(cause, "sqlstate", None) or "").startswith(_PASSING_SQLSTATES)
    numbers = _PASSING_NUMBERS.get("mysql" if backend in MYSQL else backend, ())
    return bool(cause.args) and cause.args[0] in numbers


def sqlite_uri(file: PurePath) -> str:
    """Read-only, and with no authority, since SQLite refuses the one that `as_uri` gives a Windows share."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(path, safe='/:')}?mode=ro"


def _sqlite_engine(file: Location, timeout_seconds: int) -> sa.Engine:
    if not file.is_file():
        raise InputError(
            f"{SETTINGS_FILE}, url",
            f"there is no database at {file}.",
            "Give its path from the site's folder.",
        )
    local = local_copy(file)

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(sqlite_uri(local), uri=True)
        deadline = time.monotonic() + timeout_seconds
        connection.set_progress_handler(lambda: time.monotonic() > deadline, 100_000)
        return connection

    return sa.create_engine("sqlite://", creator=connect, poolclass=sa.NullPool)
