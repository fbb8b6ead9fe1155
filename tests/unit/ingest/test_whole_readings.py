"""Readings that one column alone would get wrong, and that the rows together set right or put in doubt."""

import pandas as pd
import pytest
from doubts import log_of
from sites import Run

from wearout.transforms.ingest.text.proposals import propose_rules

MARCH = pd.Timestamp("2025-03-01")


def hour(number):
    return MARCH + pd.Timedelta(hours=number)


def test_rows_that_never_overlap_are_one_machines_whatever_codes_recur():
    run = Run(
        log_of("Start,End,Board", lambda n: f"{hour(3 * n)},{hour(3 * n + 1 + n % 3)},B{n % 4}", range(200))
    )
    assert run.guessed["columns.asset"] == "Board"  # Too short for an overlap to be likely.
    run = Run(
        log_of(
            "Start,End,Board", lambda n: f"{hour(n * n / 50)},{hour((n + 1) ** 2 / 50)},B{n % 4}", range(150)
        )
    )
    assert run.guessed["columns.asset"] == []


def test_rows_that_often_overlap_are_not_taken_for_one_machines_in_silence():
    run = Run(
        log_of("Start,End,Hull,Shift", lambda n: f"{hour(n)},{hour(n + 2)},{10 + n % 3},{n % 2}", range(60))
    )
    assert run.asked["asset"] == ["none", "Hull"]


def test_a_class_of_machines_whose_failures_overlap_is_offered_the_column_that_parts_them():
    run = Run(log_of("Asset,Start,Hours,Farm", lambda n: f"K{n % 2},{hour(n)},3,{10 + n % 7}", range(60)))
    assert run.asked["asset"] == ["Asset", "Asset+Farm"]


def test_of_two_unnamed_columns_the_one_whose_stops_do_not_overlap_is_the_asset():
    run = Run(
        log_of(
            "Start,End,Gravity,Hull",
            lambda n: f"{hour(n)},{hour(n + 4)},{'GH'[n % 2]}x,{'UVWXY'[n % 5]}q",
            range(60),
        )
    )
    assert run.guessed["columns.asset"] == "Hull"


def test_a_count_names_no_machine():
    run = Run(log_of("Date,Hours,Number of alarms", lambda n: f"2025-03-{n:02},1,{2 + n % 3 * 7}"))
    assert run.guessed["columns.asset"] == []


def test_a_counter_that_starts_again_names_no_machine_when_saved_with_a_point():
    run = Run(log_of("No,Date,Hours", lambda n: f"{1 + (n - 1) % 8}.0,2025-03-{n:02},1"))
    assert run.guessed["columns.asset"] == []


def test_a_page_number_that_no_other_day_has_names_no_machine():
    run = Run(
        log_of("Date,Folio sheet,Hull", lambda n: f"2025-03-{1 + n // 3:02},S{n // 3},H{n % 2}", range(60))
    )
    assert run.guessed["columns.asset"] == "Hull"


def test_a_column_that_lists_several_codes_gives_way_to_the_location():
    run = Run(log_of("Assets,Location,Date", lambda n: f'"{n % 3}01, {n % 3}02",L-{n % 3},2025-03-{n:02}'))
    assert run.guessed["columns.asset"] == "Location"


def test_a_freely_typed_place_does_not_stand_in_for_the_asset():
    def row(n):
        place = f"between {'abcdefghijklmno'[n % 15]} and {'pqrstuvwxyz'[n % 11]}"
        return f"{f'B{n % 5}' * (n % 4 > 0)},{place},{hour(n)}"

    assert Run(log_of("Vehicle,Location,Start", row, range(160))).events["asset"].nunique() == 6


def test_a_name_with_a_number_in_it_is_still_the_codes_name():
    run = Run(
        log_of(
            "Equipment No,Equipment,Date", lambda n: f"{7000 + n % 3},Assembly line M{n % 3},2025-03-{n:02}"
        )
    )
    assert run.guessed["columns.asset_name"] == "Equipment"


@pytest.mark.parametrize("header", ["minutos_parados", "Minutes stopped", "Minutos perdidos"])
@pytest.mark.slow
def test_a_unit_beside_a_word_for_stopped_heads_the_downtime(header):
    assert Run(f"Machine,Date,{header}\nA,2025-03-04,90").events["downtime_hours"].tolist() == [1.5]


