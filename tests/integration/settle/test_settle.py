"""`wearout settle` and `run --draft`, as a user types them."""

import codecs
import json
import os
import re
import select
import shlex
import subprocess
import time
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from doubts import ASKED, log_of
from sites import COMMAND, INPUTS, snapshot, stops_log

from wearout.flows.archive.store import Archive
from wearout.flows.settle import answers

CODES = log_of(
    "Machine,Start,Hours,Work Type", lambda n: f"A,2025-03-{n:02} 08:00,{n / 10},Z{n % 3}", range(1, 31)
)


def site_of(log, settings='[[sources]]\npath = "logs/*.csv"\n'):
    Path("site/logs").mkdir(parents=True, exist_ok=True)
    Path("site/logs/log.csv").write_text(log)
    Path("site/wearout.toml").write_bytes(settings if isinstance(settings, bytes) else settings.encode())


def written():
    return tomllib.loads(Path("site/wearout.toml").read_text("utf-8-sig"))


def asked(wearout):
    return [each["id"] for each in json.loads(wearout("check", "site", "--json").out)["questions"]]


def weekly(asset, first, weeks):
    days = pd.date_range(first, periods=weeks, freq="7D")
    return [(asset, f"{day.date()} 08:00", 1 + at / 10) for at, day in enumerate(days)]


def dormant(*assets):
    rows = [row for asset in assets for row in weekly(asset, "2025-01-01", 10)]
    return stops_log(rows + weekly("Kept", "2025-01-01", 53), "Machine,Start,Hours")


def test_values_are_sorted_one_by_one_and_a_bare_option_takes_the_rest(wearout):
    site_of(CODES)
    given = ["unknown_kinds=delay:z1", "unknown_kinds=failure", "unknown_kinds=planned:Z2"]
    assert wearout("settle", "site", *(f"--answer={each}" for each in given)).code == 0
    assert written()["sources"][0]["kinds"] == {"failure": ["Z0"], "delay": ["Z1"], "planned": ["Z2"]}
    assert wearout.run("site").table("kpis")["failures"].sum() == 10


@pytest.mark.parametrize(
    "settings",
    [
        '[[sources]]\npath = "logs/*.csv"\n[sources.kinds]\nplanned = [\n  "PM",  # Monthly\n]\n# End\n',
        '[[sources]]\npath = "logs/*.csv"\nkinds.planned = "PM"  # One\n\n[site]\nname = "Mill"',
        'site.name = "Mill"  # Title\nsources = [{ path = "logs/*.csv", kinds = { planned = ["PM"] } }]\n',
        '[[sources]]\npath = "logs/*.csv"\n[site]\nname = "M"  # Title\n[sources.kinds]\nplanned = ["PM"]\n',
        codecs.BOM_UTF8 + b'# Notepad\r\n[[sources]]\r\npath = "logs/*.csv"\r\nkinds.planned = ["PM"]\r\n',
    ],
    ids=["a list over lines", "dotted keys", "inline tables", "tables out of order", "Windows"],
)
def test_an_answer_keeps_comments_and_line_ends_and_records_why(wearout, settings):
    site_of(CODES, settings)
    before, expected = Path("site/wearout.toml").read_bytes(), written()
    result = wearout("settle", "site", "--answer", "unknown_kinds=planned", "--why", 'Ask "Jo"\n[guards]')
    assert result.code == 0, result.err
    after = Path("site/wearout.toml").read_bytes()
    expected["sources"][0]["kinds"]["planned"] = ["PM", "Z0", "Z1", "Z2"]
    assert written() == expected
    assert all(comment in after for comment in re.findall(rb"#[^\r\n]*", before))
    assert b'Ask "Jo" [guards]' in re.sub(rb"\r?\n# ", b" ", after)
    assert after.count(b"\r\n") == (after.count(b"\n") if b"\r" in before else 0)
    assert after.startswith(codecs.BOM_UTF8) == before.startswith(codecs.BOM_UTF8)


def test_an_answer_fills_in_the_users_own_items_file_in_its_dialect(wearout):
    site_of(dormant("Säge", "=Gone"))
    Path("site/items.csv").write_bytes("Asset;Type;Owner\r\nsäge;Kreissäge;Werk Süd\r\n".encode("cp1252"))
    assert wearout("settle", "site", "--answer", "dormant=out_of_service").code == 0
    assert Path("site/items.csv").read_bytes().decode("cp1252").split("\r\n") == [
        "Asset;Type;Owner;retired",
        "säge;Kreissäge;Werk Süd;2025-03-05",
        " =Gone;;;2025-03-05",
        "",
    ]
    assert asked(wearout) == []


