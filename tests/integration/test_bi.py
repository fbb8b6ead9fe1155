"""`site_kpis`, `wearout sql` over many sites, and the data set."""

import csv
import io
import re
import shutil
import zipfile
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from servers import make_site
from sites import ROOT, Run, stops_log

from wearout.flows.run.month import run_site
from wearout.flows.run.workspace import Request
from wearout.reports.writers.documents import render_report

MONTHS = ["2025-01", "2025-02", "2025-03"]


@pytest.mark.slow
def test_site_kpis_is_page_one_and_follows_from_kpis_when_an_asset_is_dormant():
    def weekly(asset, weeks):
        days = pd.date_range("2025-01-01", periods=weeks, freq="7D")
        return [(asset, day, day + pd.Timedelta(hours=20 + at % 5)) for at, day in enumerate(days)]

    run = Run(stops_log(weekly("gone", 10) + weekly("busy", 53)), period="2025-11")
    (site,) = run.site_kpis.query("window == 'month' and period == '2025-11'").itertuples()
    # In November only one asset was in use, and it stopped for 24, 20, 21 and 22 of its 720 hours.
    assert (site.site, site.failures, site.unplanned_hours, site.scheduled_hours) == ("site", 4, 87, 720)
    sums = run.kpis.query("period == '2025-11'").sum(numeric_only=True)
    pooled = 1 - (sums.unplanned_hours + sums.planned_hours) / (sums.scheduled_hours - sums.dormant_hours)
    assert site.availability == pytest.approx(pooled) == 1 - 87 / 720

    page = render_report(run.context, ["html"])[0]["report.html"].decode().partition('id="overview"')[2]
    shown = re.sub(r"<[^>]*>", " ", page.partition("</section>")[0]).split()
    assert {"87.0", f"{site.availability:.1%}", f"{site.mtbf_hours:.1f}", f"{site.mttr_hours:.1f}"} <= set(
        shown
    )


@pytest.fixture(scope="module")
def sealed_sites(tmp_path_factory):
    """North has February twice and March. A row that came later for February is only in March's run."""
    folder = tmp_path_factory.mktemp("sites")
    north = make_site(folder / "north", MONTHS, 'site.timezone = "Asia/Tokyo"')
    for period, late_row in (("2025-02", ""), ("2025-02", "2025-02-10"), ("2025-03", "2025-02-11")):
        with (north / "log.csv").open("a") as log:
            log.write(f"Oven,{late_row} 12:00,3\n" if late_row else "")
        run_site(Request(north, period, []))
    south = make_site(folder / "south", MONTHS[2:], 'site.name = "O\'Neill"')
    (south / "routines.csv").write_text(
        "asset,task,cycle,unit,last_done\nPdfRenderer,service,10,days,2025-03-01\n"
    )
    run_site(Request(south, "2025-03", []))
    return folder


@pytest.fixture
def sites(wearout, sealed_sites):
    shutil.copytree(sealed_sites, ".", dirs_exist_ok=True)


def rows(wearout, *arguments):
    result = wearout("sql", *arguments, "--csv")
    assert result.code == 0, result.err
    return list(csv.reader(io.StringIO(result.out)))[1:]


def test_sql_takes_many_sites(wearout, sites):
    count = "SELECT site, count(*) FROM events GROUP BY ALL ORDER BY ALL"
    assert rows(wearout, "north", "south", count) == [["O'Neill", "31"], ["north", "92"]]
    assert rows(wearout, "north", "./north", count) == [["north", "92"]]
    march = "SELECT site, run_id, failures FROM site_kpis JOIN runs USING (site, run_id) "
    march += "WHERE \"window\" = 'month' AND site_kpis.period = runs.period ORDER BY ALL"
    assert rows(wearout, "north", "south", "--all", march) == [
        ["O'Neill", "2025-03.r1", "31"],
        ["north", "2025-02.r1", "28"],
        ["north", "2025-02.r2", "29"],
        ["north", "2025-03.r1", "31"],
    ]
    shutil.copytree("north", "copy")
    assert 'it is called "north"' in wearout("sql", "north", "copy", count).err


