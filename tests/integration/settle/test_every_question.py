"""Each option of each kind of question settles it, and gives the figures that it promised."""

import re
import shutil
from pathlib import Path
from typing import get_args

import pandas as pd
import pytest
from doubts import ASKED, UNDECIDED, log_of
from sites import ROOT, as_bytes, log_of_lives, stops_log

from wearout.flows.cli.settle.questions import survey_site
from wearout.flows.settle.answers import chosen_options, save
from wearout.transforms.settings.site import Finding
from wearout.transforms.settling.files import answered

SETTINGS = '# Ours.\n[[sources]]\npath = "logs/*.csv"  # As exported.\n'
TIMED = "Machine,Start,Hours"


def daily(first, last, asset="A"):
    return [(asset, f"{day.date()} 08:00", day.day / 10) for day in pd.date_range(first, last)]


def weekly(asset, first, weeks):
    return [
        (asset, f"{day.date()} 08:00", at / 10 + 1)
        for at, day in enumerate(pd.date_range(first, periods=weeks, freq="7D"))
    ]


def two_tables():
    other = log_of("Equipment,Date,Cost,Cause", lambda n: f"P{n % 2},2025-03-{n:02},{n},leak", range(1, 6))
    return f"{stops_log(daily('2025-03-01', '2025-03-31'), TIMED)}\n{other}"


def two_sheets(path):
    with pd.ExcelWriter(path, engine="xlsxwriter") as book:
        first = {
            "Machine": "A",
            "Start": ["2025-03-14 08:00", "2025-03-15 08:00"],
            "Minutes": 30,
            "Fault": "leak",
        }
        pd.DataFrame(first).to_excel(book, sheet_name="A", index=False)
        second = {"Asset": "B", "Date": ["2025-03-21"], "Hours": 2, "Cause": "leak"}
        pd.DataFrame(second).to_excel(book, sheet_name="B", index=False)


def overwritten(wearout):
    Path("site/logs/log.csv").write_text(stops_log(daily("2025-01-01", "2025-03-31"), TIMED))
    assert wearout.run("site").code == 0
    Path("site/logs/log.csv").write_text(stops_log(daily("2025-02-01", "2025-04-30"), TIMED))


MARCH = daily("2025-03-01", "2025-03-31")
WRITTEN = f'{SETTINGS}exclude.Line = ["South"]\n[sources.columns]\nasset = "Machine"\nstart = "Start"\n'
LINES = [(*row, ("North", "South")[at % 3 == 0]) for at, row in enumerate(MARCH)]
APRIL = [(*row, ("North", "South")[at % 3 == 0]) for at, row in enumerate(daily("2025-04-01", "2025-04-30"))]
READING = {name: log for name, (log, _) in ASKED.items()} | {
    "date_order, undecided": UNDECIDED["date_order"],
    "decimal, undecided": UNDECIDED["decimal"],
    "backwards": UNDECIDED["backwards"],
    "lone_end": log_of("Machine,Date,End time", lambda n: f"A,2025-03-{n:02},14:{n:02}"),
    "end": log_of(
        "Bus,Breakdown Time,On road at,Date", lambda n: f"B1,07:{n:02},09:{2 * n:02},2025-03-{n:02}"
    ),
    "duration": log_of(
        "Machine,Date,Duration (h),Downtime (h)", lambda n: f"A,2025-03-{n:02},{n / 10},{n / 4}"
    ),
    "length": log_of(
        "Machine,Start,End,Hours",
        lambda n: f"A{n},2025-03-{n:02} 08:00,2025-03-{n + (n % 8 == 0):02} 10:00,2",
    ),
    "conflict": log_of(
        "Machine,Start,End,Hours",
        lambda n: f"A,2025-03-{n:02} 08:00,2025-03-{n:02} {10 + 3 * (n == 8)}:00,2",
        range(1, 32),
    ),
    "stopped": log_of(
        "Machine,Date,Downtime (min),Description",
        lambda n: f"P1,2025-03-{n:02},{9 * n * (n % 5 == 0)},job {n}",
        range(1, 31),
    ),
    "other_table": two_tables(),
}
FINDINGS = {
    "no_durations": log_of("Machine,Date,Qty", lambda n: f"A,2025-03-{n:02},{n % 7 + 1}", range(1, 32, 4)),
    "suspect_stop": stops_log([*weekly("A", "2025-01-01", 13), ("A", "2025-03-03 09:00", 240)], TIMED),
    "unknown_kinds, as a finding": log_of(
        "Machine,Start,Hours,Work Type", lambda n: f"A,2025-03-{n:02} 08:00,{n / 10},Z{n % 2}", range(1, 32)
    ),
    "placeholder_duration": stops_log([(asset, start, 3) for asset, start, _ in MARCH], TIMED),
    "dormant": stops_log(weekly("Gone", "2025-01-01", 10) + weekly("Kept", "2025-01-01", 53), TIMED),
    "coarse_dates": log_of(
        "Machine,Date,Hours,Column 9", lambda n: f"A,2025-03-{n:02},{n / 10},{n % 9 + 10}:30", range(1, 32, 4)
    ),
    "pinned_life": stops_log(MARCH, TIMED),
    "repeat_failures": log_of_lives({("A", "seal"): [5, 900] * 6}),
    "similar_names": stops_log(
        [*daily("2025-03-01", "2025-03-31", "Conveyor"), ("Conveyer", *MARCH[9][1:])], TIMED
    ),
}
GUARDS = {
    "rejected_rows": stops_log([*MARCH, *(("A", f"2025-03-3{day} 08:00", 1) for day in (2, 3, 4))], TIMED),
    "missing_rows": {
        "july.csv": stops_log(daily("2025-07-01", "2025-07-31"), TIMED),
        "september.csv": stops_log(daily("2025-09-01", "2025-09-30"), TIMED),
    },
    "missing_rows, cut": stops_log(daily("2025-01-01", "2025-03-15"), TIMED),
    "silent_log": stops_log(MARCH, TIMED),
    "overlap": {
        "a.csv": stops_log(MARCH[:30], TIMED),
        "b.csv": stops_log([row for at, row in enumerate(MARCH) if at % 3 != 1], TIMED),
    },
    "layout": {
        "march.csv": stops_log(LINES, f"{TIMED},Line"),
        "april.csv": stops_log(APRIL, "Equipment,Start,Hours,Area"),
    },
    "layout, with a column lost": {
        "march.csv": stops_log(LINES, f"{TIMED},Line"),
        "april.csv": stops_log([row[:3] for row in APRIL], TIMED),
    },
    "layout, of the only file": stops_log(LINES, "Equipment,Start,Hours,Area"),
    "unread": {"march.csv": stops_log(MARCH, TIMED), "other.tsv": "Asset\tDate\tMinutes\nB\t2025-03-14\t30"},
    "start, with no header": log_of("Machine,X,Y,Hours", lambda n: f"A,{45700 + n},{45730 + n},{n / 10}"),
    "reading": stops_log(MARCH, TIMED),
    "sheet": lambda wearout: two_sheets("site/logs/log.xlsx"),
    "lost_rows": overwritten,
}
CASES = READING | FINDINGS | GUARDS
OTHER_SETTINGS = {
    "layout": WRITTEN,
    "layout, with a column lost": WRITTEN,
    "layout, of the only file": f'{WRITTEN}[[sources.rules]]\nkind = "delay"\nwhere.Line = "East"\n',
    "sheet": SETTINGS.replace("csv", "xlsx"),
    "unknown_kinds, as a finding": f'{SETTINGS}confirmed = "unknown_kinds"\n',
    "coarse_dates": f'{SETTINGS}columns.start = "Date"\ncolumns.end = []\n',
    "no_durations": f"{SETTINGS}columns.duration = []\nduration_unit = 'hours'\n",
    "reading": f'{SETTINGS}[[sources]]\npath = "meter.csv"\ntype = "meter"\n',
}
PERIODS = {"missing_rows": "2025-08", "missing_rows, cut": "2025-03", "silent_log": "2025-07"}


