"""The flows, against one real Prefect server on loopback, which `wearout serve` starts."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from prefect_server import API, PORT, flow_runs, serving, with_api
from servers import PASSWORD, ask, closed_months, eventually, make_site, sealed, tables
from sites import COMMAND, build_wheel, snapshot, without_checkout

MONTHS = closed_months(3)


def test_serve_seals_and_mails_what_is_owed_and_after_a_restart_does_nothing_twice(wearout, mailbox):
    site, output = (
        make_site("served", MONTHS, f'site.timezone = "Asia/Jakarta"\n{mailbox.settings}'),
        Path("serve.log"),
    )
    with serving(site, output):
        eventually(lambda: flow_runs("served catch-up", ["FAILED"]))
        assert sealed(site) == [f"{month}.r1" for month in MONTHS]
        (deployment,) = [each for each in ask(f"{API}/deployments/filter", {}) if each["schedules"]]
        assert deployment["schedules"][0]["schedule"]["timezone"] == "Asia/Jakarta"
        assert ask(f"{API}/admin/settings")["server"]["analytics_enabled"] is False
    assert f"Prefect's UI is at http://127.0.0.1:{PORT}" in output.read_text()
    assert "06:00 Asia/Jakarta" in output.read_text()
    assert ("is still owed" in output.read_text(), "Traceback" in output.read_text()) == (True, False)

    with mailbox.open(), serving(site, output):
        eventually(lambda: flow_runs("served catch-up", ["COMPLETED"]))
        # A second serve finds that server in its settings, and starts none.
        with serving(site, output, PREFECT_API_URL=API):
            eventually(lambda: len(flow_runs("served catch-up", ["COMPLETED"])) >= 2)
        told = [ask(f"{API}/{kind}/filter", {}) for kind in ("logs", "artifacts", "flow_runs", "task_runs")]
    assert (len(sealed(site)), len(mailbox.to("readers@example.com"))) == (3, 3)
    assert all(told)
    assert PASSWORD not in output.read_text() + json.dumps(told) + str(snapshot(site))


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with serving(make_site(folder / "idle", ["2100-01"]), folder / "serve.log"):
        yield API


def test_the_flow_and_the_in_process_route_give_identical_tables(api, wearout):
    for site in ("direct", "flow"):
        wearout("init", "--example", "utility-transformer", "--out", site)
    wearout.run("direct")
    result = with_api(COMMAND, "run", "flow", "--formats", "html", "--json")
    assert json.loads(result.stdout)["status"] == "sealed"
    assert tables("flow") == tables("direct") != {}

    (run,) = flow_runs("flow 2006-12")
    of_run = {"flow_runs": {"id": {"any_": [run["id"]]}}}
    upstream = {
        "sources": set(),
        "ingest": {"sources"},
        "history": {"ingest"},
        "life": {"history"},
        "archive": {"ingest", "reports"},
    }

    def edges():
        tasks = ask(f"{api}/task_runs/filter", of_run)
        names = {task["id"]: task["name"].split("-")[0] for task in tasks}
        return {
            names[task["id"]]: {names.get(each["id"]) for each in task["task_inputs"].get("wait_for", [])}
            for task in tasks
        }

    eventually(lambda: edges().keys() == {*upstream, "systems", "highlights", "plan", "insights", "reports"})
    assert {name: edges()[name] & before for name, before in upstream.items()} == upstream
    assert "highlights" not in edges()["plan"]
    artifacts = [each["data"] for each in ask(f"{api}/artifacts/filter", of_run)]
    assert [
        sum(words in each for each in artifacts) for words in ("Hours lost", "Tap Changer", "108 rows read")
    ] == [1, 1, 1]


def test_the_flow_is_called_from_python_and_takes_its_password_from_a_secret(
    api, wearout, mailbox, monkeypatch
):
    monkeypatch.delenv("WEAROUT_SMTP_PASSWORD")
    make_site("own", MONTHS, f'{mailbox.settings}\npassword_secret = "smtp"')
    call = f"""if True:
        from wearout.flows.orchestration import monthly_report
        from prefect import flow
        from prefect.blocks.system import Secret
        Secret(value={PASSWORD!r}).save("smtp")
        print(flow(lambda: monthly_report("own", {MONTHS[0]!r}, []), name="ours")()["run_id"])

        from wearout.flows.sources.sql_session import address
        from wearout.transforms.settings.source import Source
        for text in ("2024.10", "1e3", "true", '"quoted"'):
            Secret(value=text).save("database", overwrite=True)
            source = Source(path="a", type="sql", url="mysql://127.0.0.1/a", password_secret="database")
            assert address(source).password == text, text
    """
    with mailbox.open():
        result = with_api(sys.executable, "-c", call)
    assert result.returncode == 0, result.stderr
    assert (result.stdout, len(mailbox.messages), PASSWORD in result.stderr) == (
        f"{MONTHS[0]}.r1\n",
        1,
        False,
    )


def test_bad_input_fails_the_flow_at_once_and_exits_2(api, wearout):
    (make_site("broken", MONTHS) / "log.csv").write_text("")
    result = with_api(COMMAND, "run", "broken")
    assert (result.returncode, "the file is empty" in result.stderr, "Traceback" in result.stderr) == (
        2,
        True,
        False,
    )
    (run,) = flow_runs("broken latest")
    failed = {
        "flow_runs": {"id": {"any_": [run["id"]]}},
        "task_runs": {"state": {"type": {"any_": ["FAILED"]}}},
    }
    assert (
        run["state_type"],
        eventually(lambda: ask(f"{api}/task_runs/filter", failed))[0]["run_count"],
    ) == ("FAILED", 1)


def stop_worker(process):
    """A worker that was started with interrupts ignored, as a shell's background job is, does not stop."""
    process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()


