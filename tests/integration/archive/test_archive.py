import hashlib
import json
import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest
from sites import snapshot, stops_log

from wearout.flows.archive import draft
from wearout.flows.archive.store import Archive
from wearout.transforms.runs import fingerprint
from wearout.transforms.tables.catalogue import TABLES

HEADER = "Machine,Date,Hours,Technician"
ROWS = [(f"M{month % 2}", f"2025-{month:02}-15", month, "Technician 47") for month in range(1, 13)]
SITE = Path("site")


def export(rows=ROWS[:3], name="log.csv"):
    (SITE / "logs" / name).write_text(stops_log(rows, HEADER))


def settings(more=""):
    (SITE / "wearout.toml").write_text(f'{more}\n[[sources]]\npath = "logs/*.csv"\n')


@pytest.fixture
def run(wearout):
    (SITE / "logs").mkdir(parents=True)
    settings()
    export()
    return lambda *options: wearout.run(SITE, *options)


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def test_a_run_keeps_its_inputs_and_lists_its_outputs(run):
    result = run()
    manifest, folder = result.manifest, Path(result.json["run_dir"])
    assert [each["name"] for each in manifest["inputs"]] == ["wearout.toml", "logs/log.csv"]
    for each in manifest["inputs"]:
        assert (SITE / "archive/raw" / each["sha256"]).read_bytes() == (SITE / each["name"]).read_bytes()
        assert each["sha256"] == sha256(SITE / each["name"])
    assert manifest["outputs"] == {
        f"tables/{name}.parquet": sha256(folder / f"tables/{name}.parquet")
        for name in TABLES
        if TABLES[name].is_sealed
    }
    assert not (folder / "tables/weibull_paper.parquet").exists()
    for name, table in TABLES.items():
        if not table.is_sealed:
            continue
        stored = pq.read_table(folder / f"tables/{name}.parquet")
        assert stored.schema.equals(table.schema("UTC"))
        assert "Technician 47" not in str(stored.to_pylist()) + json.dumps(manifest)
        assert not table.key or not stored.to_pandas().duplicated([column.name for column in table.key]).any()


def test_runs_chain_in_sealing_order_and_pin_the_period_before(run):
    march, january, february = (run("--period", f"2025-0{month}") for month in (3, 1, 2))
    revised = run("--period", "2025-03", "--revise", "the auditor asked")

    def link(result):
        return {
            "run_id": result.json["run_id"],
            "manifest_sha256": sha256(Path(result.json["run_dir"], "manifest.json")),
        }

    runs = (march, january, february, revised)
    assert [each.manifest["chain"] for each in runs] == [None, link(march), link(january), link(february)]
    assert [each.manifest["previous"] for each in runs] == [None, None, link(january), link(february)]
    assert (revised.manifest["cause"], revised.manifest["revise_reason"]) == (
        "requested",
        "the auditor asked",
    )
    assert (SITE / "archive/HEAD").read_text().split() == ["2025-03.r2", link(revised)["manifest_sha256"]]


@pytest.mark.parametrize(
    "change",
    [
        lambda: export(ROWS),
        lambda: export(ROWS[2::-1]),
        lambda: export(ROWS[1:6], "overlap.csv"),
        lambda: export([*ROWS[:3], *[("m1", f"2025-04-0{day}", 1, "") for day in range(1, 6)]]),
        lambda: settings(
            "# A remark\nguards.max_silent_days = 9\nsite = { timezone = 'UTC', observed_until = 2025-05-31 }"
        ),
    ],
    ids=[
        "later rows",
        "moved rows",
        "an overlapping export",
        "a later spelling",
        "settings that shape nothing",
    ],
)
def test_what_leaves_a_month_unchanged(run, change):
    run()
    before = snapshot(SITE / "archive")
    change()
    assert run("--period", "2025-03").json["status"] == "unchanged"
    assert snapshot(SITE / "archive") == before


@pytest.mark.parametrize(
    "change",
    [
        lambda: export([*ROWS[:3], ("M1", "2025-01-20", 1, "")]),
        lambda: export([*ROWS[:2], ("M1", "2025-03-15", 3.5, "")]),
        lambda: settings("counting.rank_by = 'count'"),
        lambda: settings("site.name = 'Mill'"),
        lambda: (SITE / "items.csv").write_text("asset,type\nM1,pump"),
        lambda: (SITE / "corrections.csv").write_text(
            "action,target,field,value,reason\nmerge,M0,asset,M1,one machine"
        ),
    ],
    ids=["a late row", "a changed row", "a setting", "the name", "items", "corrections"],
)
def test_what_revises_a_month_and_rewrites_nothing(run, change):
    run()
    before = snapshot(SITE / "archive/runs") | snapshot(SITE / "archive/raw")
    change()
    result = run()
    assert (result.json["run_id"], result.manifest["cause"]) == ("2025-03.r2", "input_changed")
    assert before.items() <= snapshot(SITE / "archive").items()


