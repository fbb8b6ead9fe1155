"""A site that is fed month by month, with the mishaps of real feeds."""

import json
import os
import random
import re
import shlex
import threading
import time
import tomllib
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

import pandas as pd
import pytest
from servers import closed_months, make_site, sealed
from sites import INPUTS, Run, stops_log

from wearout.flows.archive.store import Archive
from wearout.flows.archive.tables import SealedTables
from wearout.flows.cli import run as cli_run
from wearout.flows.run import holds, stages
from wearout.flows.run.catch_up import run_tick
from wearout.flows.run.month import run_site
from wearout.flows.sources.adding import add_logs

READERS, DATA_TEAM = "readers@example.com", "data@example.com"
HEADER = ["Order", "Machine", "Start", "Hours", "Plant"]
FIGURES = ["failures", "unplanned_hours"]
SITE = Path("site")


@dataclass(frozen=True)
class Order:
    number: str
    asset: str
    start: pd.Timestamp
    hours: float
    plant: str


class Plant:
    """The orders as its system holds them now. One in six belongs to another plant, and must not count."""

    def __init__(self, seed):
        self.rng, self.orders, self._last = random.Random(seed), [], 4000

    def add(self, month, day):
        rng, self._last = self.rng, self._last + 1
        start = month.start_time + pd.Timedelta(days=day, minutes=rng.randrange(1000))
        number = "TBA" if rng.random() < 0.1 else str(self._last)
        plant = "South" if self._last % 6 == 0 else "North"
        self.orders.append(
            Order(number, rng.choice(["Press", "Oven"]), start, rng.randrange(5, 60) / 10, plant)
        )

    def mend(self, month):
        """Edit one of the month's orders, move one, delete one, and enter one late."""
        inside = [
            at
            for at, each in enumerate(self.orders)
            if each.start.to_period("M") == month and 3 < each.start.day < 26
        ]
        if len(inside) >= 3:
            edited, moved, deleted = self.rng.sample(inside, 3)
            self.orders[edited] = replace(self.orders[edited], hours=7.5)
            self.orders[moved] = replace(self.orders[moved], asset="Kiln")
            del self.orders[deleted]
            self.add(month, 14)

    def export(self, first, last):
        rows = [vars(each).values() for each in self.orders if first <= each.start.to_period("M") <= last]
        return pd.DataFrame(rows, columns=HEADER).sort_values("Start")


def drop(rows, name):
    """As an export is found next morning."""
    path = SITE / "logs" / name
    if name.endswith(".xlsx"):
        rows.to_excel(path, index=False, engine="xlsxwriter")
    else:
        rows.to_csv(path, index=False)
    os.utime(path, (time.time() - 7200,) * 2)


def follow(wearout, message, *more):
    """Run the command that an alert names."""
    _, *arguments = shlex.split(re.search(r'"(wearout [^"]*)"', message)[1])
    result = wearout(*arguments, *more)
    assert result.code == 0, result.err


def final_figures():
    runs = {month: run for month, run in Archive(SITE).latest().items() if not run.manifest.provisional}
    return {month: by_asset(SealedTables(run)["kpis"], month) for month, run in runs.items()}


def by_asset(kpis, month):
    rows = kpis[(kpis["period"] == month) & (kpis["failures"] > 0)]
    return rows.set_index("asset")[FIGURES].round(6).to_dict("index")


@pytest.fixture
def counting_only(monkeypatch):
    """Models, plans and the files that derive from the archive take most of a run, and shape no count."""
    monkeypatch.setattr(stages, "COMPUTING", stages.COMPUTING[:1])
    monkeypatch.setattr(SealedTables, "is_current", True)
    for derived in ("refresh_database", "refresh_index"):
        monkeypatch.setattr(stages, derived, lambda archive: [])
    monkeypatch.setattr(cli_run, "_summarise", lambda *_, **__: None)


