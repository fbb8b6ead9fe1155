"""A `sql` source, on SQLite and on a real PostgreSQL and MariaDB."""

import json
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import psycopg
import pytest
from databases import PASSWORD, connect_to_mariadb, mariadb_server, postgresql_server
from servers import eventually
from sites import snapshot

from wearout.flows.errors import MachineError
from wearout.flows.sources import sql, sql_text
from wearout.flows.sources.sql_session import sqlite_uri
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.source import Source

QUERY = "SELECT * FROM stops WHERE machine LIKE '%0%' AND note <> ':x' ORDER BY began"
ROWS = "('007', '2025-03-14 22:00:00+01:00', 1.125, 'Öl'), ('010', '2025-03-20 08:00:00+01:00', NULL, '')"


def make_site(url, query=QUERY, more=""):
    Path("site").mkdir(exist_ok=True)
    Path("site/stops.sql").write_text(query)
    Path("site/wearout.toml").write_text(
        f'[[sources]]\ntype = "sql"\npath = "stops.sql"\nurl = "{url}"\n{more}'
    )


def check_events(result):
    events = result.table("events")
    assert events[["asset", "description"]].to_numpy().tolist() == [["007", "Öl"], ["010", ""]]
    assert (str(events["started_at"][0]), events["downtime_hours"][0]) == ("2025-03-14 21:00:00+00:00", 1.125)
    kept = {
        each["name"]: Path("site/archive/raw", each["sha256"]).read_text("utf-8")
        for each in result.manifest["inputs"]
    }
    assert (kept["stops.sql"], kept["stops.sql.jsonl"].count("\n")) == (QUERY, 2)


def test_sqlite_is_read_and_never_written(wearout):
    make_site("sqlite:///plant.db")
    assert "there is no database" in wearout.run("site").err
    with closing(sqlite3.connect("site/plant.db")) as database:
        database.executescript(
            f"CREATE TABLE stops (machine TEXT, began, hours, note); INSERT INTO stops VALUES {ROWS}"
        )
    check_events(wearout.run("site"))
    for query, message in [
        ("WITH a AS (SELECT 1) DELETE FROM stops RETURNING *", "readonly"),
        ("SELECT * FROM stop", "no such table"),
        ("SELECT * FROM stops WHERE 0", "no rows"),
    ]:
        make_site("sqlite:///plant.db", query)
        result = wearout.run("site")
        assert (result.code, message in result.err) == (2, True)


@pytest.fixture(scope="module")
def postgres():
    with postgresql_server() as port:
        with connect_to_postgresql(port) as database:
            database.execute("CREATE TABLE stops (machine text, began timestamptz, hours numeric, note text)")
            database.execute(f"INSERT INTO stops VALUES {ROWS}")
        yield port


def connect_to_postgresql(port):
    return psycopg.connect(
        host="127.0.0.1", port=port, user="plant", password=PASSWORD, dbname="postgres", autocommit=True
    )


def test_postgresql_with_its_password_from_the_environment(wearout, postgres, monkeypatch):
    url, password_env = f"postgresql://plant@127.0.0.1:{postgres}/postgres", 'password_env = "PLANT_DB"'
    make_site(url, more=password_env)
    assert wearout.run("site").code == 2
    monkeypatch.setenv("PLANT_DB", "not-the-password")
    refused = wearout.run("site")
    assert (refused.code, "authentication failed" in refused.err, "not-the-password" in refused.err) == (
        4,
        True,
        False,
    )

    monkeypatch.setenv("PLANT_DB", PASSWORD)
    result = wearout.run("site")
    check_events(result)
    assert not any(b"s3cret" in content for content in snapshot("site").values())
    assert "127.0.0.1" not in str(result.manifest)


@pytest.fixture(scope="module")
def mariadb():
    with mariadb_server() as port:
        with connect_to_mariadb(port) as database, database.cursor() as cursor:
            # MyISAM has no transactions, so no rollback would bring a row back.
            cursor.execute(
                "CREATE TABLE stops (machine text, began datetime, hours decimal(6, 3), note text) "
                "ENGINE=MyISAM"
            )
            cursor.execute(
                f"INSERT INTO stops VALUES {ROWS.replace('22:00:00+01:00', '21:00').replace('+01:00', '')}"
            )
            cursor.execute("CREATE FUNCTION tidy() RETURNS int BEGIN DELETE FROM stops; RETURN 1; END")
        yield port