@pytest.mark.parametrize(
    ("items", "status"),
    [("M1,pump,2", "unchanged"), ("M1,fan,2", "sealed"), ("M1,pump,3", "sealed")],
    ids=["nothing changed", "a column that both have", "the added column"],
)
def test_a_column_that_a_release_adds_revises_a_month_only_if_it_changes(run, monkeypatch, items, status):
    (SITE / "items.csv").write_text("asset,type,crew_size\nM1,pump,2")
    register = TABLES["register"]
    older = replace(register, values=tuple(each for each in register.values if each.name != "crew_size"))
    with monkeypatch.context() as patch:
        patch.setattr(draft, "TABLES", TABLES | {"register": older})
        patch.setattr(
            fingerprint,
            "INGEST_TABLES",
            [older if table is register else table for table in fingerprint.INGEST_TABLES],
        )
        assert "crew_size" not in run().table("register")
    (SITE / "items.csv").write_text(f"asset,type,crew_size\n{items}")
    assert run().json["status"] == status


def test_a_revisions_report_says_what_changed(run, wearout):
    run()
    export([*ROWS[:3], ("M1", "2025-03-20", 1, "")])
    (SITE / "items.csv").write_text("asset,type\nM1,pump")
    page = Path(wearout("run", SITE, "--formats", "html", "--json").json["run_dir"], "report.html").read_text(
        "utf-8"
    )
    assert "1 new, 0 gone and 0 changed. Changed since: items.csv." in page
    assert "logs/log.csv, row 5" in page


def test_a_revision_causes_none_in_a_later_month_but_a_new_format_does(run, wearout):
    run("--period", "2025-02"), run(), run("--period", "2025-02", "--revise", "again")
    assert run().json["status"] == "unchanged"
    assert wearout("run", SITE, "--formats", "html", "--json").manifest["cause"] == "new_format"
    assert run().json["run_id"] == "2025-03.r2"


def test_the_database_shows_the_latest_period_and_is_rebuilt(run):
    march = run()
    run("--period", "2025-01")
    (SITE / "wearout.duckdb").unlink()
    assert run().json["status"] == "unchanged"
    with duckdb.connect(SITE / "wearout.duckdb", read_only=True) as database:
        assert database.sql("SELECT run_id, is_shown FROM runs ORDER BY sequence").fetchall() == [
            ("2025-03.r1", True),
            ("2025-01.r1", False),
        ]
        assert {name for (name,) in database.sql("SHOW TABLES").fetchall()} == {
            "runs",
            *(name for name in TABLES if TABLES[name].is_public),
        }
        pd.testing.assert_frame_equal(
            database.sql("FROM kpis").to_arrow_table().to_pandas(), march.table("kpis")
        )
        assert run("--revise", "while a reader holds it").code == 0


def test_a_second_run_on_a_busy_site_exits_3(run):
    with Archive(SITE).locked():
        assert run().code == 3
    assert run().code == 0


def test_after_a_crash_the_next_run_catches_up(run):
    run("--period", "2025-02")
    lagging = (SITE / "archive/HEAD").read_bytes()
    run()
    (SITE / "archive/HEAD").write_bytes(lagging)
    (SITE / "archive/.work/run").mkdir(parents=True)
    assert run().json["status"] == "unchanged"
    assert (SITE / "archive/HEAD").read_text().startswith("2025-03.r1 ")


def test_no_run_is_chained_past_a_removed_one(run):
    run("--period", "2025-02"), run()
    shutil.rmtree(SITE / "archive/runs/2025-03.r1")
    result = run()
    assert (result.code, "HEAD: it does not match" in result.err) == (1, True)


def test_a_newer_format_is_refused(run):
    manifest = Path(run().json["run_dir"], "manifest.json")
    manifest.chmod(0o644)
    manifest.write_text(manifest.read_text().replace('"format_version": 2', '"format_version": 3'))
    result = run()
    assert (result.code, "Upgrade Wearout" in result.err) == (2, True)


def test_a_rolling_export_saved_over_the_last_fails_until_its_rows_are_back(run, wearout):
    """It loses under a tenth from each month to the next, so only an older run can tell."""
    later = [("M0", f"2026-0{month}-15", 1, "") for month in (1, 2)]
    export(ROWS)
    run()
    export([*ROWS[1:], later[0]])
    assert run().code == 0
    export([*ROWS[2:], *later])
    result = run()
    assert (result.code, "2 of the 12 rows that run 2025-12.r1 used are gone" in result.err) == (2, True)
    settings("site.observed_from = 2025-03-01")
    assert run().code == 0
    settings()
    assert wearout(*shlex.split(re.search(r'"wearout (settle .*=restore)"', result.err)[1])).code == 0
    assert len(run().table("events")) == 14
