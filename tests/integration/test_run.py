"""`wearout init`, `check` and `run`, as a user types them."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from sites import COMMAND, INPUTS, example_log, snapshot

from wearout.flows.cli import progress
from wearout.flows.run import stages
from wearout.flows.sources.examples import examples
from wearout.reports.writers import pdf

MARCH = "Machine,Date,Hours\nA,13/03/2025,1\nA,20/03/2025,2\nB,21/03/2025,4\n"
APRIL = "Machine,Date,Hours\nA,03/04/2025,8\n"


def write(name, content):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def test_a_raw_log_becomes_a_sealed_report_and_a_second_run_is_unchanged(wearout):
    first = wearout("run", write("mill.csv", example_log("steel-cold-mill")), "--out", "site")
    run = Path("site/archive/runs/2019-10.r1").resolve()
    assert first.code == 0
    for expected in (
        "Hours lost to failures: 71.6 h",
        "98.1%",
        "90.4%",
        "MILL \u2014 Find the cause",
        "Repeat failures: MILL",
        str(run / "report.html"),
    ):
        assert expected in first.out
    assert [line.split()[0] for line in first.err.splitlines()[2:12]] == [
        *(
            "sources",
            "ingest",
            "history",
            "life",
            "systems",
            "highlights",
            "plan",
            "insights",
            "reports",
            "archive",
        )
    ]
    assert (run / "report.pdf").exists() == (pdf.unavailable_reason() is None)

    before = snapshot("site")
    for again in (("site",), ("mill.csv", "--out", "site")):
        assert wearout("run", *again, "--json").json == {
            "run_id": "2019-10.r1",
            "run_dir": str(run),
            "period": "2019-10",
            "status": "unchanged",
        }
    assert snapshot("site") == before


@pytest.mark.parametrize("name", examples())
def test_each_example_runs_and_is_summarised_alike_from_what_is_sealed(wearout, name):
    assert wearout("init", "--example", name, "--out", "site").code == 0
    has_dated_log = Path("site/logs/downtime.csv").exists()
    first, again = wearout.run("site"), wearout.run("site")
    assert len(first.table("schedule" if has_dated_log else "allocation")) >= 2
    assert again.json["status"] == "unchanged"
    summary = re.compile(r"^  [^/].*", re.MULTILINE)
    assert summary.findall(again.err) == summary.findall(first.err) != []


def test_init_makes_guesses_live_settings_with_their_evidence(wearout):
    assert wearout("init", INPUTS / "sap-german-cp1252.csv", "--out", "Werk Nord").code == 0
    text = Path("Werk Nord/wearout.toml").read_text("utf-8")
    settings = tomllib.loads(text)
    source = settings["sources"][0]
    assert (settings["site"]["name"], source["date_order"], source["columns"]["asset"]) == (
        "Werk Nord",
        "dmy",
        "Technischer Platz",
    )
    assert "# Row 5: 14.02.2025 21:00:00 can only be day-first." in text
    assert 'are read in these languages.\nlanguages = ["de"]' in text
    assert list(wearout.run("Werk Nord").table("events")["component"]) == ["Lager", "", "Riemen"]


def test_a_logs_text_cannot_add_a_setting(wearout):
    log = (
        'Machine,Date,Description,Hours\n"A""\x1b[2J",2025-03-14,"hose\n[guards]\nname = '
        '""x""",1\nB,2025-03-15,,2\n'
    )
    assert wearout("init", write("log.csv", log), "--out", "site").code == 0
    assert set(tomllib.loads(Path("site/wearout.toml").read_text())) == {"site", "sources"}
    for shown in (wearout("check", "site"), wearout("run", "site", "--formats", "none")):
        assert (shown.code, "\x1b" in shown.out + shown.err, 'A" [2J' in shown.out) == (0, False, True)


def test_check_shows_guesses_rows_and_findings_and_writes_nothing(wearout):
    wearout("init", "--example", "steel-cold-mill", "--out", "site")
    before = sorted(Path().rglob("*"))
    shown = wearout("check", "site").out
    for expected in (
        '"Lokasi"',
        "1/14/2019 22:58 can only be month-first",
        "2019-01-08 02:50",
        "overnight",
        "Repeat failures: MILL",
        "would report on 2019-10",
    ):
        assert expected in shown
    assert sorted(Path().rglob("*")) == before