class Database:
    def __init__(self, url, connect):
        self.url, self.connect = url, connect

    def fetch(self, query, **settings):
        source = Source(path="stops.sql", type="sql", url=self.url, password_env="PLANT_DB", **settings)
        content = query if isinstance(query, bytes) else query.encode()
        return [json.loads(line) for line in sql.run_query(Path(), "stops.sql", content, source).splitlines()]

    def ask(self, statement):
        with self.connect() as connection, connection.cursor() as cursor:
            cursor.execute(statement)
            return [row[0] for row in cursor.fetchall()] if cursor.description else []


@pytest.fixture
def maria(mariadb, monkeypatch):
    monkeypatch.setenv("PLANT_DB", PASSWORD)
    return Database(f"mysql://plant@127.0.0.1:{mariadb}/plant", lambda: connect_to_mariadb(mariadb))


@pytest.fixture
def pg(postgres, monkeypatch):
    monkeypatch.setenv("PLANT_DB", PASSWORD)
    return Database(
        f"postgresql://plant@127.0.0.1:{postgres}/postgres", lambda: connect_to_postgresql(postgres)
    )


@pytest.fixture(params=["maria", "pg"])
def database(request):
    return request.getfixturevalue(request.param)


def test_mariadb_is_read(wearout, maria):
    make_site(maria.url, more='password_env = "PLANT_DB"')
    check_events(wearout.run("site"))


WRITES = [
    "TRUNCATE stops",
    "DELETE FROM stops",
    "-- Tidy up\nDROP TABLE stops",
    "SELECT * FROM stops; TRUNCATE stops",
    "SELECT * FROM stops; COMMIT; DELETE FROM stops",
    "ALTER TABLE stops RENAME TO old_stops",
    "WITH gone AS (DELETE FROM stops RETURNING *) SELECT * FROM gone",
    "SELECT tidy()",
]


@pytest.mark.parametrize("is_checked", [True, False], ids=["checked", "session alone"])
def test_no_query_changes_a_table(database, is_checked, monkeypatch):
    if not is_checked:
        monkeypatch.setattr(sql_text, "_check_reads_only", lambda *_: None)
    for query in WRITES:
        with pytest.raises(InputError):
            database.fetch(query)
        assert database.ask("SELECT count(*) FROM stops") == [2], query


@pytest.mark.parametrize(
    ("dialect", "query", "cause"),
    [
        ("mysql", "# Monthly\n\nTRUNCATE stops", "line 3: it begins with TRUNCATE"),
        ("mysql", "/*!40000 DROP TABLE stops */", "it begins with"),
        ("mysql", "SELECT * FROM stops INTO OUTFILE 'stops.txt'", "INTO would write"),
        ("postgresql", "SELECT 'a\\';\nDELETE FROM stops -- '", "line 1: a second statement"),
        ("mssql", "SELECT * FROM stops\nTRUNCATE TABLE stops", "line 2: TRUNCATE would write"),
        ("mssql", "SELECT * INTO copy FROM stops", "INTO would write"),
        ("sqlite", "-- nothing yet;", "it holds no query"),
    ],
)
def test_what_is_not_one_select_is_refused_before_it_is_sent(dialect, query, cause):
    with pytest.raises(InputError, match=cause):
        sql_text.read_query("stops.sql", query.encode(), None, dialect)


@pytest.mark.parametrize(
    ("dialect", "query"),
    [
        ("mysql", "SELECT TRUNCATE(hours, 1), `into`, 'it\\'s; into' FROM stops # drop; it's"),
        (
            "postgresql",
            "/* a; b */ (SELECT $$;$$, E'\\';', s.into FROM stops s) UNION (SELECT 1, 2, 3);;\n-- end",
        ),
        (
            "mssql",
            "SET NOCOUNT ON; DECLARE @delete int = 1;WITH a AS (SELECT [update] FROM s) SELECT * FROM a",
        ),
    ],
)
def test_an_ordinary_query_is_not_refused(dialect, query):
    assert "FROM" in sql_text.read_query("stops.sql", query.encode(), None, dialect).text


