"""`wearout replay`, `diff`, `explain`, `export`, `runs` and `sql`."""

import csv
import io
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import bagit
import pandas as pd
import pytest
from sites import COMMAND, ROOT, snapshot

from wearout.transforms.history.summaries import kpis

LATE_ROW = "Press,belt,2025-03-25 08:00,2025-03-25 13:00,CM,1,Technician 47\n"


def words(result):
    assert result.code == 0, result.err
    return re.sub(" +", " ", result.out)


def append(path, text):
    Path(path).write_text(Path(path).read_text() + text)


def with_other_code(monkeypatch, factor):
    figures = kpis._figures
    monkeypatch.setattr(
        kpis, "_figures", lambda *given: figures(*given).eval(f"mttr_hours = mttr_hours * {factor}")
    )


def test_a_run_replays_from_a_copy_of_the_archive_alone(wearout, site):
    wearout.run("site", "--period", "2025-02", "--revise", "March still drew on the first revision")
    shutil.move(site / "archive", "copy")
    shutil.rmtree(site)
    before = snapshot(".")
    for run in ("2025-01.r1", "2025-03.r1"):
        assert f"{run} replays" in words(wearout("replay", "copy", run))
    assert snapshot(".") == before


def test_a_replay_fails_past_its_tolerance_and_names_the_cell(wearout, site, monkeypatch):
    with_other_code(monkeypatch, 1 + 5e-7)
    assert wearout("replay", "site", "2025-03").code == 0
    with_other_code(monkeypatch, 1 + 2e-6)
    result = wearout("replay", "site", "2025-03")
    assert (result.code, bool(re.search(r"kpis +Press / 2025-03 +mttr_hours", result.out))) == (1, True)


@pytest.mark.parametrize(
    "pattern", ["raw/*", "runs/2025-02.r1/tables/advice.parquet", "runs/2025-03.r1/tables/kpis.parquet"]
)
def test_a_replay_trusts_no_changed_file(wearout, site, pattern):
    path = next((site / "archive").glob(pattern))
    path.write_bytes(path.read_bytes() + b"\n")
    result = wearout("replay", "site", "2025-03")
    assert (result.code, path.name in result.err) == (1, True)


def test_diff_tells_data_from_settings_from_code(wearout, site, monkeypatch):
    append(site / "log.csv", LATE_ROW)
    append(site / "wearout.toml", 'kinds.failure = ["PM"]\n')
    with monkeypatch.context() as patch:
        with_other_code(patch, 2)
        wearout.run("site")
    shown = words(wearout("diff", "site", "2025-03.r1", "2025-03.r2", "--all"))
    for line in (
        "Cause: code, data, settings.",
        "Press / 2025-03 unplanned_hours 15 20 data",
        "=Oven / 2025-03 unplanned_hours 0 8 settings",
        "Press / 2025-01 mttr_hours 2 4 code",
        "Press / 2025-03 mttr_hours 3.5 8 data, code",
        "sources[1].kinds.failure [] ['PM']",
    ):
        assert line in shown
    assert re.search(r"new log.csv 8 r\w+ used Press 2025-03-25 08:00 5", shown)
    assert "no figure differs" in words(wearout("diff", "site", "2025-03", "2025-03.r2"))
    assert "The cut-off moves" in words(wearout("diff", "site", "2025-01", "2025-02"))


@pytest.mark.parametrize(
    ("arguments", "expected", "rows"),
    [
        # The seal's stop from February runs on through row 4, and the belt owns the hour that it shares.
        (
            "availability --asset press",
            ["= 1 - (15 + 0) / 744\n = 0.979839", "15 hours down and 2 failures"],
            [3, 4, 5, 6],
        ),
        ("availability", ["= 1 - (15 + 8) / 1488\n = 0.984543", "23 hours down"], [3, 4, 5, 6, 7]),
        ("mtbf", ["= (1488 - 15 - 8 - 0) / 2\n = 732.5"], [3, 4, 5, 6, 7]),
        (
            "mttr_hours --asset Press --period 2025-02",
            ["= 45 / 1\n = 45", "45 repair hours in 1 repairs"],
            [3, 4],
        ),
        ("planned_hours", ["= 8"], [7]),
        ("cost --asset Press", ["= 100", "give cost 100"], [4, 5, 6]),
        (
            "advice --asset Press --component seal",
            ["action = collect_data, reason = too_few_lives", "under three"],
            [2, 3, 4, 6],
        ),
    ],
)
def test_explain_goes_from_a_figure_to_its_rows(wearout, site, arguments, expected, rows):
    shown = words(wearout("explain", "site", *arguments.split()))
    assert [line for line in expected if line not in shown] == []
    assert [int(number) for number in re.findall(r"^ log.csv (\d+) ", shown, re.MULTILINE)] == rows
    assert Path(re.search(r"log.csv is kept as (.*)", shown)[1]).read_text() == (site / "log.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("availabilty", '"availability"'),
        ("failures --asset Pres", '"Press"'),
        ("advice --asset Press", "--component"),
        ("cost --period 2025-04", "2025-03"),
    ],
)
def test_explain_says_what_can_be_asked(wearout, site, arguments, remedy):
    result = wearout("explain", "site", *arguments.split())
    assert (result.code, remedy in result.err) == (2, True)