def test_the_bare_day_of_the_start_is_no_rival_to_it():
    run = Run(
        log_of(
            "Machine,Start,End,Start day",
            lambda n: f"A,{hour(25 * n)},{hour(25 * n + 1)},{hour(25 * n).date()}",
        )
    )
    assert run.asked == {}


def test_long_orders_that_do_not_overlap_keep_their_hours_and_are_asked_about():
    run = Run(log_of("Machine,Opened,Closed", lambda n: f"A{n},{hour(24 * n)},{hour(24 * n + 30)}"))
    assert run.asked == {"open_orders": ["ran", "closed"]}


def test_beside_production_a_stopped_machine_has_not_always_failed():
    states = ["Production,", "Machine stopped,No orders", "Production,", "Machine stopped,Oil leak"]
    run = Run(
        log_of(
            "Machine,Start,End,State,Reason",
            lambda n: f"A,{hour(n)},{hour(n + 1)},{states[n % 4]}",
            range(40),
        )
    )
    assert run.events["kind"].value_counts().to_dict() == {"idle": 10, "failure": 10}


def test_a_long_list_of_reasons_cancels_nothing_and_its_unknown_ones_are_failures():
    reasons = [
        "Breakdown",
        "Inspection",
        "Part rejected",
        *(f"Bench {letter}" for letter in "abcdefghijklmnopqrstuv"),
    ]
    run = Run(log_of("Machine,Start,Stop type", lambda n: f"A,{hour(n)},{reasons[n % 25]}", range(50)))
    assert run.events["kind"].value_counts().to_dict() == {"failure": 48, "planned": 2}


def test_a_column_of_types_with_unknown_codes_is_asked_about_unless_it_classes_the_assets():
    assert Run(log_of("Machine,Date,Type", lambda n: f"A{n % 3},2025-03-{n:02},Z{n % 2}")).asked == {
        "kind": ["no", "yes"]
    }
    assert Run(log_of("Machine,Date,Type", lambda n: f"A{n % 2},2025-03-{n:02},Z{n % 2}")).asked == {}


PROJECTS = """
    Machine,Date,Work type,Description
    A,2025-03-03,Corrective,Melhoria da proteção
    A,2025-03-04,Corrective,Upgrade the panel
    A,2025-03-05,Corrective,Modify chute as it is cracked
    A,2025-03-06,Corrective,Projector is dark
    A,2025-03-07,Projects,New mezzanine
    """


def test_projects_are_planned_work_unless_they_name_a_fault():
    run = Run(PROJECTS)
    assert run.events["kind"].tolist() == ["planned", "planned", "failure", "failure", "planned"]
    assert run.ledger["rule"][1] == 'Description: "Upgrade the panel"'


def test_a_project_of_days_has_no_hours():
    run = Run(
        "Machine,Date,Type,Hours\nA,2025-03-03,Project,3\nA,2025-03-05,Project,240\nA,2025-03-31,Breakdown,1"
    )
    assert run.kpis["planned_hours"].tolist() == [3]


def test_a_code_that_is_written_as_a_failure_stays_one_until_projects_are_switched_on():
    written = 'kinds.failure = ["Corrective"]'
    assert (Run(PROJECTS, source=written).events["kind"] == "failure").sum() == 4
    assert (
        Run(PROJECTS, source=f"{written}\nrepairs.projects = true").events["kind"] == "failure"
    ).sum() == 2


def test_trades_are_a_dimension_where_the_descriptions_give_the_mode():
    run = Run(
        log_of(
            "Machine,Date,Fault type,Description",
            lambda n: f"A,2025-03-{n:02},{['Mechanical', 'Electrical'][n % 2]},chain broken",
        )
    )
    assert "columns.mode" not in run.guessed
    assert set(run.event_groups["value"]) == {"Mechanical", "Electrical"}


def test_descriptions_in_a_language_that_is_not_read_get_no_languages():
    texts = [
        "fuite d'air au vérin",
        "courroie cassée",
        "roulement usé",
        "capteur bloqué",
        "fuite sur la pompe",
    ]
    run = Run(log_of("Machine,Date,Description", lambda n: f"A,2025-03-{n:02},{texts[n % 5]}"))
    assert propose_rules(run.readings[0].log) is None


def test_a_postponed_order_was_not_done():
    run = Run("Machine,Date,Hours,Status\nA,2025-03-03,24,Postponed\nA,2025-03-04,1,Closed")
    assert run.verdicts == ["excluded:cancelled", "used"]