def test_sql_keeps_the_run_that_dated_a_job(wearout):
    site = make_site("site", MONTHS)
    (site / "routines.csv").write_text(
        "asset,task,cycle,unit,last_done\nPdfRenderer,service,10,days,2025-01-25\n"
    )
    wearout("backfill", site, "--from", "2025-01", "--to", "2025-02", "--formats", "none")
    dated_by = rows(wearout, site, "SELECT DISTINCT run_id FROM due_jobs WHERE run_id IS NOT NULL")
    assert dated_by == [["2025-01.r1"]]
    every = "SELECT DISTINCT run_id, scheduled_by FROM due_jobs WHERE scheduled_by IS NOT NULL"
    assert rows(wearout, site, "--all", every) == [["2025-02.r1", "2025-01.r1"]]


def ask(query):
    with duckdb.connect("bi/dataset.duckdb", read_only=True) as database:
        return database.sql(query).fetchall()


def test_the_data_set_has_each_month_once_as_its_report_in_force_gave_it(wearout, sites):
    assert wearout("dataset", "south", "north", "--out", "bi").code == 0
    assert ask("SELECT site, period, run_id, is_reported, failures FROM site_kpis") == [
        ("O'Neill", "2025-03", "2025-03.r1", True, 31),
        ("north", "2025-01", "2025-03.r1", False, 31),
        ("north", "2025-02", "2025-02.r2", True, 29),
        ("north", "2025-03", "2025-03.r1", True, 31),
    ]
    assert ask("SELECT sum(failures) FROM kpis") == [(122,)]
    assert ask(
        "SELECT site, count(*), min(hour(started_at_local)) FROM events GROUP BY ALL ORDER BY ALL"
    ) == [
        ("O'Neill", 31, 8),
        ("north", 92, 8),
    ]
    assert ask("SELECT DISTINCT run_id, is_latest FROM advice WHERE site = 'north' ORDER BY ALL") == [
        ("2025-02.r2", False),
        ("2025-03.r1", True),
    ]
    assert ask("SELECT period, failures FROM site_years WHERE site = 'north'") == [
        ("2025-02", 60),
        ("2025-03", 92),
    ]
    assert ask("SELECT count(*) FROM runs") == [(3,)]
    for (name,) in ask("SHOW TABLES"):
        file = pd.read_parquet(f"bi/{name}.parquet")
        assert (file.columns[0], len(file)) == ("site", ask(f"SELECT count(*) FROM {name}")[0][0])


def test_the_data_set_changes_only_with_the_archives_and_never_loses_a_site_that_cannot_be_read(
    wearout, sites
):
    def refresh():
        return wearout("dataset", "north", "south", "new", "--out", "bi")

    def parquet():
        return {path.name: path.read_bytes() for path in Path("bi").glob("*.parquet")}

    make_site("new", MONTHS[2:])
    assert "new has no run yet" in refresh().err
    first = parquet()
    assert "is unchanged" in refresh().out
    Path("bi/kpis.parquet").write_bytes(b"")
    assert ("is refreshed" in refresh().out, parquet() == first) == (True, True)

    wearout.run("north", "--revise", "Again")
    Path("south").rename("away")
    assert (refresh().code, parquet() == first) == (2, True)
    Path("away").rename("south")
    refresh()
    assert ask("SELECT run_id FROM site_kpis WHERE site = 'north' AND period = '2025-03'") == [
        ("2025-03.r2",)
    ]
    assert "a folder of its own" in wearout("dataset", "north", "--out", "north/archive/bi").err


def test_an_archive_of_the_first_release_joins_the_data_set_and_a_query(wearout, sites):
    with zipfile.ZipFile(ROOT / "tests/archives/format-1.zip") as old:
        old.extractall()
    assert wearout("dataset", "site", "south", "--out", "bi").code == 0
    assert ask("SELECT run_id FROM site_kpis WHERE is_reported AND period < '2007'") == [
        ("2006-11.r1",),
        ("2006-12.r2",),
    ]
    assert (
        len(rows(wearout, "site", "south", "SELECT DISTINCT site FROM site_kpis WHERE site IS NOT NULL")) == 2
    )
