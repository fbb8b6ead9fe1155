"""Deployments, alerts, queries and the data set, for a site in a bucket."""

import io
import os
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pandas as pd
import psutil
from prefect_server import API, flow_runs, serving, with_api
from servers import ask, closed_months, eventually, make_site, stalled, webhook_server
from sites import COMMAND

MONTHS = closed_months(1)
ENDS = ("COMPLETED", "FAILED", "CRASHED")


def upload(site, store):
    for file in Path(site).iterdir():
        store.put(f"plant/{file.name}", file.read_bytes())


def test_a_query_and_the_data_set_take_buckets_and_folders_together(wearout, store):
    with closing(sqlite3.connect("plant.db")) as database:
        database.executescript(
            "CREATE TABLE stops AS SELECT 'Kiln' AS asset, '2025-03-02' AS start, 2 AS hours"
        )
    store.put("plant/plant.db", Path("plant.db").read_bytes())
    store.put("plant/stops.sql", "SELECT * FROM stops")
    more = f'[[sources]]\ntype = "sql"\npath = "stops.sql"\nurl = "sqlite:///plant.db"\n[delivery]\nfolder = "s3://{store.name}/copies"'
    store.put(
        "plant/wearout.toml",
        f"site.observed_until = 2025-03-31\n{store.get('plant/wearout.toml').decode()}{more}",
    )
    for site in (store.site, make_site("local", ["2025-03"])):
        assert wearout.run(site).json["status"] == "sealed"
    assert store.keys("copies") == ["copies/plant-2025-03.r1-plan.csv"]

    counted = wearout(
        "sql", store.site, "local", "--csv", "SELECT site, count(*) FROM events GROUP BY ALL ORDER BY ALL"
    )
    assert counted.out.split()[1:] == ["local,31", "plant,5"]
    for status in ("refreshed", "unchanged"):
        assert status in wearout("dataset", store.site, "local", "--out", f"s3://{store.name}/bi").out
    months = pd.read_parquet(io.BytesIO(store.get("bi/site_kpis.parquet"))).query("is_reported")
    assert months[["site", "failures"]].to_numpy().tolist() == [["local", 31], ["plant", 3]]
    assert "bi/dataset.duckdb" in store.keys("bi")


@contextmanager
def pool_worker(folder, **environment):
    folder.mkdir()
    command = [sys.executable, "-m", "prefect", "worker", "start", "--pool", "plants"]
    environment |= {
        "PREFECT_API_URL": API,
        "PREFECT_WORKER_QUERY_SECONDS": "1",
        "XDG_STATE_HOME": str(folder),
    }
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(
            command, cwd=folder, env=os.environ | environment, stdout=log, stderr=log
        ) as process,
    ):
        try:
            yield psutil.Process(process.pid)
        finally:
            for each in [*psutil.Process(process.pid).children(recursive=True), process]:
                each.kill()


def test_a_worker_runs_a_buckets_deployment_and_tells_of_its_crash_and_its_loss(
    wearout, store, mailbox, tmp_path
):
    def tick():
        run = ask(f"{API}/deployments/{deployment['id']}/create_flow_run", {})
        return lambda: (state := ask(f"{API}/flow_runs/{run['id']}")["state_type"]) in ENDS and state

    store.client.delete_object(Bucket=store.name, Key="plant/logs/log.csv")
    upload(site := make_site("site", MONTHS, mailbox.settings), store)
    with (
        serving(make_site("idle", ["2100-01"]), tmp_path / "serve.log", PREFECT_HOME=str(tmp_path)),
        webhook_server() as (url, posts),
        mailbox.open(),
    ):
        ask(f"{API}/work_pools/", {"name": "plants", "type": "process"})
        assert (
            with_api(COMMAND, "deploy", store.site, "--pool", "plants", "--formats", "none").returncode == 0
        )
        found = ask(f"{API}/deployments/filter", {"deployments": {"name": {"like_": "plant-"}}})
        (deployment,) = [each for each in found if each["schedules"]]
        assert deployment["parameters"]["site"] == store.site

        with pool_worker(tmp_path / "one", WEAROUT_ALERT_URLS=url) as worker:
            assert eventually(tick()) == "COMPLETED"
            assert [each["X-Wearout-Run"] for each in mailbox.to("readers@example.com")] == [
                f"{MONTHS[0]}.r1"
            ]
            assert f"{store.site}/archive/runs/{MONTHS[0]}.r1" in str(ask(f"{API}/artifacts/filter", {}))
            with stalled(site) as silent:
                upload(site, store)
                has_ended = tick()
                connection, (_, port) = silent.accept()
            with connection:
                for each in worker.children(recursive=True):
                    if any(link.laddr.port == port for link in each.net_connections()):
                        each.kill()
            assert eventually(has_ended) == "CRASHED"
            eventually(lambda: posts and not flow_runs("plant", ["RUNNING"]), 90)
        assert ["crashed" in each for each in posts] == [True]

        out = f"s3://{store.name}/bi"
        assert "is refreshed" in with_api(COMMAND, "dataset", store.site, "--out", out).stdout
        assert "bi/kpis.parquet" in store.keys("bi")

        # This machine has never seen the site, so only Prefect knows whom to mail.
        store.client.delete_object(Bucket=store.name, Key="plant/wearout.toml")
        store.client.delete_object(Bucket=store.name, Key="plant/.wearout-alerts.json")
        assert with_api(COMMAND, "catch-up", store.site, XDG_STATE_HOME=str(tmp_path / "two")).returncode == 2
    crash, loss = (each.get_content() for each in mailbox.to("data@example.com"))
    assert ("crashed" in crash, "wearout.toml" in loss) == (True, True)
