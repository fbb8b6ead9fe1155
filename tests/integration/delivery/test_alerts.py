"""Each failure is told once, even when the site is gone or the run is killed."""

import shutil
import subprocess
from pathlib import Path

import pytest
from servers import closed_months, make_site, stalled, webhook_server
from sites import COMMAND, free_port

from wearout.flows.archive import database
from wearout.flows.delivery.alerts import alert_once

MONTHS = closed_months(3)
READERS, DATA_TEAM = "readers@example.com", "data@example.com"


def tick(wearout):
    return wearout("catch-up", "site", "--formats", "none")


def edit(old, new, file="site/wearout.toml"):
    Path(file).write_text(Path(file).read_text().replace(old, new))


@pytest.fixture
def webhook(monkeypatch):
    with webhook_server() as (url, messages):
        monkeypatch.setenv("WEAROUT_ALERT_URLS", url)
        yield messages


def test_a_failure_is_told_once_by_mail_and_webhook_and_again_if_it_returns(wearout, mailbox, webhook):
    make_site("site", MONTHS[2:], mailbox.settings)
    edit("path =", "paht =")
    down = tick(wearout)
    assert (down.code, "An alert could not be sent" in down.err, "t0ken" in down.err, len(webhook)) == (
        2,
        True,
        False,
        1,
    )
    with mailbox.open():
        tick(wearout), tick(wearout)
        assert (len(webhook), len(mailbox.to(DATA_TEAM)), mailbox.to(READERS)) == (1, 1, [])
        edit("paht =", "path =")
        assert tick(wearout).code == 0
        edit("path =", "paht =")
        tick(wearout)
    assert ['Did you mean "path"' in post for post in webhook] == [True, True]


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda site: shutil.rmtree(site), "there is no such folder"),
        (lambda site: (site / "wearout.toml").write_text("[delivery"), "wearout.toml"),
    ],
)
def test_a_site_that_cannot_be_read_is_told_of_once_by_its_last_route(wearout, mailbox, webhook, harm, cause):
    site = make_site("site", ["2100-01"], mailbox.settings)
    with mailbox.open():
        assert tick(wearout).code == 0
        harm(site)
        was_there = site.exists()
        assert [tick(wearout).code, tick(wearout).code] == [2, 2]
    (mail,), (post,) = mailbox.to(DATA_TEAM), webhook
    assert (cause in mail.get_content(), cause in post) == (True, True)
    assert site.exists() == was_there


def test_a_different_error_in_one_month_is_told_but_not_the_same_one_with_a_new_date(tmp_path, webhook):
    errors = [
        "the logs: 2025-02 is not complete, since they reach only to 2025-02-20.\nAdd a newer export.",
        "the logs: 2025-02 is not complete, since they reach only to 2025-02-21.\nAdd a newer export.",
        "week1.csv: the file is empty.\nExport the log again.",
        "week2.csv: the file is empty.\nExport the log again.",
        "week2.csv: it is a PDF.\nExport the log again.",
    ]
    for error in errors:
        alert_once(tmp_path, {"run 2025-02": error}, {})
    assert [post.partition("\n\n")[2] for post in webhook] == [errors[0], *errors[2:]]


def test_a_failure_that_has_passed_is_still_told_when_mail_comes_back(tmp_path, mailbox):
    (tmp_path / "wearout.toml").write_text(mailbox.settings)
    (note,) = alert_once(tmp_path, {"delivery": "The server refused a reader."}, {})
    assert "will be tried again" in note
    with mailbox.open():
        assert [alert_once(tmp_path, {}, {}) for _ in range(2)] == [[], []]
    (mail,) = mailbox.to(DATA_TEAM)
    assert "The server refused a reader." in mail.get_content()


def test_a_killed_tick_is_told_once_by_the_next_and_a_live_one_is_not(wearout, webhook):
    site = make_site("site", MONTHS[2:])
    with stalled(site) as silent, subprocess.Popen([COMMAND, "catch-up", "site"]) as process:
        try:
            with silent.accept()[0]:
                assert (tick(wearout).code, webhook) == (3, [])
                process.kill()
        finally:
            process.kill()
    assert [tick(wearout).code, tick(wearout).code] == [0, 0]
    assert ["was killed" in post for post in webhook] == [True]


def test_a_prefect_server_that_is_down_is_told_of(wearout, webhook, monkeypatch):
    make_site("site", MONTHS[2:])
    monkeypatch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{free_port()}/api")
    monkeypatch.setenv("PREFECT_CLIENT_MAX_RETRIES", "0")
    assert subprocess.run([COMMAND, "catch-up", "site"], capture_output=True).returncode == 4
    assert ["Failed to reach API" in post for post in webhook] == [True]


def test_a_database_that_windows_holds_open_stops_no_mail(wearout, mailbox, monkeypatch):
    def held(*_):
        raise PermissionError(13, "The process cannot access the file")

    make_site("site", MONTHS[2:], mailbox.settings)
    with mailbox.open(), monkeypatch.context() as patch:
        patch.setattr(database, "move", held)
        result = wearout.run("site")
    assert (result.code, "is open in another program" in result.err, len(mailbox.to(READERS))) == (0, True, 1)
    wearout.run("site")
    assert Path("site/wearout.duckdb").is_file()
