"""What becomes of each row: repairs, rejections, duplicates, filters and corrections."""

import hashlib

import pytest
from sites import TOLERANT, Run, example_log

from wearout.transforms.core.errors import InputError

HEADER = "Machine,Start,End,Hours\nZ,2025-03-01 08:00,2025-03-01 09:00,1\n"


@pytest.mark.parametrize(
    ("row", "verdict", "hours"),
    [
        ("A,2025-03-06 07:15,2025-03-06 10:45,14", "used:duration_conflict", 3.5),
        ("A,2025-03-06 07:15,2025-03-06 07:35,0.3", "used", 1 / 3),
        ("A,2025-03-06 07:15,2025-03-06 10:45,long", "used:unreadable_duration", 3.5),
        ("A,2025-03-06 07:15,10:45,", "used", 3.5),
        ("A,2025-03-06 07:15,10:45,27.5", "repaired:end_from_duration", 27.5),
        ("A,2025-03-06 23:00,2025-03-06 01:00,", "repaired:overnight", 2),
        ("A,2025-03-06 23:00,01:00,26", "repaired:end_from_duration", 26),
        ("A,2025-03-06 14:00,2025-03-06 03:00,1", "repaired:end_from_duration", 1),
        ("A,2025-03-06 07:00,2024-03-06 09:00,2", "repaired:end_from_duration", 2),
        ("A,2025-03-06 07:00,2024-03-06 09:00,", "rejected:end_before_start", None),
        ("A,,2025-03-06 09:00,2", "repaired:start_from_duration", 2),
        ("A,,2025-03-06 09:00,", "rejected:no_start", None),
        ("A,2025-03-06 07:00,,2", "used", 2),
        ("A,2025-03-06 07:00,NULL,0", "used:no_end", None),
        ("A,2025-03-06 07:00,,-2", "rejected:negative_duration", None),
        ("A,2025-03-06 07:00,,long", "rejected:unreadable_duration", None),
        ("A,2025-03-06,2025-03-09,50", "used", 50),
        ("A,2025-03-06,2025-03-09,", "used", 72),
        ("A,2025-03-06,2025-03-06,", "used", None),
        ("A,2025-02-30 07:00,2025-03-01 09:00,2", "rejected:impossible_date", None),
        ("A,2025-03-06 07:00,2025-03-06 25:00,2", "rejected:impossible_date", None),
        ("A,last week,2025-03-06 09:00,2", "rejected:unreadable_date", None),
        (",2025-03-06 07:00,2025-03-06 09:00,2", "rejected:no_asset", None),
        ("A,2025-03-06 07:00,2025-03-06 09:00,2,5", "rejected:shifted_cells", None),
    ],
)
@pytest.mark.slow
def test_one_row(row, verdict, hours):
    run = Run(f"{HEADER}{row}\nZ,2025-03-02 08:00,2025-03-02 09:00,1\n", settings=TOLERANT)
    assert run.verdicts == ["used", verdict, "used"]
    assert list(run.events.query("asset == 'A'")["downtime_hours"].dropna()) == pytest.approx(
        [hours] if hours else []
    )


@pytest.mark.parametrize(
    ("row", "hours"),
    [
        ("2025-03-30 01:00,2025-03-30 04:00,", 2),
        ("2025-03-30 02:30,2025-03-30 04:00,", 0.5),
        ("2025-10-26 01:00,2025-10-26 04:00,", 4),
        ("2025-10-26 02:45,2025-10-26 02:15,", 0.5),
        ("2025-10-26 01:30,2025-10-26 02:30,2", 2),
        ("2025-10-26 02:30,2025-10-26 03:30,1", 1),
        ("2025-10-25 22:00,06:00,", 9),
        ("2025-10-26T02:30+02:00,2025-10-26T02:30+01:00,", 1),
    ],
)
@pytest.mark.slow
def test_elapsed_time_counts_across_a_clock_change(row, hours):
    run = Run(f"{HEADER}A,{row}", settings='site.timezone = "Europe/Berlin"')
    assert list(run.events.query("asset == 'A'")["downtime_hours"]) == [hours]


def test_too_many_rejected_rows_fail_the_run():
    good = "".join(f"A,2025-03-{day:02}\n" for day in range(1, 20))
    assert Run(f"Machine,Date\n{good}A,2025-02-30").verdicts[-1] == "rejected:impossible_date"
    with pytest.raises(
        InputError, match=r"2 of 21 rows are rejected.* first in row 21 \(r\w{16}\)(?s:.*)max_rejected_share"
    ):
        Run(f"Machine,Date\n{good}A,2025-02-30\nA,2025-02-31")


