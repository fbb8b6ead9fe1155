"""Every command on a site in a bucket."""

import io
import json
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from sites import ROOT, free_port, snapshot

from wearout.flows.storage.locations import locate, matching_files


def said(result):
    assert result.code == 0, result.err
    return " ".join(result.out.split())


def test_a_site_is_made_settled_run_and_audited_with_nothing_on_the_disk(wearout, store, make_key):
    site = f"s3://{store.name}/works/Pabrik é 1+2"
    Path("stops.csv").write_text("Asset,Start,Hours\nPress,04/03/2025 08:00,2\nOven,05/03/2025 09:00,3\n")
    make_key("key")
    before = snapshot(".")
    wearout("init", "stops.csv", "--out", site)
    assert "date_order" in [
        each["id"] for each in json.loads(wearout("check", site, "--json").out)["questions"]
    ]
    said(wearout("settle", site, "--answer", "date_order=dmy"))
    assert b'date_order = "dmy"' in store.get("works/Pabrik é 1+2/wearout.toml")
    assert wearout.run(site, "--draft").json["run_dir"] == f"{site}/draft"

    run = wearout("run", site, "--formats", "html", "--json").json
    assert run["run_dir"] == f"{site}/archive/runs/2025-03.r1"
    folder = "works/Pabrik é 1+2/archive/runs/2025-03.r1"
    assert (
        pd.read_parquet(io.BytesIO(store.get(f"{folder}/tables/kpis.parquet")))["unplanned_hours"].sum() == 5
    )
    assert store.client.head_object(Bucket=store.name, Key=f"{folder}/report.html")["ContentType"].startswith(
        "text/html"
    )
    assert wearout.run(site).json["status"] == "unchanged"
    assert wearout.run(site, "--revise", "asked for").json["run_id"] == "2025-03.r2"

    said(wearout("sign", site, "2025-03", "--name", "Reviewer", "--key", "key"))
    assert "2025-03.r2" in said(wearout("runs", f"{site}/archive/"))
    assert "Runs: 2." in said(wearout("verify", site, "--trust", "key.pub", "--require-signature"))
    assert "replays:" in said(wearout("replay", site, "2025-03.r1", "--strict"))
    assert "no figure differs" in said(wearout("diff", site, "2025-03.r1", "2025-03.r2"))
    assert "5 hours down and 2 failures" in said(wearout("explain", site, "failures"))
    assert said(wearout("sql", site, "SELECT count(*) AS n FROM events", "--all", "--csv")) == "n 4"
    said(wearout("export", site, "2025-03", "--out", bag := f"s3://{store.name}/bag"))
    assert "approved by Reviewer" in said(wearout("verify", bag))
    assert snapshot(".") == before
    assert store.rewritten() == []

    store.put(f"{folder}/report.html", "All is well.")
    assert "runs/2025-03.r1/report.html: changed" in wearout("verify", site).err


def test_ticks_and_backfills(wearout, store):
    settings = (
        'site.observed_until = 2025-03-31\nschedule.first_period = "2025-02"\ndelivery.folder = "out"\n'
    )
    store.put("plant/wearout.toml", settings + '[[sources]]\npath = "logs/*.csv"\n')
    ticked = wearout("catch-up", store.site, "--formats", "none")
    assert said(ticked) == "2025-02.r1 sealed 2025-03.r1 sealed"
    assert store.keys("plant/out/") == [f"plant/out/plant-2025-0{month}.r1-plan.csv" for month in (2, 3)]
    filled = wearout("backfill", store.site, "--from", "2025-01", "--to", "2025-02", "--formats", "none")
    assert said(filled) == "2025-01.r1 sealed 2025-02.r1 unchanged"
    said(wearout("catch-up", store.site, "--formats", "none", "--page", f"s3://{store.name}/fleet.html"))
    assert b"plant" in store.get("fleet.html")
    assert store.rewritten() == []


