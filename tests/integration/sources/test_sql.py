"""A `sql` source, on SQLite and on a real PostgreSQL."""

import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from sites import free_port, snapshot

PASSWORD = "s3cret/@:%word"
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
        ("DELETE FROM stops RETURNING *", "readonly"),
        ("SELECT * FROM stop", "no such table"),
        ("SELECT * FROM stops WHERE 0", "no rows"),
    ]:
        make_site("sqlite:///plant.db", query)
        result = wearout.run("site")
        assert (result.code, message in result.err) == (2, True)


@pytest.fixture(scope="module")
def postgres():
    """The port of a new server on loopback. It refuses to run as root, so root runs it as nobody."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not found:
        (pytest.fail if os.environ.get("WEAROUT_TEST_ALL") else pytest.skip)(
            "PostgreSQL's server is not installed"
        )
    programs, port = Path(found).resolve().parent, free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)
            shutil.chown(Path(folder, "password"), user)

        def call(program, *arguments):
            subprocess.run(
                [programs / program, "-D", "data", *arguments],
                check=True,
                cwd=folder,
                user=user,
                stdout=subprocess.DEVNULL,
            )

        call(
            "initdb",
            "-U",
            "plant",
            "--pwfile=password",
            "--auth=scram-sha-256",
            "--no-sync",
            "--no-locale",
            "-E",
            "UTF8",
        )
        call("pg_ctl", "start", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
        try:
            with psycopg.connect(
                host="127.0.0.1", port=port, user="plant", password=PASSWORD, dbname="postgres"
            ) as database:
                database.execute(
                    "CREATE TABLE stops (machine text, began timestamptz, hours numeric, note text)"
                )
                database.execute(f"INSERT INTO stops VALUES {ROWS}")
            yield port
        finally:
            call("pg_ctl", "stop", "-w", "-m", "immediate")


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
    make_site(url, "DELETE FROM stops RETURNING *", password_env)
    assert "read-only transaction" in wearout.run("site").err
