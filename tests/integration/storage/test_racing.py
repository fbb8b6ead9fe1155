"""Workers that share only a bucket: races, kills, and a store that misbehaves."""

import json
import re
import threading
import time
from itertools import count

import pytest
from servers import closed_months, make_site

from wearout.flows.archive.store import Archive
from wearout.flows.errors import BusyError
from wearout.flows.storage import leases
from wearout.flows.storage.locations import locate

QUICKLY = ("--formats", "none", "--json")


def hold_until_both(relay, pattern):
    """Let the first write that matches wait for the second, and give the statuses of the two."""
    both, arrivals, statuses = threading.Barrier(2, timeout=200), count(), []

    def rule(request):
        if request.command == "PUT" and re.search(pattern, request.path) and next(arrivals) < 2:
            both.wait()
            reply = request.forward()
            statuses.append(reply[0])
            return reply
        return request.forward()

    relay.rule = rule
    return statuses


def outputs(*workers):
    ended = [each.communicate(timeout=300) for each in workers]
    assert [each.returncode for each in workers] == [0] * len(workers), ended
    return [out for out, _ in ended]


def check_whole(wearout, store, runs):
    result = wearout("verify", store.site)
    assert result.code == 0, result.err
    assert f"Runs: {runs}." in result.out
    assert "crash" not in result.out
    assert "index.html" not in result.out
    assert store.rewritten() == []


def test_of_two_workers_on_one_month_one_seals_it_and_it_is_mailed_once(
    wearout, store, relay, worker, mailbox
):
    for path in make_site("site", closed_months(1), mailbox.settings).iterdir():
        store.put(f"plant/{path.name}", path.read_bytes())
    statuses = hold_until_both(relay, "/commits/")
    with mailbox.open():
        said = outputs(*(worker("run", store.site, *QUICKLY) for _ in range(2)))
    assert sorted(statuses) == [200, 412]
    assert sorted(json.loads(each)["status"] for each in said) == ["sealed", "unchanged"]
    assert len(mailbox.to("readers@example.com")) == 1
    assert [key for key in store.keys("plant/archive/.work/") if key.endswith(".zip")] == []
    check_whole(wearout, store, runs=1)


def test_the_loser_of_a_race_seals_its_own_month_next(wearout, store, relay, worker):
    statuses = hold_until_both(relay, "/commits/")
    said = outputs(
        *(worker("run", store.site, "--period", month, *QUICKLY) for month in ("2025-01", "2025-02"))
    )
    assert sorted(statuses) == [200, 412]
    assert [json.loads(each)["status"] for each in said] == ["sealed", "sealed"]
    check_whole(wearout, store, runs=2)


def test_a_worker_that_stalls_after_its_commit_undoes_nothing_when_it_wakes(wearout, store, relay, worker):
    has_committed, may_go_on = threading.Event(), threading.Event()

    def rule(request):
        reply = request.forward()
        if request.command == "PUT" and "/commits/000001" in request.path:
            has_committed.set()
            may_go_on.wait(200)
        return reply

    relay.rule = rule
    slow = worker("run", store.site, "--period", "2025-01", *QUICKLY)
    assert has_committed.wait(200)
    assert wearout.run(store.site, "--period", "2025-02").json["status"] == "sealed"
    may_go_on.set()
    assert json.loads(*outputs(slow))["run_id"] == "2025-01.r1"
    assert store.get("plant/archive/HEAD").startswith(b"2025-02.r1 ")
    check_whole(wearout, store, runs=2)


@pytest.mark.parametrize(
    ("step", "is_committed"),
    [
        ("PUT .*/HEAD", False),
        ("PUT .*/raw/", False),
        (r"PUT .*\.zip", False),
        ("PUT .*/commits/", True),
        ("PUT .*/tables/kpis", True),
        ("PUT .*/manifest.json", True),
        (r"DELETE .*\.zip", True),
        ("PUT .*/HEAD .+r1", True),
        ("PUT .*/wearout.duckdb", True),
        ("PUT .*/records/", True),
    ],
)
def test_a_kill_after_each_step_of_sealing(wearout, store, relay, worker, step, is_committed):
    def rule(request):
        reply = request.forward()
        if re.match(step, f"{request.command} {request.path} {request.body[:12]}") and doomed.poll() is None:
            doomed.kill()
            doomed.wait()
        return reply

    doomed = worker("run", store.site, *QUICKLY)
    relay.rule = rule
    assert doomed.wait(200) == -9
    assert wearout("verify", store.site).code == 0
    run = wearout.run(store.site).json
    assert (run["run_id"], run["status"]) == ("2025-03.r1", "unchanged" if is_committed else "sealed")
    check_whole(wearout, store, runs=1)


