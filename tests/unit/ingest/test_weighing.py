"""Columns that only the values, or the columns together, can tell apart."""

import pytest
from sites import Run

DAYS = range(1, 25)


def log_of(header, row):
    return "\n".join([header, *map(row, DAYS)])


def clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def test_the_pair_of_times_whose_difference_is_the_duration_is_chosen():
    run = Run(
        log_of(
            "Machine,Date,T1,T2,T3,Total",
            lambda n: (
                f"A,2025-03-{n:02},{clock(400 + 7 * n)},{clock(450 + 20 * n)},"
                f"{clock(460 + 23 * n)},{10 + 3 * n}"
            ),
        )
    )
    assert [run.guessed[f"columns.{role}"] for role in ("start", "end", "duration")] == [
        ["Date", "T2"],
        "T3",
        "Total",
    ]


def test_small_numbers_beside_short_stops_are_not_taken_for_their_duration():
    run = Run(
        log_of(
            "Machine,Date,Start,End,Cars",
            lambda n: f"A,2025-03-{n:02},08:00,{clock(484 + n % 3)},{3 + n % 5}",
        )
    )
    assert "columns.duration" not in run.guessed


def test_times_of_day_under_the_header_of_a_duration_are_the_start():
    run = Run(
        log_of(
            "Bus,Breakdown Time,On road at,Date",
            lambda n: f"B1,{clock(360 + 37 * n)},{clock(450 + 37 * n)},2025-03-{n:02}",
        )
    )
    assert set(run.events["downtime_hours"]) == {1.5}
    assert run.asked == {"end": ["yes", "no"]}


def test_the_downtime_is_preferred_to_the_time_that_the_order_was_open():
    run = Run(
        log_of(
            "Machine,Start,Finish,Time (hours),Downtime (hours)",
            lambda n: f"A{n},2025-03-{n:02} 08:00,2025-03-{n + 2:02} 08:00,48,3",
        )
    )
    assert set(run.events["downtime_hours"]) == {3}
    assert run.asked == {"length": ["duration", "end"]}


def test_a_planned_end_is_no_end():
    run = Run("Machine,Start,Estimated end\nA,2025-03-14 08:00,2025-03-15 08:00")
    assert run.spans == [("2025-03-14 08:00", "")]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Start,AM/PM,End,AM/PM", "2:00,PM,3:30,PM"),
        ("Start hour,Start minute,End hour,End minute", "14,0,15,30"),
        ("Start,End", "2:00p,3:30p"),
        ("Start,End", "下午2:00,下午3:30"),
    ],
)
@pytest.mark.slow
def test_a_clock_time_in_several_columns_or_another_form(header, cells):
    assert Run(f"Machine,Date,{header}\nA,2025-03-14,{cells}").spans == [
        ("2025-03-14 14:00", "2025-03-14 15:30")
    ]


def test_a_blank_start_falls_back_on_the_notice_and_takes_no_length_from_it():
    run = Run(
        """
        Machine,Created,Actual start,Actual end
        A,2025-03-13 07:00,2025-03-14 08:00,2025-03-14 09:00
        A,2025-03-15 07:00,,2025-03-28 09:00
        A,2025-03-16 07:00,2025-03-17 08:00,2025-03-17 09:00
        """
    )
    assert run.spans[1] == ("2025-03-15 07:00", "")
    assert run.verdicts == ["used", "repaired:start_from_fallback", "used"]


def test_an_asset_is_its_code_and_has_its_latest_name():
    run = Run(
        log_of(
            "Equipment name,Code,Date",
            lambda n: f"{'Pump' if n % 4 else 'Fan' if n < 24 else 'Main fan'},EQ-{n % 4},2025-03-{n:02}",
        )
    )
    assert run.asset_names.to_numpy().tolist() == [
        ["EQ-0", "Main fan"],
        ["EQ-1", "Pump"],
        ["EQ-2", "Pump"],
        ["EQ-3", "Pump"],
    ]


def test_a_name_that_recurs_on_several_lines_is_several_machines_but_a_code_is_one():
    def assets(names):
        run = Run(log_of("Line,Machine,Date", lambda n: f"{n % 3},{names[n % 2]},2025-03-{n:02}"))
        return run.events["asset"].nunique()

    assert assets(["Filler", "Capper"]) == 6
    assert assets(["TR-101", "TR-102"]) == 2


def test_a_class_that_every_row_has_gives_way_to_the_serial_number():
    rows = [f"X-ray,SN{n % 4}00,2025-03-{1 + n % 28:02} {n % 24:02}:00" for n in range(40)]
    assert Run("\n".join(["Device,Serial number,Start", *rows])).events["asset"].nunique() == 4


def test_headings_between_the_rows_name_the_assets():
    run = Run(
        """
        Start,End,Description
        Machine: Press 1
        2025-03-03 08:00,2025-03-03 09:00,leak
        2025-03-04 08:00,2025-03-04 09:00,jam
        Machine: Lathe
        2025-03-05 08:00,2025-03-05 09:00,noise
        """
    )
    assert list(run.events["asset"]) == ["Press 1", "Press 1", "Lathe"]