@pytest.mark.usefixtures("counting_only")
def test_two_years_of_mishaps_give_the_figures_of_one_clean_export(wearout, mailbox):
    plant, months = Plant(20), pd.period_range("2023-01", periods=24, freq="M")
    kinds = ["missing", "stale", "cut", "unfinished", "quiet", "renamed", "workbook", "filtered", "too late"]
    mishaps = dict(zip(months[5:23:2], plant.rng.sample(kinds, len(kinds)), strict=True))
    (SITE / "logs").mkdir(parents=True)
    source = '[[sources]]\npath = "logs/*.csv"\nexclude.Plant = "South"\n'
    columns = 'columns = { id = "Order", asset = "Machine", start = "Start", duration = "Hours" }\n'
    schedule = '[schedule]\nfirst_period = "2023-01"\nrevise_months = 1\n'
    alerts = mailbox.settings.replace(f'"{READERS}"', "")
    (SITE / "wearout.toml").write_text(f"{alerts}\n{schedule}{source}{columns}")

    def tick():
        """Return the alerts of the 10th of the next month."""
        told = len(mailbox.to(DATA_TEAM))
        run_tick(SITE, [], run_site, ((month + 1).start_time + pd.Timedelta(days=9)).tz_localize(UTC))
        return "\n".join(each.get_content() for each in mailbox.to(DATA_TEAM)[told:])

    def assert_held(words):
        alert = tick()
        assert words in alert, (month, mishap, alert)
        assert f"{month}.r1" not in sealed(SITE)
        return alert

    with mailbox.open():
        for nth, month in enumerate(months):
            mishap, name = mishaps.get(month), month.strftime("%b%Y.csv")
            for day in [] if mishap == "quiet" else range(0, 30 if month.month != 2 else 28, 2):
                plant.add(month, day + plant.rng.randrange(2))
            if nth % 4 == 2 and mishap is None:
                plant.mend(month - 1)
            if mishap == "too late":
                plant.add(month - 4, 11)
            rows = plant.export(months[0] if mishap == "too late" or nth % 4 == 0 else month - 1, month)
            if nth % 4 == 0:  # With each export of everything, someone clears the folder of older files.
                for path in sorted((SITE / "logs").iterdir(), key=os.path.getmtime)[:-1]:
                    path.unlink()
            if mishap in ("missing", "stale", "cut", "quiet"):
                if mishap == "stale":
                    drop(plant.export(month - 2, month - 1), f"again {name}")
                if mishap == "cut":
                    drop(rows.iloc[:-8], f"cut {name}")
                alert = assert_held(f"{month} is not complete")
                if mishap == "quiet":
                    follow(wearout, alert, "--answer", "missing_rows=quiet")
            elif mishap == "unfinished":
                with (SITE / "logs" / name).open("w") as file:
                    print(rows.to_csv(index=False)[:-40], end="", file=file, flush=True)
                    assert_held("still being written")
            elif mishap == "filtered":
                rows = rows[(rows["Machine"] == "Press") | (rows["Start"] >= month.start_time)]
            elif mishap == "renamed":
                rows = rows.rename(columns={"Machine": "Equipment", "Plant": "Site code"})
            if mishap != "quiet":
                drop(rows, name.replace("csv", "xlsx") if mishap == "workbook" else name)

            alert = tick()
            if mishap == "renamed":
                assert '"Plant" \u2192 "Site code"' in alert
                follow(wearout, alert, "--answer", "layout=right")
            elif mishap == "filtered":
                follow(wearout, alert, "--answer", "overlap=keep")
            elif mishap == "too late":
                follow(wearout, alert, "--formats", "none")
            else:
                assert alert == "", (month, mishap)
            assert f"{month}.r1" in sealed(SITE)

    clean = plant.export(months[0], months[-1]).to_csv(index=False)
    kpis = Run(clean, source='exclude.Plant = "South"', period=str(months[-1])).kpis
    assert kpis["failures"].sum() == sum(each.plant == "North" for each in plant.orders)
    assert final_figures() == {str(month): by_asset(kpis, str(month)) for month in months}


MONTHS = closed_months(5)


def append(row):
    with (SITE / "log.csv").open("a") as file:
        file.write(f"{row}\n")


def tick(wearout):
    os.utime(SITE / "log.csv", (0, 0))
    return wearout("catch-up", SITE, "--formats", "none")


def test_a_revision_is_mailed_only_once_its_reader_would_notice_and_says_what_changed(wearout, mailbox):
    make_site(SITE, MONTHS[-1:], mailbox.settings)
    with mailbox.open():
        tick(wearout)
        settings = SITE / "wearout.toml"
        settings.write_text(f"counting.critical_share = 0.7\n{settings.read_text()}")
        tick(wearout), wearout.run(SITE)
        assert (len(sealed(SITE)), len(mailbox.to(READERS))) == (2, 1)
        append(f"PdfRenderer,{MONTHS[-1]}-10 20:00,3")
        tick(wearout)
    days, body = pd.Period(MONTHS[-1]).days_in_month, mailbox.to(READERS)[1].get_body().get_content()
    assert body.startswith("What this revision changes")
    assert "This replaces revision 1." in body
    assert re.search(rf"Failures in \w+ \d+: {days + 1}, not {days}\.", body)


def test_rows_that_come_too_late_are_told_once_with_the_command_that_revises_their_month(wearout, mailbox):
    make_site(SITE, MONTHS[1:], mailbox.settings)
    with mailbox.open():
        tick(wearout)
        append(f"Oven,{MONTHS[1]}-10 08:00,3")
        assert (tick(wearout).code, tick(wearout).code) == (0, 0)
        (alert,) = mailbox.to(DATA_TEAM)
        follow(wearout, alert.get_content(), "--formats", "none")
        assert f"{MONTHS[1]}.r2" in sealed(SITE)
        assert "already sealed" not in tick(wearout).err


def thin_site():
    """Its fourth month has two rows."""
    make_site(SITE, MONTHS)
    lines = (SITE / "log.csv").read_text().splitlines()
    (SITE / "log.csv").write_text(
        "".join(f"{line}\n" for line in lines if not re.search(rf"{MONTHS[3]}-(?!1[01])", line))
    )


