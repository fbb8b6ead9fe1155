"""KPIs, the Pareto and lives. The first cases are faults that users met in other tools."""

import random
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sites import TOLERANT, Run, stops_log

from wearout.transforms.core.errors import InputError

PARTS = "Asset,Component,Work Type,Start,End"


def test_overlapping_stops_count_once():
    """github.com/point85/OEE-Designer/issues/9"""
    log = stops_log(
        [("A", "2025-04-10 06:00", "2025-04-10 21:00"), ("A", "2025-04-10 06:30", "2025-04-10 19:00")]
    )
    day = Run(log, settings="site = { observed_from = 2025-04-10, observed_until = 2025-04-10 }").kpis.iloc[0]
    assert (day["unplanned_hours"], day["availability"], day["failures"]) == (15, 0.375, 1)


def test_a_stop_longer_than_the_period_is_split_at_month_ends():
    """github.com/kuvasz-uptime/kuvasz/issues/219"""
    kpis = Run(stops_log([("A", "2025-01-30 12:00", "2025-03-02 06:00")]), period="2025-03").kpis
    assert (list(kpis["unplanned_hours"]), list(kpis["failures"]), kpis["availability"][1]) == (
        [36, 672, 30],
        [1, 0, 0],
        0,
    )


def test_one_date_order_holds_for_the_whole_file():
    """github.com/Grashjs/cmms/issues/36"""
    kpis = Run(
        stops_log(
            [("A", "04/03/2025 22:00", "05/03/2025 02:00"), ("A", "13/03/2025 08:00", "13/03/2025 09:00")]
        )
    ).kpis
    assert kpis[["period", "unplanned_hours", "failures"]].to_numpy().tolist() == [["2025-03", 5, 2]]


def test_a_stale_duration_is_flagged_and_the_clocks_win():
    """github.com/frappe/erpnext/pull/57822"""
    run = Run("Asset,Start,End,Hours\nA,2025-05-06 07:15,2025-05-06 10:45,14")
    assert (run.kpis["unplanned_hours"][0], run.verdicts) == (3.5, ["used:duration_conflict"])


@pytest.mark.parametrize(("meaning", "hours", "mtbf"), [("still_down", 16, 234.666667), ("unknown", 6, 238)])
@pytest.mark.slow
def test_a_missing_end_has_no_part_in_mttr(meaning, hours, mtbf):
    """github.com/odoo/odoo/pull/230763"""
    stops = [
        ("A", "2025-04-05 08:00", "2025-04-05 12:00"),
        ("A", "2025-04-18 10:00", "2025-04-18 12:00"),
        ("A", "2025-04-30 14:00", ""),
    ]
    run = Run(stops_log(stops), source=f'missing_end = "{meaning}"')
    month = run.kpis.iloc[0]
    assert (month["failures"], month["unplanned_hours"], month["mtbf_hours"], month["mttr_hours"]) == (
        3,
        hours,
        pytest.approx(mtbf),
        3,
    )
    assert run.events["ended_at"].isna().sum() == 1


def test_a_clock_change_makes_a_month_743_or_745_hours():
    kpis = Run(
        stops_log([("A", "2025-03-05 08:00", "2025-03-05 09:00")]),
        settings='site = { timezone = "Europe/Berlin", observed_until = 2025-10-31 }',
    ).kpis
    assert list(kpis["scheduled_hours"].iloc[[0, -1]]) == [743, 745]


def test_short_stops_with_only_a_date_are_laid_end_to_end_and_stay_apart():
    run = Run("Asset,Date,Hours\nA,2025-03-14,2\nA,2025-03-14,3\nA,2025-03-20,24\nA,2025-03-21,1")
    assert (run.kpis["unplanned_hours"][0], run.kpis["failures"][0], run.items["zero_lives"][0]) == (30, 4, 2)
    assert list(run.lives["hours"]) == [6 * 24 - 5, 11 * 24 - 1]