def test_dimensions_are_kept_but_never_peoples_names():
    run = Run(
        log_of(
            "Machine,Date,Shift,Cause,Model,Crew,Team,Technician,Shift leader,Who",
            lambda n: (
                f"A1,2025-03-{n:02},{['Day', 'night', 'Night', ''][n % 4]},Wear,M{n % 2},"
                + f"{'AB'[n % 2]}"
                + f",Person {'ab'[n % 2] * 2}" * 4
            ),
        )
    )
    groups = run.event_groups
    assert set(groups["dimension"]) == {"Shift", "Cause", "Model", "Crew"}
    assert groups.query("dimension == 'Shift'")["value"].value_counts().to_dict() == {"Night": 12, "Day": 6}
    assert set(groups["event_id"]) == set(run.events["event_id"])


def test_parts_and_faults_are_found_by_their_values():
    parts, faults = ["Bearing", "Drive belt", "Motor"], ["Worn", "Overheating", "Broken", "Noise"]
    run = Run(
        log_of("Machine,Date,Where,What", lambda n: f"A1,2025-03-{n:02},{parts[n % 3]},{faults[n % 4]}")
    )
    assert set(run.events["component"]) == set(parts)
    assert set(run.events["mode"]) == set(faults)


@pytest.mark.parametrize(
    ("header", "cells", "cost"),
    [
        ("Labour cost,Parts cost", "10,200", 210),
        ("Labour cost,Parts cost,Cost", "10,200,210", 210),
        ("Labour cost,Parts cost,Estimated cost,Unit cost of parts", "10,,500,7", 10),
        ("Cost", "Rp88.000", 88_000),
        ("Cost", '"1.200,-"', 1200),
        ("Cost", '"1 200,50 zł"', 1200.5),
    ],
)
@pytest.mark.slow
def test_costs(header, cells, cost):
    assert Run(f"Machine,Date,{header}\nA,2025-03-14,{cells}").events["cost"][0] == cost


@pytest.mark.parametrize(
    "date",
    [
        "2025年3月14日",
        "2025년 3월 14일",
        "14 มี.ค. 68",
        "14/03/2568",
        "ngày 14 tháng 3 năm 2025",
        "14 марта 2025 г.",  # noqa: RUF001
        "14\\3\\2025",
        "\uff12\uff10\uff12\uff15-\uff10\uff13-\uff11\uff14",
    ],
)
@pytest.mark.slow
def test_dates_as_other_countries_write_them(date):
    assert Run(f"Machine,Date\nA,{date}").spans == [("2025-03-14 00:00", "")]


def test_a_date_that_stands_once_above_its_rows_is_theirs_too():
    run = Run(
        """
        Date,Machine,Start,End
        2025-03-13,A,08:00,09:00
        ,B,10:00,11:00
        ,A,12:00,13:00
        2025-03-14,B,08:00,09:00
        ,A,10:00,11:00
        """
    )
    assert [start[8:10] for start, _ in run.spans] == ["13", "13", "13", "14", "14"]
    assert run.verdicts.count("repaired:as_above") == 3


def test_word_rules_in_the_settings_are_not_silenced_by_a_column_that_is_only_guessed():
    log = log_of(
        "Machine,Date,Where,Description",
        lambda n: f"A1,2025-03-{n:02},{['Belt', 'Motor', 'Fan'][n % 3]},brg hot",
    )
    assert set(Run(log, source='components.bearing = ["brg"]').events["component"]) == {"bearing"}


@pytest.mark.parametrize(("odd_row", "year"), [(1, 2024), (12, 2025)])
def test_a_lone_old_date_is_mistyped_only_if_it_stands_among_the_new_ones(odd_row, year):
    run = Run(log_of("Machine,Date", lambda n: f"A,{2024 if n == odd_row else 2025}-03-{n:02}"))
    assert run.events["started_at"].min().year == year


def test_a_few_rows_whose_times_and_durations_are_days_apart_are_asked_about():
    run = Run(
        log_of(
            "Machine,Start,End,Hours",
            lambda n: f"A{n},2025-03-{n:02} 08:00,2025-03-{n + (n % 8 == 4):02} 10:00,2",
        )
    )
    assert run.events["downtime_hours"].sum() == 24 * 2 + 3 * 24
    assert run.asked == {"length": ["end", "duration"]}


def test_freely_typed_reasons_beside_a_column_of_modes_are_the_description():
    rows = [
        f"M{n % 4},2025-03-{n % 28 + 1:02} {n % 20:02}:00,1,{('Leak', 'Jam')[n % 2]},belt off x{n % 70}"
        for n in range(200)
    ]
    run = Run("\n".join(["Machine,Start,Hours,Fault Type,Reason", *rows]))
    assert set(run.events["mode"]) == {"Leak", "Jam"}
    assert run.events["description"].nunique() == 70