def make_site(wearout, case):
    Path("site/logs").mkdir(parents=True)
    Path("site/wearout.toml").write_text(OTHER_SETTINGS.get(case, SETTINGS))
    Path("site/meter.csv").write_text("Machine,Date,Q\nA,2025-03-01,100\nA,2025-03-31,400\n")
    if case == "pinned_life":
        Path("site/items.csv").write_text("asset,family,scale\nA,exponential,9000\n")
    if callable(logs := CASES[case]):
        logs(wearout)
        return
    for name, content in (logs if isinstance(logs, dict) else {"log.csv": logs}).items():
        Path("site/logs", name).write_bytes(as_bytes(content))


@pytest.mark.parametrize("case", CASES)
def test_each_option_settles_its_question_and_its_figures_come_true(wearout, case):
    make_site(wearout, case)
    name, period = case.partition(",")[0], PERIODS.get(case)
    found, before = survey_site(Path("site"), period), Path("site/wearout.toml").read_text()
    (question,) = [each for each in found.questions if each.doubt.name == name]
    assert not all("error" in effect for effect in found.effects(question))

    for nth, (option, effect) in enumerate(zip(question.doubt.options, found.effects(question), strict=True)):
        site = Path(shutil.copytree("site", f"{nth}/site"))
        save(
            site, found.inputs, answered(found.inputs, question, chosen_options(question.doubt, [option.id]))
        )
        written = (site / "wearout.toml").read_text()
        assert f"{question.id}={option.id}" in written.replace("\n# ", " ")
        assert re.findall("#.*", before) == [each for each in re.findall("#.*", written) if each in before]

        again = survey_site(site, period)
        assert question.id not in [each.id for each in again.questions], option.id
        if "error" in effect:
            assert again.stop.cause in effect["error"]
        else:
            assert again.stop is None
            assert figures_of(again.tables, again.normalised.window.period) == pytest.approx(effect), (
                option.id
            )


def figures_of(tables, period):
    """Add the headline figures up from the assets' own."""
    kpis = tables["kpis"]
    month = kpis[kpis["period"] == period]
    sums = month[["failures", "unplanned_hours", "planned_hours", "delay_hours", "cost"]].sum(min_count=1)
    ever = kpis[["failures", "unplanned_hours"]].sum(min_count=1).add_suffix("_ever")
    pooled = tables["site_kpis"].query("window == 'month' and period == @period").iloc[0]
    figures = {**sums, **ever, **pooled[["assets", "availability"]]}
    return {"period": period} | {name: None if pd.isna(value) else value for name, value in figures.items()}


def test_the_cases_are_all_the_questions_that_the_manual_lists():
    tables = (ROOT / "docs/settling.md").read_text("utf-8").partition("## The questions")[2]
    listed = {
        name
        for cell in re.findall(r"^\| (`.*?) \|", tables, re.MULTILINE)
        for name in re.findall(r"\w+", cell)
    }
    assert listed - {"id"} == {case.partition(",")[0] for case in CASES}
    assert set(get_args(Finding)) <= listed
