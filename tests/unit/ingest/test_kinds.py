"""Which rows are failures, and what the others are."""

import pytest
from sites import Run


def log_of(header, *rows, times=1):
    """Each row is a stop of an hour on a day of its own, with these further cells."""
    lines = [
        f"P1,2025-{1 + at // 28:02}-{1 + at % 28:02} 08:00,60,{row}" for at, row in enumerate(rows * times)
    ]
    return "\n".join([f"Machine,Start,Minutes,{header}", *lines])


def kinds(run, count):
    """The kinds of the first rows, in the order of the file. A row that is no event gives its reason."""
    by_id = run.events.set_index("event_id")["kind"]
    return [by_id.get(row.event_id, row.reason) for row in run.ledger.itertuples()][:count]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Anything", {"Breakdown": "failure", "Preventive": "planned", "Waiting for material": "delay"}),
        ("Remarks", {"BD": "failure", "DL": "delay", "PM": "planned"}),
        ("Cause", {"Mechanical": "failure", "Production": "delay", "Logistics": "delay", "Other": "delay"}),
        ("Cause", {"Electrical": "failure", "Operator": "delay", "Held by control": "delay"}),
        ("Reason", {"Belt torn": "failure", "Waiting for parts": "failure", "Power failure": "delay"}),
        ("Reason", {"Motor not running": "failure", "Lunch": "idle", "Mould change": "delay"}),
        (
            "Type,Reason",
            {"Stop,No material": "delay", "Stop,Oil leak": "failure", "Production,": "ignored_kind"},
        ),
        ("Type,Reason", {"Breakdown,Waiting for crane": "failure", "Preventive,Oil leak": "planned"}),
        (
            "P/NP,Activity",
            {
                "Planned,Repair": "planned",
                "Unplanned,Replacement": "failure",
                "Unplanned,Adjustment": "failure",
                "Unplanned,Cleaning": "delay",
            },
        ),
        (
            "Type,Machine stopped",
            {"CM,Yes": "failure", "CM,No": "work", "CM,": "failure", "PM,Yes": "planned"},
        ),
        (
            "Order Type,Breakdown",
            {"PM01,X": "failure", "PM01,": "work", "PM02,X": "failure", "PM03,": "planned"},
        ),
        ("Type,Effect", {"CM,Line stop": "failure", "CM,No stoppage": "work"}),
        ("Type,Stage", {"CM,Done": "failure", "CM,Cancelled": "cancelled", "PM,Waiting": "planned"}),
        ("Type,System status", {"CM,NOCO ORAS": "failure", "CM,DLFL NOCO": "cancelled"}),
        ("Deleted", {"FALSE": "failure", "TRUE": "cancelled"}),
    ],
)
@pytest.mark.slow
def test_the_telling_column_is_found_whatever_its_header(header, rows):
    assert kinds(Run(log_of(header, *rows, times=6)), len(rows)) == list(rows.values())


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Priority", ("Normal", "Emergency")),
        ("Department", ("Production", "Maintenance")),
        ("Status", ("Closed", "Waiting", "In repair")),
        ("Remarks", ("OK", "Seal leaking", "Running", "Belt broken")),
        ("Product", ("Can", "Bottle")),
        ("Action taken", ("Cleaning", "Test", "Replaced")),
    ],
)
@pytest.mark.slow
def test_a_column_that_only_has_such_words_takes_no_failure_away(header, rows):
    run = Run(log_of(header, *rows, times=6))
    assert kinds(run, len(rows)) == ["failure"] * len(rows)


def test_a_third_word_beside_corrective_and_preventive_is_no_failure_but_is_asked_about():
    run = Run(log_of("Work Type", "Corrective", "Preventive", "Off-season", "Z9", times=15))
    assert kinds(run, 4) == ["failure", "planned", "planned", "failure"]
    assert "unknown_kinds" in run.asked


def test_where_most_downtimes_are_zero_those_jobs_stopped_nothing():
    rows = [f"P1,2025-03-{day:02},{45 * (day % 5 == 0)},job {day}" for day in range(1, 31)]
    run = Run("\n".join(["Machine,Date,Downtime (min),Description", *rows]))
    assert run.events["kind"].value_counts().to_dict() == {"work": 24, "failure": 6}
    assert run.asked == {"stopped": ["stopped", "all"]}


