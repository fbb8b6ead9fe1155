"""Whatever stops a run, the archive verifies and the next run completes."""

import errno
import os
import resource
import shutil
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest
from sites import COMMAND, snapshot

RUN = ["run", "site", "--formats", "none"]

# Runs the command, but halts for good where it is told: on entering a stage, or after the nth rename.
HALTING = """if True:
    import os, signal, sys
    from wearout.flows.cli.app import main

    where, renames = sys.argv.pop(1), []

    def watch(frame, event, argument):
        code = frame.f_code
        is_stage = code.co_name == "run_directly" and frame.f_locals["stage"].name == where
        if event == "c_return" and argument is os.replace and "pathlib" in code.co_filename:
            renames.append(argument)
        if is_stage or str(len(renames)) == where:
            print("halted", flush=True)
            signal.pause()

    import wearout.flows.run.month
    sys.setprofile(watch)
    main()
"""


def halted(where):
    process = subprocess.Popen(
        [sys.executable, "-c", HALTING, where, *RUN],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )
    assert process.stdout.readline() == "halted\n"
    return process


def add_a_row(site):
    (site / "log.csv").write_text(
        (site / "log.csv").read_text() + "Press,belt,2025-03-25 08:00,2025-03-25 13:00,CM,1,\n"
    )


def check_recovery(wearout, run_id="2025-03.r2"):
    assert not Path("site/archive").exists() or wearout("verify", "site").code == 0
    assert wearout.run("site").json["run_id"] == run_id
    result = wearout("verify", "site")
    assert (result.code, "crash" in result.out) == (0, False)


# The renames are those of the new log, the run, HEAD, the database and the index's record.
@pytest.mark.parametrize(
    "where", ["sources", "ingest", "history", "life", "plan", "reports", "archive", "1", "2", "3", "4", "5"]
)
def test_a_run_that_is_killed_holds_the_site_only_while_it_lives(wearout, site, where):
    add_a_row(site)
    with halted(where) as process:
        assert wearout.run("site").code == 3
        process.send_signal(signal.SIGKILL)
    check_recovery(wearout)


@pytest.mark.parametrize("where", ["1", "4"])
def test_a_first_run_that_is_killed(wearout, site, where):
    shutil.rmtree(site / "archive")
    with halted(where) as process:
        process.send_signal(signal.SIGKILL)
    check_recovery(wearout, "2025-03.r1")


def test_a_fault_at_each_write(wearout, site, monkeypatch):
    add_a_row(site)
    shutil.copytree(site, "start")
    start = snapshot(site / "archive")
    for nth in count():
        with monkeypatch.context() as patch:
            calls = count()

            def failing(real, is_write=lambda *_, **__: True, nth=nth, calls=calls):
                def call(*arguments, **options):
                    if is_write(*arguments, **options) and next(calls) == nth:
                        raise OSError(errno.ENOSPC, "No space left on device")
                    return real(*arguments, **options)

                return call

            # All of a folder's tables are written and synced alike, so one stands for them.
            def is_first(path):
                return Path(path).parent.name != "tables" or Path(path).stem == "kpis"

            patch.setattr(
                Path,
                "open",
                failing(Path.open, lambda path, mode="r", *_, **__: "w" in mode and is_first(path)),
            )
            patch.setattr(os, "replace", failing(os.replace))
            patch.setattr(
                os,
                "open",
                failing(
                    os.open,
                    lambda path, flags, *_, **options: (
                        flags == os.O_RDONLY and "dir_fd" not in options and is_first(path)
                    ),
                ),
            )
            result = wearout(*RUN)
        if next(calls) <= nth:
            break
        assert (result.code, "No space left" in result.err) == (4, True)
        if snapshot(site / "archive") != start:
            check_recovery(wearout)
            shutil.rmtree(site)
            shutil.copytree("start", site)
    assert (result.code, nth > 20) == (0, True)


@pytest.mark.parametrize("largest_file", [4_000, 100_000], ids=["in a table", "in the database"])
def test_a_disk_that_takes_no_more(wearout, site, largest_file):
    add_a_row(site)
    limited = (
        f"import os, resource; resource.setrlimit({resource.RLIMIT_FSIZE}, ({largest_file},) * 2); "
        f"os.execv({COMMAND!r}, {['wearout', *RUN]})"
    )
    result = subprocess.run([sys.executable, "-c", limited], capture_output=True, text=True)
    assert (result.returncode, "File too large" in result.stderr, "Traceback" in result.stderr) == (
        4,
        True,
        False,
    )
    check_recovery(wearout)


def test_all_of_a_run_is_synced_before_it_appears(wearout, site, monkeypatch):
    synced, unsynced = set(), {}
    fsync, replace = os.fsync, os.replace

    def note_sync(descriptor):
        synced.add(os.fstat(descriptor).st_ino)
        fsync(descriptor)

    def note_rename(source, target):
        unsynced[Path(target).name] = [
            path for path in (Path(source), *Path(source).rglob("*")) if path.stat().st_ino not in synced
        ]
        replace(source, target)
        synced.discard(Path(target).parent.stat().st_ino)

    monkeypatch.setattr(os, "fsync", note_sync)
    monkeypatch.setattr(os, "replace", note_rename)
    wearout.run("site", "--revise", "again")
    (record,) = site.glob("archive/records/2025-03.r2/*")
    assert unsynced == {
        name: [] for name in ("2025-03.r2", "HEAD", "wearout.duckdb", record.name, "index.html")
    }
    assert {(site / folder).stat().st_ino for folder in ("archive", "archive/runs")} <= synced