def test_right_as_it_is_keeps_the_effect_and_a_new_case_is_asked_about(wearout):
    site_of(dormant("One"))
    before = wearout.run("site").table("kpis")
    wearout("settle", "site", "--answer", "dormant=right")
    assert asked(wearout) == []
    after = wearout.run("site")
    assert after.table("kpis").equals(before)
    assert "wearout settle" not in after.err
    Path("site/logs/log.csv").write_text(dormant("One", "Two"))
    (question,) = wearout("check", "site", "--json").json["questions"]
    assert question["values"] == ["Two"]


def test_a_limit_serves_for_many_stops_that_were_left_open(wearout):
    rows = [
        (asset, f"2025-03-{day:02} 08:00", hours)
        for asset in range(40)
        for day, hours in ((1, 200), (3, 1), (20, 50), (31, 2))
    ]
    site_of(stops_log(rows, "Machine,Start,Hours"))
    assert wearout("settle", "site", "--answer", "suspect_stop=limit:48").code == 0
    assert wearout.run("site").table("kpis")["unplanned_hours"].sum() == 40 * 3


def test_saying_that_codes_are_failures_leaves_an_open_question_about_a_flag_as_it_was(wearout):
    site_of(
        log_of(
            "Machine,Start,Work Type,Downtime (min)",
            lambda n: f"A,2025-03-{n:02} 08:00,Z{n % 2},{9 * n * (n % 5 == 0)}",
            range(1, 31),
        )
    )
    assert "stopped" in asked(wearout)
    wearout("settle", "site", "--answer", "unknown_kinds=failure")
    (question,) = wearout("check", "site", "--json").json["questions"]
    assert (question["id"], question["assumed"]) == ("stopped", "stopped")
    assert wearout.run("site").table("kpis")["failures"].sum() == 6


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("unknown_kinds", "QUESTION=OPTION"),
        ("dormant=right", '"dormant" is no open question'),
        ("unknown_kinds=dealy", 'Did you mean "delay"?'),
        ("unknown_kinds=delay:Q7", 'does not ask about "Q7"'),
        ("unknown_kinds=delay", "two answers"),
    ],
)
def test_a_bad_answer_exits_2_and_none_of_the_others_is_written(wearout, answer, expected):
    site_of(CODES)
    before = snapshot("site")
    result = wearout("settle", "site", "--answer", "unknown_kinds=failure", "--answer", answer)
    assert result.code == 2
    assert expected in result.err
    assert snapshot("site") == before


def test_nothing_is_written_on_a_busy_site_or_where_a_write_fails(wearout, monkeypatch):
    site_of(dormant("One"))
    before, arguments = snapshot("site"), ("settle", "site", "--answer", "dormant=out_of_service")
    with Archive(Path("site")).locked():
        assert wearout(*arguments).code == 3

    def full_disk(source, target):
        raise OSError(28, "No space left on device", target)

    monkeypatch.setattr(answers, "move", full_disk)
    assert wearout(*arguments).code == 4
    assert snapshot("site") == before


def test_with_no_terminal_the_questions_are_listed_and_the_printed_answer_works(wearout):
    site_of(CODES)
    listed = wearout("settle", "site")
    assert listed.code == 2
    assert wearout("settle", "site", "--answer", re.search(r"such as (\S+)\.", listed.out)[1]).code == 0
    assert wearout("settle", "site").code == 0


def test_the_command_that_an_error_names_works_as_it_is_printed(wearout):
    stopped = wearout.run(INPUTS / "ambiguous-dates.tsv", "--out", "my site")
    _, *arguments = shlex.split(re.search(r'"(wearout settle [^"]*)"', stopped.err)[1])
    assert wearout(*arguments, "--answer", "date_order=dmy").code == 0
    assert wearout.run("my site").json["period"] == "2025-04"


def test_what_stops_the_run_comes_first_and_then_the_largest_effect(wearout):
    rows = dormant("One").replace("Hours", "Hours,Work Type").splitlines()
    site_of("\n".join([rows[0], *(f"{row},Z{at % 2}" for at, row in enumerate(rows[1:]))]))
    assert asked(wearout) == ["unknown_kinds", "dormant"]


def test_one_mistyped_meter_reading_in_twelve_stops_nothing(wearout):
    site_of(
        ASKED["half_down"][0], '[[sources]]\npath = "logs/*.csv"\n[[sources]]\npath = "m.csv"\ntype = "meter"'
    )
    readings = [("A", f"2025-03-{2 * n:02}", 40 * n + 9000 * (n == 5)) for n in range(1, 13)]
    Path("site/m.csv").write_text(stops_log(readings, "Machine,Date,Reading"))
    assert list(wearout.run("site").table("ledger").query("status == 'rejected'")["row_number"]) == [6]