def test_names_that_differ_in_form_are_one_name():
    names = ["Mühle 1", "Mühle 1", "MÜHLE  1", "Mu\u0308hle 1.", "mühle1", "Mühle 01", "Line 1 2", "Line 12"]
    run = Run("Machine,Date\n" + "".join(f"{name},2025-03-1{at}\n" for at, name in enumerate(names)))
    assert list(run.events["asset"]) == ["Mühle 1"] * 5 + names[5:]


@pytest.mark.slow
def test_identical_rows_count_once_also_across_files():
    header, one, two = "Machine,Date,Hours,Shift\n", "A,2025-03-14,2,early\n", "A,2025-03-14,2,late\n"
    run = Run(header + one + one + two, header + two)
    assert run.verdicts == ["used", "duplicate:identical", "duplicate:identical", "used"]
    first, again, other, other_again = run.ledger["event_id"]
    assert (again, other_again, other) == (first, f"{first}-2", f"{first}-2")
    assert run.kpis["unplanned_hours"].sum() == 4


def test_a_counter_tells_rows_apart_only_within_a_file():
    first = "No,Machine,Date,Hours\n1,A,2025-03-10,1\n2,A,2025-03-14,2\n3,A,2025-03-14,2\n"
    second = "No,Machine,Date,Hours\n1,A,2025-03-14,2\n2,A,2025-03-14,2\n3,A,2025-03-20,4\n"
    assert list(Run(first, second).events["downtime_hours"]) == [1, 2, 2, 4]


def test_the_last_file_wins_an_order_but_one_file_may_repeat_it():
    header = "Work Order,Machine,Date,Hours\n"
    run = Run(
        f"{header}W7,A,2025-03-14,1\nW7,B,2025-03-14,5\n", f"{header}W7,a,2025-03-14,2\nW7,A,2025-03-15,3\n"
    )
    assert run.verdicts == ["duplicate:superseded", "used", "used", "used"]
    assert sorted(run.events["downtime_hours"]) == [2, 3, 5]
    assert run.ledger["event_id"][0] == run.ledger["row_id"][2]


def test_an_id_is_the_documented_hash_of_the_content():
    content = "W7|pump1|||leak|1741960800||5400|1250||Seal gone"
    run = Run(
        "Work Order,Machine,Start,Hours,Cause,Cost,Description\nW7,Pump 1,2025-03-14 "
        "14:00,1.5,Leak,12.5,Seal gone"
    )
    assert run.events["event_id"][0] == "r" + hashlib.md5(content.encode()).hexdigest()[:16]


@pytest.mark.slow
def test_an_id_outlasts_number_formats_and_unicode_forms():
    header = "Order;Machine;Date;Description\n"
    ways = [
        "10000411;1001;2025-03-14;Öl aus",
        "10000411.0;1001.0;2025-03-14;O\u0308l\u00a0aus",
        "10,000,411;1001;2025-03-14;Öl aus",
    ]
    assert len({Run(header + way).events["event_id"][0] for way in ways}) == 1


def test_filters_and_the_minimum_stop():
    log = """
        Machine,Date,Minutes,Plant,Status
        A,2025-03-14,30,North,Done
        A,2025-03-15,30,South,Done
        ,2025-03-16,30,north,CANCELLED
        A,2025-03-17,4,North,Done
        A,2025-03-18,5,North,Done
    """
    source = 'min_stop_minutes = 5\ninclude.Plant = "North"\nexclude.Status = ["Cancelled"]'
    assert Run(log, source=source).verdicts == [
        "used",
        "excluded:filtered",
        "excluded:filtered",
        "excluded:too_short",
        "used",
    ]
    with pytest.raises(InputError, match="every row is left out"):
        Run(log, source='include.Plant = "East"')


def test_costs_reconcile_like_rows():
    log = """
        Machine,Date,Cost,Work Type
        A,2025-03-14,1,CM
        A,2025-03-14,1,CM
        A,2025-03-15,10,ok
        A,2025-02-30,100,CM
        A,2025-04-02,1000,CM
        A,2025-03-16,lots,CM
    """
    run = Run(log, settings=TOLERANT, period="2025-03")
    totals = run.reconciliation.groupby("status")["cost"].sum().to_dict()
    assert totals == {"used": 1, "duplicate": 1, "excluded": 10, "rejected": 100, "later": 1000}
    assert (run.verdicts[-1], run.kpis["cost"].sum()) == ("used:unreadable_cost", 1)


def corrections(*lines):
    return "\n".join(["action,target,field,value,reason", *lines])