def test_six_sites_on_a_work_pool_with_two_workers_and_a_wheel_equal_one_by_one(api, wearout, tmp_path):
    names = [f"plant{number}" for number in range(6)]
    for folder in ("pooled", "single"):
        Path(folder).mkdir()
        for hours, name in enumerate(names):
            make_site(f"{folder}/{name}", MONTHS[2:], hours=hours)
    Path("pooled/plant3/log.csv").write_text("")
    assert "no work pool" in with_api(COMMAND, "deploy", "pooled/plant0", "--pool", "plants").stderr
    ask(f"{api}/work_pools/", {"name": "plants", "type": "process"})

    installed = build_wheel(tmp_path / "wheel")
    environment = (
        os.environ
        | without_checkout(installed)
        | {"PREFECT_API_URL": api, "PREFECT_WORKER_QUERY_SECONDS": "1"}
    )
    worker = [sys.executable, "-m", "prefect", "worker", "start", "--pool", "plants", "--limit", "1"]
    with ExitStack() as stack:
        for name in ("one", "two"):
            process = stack.enter_context(
                subprocess.Popen(
                    [*worker, "--name", name],
                    env=environment,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
            )
            stack.callback(stop_worker, process)
        result = with_api(
            COMMAND,
            "catch-up",
            *(f"pooled/{name}" for name in names),
            "--pool",
            "plants",
            "--formats",
            "none",
        )
    assert (result.returncode, "5 of 6 sites" in result.stdout, "plant3" in result.stderr) == (5, True, True)
    assert "the file is empty" in Path("fleet.html").read_text("utf-8")
    (failed,) = flow_runs("plant3 catch-up")
    assert str(installed) in json.dumps(
        ask(f"{api}/logs/filter", {"logs": {"flow_run_id": {"any_": [failed["id"]]}}})
    )
    for name in set(names) - {"plant3"}:
        wearout("catch-up", f"single/{name}", "--formats", "none")
        assert tables(f"pooled/{name}") == tables(f"single/{name}") != {}

    assert "Its next run is at" in with_api(COMMAND, "deploy", "pooled/plant0", "--pool", "plants").stdout
    deployments = ask(f"{api}/deployments/filter", {"deployments": {"name": {"like_": "plant0"}}})
    (deployment,) = [each for each in deployments if each["schedules"]]
    assert (deployment["work_pool_name"], deployment["schedules"][0]["schedule"]["cron"]) == (
        "plants",
        "0 6 2-31 * *",
    )


def test_a_pool_with_no_worker_fails_its_sites_and_leaves_no_run_waiting(api, wearout):
    ask(f"{api}/work_pools/", {"name": "deserted", "type": "process"})
    impatient = (
        "from wearout.flows.cli.app import main; from wearout.flows.orchestration import pools; "
        "pools._SECONDS_WITHOUT_WORKER = 0; main()"
    )
    result = with_api(
        sys.executable, "-c", impatient, "catch-up", make_site("lone", MONTHS), "--pool", "deserted"
    )
    assert (result.returncode, "prefect worker start --pool deserted" in result.stderr) == (5, True)
    (run,) = ask(f"{api}/flow_runs/filter", {"work_pools": {"name": {"any_": ["deserted"]}}})
    assert run["state_type"] == "CANCELLED"
