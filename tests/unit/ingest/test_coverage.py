"""Which months are held, and what becomes of a changed layout."""

from dataclasses import replace

import pandas as pd
import pytest
from sites import Run, inputs_of, stops_log

from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.notes import UndecidedError


def export(first, last, asset="A", every=1):
    days = pd.date_range(first, last, freq=f"{every}D")
    return stops_log([(asset, f"{day.date()} 08:00", day.day / 10) for day in days], "Machine,Start,Hours")


def joined(*logs):
    return logs[0] + "".join(log.partition("\n")[2] for log in logs[1:])


def held(*logs, final=(), **options):
    inputs = inputs_of(*logs, **options)
    coverage = normalise(inputs, read_logs(inputs)).coverage
    holds = (coverage.hold(f"2025-{month:02}", final) for month in range(1, 10))
    return {hold.period: hold.reason for hold in holds if hold}


TO_JULY, SEPTEMBER = export("2025-01-01", "2025-07-31"), export("2025-09-01", "2025-09-30")


@pytest.mark.parametrize(
    ("logs", "expected"),
    [
        ([TO_JULY, export("2025-08-01", "2025-08-31"), SEPTEMBER], {}),
        ([TO_JULY, SEPTEMBER], {"2025-08": "gap"}),
        ([TO_JULY, export("2025-08-01", "2025-08-15"), SEPTEMBER], {"2025-08": "gap"}),
        ([joined(TO_JULY, export("2025-08-01", "2025-08-31", every=9), SEPTEMBER)], {"2025-08": "few_rows"}),
        ([joined(TO_JULY, export("2025-08-01", "2025-08-15"), SEPTEMBER)], {}),
        ([TO_JULY, TO_JULY + "\n"], {"2025-08": "log_stops_early", "2025-09": "log_stops_early"}),
        (
            [export("2025-07-02", "2025-07-31", every=6), export("2025-09-02", "2025-09-30", every=6)],
            {"2025-08": "gap"},
        ),
        ([export("2025-01-01", "2025-09-30", every=45)], {}),
    ],
    ids=[
        "whole",
        "missing",
        "cut",
        "thin",
        "a shutdown inside one export",
        "stale",
        "small and young",
        "sparse",
    ],
)
@pytest.mark.slow
def test_which_months_are_held(logs, expected):
    assert held(*logs) == expected


def test_a_line_whose_own_export_is_missing_holds_the_month_until_it_is_let_go():
    logs = export("2025-01-01", "2025-09-30"), export("2025-01-01", "2025-07-31", "B")
    assert held(*logs) == {"2025-08": "gap", "2025-09": "gap"}
    assert held(*logs, settings='exports.quiet_months = ["2025-08"]') == {}


def test_a_quiet_month_of_one_of_many_small_feeds_holds_nothing():
    logs = [export("2025-01-01", "2025-09-30", f"M{at}", every=6) for at in range(3)]
    assert held(*logs, export("2025-01-01", "2025-07-31", "Quiet", every=6)) == {}


def test_new_names_for_the_assets_are_no_missing_feed():
    assert held(TO_JULY, export("2025-08-01", "2025-09-30", "B")) == {}


def test_a_plant_that_has_slowed_down_is_asked_once():
    log = joined(TO_JULY, export("2025-08-01", "2025-10-31", every=9))
    assert list(held(log)) == ["2025-08", "2025-09"]
    assert held(log, settings='exports.quiet_months = ["2025-08"]') == {}


@pytest.mark.slow
def test_a_gap_is_a_question_in_later_reports_and_moves_no_figure():
    asked, quiet = (
        Run(TO_JULY, SEPTEMBER, settings=each) for each in ("", 'exports.quiet_months = ["2025-08"]')
    )
    assert (list(asked.asked), list(quiet.asked)) == (["missing_rows"], [])
    assert asked.kpis.equals(quiet.kpis)


RULES = """
    duration_unit = "hours"
    columns.asset = "Machine"
    columns.start = "Start"
    columns.duration = "Downtime"
    columns.kind = "Type"
    columns.description = "Text"
    exclude.Plant = ["South"]
    kinds = { failure = ["Z1"], planned = ["Z2"] }
    components.widget = ["thingy"]
"""


def month(number, header, scale=1):
    rows = [
        (
            "AB"[day % 2],
            f"2025-{number:02}-{day:02} 08:00",
            scale * day,
            f"Z{1 + (day % 4 == 0)}",
            ("North", "South")[day % 3 == 0],
            f"thingy {day}",
        )
        for day in range(1, 13)
    ]
    return stops_log(rows, header)


OLD = "Machine,Start,Downtime,Type,Plant,Text"


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Equipment,Start,Downtime,Type,Plant,Text", 1),
        ("Machine,Start,Downtime,Type,Site code,Text", 1),
        ("Machine,Start,Downtime (min),Type,Plant,Text", 60),
        ("Unit ref,Begin,Duration (h),Class,Area,Remarks", 1),
    ],
)
@pytest.mark.slow
def test_renamed_columns_keep_the_sites_rules_and_are_reported(header, scale):
    changed, same = (
        Run(month(2, OLD), log, source=RULES, period="2025-03")
        for log in (month(3, header, scale), month(3, OLD))
    )
    assert changed.events.equals(same.events)
    assert set(changed.events["component"]) == {"widget"}
    assert list(changed.asked) == ["layout"]


def test_a_file_with_nothing_for_a_filter_stops_the_run():
    lacking = "\n".join(
        ",".join(line.split(",")[:4] + line.split(",")[5:]) for line in month(3, OLD).splitlines()
    )
    with pytest.raises(UndecidedError, match='no column "Plant"'):
        Run(month(2, OLD), lacking, source=RULES)


def test_the_only_file_is_adapted_only_if_the_settings_have_read_one_before():
    inputs = inputs_of(month(3, OLD.replace("Plant", "Site code")), source=RULES)
    with pytest.raises(UndecidedError, match='no column "Plant"'):
        read_logs(inputs)
    assert read_logs(replace(inputs, has_read_before=True))[0].rows["is_filtered"].sum() == 4


def test_a_first_export_that_is_cut_is_held_though_nothing_is_usual_yet():
    inputs = inputs_of(export("2025-03-01", "2025-03-20"))
    assert normalise(inputs, read_logs(inputs)).coverage.hold("2025-03").reason == "log_stops_early"