def test_the_first_stop_owns_an_hour_then_the_longer_then_the_first_name():
    stops = [
        ("A", part, "CM", f"2025-03-14 {start}:00", f"2025-03-14 {end}:00")
        for part, start, end in [("d", 8, 11), ("c", 10, 12), ("b", 14, 15), ("z", 14, 16), ("y", 14, 16)]
    ]
    bars = Run(stops_log(stops, PARTS)).pareto.query("window == 'month' and level == 'component'")
    assert bars[["component", "downtime_hours", "is_critical"]].to_numpy().tolist() == [
        ["d", 3, True],
        ["y", 2, True],
        ["c", 1, False],
        ["b", 0, False],
        ["z", 0, False],
    ]


@pytest.mark.slow
def test_critical_ends_with_the_entry_that_reaches_the_share_and_ranking_is_a_setting():
    log = "Asset,Date,Hours,Cost\nA,2025-03-14,8,1\nB,2025-03-14,1,2\nB,2025-03-16,0.5,2\nC,2025-03-14,0.5,95"

    def critical(settings):
        return list(
            Run(log, settings=settings).pareto.query("window == 'year' and level == 'asset' and is_critical")[
                "asset"
            ]
        )

    assert critical("") == ["A"]
    assert critical('counting.rank_by = "cost"') == ["C"]
    assert critical('counting = { rank_by = "count", critical_share = 0.5 }') == ["B"]


def test_the_year_is_the_last_twelve_months():
    run = Run(
        stops_log(
            [("A", "2024-03-31 22:00", "2024-04-01 01:00"), ("A", "2025-03-05 08:00", "2025-03-05 12:00")]
        )
    )
    bars = run.pareto.query("level == 'asset'").set_index("window")
    assert bars[["failures", "downtime_hours"]].T.to_dict("list") == {
        "month": [1, 4],
        "year": [1, 5],
        "all": [2, 7],
    }


def test_lives_run_in_operating_time_and_end_at_replacements_and_the_cutoff():
    stops = [
        ("A", "seal", "CM", "2025-03-02 00:00", "2025-03-03 00:00"),
        ("A", "belt", "CM", "2025-03-05 00:00", "2025-03-05 06:00"),
        ("A", "seal", "PM", "2025-03-06 00:00", "2025-03-06 02:00"),
        ("A", "", "idle", "2025-03-07 00:00", "2025-03-08 00:00"),
        ("A", "seal", "CM", "2025-03-13 00:00", "2025-03-14 00:00"),
        ("A", "seal", "replacement", "2025-03-20 00:00", "2025-03-21 00:00"),
    ]
    run = Run(stops_log(stops, PARTS))
    assert run.lives.query("component == 'seal'")[["hours", "is_failure"]].to_numpy().tolist() == [
        [240 - 32, True],
        [144, False],
        [264, False],
    ]
    assert run.kpis[["scheduled_hours", "unplanned_hours", "planned_hours"]].to_numpy().tolist() == [
        [720, 54, 26]
    ]


def test_an_asset_is_observed_from_installed_until_retired():
    stops = [
        (name, f"2025-{day} 00:00", f"2025-{day} 12:00")
        for name, day in [("old", "01-11"), ("new", "01-20"), ("new", "02-21"), ("old", "03-05")]
    ]
    run = Run(
        stops_log(stops), items="asset,installed,retired\nold,2024-12-22,2025-02-10\nnew,2025-02-11,\nspare,,"
    )
    assert run.verdicts == ["used", "excluded:not_observed", "used", "excluded:not_observed"]
    assert run.kpis.groupby("asset")["scheduled_hours"].sum().to_dict() == {
        "new": 49 * 24,
        "old": 41 * 24,
        "spare": 90 * 24,
    }
    # The old one was ten days old when the log began, and what happened to it before that is unknown.
    assert run.lives[["asset", "hours", "entry_hours", "is_failure"]].to_numpy().tolist() == [
        ["new", 240, 0, True],
        ["new", 38.5 * 24, 0, False],
        ["old", 480, 240, True],
        ["old", 30.5 * 24, 0, False],
    ]