def test_an_export_is_a_valid_bag_with_safe_csv_and_can_leave_out_the_raw_files(wearout, site):
    for bag, options in (("whole", ()), ("bare", ("--no-raw",))):
        assert wearout("export", "site", "2025-03", "--out", bag, *options).code == 0
        bagit.Bag(bag).validate()
    sealed = site / "archive/runs/2025-03.r1"
    assert [
        snapshot("whole/data/run")[Path("whole/data/run", path.relative_to(sealed))]
        for path in snapshot(sealed)
    ] == list(snapshot(sealed).values())
    assert [
        any(b"Technician 47" in content for content in snapshot(bag).values()) for bag in ("whole", "bare")
    ] == [True, False]
    table = pd.read_csv("bare/data/csv/kpis.csv", encoding="utf-8-sig")
    assert set(table["asset"]) == {"'=Oven", "Press"}
    assert list(table["availability"]) == pytest.approx(
        list(pd.read_parquet(sealed / "tables/kpis.parquet")["availability"])
    )
    assert {
        wearout("export", "site", "2025-03", "--out", out).code for out in ("whole", "site/archive/bag")
    } == {2}


def rows_of(wearout, *arguments):
    return list(csv.reader(io.StringIO(words(wearout("sql", *arguments, "--csv")))))[1:]


def test_runs_and_sql_over_one_run_or_all(wearout, site):
    wearout.run("site", "--period", "2025-01", "--revise", "asked for")
    assert re.search(
        r"2025-01.r1 .* first 0 replaced(?s:.*)2025-01.r2 .* asked for", words(wearout("runs", "site"))
    )
    count = "SELECT count(*) FROM events"
    assert (rows_of(wearout, "site", count), rows_of(wearout, "site", count, "--run", "2025-02")) == (
        [["6"]],
        [["2"]],
    )
    by_run = (
        "SELECT run_id, count(*), -1 FROM events JOIN runs USING (run_id) WHERE revision = 1 GROUP BY "
        "ALL ORDER BY 1"
    )
    assert rows_of(wearout, "site", by_run, "--all") == [
        ["2025-01.r1", "1", "-1"],
        ["2025-02.r1", "2", "-1"],
        ["2025-03.r1", "6", "-1"],
    ]
    assert "2025-01-10 08:00 8" in words(
        wearout("sql", "site", "SELECT min(started_at), hour(min(started_at)) FROM events")
    )


@pytest.mark.parametrize(
    "query",
    [
        "COPY kpis TO 'out.csv'",
        "DELETE FROM kpis",
        "SELECT 1; SELECT 2",
        "FROM 'site/log.csv'",
        "ATTACH 'new.duckdb'",
        "SET enable_external_access = true",
        "SELEC 1",
        "FROM kpi",
    ],
)
def test_sql_only_reads_the_tables(wearout, site, query):
    before = snapshot(".")
    assert (wearout("sql", "site", query).code, snapshot(".")) == (2, before)


def test_tables_are_the_same_on_any_host_zone_locale_and_thread_count_and_after_a_move(wearout):
    hosts = {
        "here": {
            "TZ": "Pacific/Kiritimati",
            "LC_ALL": "C",
            "PYTHONUTF8": "0",
            "PYTHONCOERCECLOCALE": "0",
            "OMP_NUM_THREADS": "1",
            "PYTHONHASHSEED": "1",
        },
        "mo'ved [2]": {
            "TZ": "America/St_Johns",
            "LC_ALL": "C.UTF-8",
            "LANG": "de_DE",
            "OMP_NUM_THREADS": "4",
            "PYTHONHASHSEED": "2",
        },
    }
    wearout("init", "--example", "utility-transformer", "--out", "made")
    tables = []
    for (folder, host), cores in zip(
        hosts.items(),
        (["taskset", "-c", str(min(os.sched_getaffinity(0)))] if shutil.which("taskset") else [], []),
        strict=True,
    ):
        shutil.copytree("made", folder)
        subprocess.run(
            [*cores, COMMAND, "run", folder, "--formats", "none"],
            env=os.environ | host,
            check=True,
            capture_output=True,
        )
        tables.append(
            {
                path.name: content
                for path, content in snapshot(Path(folder, "archive/runs")).items()
                if path.suffix == ".parquet"
            }
        )
    assert tables[0] == tables[1] != {}
    shutil.rmtree("mo'ved [2]")
    shutil.move("here", "mo'ved [2]")
    assert wearout.run("mo'ved [2]").json["status"] == "unchanged"
    assert rows_of(wearout, "mo'ved [2]", "SELECT count(*) FROM ledger") == [["108"]]


def test_an_archive_of_format_1_opens_verifies_and_answers(wearout):
    """That archive is never made again: every later release must pass this."""
    with zipfile.ZipFile(ROOT / "tests/archives/format-1.zip") as archive:
        archive.extractall()
    verified = words(wearout("verify", "site", "--head", "kept-head", "--trust", "reviewer.pub"))
    assert ("Runs: 3." in verified, "approved by Reviewer" in verified) == (True, True)
    minutes = (
        "SELECT run_id, round(60 * sum(unplanned_hours)) FROM kpis WHERE asset = 'Trafo' GROUP BY 1 "
        "ORDER BY 1"
    )
    # The thesis has 4,725 minutes. One stop of 100 spans 40 on the clock, and 31 November's 60 are corrected
    # in r2.
    assert rows_of(wearout, "site", minutes, "--all")[1:] == [
        ["2006-12.r1", "4605.0"],
        ["2006-12.r2", "4665.0"],
    ]
    assert "Trafo / 2006-11 failures 6 7 settings" in words(
        wearout("diff", "site", "2006-12.r1", "2006-12.r2")
    )
    assert "downtime.csv 57 " in words(wearout("explain", "site", "failures", "--period", "2006-11"))
    assert wearout("export", "site", "2006-12", "--out", "bag").code == 0
    assert wearout.run("site").json["status"] == "unchanged"
    assert wearout.run("site", "--revise", "a later release").json["run_id"] == "2006-12.r3"
    assert wearout("verify", "site", "--head", "kept-head").code == 0
