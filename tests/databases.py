"""Real database servers on loopback. Each has the user `plant`, who may do anything."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pymysql
import pytest
from servers import eventually
from sites import free_port

PASSWORD = "s3cret/@:%word"


def missing(program):
    (pytest.fail if os.environ.get("WEAROUT_TEST_ALL") else pytest.skip)(f"{program} is not installed")


@contextmanager
def postgresql_server():
    """The port of a new server on loopback. It refuses to run as root, so root runs it as nobody."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not found:
        missing("PostgreSQL's server")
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
            yield port
        finally:
            call("pg_ctl", "stop", "-w", "-m", "immediate")


def connect_to_mariadb(port):
    return pymysql.connect(
        host="127.0.0.1", port=port, user="plant", password=PASSWORD, database="plant", autocommit=True
    )


@contextmanager
def mariadb_server():
    """The port of a new server, with the database `plant`."""
    path = f"{os.environ['PATH']}{os.pathsep}/usr/sbin"
    server, install = (shutil.which(name, path=path) for name in ("mariadbd", "mariadb-install-db"))
    if not (server and install):
        missing("MariaDB's server")
    port = free_port()

    def is_up():
        try:
            connect_to_mariadb(port).close()
        except pymysql.OperationalError:
            return False
        return True

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "first.sql").write_text(
            f"CREATE DATABASE plant CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;\n"
            f"GRANT ALL ON *.* TO plant@'127.0.0.1' IDENTIFIED BY '{PASSWORD}';\n"
        )
        common = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=4M"]
        common += ["--user=root"] if os.geteuid() == 0 else []
        subprocess.run([install, *common, "--skip-test-db"], check=True, capture_output=True)
        listening = ["--bind-address=127.0.0.1", f"--port={port}", f"--socket={folder}/socket"]
        command = [server, *common, *listening, "--skip-name-resolve", f"--init-file={folder}/first.sql"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                eventually(is_up, 60)
                yield port
            finally:
                process.kill()
