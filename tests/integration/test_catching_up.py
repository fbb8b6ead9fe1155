"""`wearout catch-up` and `backfill`, delivery and alerts, with a real mail server."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
from servers import PASSWORD, closed_months, make_site, sealed, tables
from sites import snapshot

from wearout.flows.run import stages
from wearout.flows.run.catch_up import run_tick
from wearout.flows.run.month import run_site
from wearout.reports.writers import pdf

MONTHS = closed_months(3)
READERS, DATA_TEAM = "readers@example.com", "data@example.com"


def tick(wearout, *sites):
    return wearout("catch-up", *(sites or ["site"]), "--formats", "none")


def edit(old, new, file="site/wearout.toml"):
    Path(file).write_text(Path(file).read_text().replace(old, new))


@pytest.mark.parametrize("is_tls_from_start", [False, True])
def test_a_run_is_mailed_once_with_its_summary_report_and_plan(wearout, mailbox, is_tls_from_start):
    site = make_site(
        "site",
        MONTHS,
        f'site.name = "Mühle"\n{mailbox.settings}\nfolder = "out"\ntls = {str(is_tls_from_start).lower()}',
    )
    with mailbox.open(is_tls_from_start):
        results = [wearout("run", site, "--json") for _ in range(2)]
    (message,), run = mailbox.to(READERS), Path(results[0].json["run_dir"])
    report = "report.html" if pdf.unavailable_reason() else "report.pdf"
    attached = {part.get_filename(): part.get_payload(decode=True) for part in message.iter_attachments()}
    assert list(attached) == [f"muhle-{run.name}-{name}" for name in ("plan.ics", "plan.xlsx", report)]
    assert (
        attached[f"muhle-{run.name}-{report}"]
        == (run / report).read_bytes()
        == Path(f"site/out/muhle-{run.name}-{report}").read_bytes()
    )
    assert message["Subject"].startswith("Mühle: maintenance report, ")
    assert "Hours lost to failures" in message.get_body().get_content()
    assert (len(mailbox.messages), wearout("verify", site).code) == (1, 0)
    kept = b"".join(
        content for path, content in snapshot(site / "archive").items() if path.parent.name != "raw"
    )
    assert (b"example.com" in kept, PASSWORD.encode() in b"".join(snapshot(site).values())) == (False, False)


def test_with_the_mail_server_down_months_are_sealed_and_mailed_later_in_order(wearout, mailbox):
    make_site("site", MONTHS, mailbox.settings)
    down = tick(wearout)
    assert (down.code, "its mail delivery is still owed" in down.err, sealed("site")) == (
        5,
        True,
        [f"{month}.r1" for month in MONTHS],
    )
    with mailbox.open():
        assert (tick(wearout).code, tick(wearout).code) == (0, 0)
    assert [next(message.iter_attachments()).get_filename() for message in mailbox.to(READERS)] == [
        f"site-{month}.r1-plan.csv" for month in MONTHS
    ]
    record = next(Path("site/archive/records").glob("*/delivery-*"))
    record.chmod(0o644)
    record.write_text(record.read_text().replace("mail", "folder"))
    assert record.name in wearout("verify", "site").err


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda patch: patch.setenv("WEAROUT_SMTP_PASSWORD", "not-it"), "credentials invalid"),
        (lambda patch: patch.delenv("WEAROUT_SMTP_PASSWORD"), "password_env"),
        (lambda patch: patch.delenv("SSL_CERT_FILE"), "CERTIFICATE_VERIFY_FAILED"),
    ],
)
def test_a_failed_delivery_exits_5_after_sealing(wearout, mailbox, monkeypatch, harm, message):
    make_site("site", MONTHS, mailbox.settings)
    harm(monkeypatch)
    with mailbox.open():
        result = wearout.run("site")
    assert (result.code, json.loads(result.out)["status"], message in result.err, "not-it" in result.err) == (
        5,
        "sealed",
        True,
        False,
    )
    assert mailbox.messages == []


def test_a_refused_address_is_told_and_the_others_get_no_repeat(wearout, mailbox):
    make_site("site", MONTHS, mailbox.settings.replace(f'"{READERS}"', f'"{READERS}", "gone@example.com"'))
    with mailbox.open():
        first, second = wearout.run("site"), wearout.run("site")
    assert (first.code, "refused gone@example.com" in first.err, second.code, len(mailbox.to(READERS))) == (
        5,
        True,
        0,
        1,
    )


@pytest.mark.parametrize(
    "name",
    [
        r"Mill\r\nBcc: spy@example.com",
        r"Mill\u2028Bcc: spy@example.com",
        "=?utf-8?q?Mill=0D=0ABcc:_spy@example.com?=",
    ],
)
def test_a_name_with_a_line_break_cannot_add_a_header(wearout, mailbox, name):
    make_site("site", MONTHS, f'site.name = "{name}"\n{mailbox.settings}')
    with mailbox.open():
        assert wearout.run("site").code == 0
    ((recipients, message),) = mailbox.messages
    assert (recipients, message["Bcc"], "maintenance report" in message["Subject"]) == ([READERS], None, True)
    edit(READERS, rf"{READERS}\nBcc: spy@example.com")
    assert "delivery.recipients[1]" in wearout.run("site").err


def test_late_rows_revise_only_the_last_months_and_delivery_settings_revise_none(wearout, mailbox):
    site = make_site("site", MONTHS)
    tick(wearout)
    make_site("site", MONTHS, mailbox.settings)
    with mailbox.open():
        assert (tick(wearout).out.count("unchanged"), mailbox.messages) == (2, [])
        (site / "log.csv").write_text((site / "log.csv").read_text() + f"Oven,{MONTHS[0]}-10 08:00,3\n")
        tick(wearout)
    assert sealed(site) == sorted(
        [f"{month}.r1" for month in MONTHS] + [f"{month}.r2" for month in MONTHS[1:]]
    )
    assert ["revision 2" in message["Subject"] for message in mailbox.to(READERS)] == [True, True]


def test_a_stale_log_is_waited_for_then_told_once_and_never_to_the_readers(wearout, mailbox):
    site = make_site("site", ["2025-01", "2025-02"], mailbox.settings, last_day="2025-02-20")

    def on(day):
        return run_tick(site, [], run_site, datetime.fromisoformat(day).replace(tzinfo=UTC))

    with mailbox.open():
        early = on("2025-03-02")
        assert (early.problems, "2025-02 is not complete" in early.notes[0], mailbox.to(DATA_TEAM)) == (
            {},
            True,
            [],
        )
        assert [list(on(day).problems) for day in ("2025-03-09", "2025-03-10")] == [["run 2025-02"]] * 2
        assert wearout.run(site, "--period", "2025-02").manifest["provisional"] == "log_stops_early"
        (alert,) = mailbox.to(DATA_TEAM)
        assert ("reach only to 2025-02-20" in alert.get_content(), len(mailbox.to(READERS))) == (True, 1)
        make_site("site", ["2025-01", "2025-02"], mailbox.settings)
        assert on("2025-03-11").problems == {}
    assert (sealed(site)[-1], len(mailbox.to(READERS))) == ("2025-02.r2", 2)


def test_a_backfill_reads_the_logs_once_mails_nothing_and_equals_single_runs(wearout, mailbox, monkeypatch):
    for site in ("site", "single"):
        make_site(site, MONTHS, f'site.name = "Mill"\n{mailbox.settings if site == "site" else ""}')
    for month in MONTHS:
        wearout.run("single", "--period", month)
    reads, read_logs = [], stages.read_logs
    monkeypatch.setattr(stages, "read_logs", lambda inputs: reads.append(inputs) or read_logs(inputs))
    with mailbox.open():
        result = wearout("backfill", "site", "--from", MONTHS[0], "--to", MONTHS[-1], "--formats", "none")
        assert (result.out.split()[::2], len(reads), tables("site")) == (
            sealed("single"),
            1,
            tables("single"),
        )
        assert (tick(wearout).code, mailbox.messages) == (0, [])
    assert wearout("backfill", "site", "--from", MONTHS[1], "--to", MONTHS[0]).code == 2


def test_with_no_first_period_a_new_site_begins_with_its_latest_complete_month(wearout):
    make_site("site", MONTHS)
    edit("first_period", "# first_period")
    assert tick(wearout).out == f"{MONTHS[-1]}.r1 sealed\n"


def test_one_broken_site_stops_no_other_and_one_page_compares_them(wearout):
    for name, hours in (("north", 1), ("<b>south", 5), ("broken", 1)):
        make_site(name, MONTHS[2:], hours=hours)
    Path("broken/log.csv").write_text("")
    result = tick(wearout, "north", "broken", "<b>south")
    assert (
        result.code,
        "2 of 3 sites" in result.out,
        "broken: log.csv: the file is empty" in result.err,
    ) == (5, True, True)
    page = Path("fleet.html").read_text("utf-8")
    assert page.index("the file is empty") < page.index("&lt;b&gt;south") < page.index("north")
    assert sealed("north") == sealed("<b>south") == [f"{MONTHS[-1]}.r1"]