def test_a_held_month_that_is_asked_for_is_provisional_and_replays(wearout, mailbox):
    thin_site()
    (SITE / "wearout.toml").write_text(f"{mailbox.settings}\n{(SITE / 'wearout.toml').read_text()}")
    with mailbox.open():
        held = wearout.run(SITE, "--period", MONTHS[3])
        assert held.manifest["provisional"] == "few_rows"
        assert wearout.run(SITE, "--period", MONTHS[3]).json["status"] == "unchanged"
        assert mailbox.messages == []
        assert wearout("replay", SITE, MONTHS[3]).code == 0
        follow(wearout, held.err, "--answer", "missing_rows=quiet")
        assert wearout.run(SITE, "--period", MONTHS[3]).manifest["provisional"] is None
    assert len(mailbox.to(READERS)) == 1


def test_a_thin_month_that_was_sealed_before_there_were_holds_stays_final(wearout, monkeypatch):
    thin_site()
    with monkeypatch.context() as patch:
        patch.setattr(holds, "hold_of", lambda *_: None)
        wearout.run(SITE, "--period", MONTHS[3])
    assert wearout.run(SITE, "--period", MONTHS[3]).json["status"] == "unchanged"
    append(f"Oven,{MONTHS[3]}-10 08:00,3")
    assert wearout.run(SITE, "--period", MONTHS[3]).manifest["provisional"] is None


def test_a_layout_that_is_already_among_the_logs_is_read_and_init_gives_it_a_source(wearout):
    wearout("init", INPUTS / "layout-1.csv", "--out", SITE)
    (SITE / "logs/new.csv").write_bytes((INPUTS / "layout-2.csv").read_bytes())
    dropped = wearout.run(SITE)
    assert dropped.table("events")[["asset", "downtime_hours"]].to_numpy().tolist() == [
        ["Press", 1],
        ["Fan", 2],
    ]
    assert "another layout" in dropped.err
    assert wearout("init", SITE / "logs/new.csv", "--out", SITE).code == 0
    assert len(tomllib.loads((SITE / "wearout.toml").read_text())["sources"]) == 2
    assert json.loads(wearout("check", SITE, "--json").out)["questions"] == []


@pytest.mark.parametrize("is_saved_over", [False, True])
def test_a_renamed_column_keeps_the_sites_rules(wearout, is_saved_over):
    rows = [
        ("A", f"2025-{month:02}-{day} 08:00", day / 10, ("North", "South")[day % 2])
        for month in (3, 4)
        for day in range(11, 19)
    ]
    Path("march.csv").write_text(stops_log(rows[:8], "Machine,Start,Hours,Plant"))
    wearout("init", "march.csv", "--out", SITE)
    with (SITE / "wearout.toml").open("a") as file:
        file.write('[sources.exclude]\nPlant = ["South"]\n')
    wearout.run(SITE)
    path = SITE / "logs/march.csv" if is_saved_over else Path("april.csv")
    path.write_text(stops_log(rows[8 * (not is_saved_over) :], "Equipment,Start,Hours,Plant"))
    assert len(wearout.run(*([SITE] if is_saved_over else [path, "--out", SITE])).table("events")) == 8


def test_two_inits_at_once_lose_no_source(tmp_path):
    logs = [INPUTS / name for name in ("layout-1.csv", "sap-english.csv", "spanish-one-date.csv")]
    threads = [threading.Thread(target=add_logs, args=(tmp_path, [log])) for log in logs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(tomllib.loads((tmp_path / "wearout.toml").read_text("utf-8"))["sources"]) == 3


def test_a_month_whose_exports_disagree_is_held_and_alerted_at_once(wearout, mailbox):
    make_site(SITE, MONTHS[-1:], mailbox.settings)
    settings, log = SITE / "wearout.toml", (SITE / "log.csv").read_text()
    settings.write_text(settings.read_text().replace("log.csv", "*.csv"))
    (SITE / "again.csv").write_text(log.replace("-10 08:00", "-10 09:00"))
    with mailbox.open():
        first_of_month = (pd.Period(MONTHS[-1]) + 1).start_time.tz_localize(UTC)
        run_tick(SITE, [], run_site, first_of_month)
    (alert,) = mailbox.to(DATA_TEAM)
    assert "two exports disagree" in alert.get_content()
    assert sealed(SITE) == []
    follow(wearout, alert.get_content(), "--answer", "overlap=second")
    starts = wearout.run(SITE, "--draft").table("events")["started_at"]
    assert list(starts[starts.dt.day == 10].dt.hour) == [9]


def test_a_download_that_is_not_finished_is_not_read(wearout):
    make_site(SITE, MONTHS[-1:])
    (SITE / "log.csv.part").write_text("Asset,Start")
    result = wearout.run(SITE)
    assert result.code == 3
    assert "still being written" in result.err
    assert sealed(SITE) == []
