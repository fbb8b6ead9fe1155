"""The flow, against a real Prefect server on loopback."""

import json
import os
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest
from sites import COMMAND, free_port


def ask(url, body=None):
    request = urllib.request.Request(
        url, body and json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30) as answer:
        return json.load(answer)


def eventually(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if found := condition():
                return found
        except OSError:
            pass
        time.sleep(0.3)
    pytest.fail("the Prefect server did not get there in time")


@pytest.fixture(scope="module")
def api():
    port = free_port()
    start = "import wearout.flows.orchestration; from prefect.cli import app; app()"
    command = [
        sys.executable,
        "-c",
        start,
        "server",
        "start",
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
        "--no-ui",
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            eventually(lambda: ask(f"http://127.0.0.1:{port}/api/health"))
            yield f"http://127.0.0.1:{port}/api"
        finally:
            server.terminate()


def with_api(api, *command):
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PREFECT_API_URL": api})


def runs_named(api, name):
    return ask(f"{api}/flow_runs/filter", {"flow_runs": {"name": {"any_": [name]}}})


def tables(site):
    return {path.name: path.read_bytes() for path in Path(site).glob("archive/runs/*/tables/*")}


def test_the_flow_and_the_in_process_route_give_identical_tables(api, wearout):
    for site in ("direct", "flow"):
        wearout("init", "--example", "utility-transformer", "--out", site)
    wearout.run("direct")
    result = with_api(api, COMMAND, "run", "flow", "--formats", "html", "--json")
    assert json.loads(result.stdout)["status"] == "sealed"
    assert tables("flow") == tables("direct") != {}

    (run,) = runs_named(api, "flow latest")
    of_run = {"flow_runs": {"id": {"any_": [run["id"]]}}}
    stages = {"collect", "normalise", "measure", "model", "plan", "render", "seal"}
    eventually(
        lambda: {task["name"].split("-")[0] for task in ask(f"{api}/task_runs/filter", of_run)} == stages
    )
    assert "Tap Changer" in ask(f"{api}/artifacts/filter", of_run)[0]["data"]
    assert ask(f"{api}/admin/settings")["server"]["analytics_enabled"] is False


def test_the_flow_can_be_called_from_python(api, wearout):
    wearout("init", "--example", "steel-cold-mill", "--out", "site")
    call = (
        "from wearout.flows.orchestration import monthly_report; print(monthly_report('site', "
        "'2019-06', [])['run_id'])"
    )
    assert with_api(api, sys.executable, "-c", call).stdout == "2019-06.r1\n"


def test_bad_input_fails_the_flow_at_once_and_exits_2(api, wearout):
    wearout("init", "--example", "steel-cold-mill", "--out", "broken")
    Path("broken/logs/downtime.csv").write_text("")
    result = with_api(api, COMMAND, "run", "broken")
    assert (result.returncode, "the file is empty" in result.stderr, "Traceback" in result.stderr) == (
        2,
        True,
        False,
    )
    (run,) = runs_named(api, "broken latest")
    failed = {
        "flow_runs": {"id": {"any_": [run["id"]]}},
        "task_runs": {"state": {"type": {"any_": ["FAILED"]}}},
    }
    assert (
        run["state_type"],
        eventually(lambda: ask(f"{api}/task_runs/filter", failed))[0]["run_count"],
    ) == ("FAILED", 1)