@pytest.mark.slow
def test_a_correction_survives_an_export_that_moves_and_renumbers_the_rows():
    log = example_log("utility-transformer").decode()
    slip = Run(log).ledger.query("status == 'rejected'")["row_id"].item()
    header, *rows = log.splitlines()
    moved = "\n".join(
        [header, *(f"{at + 1};{row.split(';', 1)[1]}" for at, row in enumerate(reversed(rows)))]
    )
    run = Run(
        moved,
        corrections=corrections(f"change,{slip},start,2006-11-30 17:00,the neighbouring lives imply it"),
    )
    mended = run.ledger.query("status != 'used'")
    assert mended[["row_number", "status", "reason", "correction"]].to_numpy().tolist() == [
        [54, "repaired", "corrected", "the neighbouring lives imply it"]
    ]
    # The thesis counts 22 failures of the tap changer, and 2,740 minutes.
    worst = run.pareto.query("window == 'all' and level == 'component'").iloc[0]
    assert (worst["failures"], worst["downtime_hours"] * 60) == (22, pytest.approx(2740))


@pytest.mark.slow
def test_each_kind_of_correction():
    log = "Machine,Start,End,Cost\n" + "".join(
        f"{name},2025-03-1{at} 08:00,2025-03-1{at} 09:00,5\n"
        for at, name in enumerate(["Pump", "Pump", "Pmp", "P."])
    )
    ids = Run(log).ledger["row_id"]
    run = Run(
        log,
        corrections=corrections(
            f"exclude,{ids[0]},,,a drill",
            f"change,{ids[1]},duration,3 h,timed",
            f"Change,{ids[1]},kind,planned,booked",
            f"change,{ids[1]},cost,7.5,invoiced",
            "merge,p,asset,Pmp,short",
            "merge,pmp,asset,Pump,typo",
            f"exclude,r{'0' * 16},,,gone",
            "merge,Fan,asset,Pump,gone",
        ),
    )
    assert run.verdicts == ["excluded:correction", "repaired:corrected", "used", "used"]
    assert list(run.ledger["correction"]) == ["a drill", "timed; booked; invoiced", "typo", "short"]
    assert run.events[["asset", "kind", "downtime_hours", "cost"]].to_numpy().tolist()[:2] == [
        ["Pump", "planned", 3, 7.5],
        ["Pump", "failure", 1, 5],
    ]
    assert set(run.events["asset"]) == {"Pump"}
    assert [note.split(":")[0] for note in run.notes] == ["corrections.csv, row 8", "corrections.csv, row 9"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"exclude,r{'0' * 16},,,", "row 2, reason: the cell is empty"),
        ("exclude,57,,,why", "is no row_id"),
        ("delete,A,,,why", "row 2, action: 'delete' should be"),
        (f"change,r{'0' * 16},start,04/03/2025,why", "is no plain start"),
        (f"change,r{'0' * 16},duration,90,why", "is no plain duration"),
        (f"change,r{'0' * 16},kind,planed,why", 'Did you mean "planned"'),
        ("merge,A,asset,B,why\nmerge,B,asset,A,why", "merged in a circle"),
        ("merge,A,asset,B,one, two", "more cells than the header"),
    ],
)
@pytest.mark.slow
def test_a_bad_correction_names_its_row(line, message):
    with pytest.raises(InputError, match=f"(?s)^corrections.csv.*{message}"):
        Run(HEADER, corrections=corrections(line))


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ("name\nZ", 'no column "asset"'),
        ("asset,failure_costs\nZ,5", 'Did you mean "failure_cost"'),
        ("asset,failure_cost\nZ,-5", "row 2, failure_cost"),
        ("asset,installed\nZ,04/03/2020", "row 2, installed"),
        ("asset\nZ\nz", "row 3.*listed twice"),
        ("asset,installed,retired\nZ,2020-01-01,2019-01-01", "retired is before installed"),
    ],
)
def test_a_bad_register_names_its_row(items, message):
    with pytest.raises(InputError, match=f"(?s)^items.csv.*{message}"):
        Run(HEADER, items=items)


def test_a_register_saved_by_a_european_spreadsheet():
    run = Run(
        HEADER, items="Asset;Installed;Failure cost;Owner\nz;31.01.2020;1.250,50;North".encode("utf-8-sig")
    )
    row = run.register.iloc[0]
    assert (row["asset"], str(row["installed_at"].date()), row["failure_cost"]) == ("z", "2020-01-31", 1250.5)
    assert (run.events["asset"][0], run.notes) == ("z", ["items.csv: these columns are not used: owner."])
