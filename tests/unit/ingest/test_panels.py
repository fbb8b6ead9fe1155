"""Tables that stand side by side on one sheet."""

from sites import Run


def test_a_table_for_each_machine_is_read_under_its_heading():
    run = Run("""
        Press,,,,Saw,,
        Date,Minutes,Cause,,Date,Minutes,Cause
        2025-03-03,30,Jam,,2025-03-04,60,Leak
        2025-03-05,90,Jam,,2025-03-06,120,Noise
        ,,,,2025-03-07,15,Leak
        """)
    assert run.events.groupby("asset")["downtime_hours"].sum().to_dict() == {"Press": 2, "Saw": 3.25}
    used = run.ledger[run.ledger["status"] == "used"]
    assert used.groupby("sheet")["row_number"].agg(list).to_dict() == {"": [3, 4], "(E:G)": [3, 4, 5]}


def test_tables_that_touch_are_one_log_and_their_sheet_is_no_asset():
    run = Run("""
        Date,Minutes,Cause,Date,Minutes,Cause
        2025-03-03,30,Jam,2025-03-20,60,Jam
        2025-03-05,90,Jam,,,
        """)
    assert run.events["downtime_hours"].tolist() == [0.5, 1.5, 1]
    assert set(run.events["asset"]) == {"site"}


def test_a_summary_beside_the_log_lends_it_no_column():
    rows = [f"Saw,2025-03-{day:02},30,," for day in range(1, 9)]
    beside = ["Saw,900", "Lathe,0", *[","] * 6]
    run = Run("\n".join(["Machine,Date,Minutes,,Asset,Total cost", *map(str.__add__, rows, beside)]))
    assert len(run.events) == 8
    assert run.events["cost"].isna().all()
    assert run.skipped == dict.fromkeys([1, 2, 3], "other_table")


def test_an_empty_column_inside_a_log_splits_nothing():
    rows = [f"Saw,2025-03-{day:02},,30,Leak" for day in range(1, 9)]
    assert Run("\n".join(["Machine,Date,,Minutes,Cause", *rows])).events["downtime_hours"].sum() == 4


def test_the_same_headers_under_start_and_end_are_one_row():
    run = Run("""
        Start,,,End,
        Date,Time,,Date,Time
        2025-03-03,08:00,,2025-03-03,09:30
        """)
    assert run.spans == [("2025-03-03 08:00", "2025-03-03 09:30")]