def test_a_rule_may_use_several_columns_and_the_first_that_matches_decides():
    source = """
        rules = [
            { kind = "work", where = { Type = "CM", Line = ["north", ""] } },
            { kind = "delay", where = { Type = ["CM", "PM"], Line = "North" } },
        ]
    """
    run = Run(log_of("Type,Line", "CM,North", "PM,North", "CM,South", "CM,"), source=source)
    assert kinds(run, 4) == ["work", "delay", "failure", "work"]
    assert list(run.ledger["rule"].fillna("")) == ["rules[1]", "rules[2]", "", "rules[1]"]


def test_the_ledger_names_the_cell_that_decided():
    run = Run(log_of("Type,Reason", "Stop,No material", "Stop,Oil leak", "Production,", times=6))
    assert run.ledger["rule"][0] == 'Reason: "No material"'


def test_what_is_written_wins_over_reasons_and_flags_that_are_only_guessed():
    log = log_of("Type,Reason,Machine stopped", "Stop,No material,Yes", "Stop,Oil leak,No", times=6)
    run = Run(log, source='columns.kind = "Type"\nkinds.failure = ["Stop"]')
    assert kinds(run, 2) == ["failure", "failure"]
    assert run.asked == {"stopped": ["all", "stopped"]}
    assert kinds(Run(log, source="columns.kind = []"), 2) == ["failure", "failure"]


def test_a_delay_lowers_running_time_but_not_availability_and_work_has_only_its_cost():
    run = Run(
        """
        Machine,Start,End,Type,Cost
        A,2025-03-01 00:00,2025-03-01 10:00,Changeover,1
        A,2025-03-01 06:00,2025-03-01 08:00,Breakdown,10
        A,2025-03-10 00:00,2025-03-20 00:00,Housekeeping,100
        A,2025-03-30 00:00,2025-03-30 04:00,Waiting for material,
        A,2025-03-31 20:00,2025-03-31 21:00,Breakdown,1000
        """
    )
    month = run.kpis.iloc[0]
    assert (month["failures"], month["unplanned_hours"], month["delay_hours"]) == (2, 3, 8 + 4)
    assert month["availability"] == pytest.approx(1 - 3 / 744)
    assert month["mtbf_hours"] == pytest.approx((744 - 3 - 12) / 2)
    assert month["cost"] == 1111
    assert run.lives["hours"][0] == 30 * 24 + 12 - (2 + 4)


def test_delays_and_stops_that_have_only_a_date_do_not_cover_one_another():
    run = Run("Machine,Date,Hours,Type\nA,2025-03-03,2,Breakdown\nA,2025-03-03,5,Changeover")
    assert run.kpis[["unplanned_hours", "delay_hours"]].to_numpy().tolist() == [[2, 5]]


@pytest.mark.parametrize(
    ("ends", "resumes", "failures"),
    [
        ("13:59", "14:00", 1),
        ("13:59:59", "14:00", 1),
        ("14:00", "14:01", 1),
        ("13:58", "14:00", 2),
        ("13:17", "13:18", 2),
    ],
)
@pytest.mark.slow
def test_a_stop_that_is_cut_at_a_change_of_shift_is_one_stop(ends, resumes, failures):
    run = Run(f"Machine,Date,Start,End\nA,2025-03-03,11:00,{ends}\nA,2025-03-03,{resumes},16:00")
    assert run.kpis["failures"].sum() == failures


def test_a_state_lasts_until_the_next_row_of_its_own_asset():
    run = Run(
        """
        Machine,Time,State
        A,2025-03-03 08:00,Fault
        B,2025-03-03 08:30,Fault
        A,2025-03-03 10:00,Running
        B,2025-03-03 09:00,Running
        B,2025-03-04 09:00,Fault
        """
    )
    assert run.events["downtime_hours"].fillna(-1).tolist() == [2, 0.5, -1]


def test_the_column_that_has_the_listed_codes_is_the_kind():
    run = Run(log_of("Tag 2", "F", "P", "I"), source='kinds = { failure = "F", planned = "P", idle = "I" }')
    assert kinds(run, 3) == ["failure", "planned", "idle"]


def test_a_column_of_owners_takes_the_other_owners_rows_from_the_breakdowns():
    rows = ("Breakdown,Machine", "Breakdown,Machine", "Breakdown,Quality", "Service,Machine")
    run = Run(log_of("Work Type,Problem class", *rows, times=6))
    assert kinds(run, 4) == ["failure", "failure", "delay", "planned"]
    assert run.asked == {"reason": ["by_text", "failures"]}