def test_a_shift_calendar_with_holidays():
    calendar = """
        [calendar]
        holidays = [2025-03-17]
        shifts = [{ days = ["mon", "tue", "wed", "thu", "fri"], start = "22:00", end = "06:00" }]
    """
    log = "Asset,Start,End,Hours\nA,2025-03-15 04:00,2025-03-18 23:00,\nA,2025-03-25,,2"
    run = Run(log, settings=calendar)
    # 21 weekdays less the holiday; February's last night gives six hours, and the month's end cuts six.
    assert run.kpis[["scheduled_hours", "unplanned_hours", "failures"]].to_numpy().tolist() == [
        [160, 3 + 2, 2]
    ]
    assert run.lives["hours"][0] == 7 + 3 * 8 + 2


STOPS = stops_log(
    [("A", "2025-03-11 00:00", "2025-03-11 00:00"), ("A", "2025-03-21 00:00", "2025-03-21 00:00")]
)


@pytest.mark.parametrize(
    ("readings", "setting"),
    [
        ([1000, 1100, 1150, 1350], ""),
        ([9880, 9980, 30, 230], "rollover = 10000"),
        ([500, 400, 350, 150], "counts_down = true"),
        ([120, 20, 9970, 9770], "counts_down = true\nrollover = 10000"),
    ],
)
@pytest.mark.slow
def test_a_meter_gives_operating_time(readings, setting):
    days = ["2025-03-01", "2025-03-11", "2025-03-21", "2025-03-31"]
    meter = stops_log(
        [("a", day, reading) for day, reading in zip(days, readings, strict=True)], "Asset,Date,Reading"
    )
    run = Run(STOPS, (meter, f'type = "meter"\n{setting}'))
    last_day = 350 / 30
    assert list(run.lives["hours"]) == pytest.approx([50, 200 + last_day], abs=1e-3)
    assert run.kpis["mtbf_hours"][0] == pytest.approx((350 + last_day) / 2, abs=1e-3)


@pytest.mark.parametrize(("slip", "reason"), [(105, "meter_backwards"), (10500, "meter_jump")])
@pytest.mark.slow
def test_a_slip_in_a_meter_is_rejected_and_a_new_meter_is_not(slip, reason):
    readings = [
        ("03-01", 1000),
        ("03-06", slip),
        ("03-11", 1100),
        ("03-16", 1150),
        ("03-21", 0),
        ("03-26", 50),
    ]
    meter = stops_log([("A", f"2025-{day}", value) for day, value in readings], "Asset,Date,Hour meter")
    run = Run(STOPS, (meter, 'type = "meter"'), settings=TOLERANT)
    assert run.verdicts[2:] == ["used", f"rejected:{reason}", "used", "used", "used", "used"]
    assert run.lives["hours"][0] == 100


def test_a_site_of_bare_lives():
    lives = (
        "asset,component,hours,is_failure\nP,seal,120,true\nP,seal,-6,true\np,seal,300,false\nP,seal,0,1",
        'type = "lives"',
    )
    with pytest.raises(InputError, match="observed_until"):
        Run(lives, settings=TOLERANT)
    run = Run(lives, settings=f"site.observed_until = 2025-03-31\n{TOLERANT}")
    assert run.verdicts == ["used", "rejected:not_positive", "used", "rejected:not_positive"]
    assert run.lives[["asset", "hours", "is_failure"]].to_numpy().tolist() == [
        ["P", 120, True],
        ["P", 300, False],
    ]
    assert run.kpis.empty


# Stops on a grid of hours from 28 February, so that they overlap, touch, tie and cross the month's end.
ORIGIN, SPAN, MARCH = datetime(2025, 2, 28), 60, 24
random_stops = st.lists(
    st.tuples(
        st.sampled_from("AB"),
        st.sampled_from("xy"),
        st.sampled_from(["CM", "CM", "PM", "idle"]),
        st.integers(0, SPAN),
        st.integers(1, 30),
    ),
    min_size=1,
    max_size=14,
)
SETTINGS = (
    f"site = {{ observed_from = 2025-02-28, observed_until = 2025-03-31 }}\nfindings.off = "
    f'["no_durations"]\n{TOLERANT}'
)