@pytest.mark.parametrize("fault", ["lost reply", "cut body", "throttled", "conflict"])
def test_a_store_that_fails_each_kind_of_request_at_first(wearout, store, relay, monkeypatch, fault):
    store.put("plant/wearout.toml", 'delivery.folder = "out"\n[[sources]]\npath = "logs/*.csv"\n')
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)
    seen, failed = set(), []

    def rule(request):
        is_conditional = "If-None-Match" in request.headers or "If-Match" in request.headers
        applies = {"cut body": request.command == "GET", "conflict": is_conditional}.get(fault, True)
        # One table stands for all. If nearly every request fails, botocore rightly stops repeating them.
        applies &= "/tables/" not in request.path or "/tables/kpis" in request.path
        if not applies or (asked := (request.command, request.path, request.body)) in seen:
            return request.forward()
        seen.add(asked)
        failed.append(request.path)
        if fault == "throttled":
            return request.error(503, "SlowDown")
        if fault == "conflict":
            return request.error(409, "ConditionalRequestConflict")
        status, headers, body = request.forward()
        return (status, headers, body[: len(body) // 2]) if fault == "cut body" else None

    relay.rule = rule
    run = wearout.run(store.site).json
    assert (run["run_id"], run["status"]) == ("2025-03.r1", "sealed")
    assert any("/commits/" in path for path in failed)
    assert store.get("plant/archive/.work/lease") == b"free"
    check_whole(wearout, store, runs=1)


def test_a_store_that_keeps_throttling_fails_the_run_and_the_next_finishes_it(
    wearout, store, relay, monkeypatch
):
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
    forward = relay.rule
    relay.rule = lambda request: (
        request.error(503, "SlowDown") if "/tables/" in request.path else forward(request)
    )
    result = wearout.run(store.site)
    assert result.code == 4
    assert "SlowDown" in result.err
    relay.rule = forward
    assert wearout.run(store.site).json["run_id"] == "2025-03.r1"
    check_whole(wearout, store, runs=1)


@pytest.mark.parametrize("header", ["If-None-Match", "If-Match"])
@pytest.mark.parametrize("is_silent", [True, False], ids=["ignored", "not implemented"])
def test_a_store_without_conditional_writes_is_refused(wearout, store, relay, header, is_silent):
    def rule(request):
        reply = request.forward()
        if header not in request.headers:
            return reply
        return (200, {"Content-Length": "0"}, b"") if is_silent else request.error(501, "NotImplemented")

    relay.rule = rule
    result = wearout.run(store.site)
    assert result.code == 2
    assert "does not honour conditional writes" in result.err
    assert store.keys("plant/archive/") == ["plant/archive/.work/probe"]


def test_no_run_is_chained_past_a_removed_one_even_if_head_is_set_back(wearout, store):
    wearout.run(store.site, "--period", "2025-02")
    head = store.get("plant/archive/HEAD")
    wearout.run(store.site)
    for key in store.keys("plant/archive/runs/2025-03.r1/"):
        store.client.delete_object(Bucket=store.name, Key=key)
    store.put("plant/archive/HEAD", head)
    assert "runs/2025-03.r1: missing" in wearout("verify", store.site).err
    assert wearout.run(store.site).code == 1


@pytest.mark.slow
def test_a_lease_holds_while_its_holder_lives_and_lapses_when_it_is_dead(store, monkeypatch):
    monkeypatch.setattr(leases, "LEASE_SECONDS", 3)
    with Archive(locate(store.site)).locked(), pytest.raises(BusyError), Archive(locate(store.site)).locked():
        pass
    store.put("plant/archive/.work/lease", "held by a worker that was killed")
    began = time.monotonic()
    with Archive(locate(store.site)).locked():
        assert time.monotonic() - began > 2