def test_a_draft_is_marked_and_seals_and_sends_nothing(wearout, mailbox):
    site_of(CODES, f'{mailbox.settings}\nfolder = "out"\n[[sources]]\npath = "**/*.csv"\n')
    with mailbox.open():
        draft = wearout("run", "site", "--draft", "--formats", "html,ics,xlsx", "--json")
    assert draft.json["status"] == "draft"
    assert {path.name for path in Path("site").iterdir()} == {
        "logs",
        "wearout.toml",
        "draft",
        ".wearout.lock",
    }
    assert mailbox.messages == []
    assert "Draft: not sealed" in Path("site/draft/report.html").read_text("utf-8")
    assert next(iter(pd.read_excel("site/draft/plan.xlsx", None, engine="calamine"))).startswith("Draft")
    kpis = draft.table("kpis")
    wearout("run", "site", "--draft", "--formats", "html")
    assert not Path("site/draft/plan.xlsx").exists()
    with mailbox.open():
        assert wearout.run("site").table("kpis").equals(kpis)


class Terminal:
    """The command in a real pseudo-terminal."""

    def __init__(self, *arguments):
        self._ours, theirs = os.openpty()
        environment = os.environ | {"TERM": "xterm", "COLUMNS": "100", "PROMPT_TOOLKIT_NO_CPR": "1"}
        self.process = subprocess.Popen(
            [COMMAND, *arguments], stdin=theirs, stdout=theirs, stderr=theirs, env=environment
        )
        os.close(theirs)
        self._unread = b""

    def expect(self, text, then=""):
        """Return all that was shown up to `text`, and then type."""
        deadline = time.monotonic() + 300
        while text.encode() not in self._unread:
            assert time.monotonic() < deadline, self._unread
            if select.select([self._ours], [], [], 1)[0]:
                self._unread += os.read(self._ours, 65536)
        shown, _, self._unread = self._unread.partition(text.encode())
        os.write(self._ours, then.encode())
        return re.sub(r"\x1b\[[0-9;?]*\w", "", shown.decode())

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        if error:
            self.process.kill()
        self.process.wait(60)
        os.close(self._ours)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_in_a_terminal_values_are_ticked_and_leaving_early_keeps_the_answers(wearout):
    rows = dormant("One").replace("Hours", "Hours,Work Type").splitlines()
    site_of("\n".join([rows[0], *(f"{row},Z{at % 2}" for at, row in enumerate(rows[1:]))]))
    up = "\x1b[A"
    with Terminal("settle", "site") as terminal:
        shown = terminal.expect("Leave it open", f"{up}{up}\r")
        assert re.search(r"Z0 +32 +104\.2", shown)
        assert "2025-01-01 08:00" in shown
        terminal.expect("Space ticks", " \r")
        terminal.expect("Delays that are not", " \r")
        assert "your answer" in terminal.expect("Write it?", "y\r")
        terminal.expect("Question dormant")
        terminal.expect("Leave it open", "\x03")
        terminal.expect("Still open: dormant")
    assert terminal.process.returncode == 0
    assert written()["sources"][0]["kinds"] == {"failure": ["Z0"], "delay": ["Z1"]}


def daily(first, last):
    return stops_log(
        [("A", f"{day.date()} 08:00", 1 + day.day / 10) for day in pd.date_range(first, last)],
        "Machine,Start,Hours",
    )


def test_a_run_by_hand_names_a_copied_export_and_the_months_that_it_passes_over(wearout):
    site_of(daily("2025-01-01", "2025-01-31"))
    assert "no report" not in wearout.run("site").err
    for name in ("later", "later again"):
        Path(f"site/logs/{name}.csv").write_text(daily("2025-02-01", "2025-04-10"))
    said = " ".join(wearout.run("site").err.split())
    assert "logs/later.csv is a copy of logs/later again.csv" in said
    assert "There is no report for 2025-02." in said
    assert "2025-04 is not reported" in said


def test_a_new_layout_takes_the_answers_that_are_given_with_it(wearout):
    columns = 'asset = "Machine"\nstart = "Start"\nduration = "Hours"\nkind = "Work Type"\n'
    site_of(CODES, f'[[sources]]\npath = "logs/*.csv"\n[sources.columns]\n{columns}')
    Path("site/logs/new.csv").write_text(CODES.replace("Machine", "Equipment").replace("2025-03", "2025-01"))
    assert (
        wearout("settle", "site", "--answer", "layout=right", "--answer", "unknown_kinds=planned").code == 0
    )
    old, new = written()["sources"]
    assert new["kinds"] == old["kinds"]