@pytest.mark.slow
def test_the_flows_take_an_address(store, tmp_path):
    store.put("plant/wearout.toml", 'site.observed_until = 2025-03-31\n[[sources]]\npath = "logs/*.csv"\n')
    program = """if True:
        import json, sys
        from wearout.flows.orchestration import catch_up, monthly_report

        site = sys.argv[1]
        results = [monthly_report(site, "2025-02", []), catch_up(site, [])]
        print(json.dumps(results))
    """
    (own := tmp_path / "worker").mkdir()
    done = subprocess.run(
        [sys.executable, "-c", program, store.site], cwd=own, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    month, tick = json.loads(done.stdout)
    assert month["run_dir"] == f"{store.site}/archive/runs/2025-02.r1"
    assert [each["status"] for each in tick] == ["unchanged", "sealed"]
    assert list(own.iterdir()) == []


def test_an_archive_of_format_1_moves_into_a_bucket_and_back_out(wearout, store):
    with zipfile.ZipFile(ROOT / "tests/archives/format-1.zip") as archive:
        archive.extract("kept-head")
        for name in (each for each in archive.namelist() if each.startswith("site/")):
            store.put(name, archive.read(name))  # Its folders too, as a console makes them.
    site = f"s3://{store.name}/site"
    assert wearout.run(site, "--revise", "moved").json["run_id"] == "2006-12.r3"
    assert "Runs: 4." in said(wearout("verify", site, "--head", "kept-head"))
    for key in (each for each in store.keys("site/") if not each.endswith("/")):
        Path(key).parent.mkdir(parents=True, exist_ok=True)
        Path(key).write_bytes(store.get(key))
    assert wearout.run("site", "--revise", "moved back").json["run_id"] == "2006-12.r4"
    assert "Runs: 5." in said(wearout("verify", "site", "--head", "kept-head"))
    assert store.rewritten() == []


def test_listings_of_over_a_thousand_keys(wearout, store):
    """A store gives 1,000 keys at a time. What matters here sorts after them."""
    crowd = [f"plant/{folder}/._{number}" for folder in ("logs", "archive/runs") for number in range(1001)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda key: store.put(key, b""), crowd))
    assert wearout.run(store.site).json["run_id"] == "2025-03.r1"
    assert wearout.run(store.site, "--revise", "again").json["run_id"] == "2025-03.r2"
    store.put("plant/archive/runs/note", "x")
    assert wearout("verify", store.site).err.endswith("sealed:\n  runs/note: added\n")


def test_a_pattern_matches_the_same_files_in_a_bucket_as_on_a_disk(store, tmp_path):
    for name in (
        "a.csv",
        "logs/b.csv",
        "logs/[c].csv",
        "logs/.d.csv",
        "logs/2025/e.csv",
        "logs/.old/f.csv",
        "logsx/g",
    ):
        store.put(f"globbed/{name}", b"")
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    site = locate(f"s3://{store.name}/globbed")
    for pattern in (
        "*.csv",
        "logs/*",
        "logs/[c].csv",
        "logs/**/*.csv",
        "**/?.csv",
        "logs/**",
        "*/*",
        "logs/.*",
    ):
        assert sorted(matching_files(site, pattern)) == sorted(matching_files(tmp_path, pattern)) != [], (
            pattern
        )


@pytest.mark.parametrize(
    ("site", "settings", "code", "message"),
    [
        ("s3://{bucket}/plnt", {}, 2, "there is no such folder"),
        ("s3://absent/plant", {}, 2, "there is no such bucket"),
        ("s3://", {}, 2, "s3://BUCKET/PREFIX"),
        ("gs://{bucket}/plant", {}, 2, "s3://BUCKET/PREFIX"),
        ("s3://a b/plant", {}, 2, "Invalid bucket name"),
        ("s3://{bucket}/plant", {"AWS_SECRET_ACCESS_KEY": "wrong"}, 2, "refuses access"),
        ("s3://{bucket}/plant", {"AWS_ACCESS_KEY_ID": "", "AWS_SECRET_ACCESS_KEY": ""}, 2, "no credentials"),
        ("s3://{bucket}/plant", {"AWS_ENDPOINT_URL_S3": "http://127.0.0.1:{port}"}, 4, "cannot be reached"),
    ],
)
def test_what_cannot_be_reached_says_why(wearout, store, monkeypatch, site, settings, code, message):
    for name, value in (settings | {"AWS_MAX_ATTEMPTS": "1"}).items():
        monkeypatch.setenv(name, value.format(port=free_port()))
    result = wearout.run(site.format(bucket=store.name))
    assert message in result.err
    assert result.code == code
    assert list(Path().iterdir()) == []


def test_without_the_extra_it_says_how_to_install_it(wearout, store, monkeypatch):
    monkeypatch.setitem(sys.modules, "botocore", None)
    assert '".[s3]"' in wearout.run(store.site).err
