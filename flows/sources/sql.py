"""A query in, its result as JSON Lines out, to be archived and read like any file."""

import json
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from wearout.flows.errors import MachineError
from wearout.flows.sources.sql_session import MYSQL, address, engine_for, may_pass, restrict
from wearout.flows.sources.sql_text import Query, read_query
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import MAX_FILE_BYTES, check_size
from wearout.transforms.ingest.formats.typed import as_text
from wearout.transforms.settings.source import Source

_MYSQL_BIT = 16
_MYSQL_NO_DATES = ("0000-00-00", "0000-00-00 00:00:00")
_EXACT_DIGITS = 15
"""A float keeps every number of this many digits."""


def run_query(site: Location, name: str, content: bytes, source: Source) -> bytes:
    """Only one SELECT is sent. It is never committed, and is read-only where the database offers that."""
    url = address(source)
    query = read_query(name, content, source.encoding, url.get_backend_name())
    engine = engine_for(site, url, source.timeout_seconds)
    deadline = time.monotonic() + source.timeout_seconds
    try:
        lines = _within(source.timeout_seconds, lambda: _fetch(name, query, engine, source, deadline))
    except (TimeoutError, MachineError):
        if time.monotonic() < deadline:
            raise
        raise MachineError(
            f"{name}: the database did not answer in {source.timeout_seconds:,} s.\n"
            "Try again, narrow the query, or raise timeout_seconds."
        ) from None
    _check_guess(name, query, lines)
    if not lines:
        raise InputError(name, "the query returned no rows.", "Check its conditions.")
    # The result is read back in the source's encoding, if it names one.
    return lines.decode().encode(source.encoding) if source.encoding else lines


def _within(seconds: int, work: Callable[[], bytes]) -> bytes:
    """Not every driver has a time-out for a server that falls silent, so a thread does the waiting."""
    future: Future[bytes] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future.result(seconds)


def _fetch(name: str, query: Query, engine: sa.Engine, source: Source, deadline: float) -> bytes:
    def detail(error: Exception) -> str:
        text = " ".join(str(getattr(error, "orig", error)).split())
        return text.replace(engine.url.password, "***") if engine.url.password else text

    try:
        connection = engine.connect()
    except sa.exc.SQLAlchemyError as error:
        raise MachineError(
            f"{name}: the database cannot be reached: {detail(error)}\nCheck url and the password."
        ) from None
    cursors: list[Any] = []
    sa.event.listen(connection, "before_cursor_execute", lambda _, cursor, *rest: cursors.append(cursor))
    try:
        restrict(connection, source.timeout_seconds)
        lines = bytearray()
        for row in _rows(name, connection, query):
            lines += json.dumps(row, ensure_ascii=bool(source.encoding), default=_plain).encode() + b"\n"
            check_size(name, "bytes or more in its result", len(lines), MAX_FILE_BYTES)
            if time.monotonic() > deadline:
                raise TimeoutError
        return bytes(lines)
    except sa.exc.SQLAlchemyError as error:
        if may_pass(error, engine.dialect.name):
            raise MachineError(
                f"{name}: the database failed during the query: {detail(error)}\n"
                "The query may be sound. Try again."
            ) from None
        raise InputError(
            name, f"the query failed: {detail(error)}", "Make it one SELECT that returns the log."
        ) from None
    finally:
        connection.invalidate()  # Closes it, with no commit, and with no word to a server that may be gone.
        connection.close()
        for cursor in cursors:  # A server-side cursor whose query failed is left open, and would warn of it.
            with suppress(Exception):
                cursor.close()


def _rows(name: str, connection: sa.Connection, query: Query) -> Iterator[dict[str, object]]:
    is_mysql = connection.dialect.name in MYSQL
    # PostgreSQL takes nothing but one SELECT for a cursor.
    options = {"no_parameters": True, "stream_results": connection.dialect.name == "postgresql"}
    result = connection.exec_driver_sql(query.text, execution_options=options)
    columns = list(result.keys())
    if twice := next((column for column in columns if columns.count(column) > 1), None):
        raise InputError(name, f'the result has two columns called "{twice}".', "Rename one with AS.")
    bits = [each[0] for each in result.cursor.description if each[1] == _MYSQL_BIT] if is_mysql else []
    for values in result:
        row = dict(zip(columns, values, strict=True))
        if is_mysql:
            row |= {bit: int.from_bytes(row[bit]) for bit in bits if isinstance(row[bit], bytes)}
            row |= {column: None for column, value in row.items() if value in _MYSQL_NO_DATES}
        yield row


def _plain(value: object) -> int | float | str:
    """A value that JSON has no type for, with none of its digits lost."""
    if isinstance(value, bytes | bytearray | memoryview):
        return _binary(bytes(value))
    if not isinstance(value, Decimal):
        return as_text(value)
    if not value.is_finite() or (value.adjusted() < _EXACT_DIGITS and Decimal(repr(float(value))) == value):
        return float(value)
    if value == value.to_integral_value():
        return int(value)
    # A quotient's last digits mean nothing, but those of a large number may tell two orders apart.
    if value.adjusted() < _EXACT_DIGITS // 2:
        return float(value)
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction:0<4}"  # With three decimals it could be taken for thousands.


def _binary(value: bytes) -> int | str:
    """A flag as 0 or 1, text as text, and all else, such as a key of 16 bytes, in hexadecimal."""
    if value in (b"\x00", b"\x01"):
        return value[0]
    try:
        text = value.decode()
    except UnicodeError:
        return value.hex()
    return text if "".join(text.split()).isprintable() else value.hex()


def _check_guess(name: str, query: Query, lines: bytes) -> None:
    """A misspelt condition would drop rows with no sign, so a word that was guessed must be in the result."""
    result = lines.decode().casefold() if query.guessed_words else ""
    if unseen := sorted(word for word in query.guessed_words if word.casefold() not in result):
        raise InputError(
            name,
            f'it is not UTF-8. Read as {query.encoding} it has "{unseen[0]}", which no row has.',
            f'Save it as UTF-8, or set encoding, such as "{query.encoding}", under [[sources]].',
        )