def test_long_decimals_keep_every_digit(wearout, database):
    stop = "'Pump' AS asset, '2025-03-01 08:00' AS began, 1.5 AS hours"
    orders = [123456789012345678, 123456789012345679]
    query = " UNION ALL ".join(f"SELECT CAST({each} AS DECIMAL(18, 0)) AS wo, {stop}" for each in orders)
    assert [row["wo"] for row in database.fetch(query)] == orders
    make_site(database.url, query, 'password_env = "PLANT_DB"\ncolumns.id = "wo"')
    assert len(wearout.run("site").table("events")) == 2
    assert database.fetch("SELECT 1234567890123456.78 AS big, 1.125 AS short;") == [
        {"big": "1234567890123456.7800", "short": 1.125}
    ]


def test_mysql_bits_bytes_and_zero_dates_are_read_as_what_they_mean(maria):
    maria.ask(
        "CREATE TABLE kinds (flag bit(1), mask bit(8), code varbinary(9), uuid binary(2), ended datetime)"
    )
    maria.ask(
        "INSERT INTO kinds VALUES (1, 65, 'Öl', x'ff00', '0000-00-00'), (0, NULL, '', NULL, '2025-03-01')"
    )
    assert maria.fetch("SELECT * FROM kinds") == [
        {"flag": 1, "mask": 65, "code": "Öl", "uuid": "ff00", "ended": None},
        {"flag": 0, "mask": None, "code": "", "uuid": None, "ended": "2025-03-01 00:00:00"},
    ]


@pytest.mark.parametrize(
    ("saved_as", "setting"), [("cp1252", ""), ("utf-16", ""), ("cp850", 'encoding = "cp850"')]
)
def test_a_query_keeps_its_accents_in_any_encoding(wearout, maria, saved_as, setting):
    make_site(maria.url, more=f'password_env = "PLANT_DB"\n{setting}')
    Path("site/stops.sql").write_bytes("SELECT * FROM stops WHERE note IN ('Öl', '')".encode(saved_as))
    assert wearout.run("site").table("events")["description"].tolist() == ["Öl", ""]


def test_a_guess_of_the_encoding_that_no_row_bears_out_is_refused(maria):
    query = "SELECT * FROM stops WHERE note <> 'údržba čerpadla'".encode("cp1250")
    with pytest.raises(InputError, match="Save it as UTF-8, or set encoding"):
        maria.fetch(query)
    assert len(maria.fetch(query, encoding="cp1250")) == 2
    assert maria.fetch("SELECT 'Daño' AS note -- señal".encode("cp1252")) == [{"note": "Daño"}]


SLEEPING = {
    "mysql": (
        "SELECT SLEEP(60) AS slept",
        "SELECT id FROM information_schema.processlist WHERE info LIKE 'SELECT SLEEP%'",
        "KILL CONNECTION {}",
    ),
    "postgresql": (
        "SELECT pg_sleep(60) AS slept",
        "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'",
        "SELECT pg_terminate_backend({})",
    ),
}


def test_a_dropped_connection_is_the_machines_fault(database):
    query, sleepers, drop = SLEEPING[database.url.partition(":")[0]]
    with ThreadPoolExecutor() as pool:
        fetching = pool.submit(database.fetch, query)
        database.ask(drop.format(eventually(lambda: database.ask(sleepers), 30)[0]))
        with pytest.raises(MachineError, match="failed during the query"):
            fetching.result()


def test_a_slow_query_times_out_here_and_on_the_server(database):
    query, sleepers, _ = SLEEPING[database.url.partition(":")[0]]
    with pytest.raises(MachineError, match="did not answer in 1 s"):
        database.fetch(query, timeout_seconds=1)
    eventually(lambda: not database.ask(sleepers), 20)


def test_a_server_that_says_nothing_times_out(monkeypatch):
    monkeypatch.setenv("PLANT_DB", PASSWORD)
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(MachineError, match="did not answer"),
    ):
        Database(f"mysql://plant@127.0.0.1:{silent.getsockname()[1]}/plant", None).fetch(
            QUERY, timeout_seconds=1
        )


@pytest.mark.parametrize(
    ("file", "uri"),
    [
        (PureWindowsPath(r"\\files\plant data\stops.db"), "file:////files/plant%20data/stops.db"),
        (PureWindowsPath(r"C:\plant\stops.db"), "file:///C:/plant/stops.db"),
        (PurePosixPath("/srv/line #2?/stops.db"), "file:///srv/line%20%232%3F/stops.db"),
    ],
)
def test_a_sqlite_uri_has_no_authority(file, uri):
    assert sqlite_uri(file) == f"{uri}?mode=ro"