def test_a_log_with_no_asset_column_says_so(wearout):
    assert (
        'is one asset, "site"'
        in wearout.run(write("log.csv", example_log("ammonia-compressor")), "--out", "site").err
    )


def test_an_open_question_leaves_a_site_in_which_to_answer_it(wearout):
    asked = wearout.run(INPUTS / "ambiguous-dates.tsv", "--out", "site")
    assert (
        asked.code,
        'Set date_order = "dmy" or "mdy" under [[sources]] in site/wearout.toml' in asked.err,
    ) == (2, True)
    assert not Path("site/archive").exists()
    settings = Path("site/wearout.toml")
    settings.write_text(settings.read_text().replace("[[sources]]\n", '[[sources]]\ndate_order = "dmy"\n'))
    assert wearout.run("site").json["period"] == "2025-04"


@pytest.mark.parametrize(
    ("harm", "arguments", "expected"),
    [
        (lambda: None, ["gone.csv", "--out", "site"], "gone.csv: there is no such file."),
        (lambda: write("new.csv", ""), ["new.csv", "--out", "site"], "new.csv: the file is empty."),
        (lambda: write("new.csv", bytes(range(256))), ["new.csv", "--out", "site"], "new.csv"),
        (lambda: write("new.csv", "Just a note.\nNothing more.\n"), ["new.csv", "--out", "site"], "new.csv"),
        (lambda: write("site/logs/march.csv", ""), ["site"], "logs/march.csv: the file is empty."),
        (lambda: Path("site/logs/march.csv").unlink(), ["site"], "sources[1].path: no file in"),
        (
            lambda: write("site/wearout.toml", '[[sources]]\npath = "logs/*"\ndate_ordr = "dmy"'),
            ["site"],
            'Did you mean "date_order"?',
        ),
        (lambda: None, ["site", "--period", "March"], "--period"),
        (lambda: None, ["site", "--revise", " "], "--revise"),
        (lambda: None, ["site", "--formats", "docx"], "--formats"),
        (lambda: None, ["march.csv"], "--out SITE"),
        (lambda: None, ["elsewhere"], "no such folder"),
    ],
)
def test_bad_input_exits_2_and_leaves_the_site_as_it_was(wearout, harm, arguments, expected):
    wearout.run(write("march.csv", MARCH), "--out", "site")
    harm()
    before = snapshot(".")
    result = wearout("run", *arguments)
    assert (result.code, result.out, expected in result.err, "Traceback" in result.err) == (
        2,
        "",
        True,
        False,
    )
    assert snapshot(".") == before
    assert not Path("site/archive/.work").exists()


def test_a_new_log_keeps_the_settings_and_follows_their_date_order(wearout):
    wearout.run(write("march.csv", MARCH), "--out", "site")
    settings = Path("site/wearout.toml").read_bytes()
    assert wearout.run(write("april.csv", APRIL), "--out", "site").json["period"] == "2025-04"
    assert Path("site/wearout.toml").read_bytes() == settings


def test_several_layouts_share_a_site(wearout):
    logs = [
        write("april.csv", APRIL),
        write("march.csv", MARCH),
        INPUTS / "sap-english.csv",
        INPUTS / "spanish-one-date.csv",
        write("may.tsv", APRIL.replace("04", "05").replace(",", "\t")),
    ]
    events = wearout.run(*logs, "--out", "site").table("events")
    assert events.groupby(events["started_at"].dt.month).size().to_dict() == {3: 3 + 4, 4: 1, 5: 1, 6: 4}
    assert len(tomllib.loads(Path("site/wearout.toml").read_text("utf-8"))["sources"]) == 4


def test_an_export_of_the_same_name_replaces_its_old_version_but_not_another_month(wearout):
    wearout.run(write("export.csv", MARCH), "--out", "site")
    mended = wearout.run(write("export.csv", MARCH.replace(",4\n", ",5\n")), "--out", "site")
    assert (mended.json["run_id"], mended.table("events")["downtime_hours"].sum()) == ("2025-03.r2", 8)
    assert MARCH in [path.read_text() for path in Path("site/archive/raw").iterdir()]
    assert not Path("site/logs/replaced").exists()
    assert (
        wearout.run(write("export.csv", APRIL), "--out", "site").table("events")["downtime_hours"].sum() == 16
    )


