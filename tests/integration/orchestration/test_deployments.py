"""A served site's deployments, used as Prefect's UI uses them, and `wearout deploy`."""

from types import SimpleNamespace

import psutil
import pytest
from filelock import FileLock
from prefect_server import API, flow_runs, serving, with_api
from servers import ask, closed_months, eventually, make_site, sealed, stalled, webhook_server
from sites import COMMAND

MONTHS = closed_months(4)
SETTINGS = '[delivery]\nfolder = "out"\nsite_url = "https://reports.example.com/mill/"'


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A site whose first tick has sealed its last two months."""
    folder = tmp_path_factory.mktemp("served")
    site = make_site(folder / "Mill 1", MONTHS, SETTINGS)
    settings = site / "wearout.toml"
    settings.write_text(settings.read_text().replace(f'"{MONTHS[0]}"', f'"{MONTHS[2]}"\nrevise_months = 1'))
    quick = {"PREFECT_SERVER_DEPLOYMENTS_CONCURRENCY_SLOT_WAIT_SECONDS": "2", "PREFECT_HOME": str(folder)}
    with (
        webhook_server() as (url, alerts),
        serving(site, folder / "serve.log", WEAROUT_ALERT_URLS=url, **quick) as process,
    ):
        first = ended(eventually(lambda: flow_runs("Mill 1 catch-up"))[0])
        assert first["state_type"] == "COMPLETED", (folder / "serve.log").read_text()
        yield SimpleNamespace(site=site, alerts=alerts, process=psutil.Process(process.pid), first=first)


@pytest.fixture
def alerts(served):
    served.alerts.clear()
    return served.alerts


def deployments(flow=None, is_served=True):
    found = ask(f"{API}/deployments/filter", {"flows": {"name": {"like_": flow or "wearout"}}})
    return [each for each in found if each["name"].endswith("-served") == is_served]


def start(flow, **parameters):
    (deployment,) = deployments(flow)
    return ask(f"{API}/deployments/{deployment['id']}/create_flow_run", {"parameters": parameters})


def state(run):
    return ask(f"{API}/flow_runs/{run['id']}")["state_name"]


def ended(run):
    eventually(lambda: state(run) in ("Completed", "Failed", "Crashed"))
    return ask(f"{API}/flow_runs/{run['id']}")


def logs(run):
    found = ask(f"{API}/logs/filter", {"logs": {"flow_run_id": {"any_": [run["id"]]}}})
    return "\n".join(each["message"] for each in found)


def edges(run):
    """As the UI draws them."""
    nodes = dict(ask(f"{API}/flow_runs/{run['id']}/graph-v2")["nodes"])
    names = {
        key: node["label"].split()[-1] if node["kind"] == "flow-run" else node["label"].split("-")[0]
        for key, node in nodes.items()
    }
    return {names[key]: {names.get(each["id"]) for each in node["parents"]} for key, node in nodes.items()}


def test_a_tick_shows_its_months_and_delivery_what_it_read_and_a_link_to_each_report(served):
    eventually(lambda: "delivery" in edges(served.first))
    assert edges(served.first) == {MONTHS[2]: set(), MONTHS[3]: {MONTHS[2]}, "delivery": set(MONTHS[2:])}

    (month,) = flow_runs(f"Mill 1 {MONTHS[3]}")[:1]
    eventually(lambda: "archive" in edges(month) and "is sealed in" in logs(month))
    assert edges(month)["plan"] == {"ingest", "history", "life", "systems"}
    log = (served.site / "log.csv").read_text()
    rows, failures = log.count("PdfRenderer"), log.count(f",{MONTHS[3]}-")
    for line in (
        f"Read log.csv (log): {len(log):,} bytes",
        f"{rows} rows: {rows} used",
        f"{failures} failures",
    ):
        assert line in logs(month)

    made = ask(f"{API}/artifacts/filter", {"flow_runs": {"id": {"any_": [month["id"]]}}})
    link = f"(https://reports.example.com/mill/archive/runs/{MONTHS[3]}.r1/report.html)"
    assert sorted(each["key"].partition(MONTHS[3])[2] for each in made) == ["-report", "-summary"]
    assert [link in each["data"].replace("<", "").replace(">", "") for each in made] == [True, True]


def test_a_chosen_month_and_a_backfill_run_from_the_ui_and_wait_for_the_site(served, alerts):
    with FileLock(served.site / ".wearout.lock"):
        month = start("monthly-report", period=MONTHS[3], revise="Asked for")
        backfill = start("backfill", first=MONTHS[0], last=MONTHS[1], formats=[])
        eventually(lambda: "Waiting for it to finish" in logs(month))
    assert [ended(run)["state_name"] for run in (month, backfill)] == ["Completed", "Completed"]
    assert sealed(served.site) == [*(f"{each}.r1" for each in MONTHS), f"{MONTHS[3]}.r2"]
    assert eventually(lambda: edges(month).get("delivery")) == {"archive"}
    assert alerts == []

    ended(start("monthly-report", period="last month"))
    assert ["failed" in each and "last month" in each for each in eventually(lambda: alerts)] == [True]


def test_runs_queue_and_a_killed_one_is_told_once_and_leaves_no_subflow_running(served, alerts):
    with stalled(served.site) as silent:
        doomed = start("catch-up")
        connection, (_, port) = silent.accept()
    with connection:
        queued = start("catch-up")
        eventually(lambda: state(queued) == "AwaitingConcurrencySlot")
        (process,) = [
            each
            for each in served.process.children(recursive=True)
            if any(link.laddr.port == port for link in each.net_connections())
        ]
        process.kill()
    assert [ended(run)["state_name"] for run in (doomed, queued)] == ["Crashed", "Completed"]
    assert ["crashed" in each for each in alerts] == [True]
    assert flow_runs(state=["RUNNING"]) == []
    eventually(
        lambda: not ask(f"{API}/task_runs/filter", {"task_runs": {"state": {"type": {"any_": ["RUNNING"]}}}}),
        60,
    )


def test_a_run_that_died_with_its_machine_is_told_of_by_the_next_tick(served, alerts):
    (deployment,) = deployments("backfill")
    lost = ask(
        f"{API}/deployments/{deployment['id']}/create_flow_run",
        {"parameters": {"first": MONTHS[0], "last": MONTHS[0]}, "state": {"type": "RUNNING"}, "name": "lost"},
    )
    # This is how the server leaves the limit when the run's lease has lapsed.
    ask(
        f"{API}/v2/concurrency_limits/{deployment['global_concurrency_limit']['id']}",
        {"active_slots": 0},
        "PATCH",
    )
    ended(start("catch-up"))
    assert state(lost) == "Crashed"
    assert ['"lost" crashed' in each for each in alerts] == [True]


def test_a_site_that_is_gone_is_told_of_once_by_workers_that_share_no_disk(served, alerts, tmp_path):
    gone = tmp_path / "gone"
    for worker in ("one", "two"):
        url = served.process.environ()["WEAROUT_ALERT_URLS"]
        result = with_api(
            COMMAND, "catch-up", gone, WEAROUT_ALERT_URLS=url, XDG_STATE_HOME=str(tmp_path / worker)
        )
        assert result.returncode == 2
    assert ["there is no such folder" in each for each in alerts] == [True]


def test_deploy_passes_its_options_on_resumes_what_was_paused_and_leaves_serve_alone(served, tmp_path):
    variables = {"properties": {name: {} for name in ("image", "cpu", "env")}}
    template = {"job_configuration": {name: f"{{{{ {name} }}}}" for name in variables["properties"]}}
    ask(
        f"{API}/work_pools/",
        {"name": "pods", "type": "kubernetes", "base_job_template": template | {"variables": variables}},
    )
    # The server is named in prefect.toml only.
    (tmp_path / "prefect.toml").write_text(f'api.url = "{API}"')

    def deploy(*options):
        return with_api(COMMAND, "deploy", served.site, "--pool", "pods", *options, api=None, cwd=tmp_path)

    assert 'no job variable "cpus"' in deploy("--job-variable", "cpus=2").stderr
    assert deploy().returncode == 0
    (scheduled,) = deployments("catch-up", is_served=False)
    ask(f"{API}/deployments/{scheduled['id']}/pause_deployment", {})
    ask(
        f"{API}/deployments/{scheduled['id']}/schedules/{scheduled['schedules'][0]['id']}",
        {"active": False},
        "PATCH",
    )

    options = ["--image", "wearout:1", "--tag", "plant", "--job-variable", "cpu=2"]
    assert "Its next run is at" in deploy(*options, "--job-variable", "env.LINE=2024.10").stdout
    pooled = deployments(is_served=False)
    wanted = {"image": "wearout:1", "cpu": 2, "env": {"LINE": "2024.10"}}
    assert [(each["job_variables"], each["tags"], each["paused"]) for each in pooled] == [
        (wanted, ["plant"], False)
    ] * 3
    assert [each["global_concurrency_limit"]["limit"] for each in pooled] == [1] * 3
    assert [schedule["active"] for each in pooled for schedule in each["schedules"]] == [True]
    assert [(each["work_pool_name"], each["paused"]) for each in deployments()] == [(None, False)] * 3