def log_of(stops, extra=()):
    rows = [
        (*names, ORIGIN + timedelta(hours=start), ORIGIN + timedelta(hours=start + length))
        for *names, start, length in stops
    ]
    return stops_log([*rows, *extra], PARTS)


@given(random_stops)
def test_kpis_agree_with_counting_hour_by_hour(stops):
    stops = [(asset, part, kind.replace("idle", "CM"), *times) for asset, part, kind, *times in stops]
    kpis = Run(log_of(stops), settings=SETTINGS).kpis
    for row in kpis.itertuples():
        hours = range(MARCH) if row.period == "2025-02" else range(MARCH, MARCH + 744)
        own = [stop for stop in stops if stop[0] == row.asset]
        down = {hour for *_, start, length in own for hour in range(start, start + length)}
        failures = 0
        for part in "xy":
            broken = {
                hour
                for _, name, kind, start, length in own
                if (name, kind) == (part, "CM")
                for hour in range(start, start + length)
            }
            failures += sum(hour in broken and hour - 1 not in broken for hour in hours)
        assert (row.unplanned_hours + row.planned_hours, row.failures) == (len(down & set(hours)), failures)
        assert row.availability == pytest.approx(1 - len(down & set(hours)) / len(hours))


@given(random_stops)
def test_hours_down_never_exceed_the_month_and_pareto_bars_add_up(stops):
    run = Run(log_of(stops), settings=SETTINGS)
    kpis = run.kpis
    assert (kpis["unplanned_hours"] + kpis["planned_hours"] <= kpis["scheduled_hours"]).all()
    assert (kpis["scheduled_hours"] <= kpis["period"].map({"2025-02": 24, "2025-03": 744})).all()
    for window, months in (("month", kpis.query("period == '2025-03'")), ("all", kpis)):
        for level in ("asset", "component", "mode"):
            bars = run.pareto[(run.pareto["window"] == window) & (run.pareto["level"] == level)]
            assert (bars["downtime_hours"].sum(), bars["failures"].sum()) == (
                months["unplanned_hours"].sum(),
                months["failures"].sum(),
            )


dirt = st.lists(
    st.sampled_from(
        [
            ("A", "x", "CM", "2025-02-30 10:00", ""),
            ("a", "X", "Z9", "2025-03-01", ""),
            ("", "x", "CM", "2025-03-01", ""),
            ("B", "y", "ok", "2025-03-02", ""),
            ("B", "y", "CM", "2025-05-01", ""),
            ("B", "y", "CM", "soon", ""),
        ]
    ),
    max_size=6,
)


@given(random_stops, dirt)
def test_rows_read_are_ledger_rows(stops, extra):
    run = Run(log_of(stops, extra), settings=SETTINGS)
    assert list(run.ledger["row_number"]) == list(range(2, len(stops) + len(extra) + 2))
    counted = run.ledger.query("status in ('used', 'repaired')")
    assert sorted(counted["event_id"]) == sorted(set(run.events["event_id"]))
    assert (
        run.ledger.query("status in ('duplicate', 'excluded', 'rejected', 'repaired')")["reason"]
        .notna()
        .all()
    )


@given(random_stops, dirt, st.integers(0, 99))
def test_row_order_changes_no_figure(stops, extra, seed):
    header, *rows = log_of(stops, extra).splitlines()
    shuffled = random.Random(seed).sample(rows, len(rows))
    first, second = (Run("\n".join([header, *each]), settings=SETTINGS) for each in (rows, shuffled))
    for name in ("events", "kpis", "site_kpis", "pareto", "lives", "findings", "stops", "items"):
        pd.testing.assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)


def test_time_with_every_asset_up_leaves_out_time_when_all_are_idle():
    stops = [
        ("A", "", "idle", "2025-04-01", "2025-04-11"),
        ("B", "", "idle", "2025-04-06", "2025-04-16"),
        ("A", "", "CM", "2025-04-20", "2025-04-22"),
        ("B", "", "CM", "2025-04-21", "2025-04-25"),
    ]
    assert np.allclose(Run(stops_log(stops, PARTS)).site_kpis["all_up_availability"], 1 - 5 / 25)
