"""Exports that overlap: which rows count, by what the files hold and not by their names."""

import pandas as pd
import pytest
from sites import Run, stops_log

HEADER = "Order,Machine,Start,Hours,Description"


def orders(first, last, assets="AB", number=1000):
    return [
        (
            number + day.day_of_year,
            assets[day.day % len(assets)],
            f"{day.date()} 08:00",
            day.day / 10,
            f"job {day.day_of_year}",
        )
        for day in pd.date_range(first, last)
    ]


def run(*exports, has_ids=True, **options):
    header = HEADER if has_ids else HEADER.removeprefix("Order,")
    logs = (stops_log([row if has_ids else row[1:] for row in rows], header) for rows in exports)
    return Run(*logs, **{"period": "2025-03"} | options)


def counted(run):
    events = run.events
    starts = events["started_at"].dt.strftime("%Y-%m-%d %H:%M")
    return sorted(zip(events["asset"], starts, events["downtime_hours"].round(3), strict=True))


def stops(rows):
    return sorted(row[1:4] for row in rows if row[2] < "2025-04")


def changed(rows):
    """The fifth is edited, the seventh moves to asset C, the ninth to another day, and the tenth goes."""
    rows = [list(row) for row in rows]
    rows[4][3], rows[6][1], rows[8][2] = 9, "C", "2025-03-20 15:00"
    return [tuple(row) for at, row in enumerate(rows) if at != 9]


MARCH, LONGER = orders("2025-03-01", "2025-03-31"), orders("2025-03-01", "2025-04-10")


@pytest.mark.parametrize("order", [1, -1], ids=["newer name last", "newer name first"])
@pytest.mark.slow
def test_edited_moved_and_deleted_orders_follow_the_newer_export(order):
    both = run(*[MARCH, changed(LONGER)][::order])
    assert counted(both) == stops(changed(LONGER))
    assert both.asked == {}
    older = both.ledger[both.ledger["source"] == f"{int(order < 0)}.csv"].set_index("row_number")
    assert list(older.loc[[6, 8, 10, 11], "reason"]) == ["superseded"] * 3 + ["deleted"]
    successors = both.events.set_index("event_id").loc[older.loc[[6, 8, 10], "event_id"]]
    assert list(successors["work_order"]) == [str(MARCH[at][0]) for at in (4, 6, 8)]


def test_without_order_numbers_the_newer_export_wins_all_the_same():
    assert counted(run(changed(LONGER), MARCH, has_ids=False)) == stops(changed(LONGER))


def test_rows_before_a_rolling_export_stay_though_it_has_a_stray_old_order():
    old = orders("2025-01-01", "2025-03-10")
    both = run(old, [old[3], *MARCH])
    assert counted(both) == stops(orders("2025-01-01", "2025-03-31"))
    assert both.asked == {}


@pytest.mark.slow
def test_an_order_that_is_edited_twice_counts_once_as_it_is_last():
    second, third = (
        [(*row[:3], hours, row[4]) if at == 4 else row for at, row in enumerate(rows)]
        for hours, rows in ((7, LONGER[:35]), (8, LONGER))
    )
    all_three = run(third, MARCH, second)
    assert counted(all_three) == stops(third)
    assert all_three.ledger.query("row_number == 6")["event_id"].nunique() == 1


@pytest.mark.parametrize(
    "other",
    [
        [(*row[:4], "") for row in orders("2025-03-01", "2025-04-02", "XY")],
        orders("2025-03-01", "2025-04-02", "BA", 5000),
    ],
    ids=["another line that counts from the same number", "another trade on the same assets"],
)
@pytest.mark.slow
def test_exports_of_other_records_both_count(other):
    both = run(MARCH, other)
    assert counted(both) == stops(MARCH + other)
    assert both.asked == {}


@pytest.mark.parametrize(
    "number",
    [lambda at: "TBA", lambda at: 9999, lambda at: 4711, lambda at: at + 1],
    ids=["placeholder", "nines", "standing order", "counted anew"],
)
@pytest.mark.slow
def test_numbers_that_name_no_one_job_supersede_nothing(number):
    months = [
        [(number(at), *row[1:4], "leak") for at, row in enumerate(rows)]
        for rows in (orders("2025-02-01", "2025-02-28"), MARCH)
    ]
    assert counted(run(*months)) == stops(months[0] + months[1])


@pytest.mark.parametrize(
    "newer",
    [[row for row in LONGER if row[1] == "A"], LONGER[:10] + LONGER[20:]],
    ids=["one machine of two", "ten days lost"],
)
@pytest.mark.slow
def test_a_newer_export_that_lacks_many_rows_deletes_none_until_someone_says_so(newer):
    both = run(MARCH, newer)
    assert counted(both) == stops(MARCH)
    assert both.asked["overlap"][0] == "keep"
    assert run(MARCH, newer, settings='exports.beside."1.csv" = ["0.csv"]').asked == {}
    assert (
        counted(run(MARCH, newer, settings='exports.replaces."1.csv" = ["0.csv"]'))[:10] == stops(newer)[:10]
    )


@pytest.mark.slow
def test_where_nothing_tells_which_is_newer_that_is_asked_and_the_answer_decides():
    assert "overlap" in run(changed(MARCH), MARCH).asked
    for newer, older, rows in (("0", "1", changed(MARCH)), ("1", "0", MARCH)):
        both = run(changed(MARCH), MARCH, settings=f'exports.replaces."{newer}.csv" = ["{older}.csv"]')
        assert counted(both) == stops(rows)
        assert both.asked == {}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.slow
def test_a_row_that_is_late_or_deleted_is_kept_and_asked_about_until_a_later_export_tells(order):
    without = MARCH[:9] + MARCH[10:]
    both = run(*[MARCH, without][::order])
    assert counted(both) == stops(MARCH)
    assert list(both.asked) == ["overlap"]
    for later in (LONGER, without + LONGER[31:]):
        all_three = run(*[MARCH, without][::order], later)
        assert counted(all_three) == stops(later)
        assert all_three.asked == {}