def test_one_workbook_can_hold_the_stops_and_the_meters(wearout):
    Path("site").mkdir()
    with pd.ExcelWriter("site/plant.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"Machine": "A", "Date": ["2025-03-14"], "Hours": 2}).to_excel(
            book, sheet_name="Stops", index=False
        )
        pd.DataFrame({"Machine": "A", "Date": ["2025-03-01", "2025-03-31"], "Reading": [0, 359]}).to_excel(
            book, sheet_name="Meters", index=False
        )
    source = '[[sources]]\npath = "plant.xlsx"\n'
    write("site/wearout.toml", f'{source}sheet = "Stops"\n{source}sheet = "Meters"\ntype = "meter"')
    result = wearout.run("site")
    assert list(result.table("ledger")["sheet"]) == ["Stops", "Meters", "Meters"]
    assert result.table("kpis")["mtbf_hours"][0] == (744 - 2) / 2


def test_a_log_that_no_source_matches_is_pointed_out(wearout):
    wearout("init", write("march.csv", MARCH), "--out", "site")
    write("site/logs/april.xlsx", "")
    write("site/logs/~$march.csv", "")
    result = wearout.run("site")
    assert (result.code, "logs/april.xlsx is not read" in result.err) == (0, True)


def test_a_fault_of_the_machine_exits_4_and_seals_nothing(wearout, monkeypatch):
    def full_disk(work):
        raise OSError(28, "No space left on device", "tables")

    monkeypatch.setattr(stages, "COMPUTING", (stages.Stage("history", full_disk),))
    result = wearout.run(write("march.csv", MARCH), "--out", "site")
    assert (result.code, "No space left on device" in result.err, Path("site/archive").exists()) == (
        4,
        True,
        False,
    )


def test_without_pango_the_html_is_still_made_and_the_package_is_named(tmp_path):
    """WeasyPrint finds its libraries through cffi, so that is where they are hidden."""
    hidden = """if True:
        import cffi
        def missing(self, name, *flags): raise OSError(f"cannot load library {name}")
        cffi.FFI.dlopen = missing
        from wearout.flows.cli.app import main
        main()
    """
    command = [
        sys.executable,
        "-c",
        hidden,
        "run",
        write(tmp_path / "march.csv", MARCH),
        "--out",
        tmp_path / "site",
    ]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, "libpango-1.0-0" in result.stderr, "WeasyPrint" in result.stdout) == (
        0,
        True,
        False,
    )
    assert [path.name for path in tmp_path.rglob("report.*")] == ["report.html"]
    assert subprocess.run([*command, "--formats", "pdf"], capture_output=True).returncode == 4


@pytest.mark.parametrize(
    ("arguments", "unwanted"), [(["--help"], "pandas"), (["check", "site"], "weasyprint")]
)
def test_help_and_check_stay_light(wearout, arguments, unwanted):
    wearout("init", write("march.csv", MARCH), "--out", "site")
    result = subprocess.run(
        [COMMAND, *arguments],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"},
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert (result.returncode, "typer" in imported, imported & {"prefect", "weasyprint", unwanted}) == (
        0,
        True,
        set(),
    )


def test_a_long_stage_says_where_it_has_got_to(wearout, monkeypatch):
    wearout("init", write("march.csv", MARCH), "--out", "site")
    assert "reading logs/march.csv" not in wearout("check", "site").err
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    told = wearout.run("site").err
    for line in (
        "ingest: reading logs/march.csv",
        "ingest: judging 3 rows",
        "archive: building wearout.duckdb, 1 of",
    ):
        assert line in told


def test_a_folders_name_is_never_taken_for_a_pattern_or_a_column(wearout):
    wearout.run(write("other.csv", MARCH.replace(",4", ",40")), "--out", "line=1")
    events = wearout.run(write("march.csv", MARCH), "--out", "line=[12]").table("events")
    with duckdb.connect("line=[12]/wearout.duckdb", read_only=True) as database:
        assert database.table("events").columns == list(events)
        assert database.sql("SELECT sum(downtime_hours) FROM events").fetchall() == [(1 + 2 + 4,)]
