"""Runs that another build sealed, and archives of each format."""

import hashlib
import json
import re
import shutil
import zipfile
import zoneinfo
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest
from sites import ROOT, snapshot

from wearout.flows import build
from wearout.flows.audit import replay
from wearout.transforms.history.summaries import kpis

LAST = Path("site/archive/runs/2025-03.r1")


def words(result, code=0):
    assert result.code == code, result.out + result.err
    return re.sub(" +", " ", result.out + result.err)


def unpack(format_version):
    with zipfile.ZipFile(ROOT / f"tests/archives/format-{format_version}.zip") as archive:
        archive.extractall()


def reseal(change=None, table=None, **manifest_keys):
    """Make the last run what another build would have sealed."""
    manifest = json.loads((LAST / "manifest.json").read_text()) | manifest_keys
    if table:
        path = LAST / f"tables/{table}.parquet"
        change(pd.read_parquet(path)).to_parquet(path)
        manifest["outputs"][f"tables/{table}.parquet"] = hashlib.sha256(path.read_bytes()).hexdigest()
    (LAST / "manifest.json").write_text(json.dumps(manifest))


@pytest.fixture
def upgraded(site):
    reseal(build="0.2.0+0123456789abcdef", commit="abc123")


def test_the_build_is_that_of_the_code_whatever_its_line_ends(wearout, site, tmp_path, monkeypatch):
    sealed = json.loads((LAST / "manifest.json").read_text())["build"]
    assert re.fullmatch(rf"{version('wearout')}\+[0-9a-f]{{16}}", sealed)
    assert words(wearout("--build")) == f"{sealed}\n"
    for name in ("flows", "reports", "templates", "transforms", "data/vocabulary"):
        shutil.copytree(ROOT / name, tmp_path / "code" / name, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(build, "_ROOT", tmp_path / "code")
    words_file = tmp_path / "code/data/vocabulary/en.toml"
    words_file.write_bytes(words_file.read_bytes().replace(b"\n", b"\r\n"))
    assert build.current_build.__wrapped__() == sealed
    words_file.write_bytes(words_file.read_bytes() + b"#")
    assert build.current_build.__wrapped__() != sealed


def test_the_versions_name_the_time_zone_rules_that_are_used(tmp_path, monkeypatch):
    monkeypatch.setattr(zoneinfo, "TZPATH", (str(tmp_path),))
    assert build.current_versions("UTC")["tzdata"] == version("tzdata")
    (tmp_path / "UTC").write_bytes(files("tzdata.zoneinfo").joinpath("UTC").read_bytes())
    (tmp_path / "tzdata.zi").write_text("# version 2019c\n")
    assert build.current_versions("UTC")["tzdata"] == "system 2019c"


def test_other_advice_is_listed_and_fails_only_if_strict_or_of_this_build(wearout, site):
    reseal(lambda advice: advice.assign(action="replace"), "advice")
    assert "does not replay" in words(wearout("replay", "site", "2025-03"), 1)
    reseal(build="0.2.0+0123456789abcdef", commit="abc123")
    shown = words(wearout("replay", "site", "2025-03"))
    assert "Another build sealed this run: 0.2.0+0123456789abcdef" in shown
    assert "advice Press / seal action replace collect_data" in shown
    assert "git checkout abc123" in shown
    assert f"pandas=={pd.__version__}" in shown
    assert "its counted figures agree, but" in words(wearout("replay", "site", "2025-03", "--strict"), 1)


def test_another_build_that_agrees_in_everything_passes_strictly(wearout, upgraded):
    assert "replays in its counted figures" in words(wearout("replay", "site", "2025-03", "--strict"))


@pytest.mark.parametrize(
    ("table", "column"), [("kpis", "unplanned_hours"), ("site_kpis", "availability"), ("events", "cost")]
)
def test_a_counted_figure_must_agree_under_any_build(wearout, upgraded, table, column):
    reseal(lambda rows: rows.assign(**{column: rows[column] * 0.99}), table)
    assert column in words(wearout("replay", "site", "2025-03"), 1)


def test_a_log_that_is_now_read_otherwise_is_counted_as_it_was_sealed(wearout, upgraded, monkeypatch):
    normalise = replay.normalise

    def as_failures(*given):
        read = normalise(*given)
        read.tables["events"]["kind"] = "failure"
        return read

    monkeypatch.setattr(replay, "normalise", as_failures)
    shown = words(wearout("replay", "site", "2025-03"))
    assert "events: 1 rows (kind)" in shown
    assert "month / 2025-03 unplanned_hours 15 23" in shown
    assert wearout("replay", "site", "2025-03", "--strict").code == 1


def test_other_libraries_excuse_a_model_but_not_a_count(wearout, site, monkeypatch):
    versions = json.loads((LAST / "manifest.json").read_text())["versions"]
    reseal(lambda advice: advice.assign(action="replace"), "advice", versions=versions | {"scipy": "1.0.0"})
    assert "sealed with scipy 1.0.0" in words(wearout("replay", "site", "2025-03"))
    figures = kpis._figures
    monkeypatch.setattr(kpis, "_figures", lambda *given: figures(*given).eval("cost = cost + 1"))
    assert wearout("replay", "site", "2025-03").code == 1


def test_format_1_replays_and_goes_on_in_one_chain_with_no_sealed_file_rewritten(wearout):
    unpack(1)
    shown = words(wearout("replay", "site", "2006-12.r2"))
    assert "Another build sealed this run: 0.1.0" in shown
    assert "git checkout c318a7d" in shown
    before = {
        path: content
        for part in ("runs", "raw", "records")
        for path, content in snapshot(f"site/archive/{part}").items()
    }
    manifest = wearout.run("site", "--revise", "a later release").manifest
    assert (manifest["format_version"], manifest["chain"]["run_id"]) == (2, "2006-12.r2")
    assert before.items() <= snapshot("site/archive").items()


def test_a_run_of_the_first_release_is_counted_by_its_rule_for_stops_cut_at_midnight(wearout):
    """Release 0.1.0 sealed this: a stop to 23:59 and one from 00:00, as two failures."""
    with zipfile.ZipFile(ROOT / "tests/archives/format-1-cut-stop.zip") as archive:
        archive.extractall()
    assert "failures 2 1" in words(wearout("replay", "archive", "2025-03"))
    assert "2 failures" in words(wearout("explain", "archive", "failures"))


def test_an_archive_of_format_2_opens_verifies_and_answers(wearout):
    """That archive is never made again: every later release must pass this."""
    unpack(2)
    assert len(list(Path("site/archive/raw").glob("*.from-*.zst"))) == 1
    verified = words(wearout("verify", "site", "--head", "kept-head", "--trust", "reviewer.pub"))
    assert "Runs: 2." in verified
    assert "approved by Reviewer" in verified
    # Each of 12 machines stops for an hour on every day of the quarter.
    assert "372 hours down and 372 failures" in words(wearout("explain", "site", "failures"))
    assert "2025-02.r1 replays" in words(wearout("replay", "site", "2025-02"))
    words(wearout("export", "site", "2025-03", "--out", "bag"))
    assert (
        next(Path("bag/data/inputs").glob("*log.csv")).read_bytes() == Path("site/logs/log.csv").read_bytes()
    )
    assert wearout.run("site", "--revise", "a later release").json["run_id"] == "2025-03.r2"
    words(wearout("verify", "site", "--head", "kept-head"))
