"""Routines: found in the log, stated in routines.csv, scheduled by trade, and judged."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plans import after, as_csv
from sites import Run

from wearout.transforms.core.errors import InputError
from wearout.transforms.plan.programme.cycles import find_cycles
from wearout.transforms.plan.programme.task_names import steady_text, task_key

pytestmark = pytest.mark.slow


def every(days, text, asset="K1", last="2025-05-20", times=10, **more):
    dates = pd.date_range(end=last, periods=times, freq=f"{days}D")
    row = {"Asset": asset, "Work Type": "PM", "Hours": 2, **more}
    return [row | {"Date": f"{day:%Y-%m-%d}", "Description": text.format(day=day)} for day in dates]


def site(*orders, routines=(), until="2025-05-31", planning="", items=None):
    rows = [{"Asset": "K1", "Work Type": "CM", "Hours": 1, "Date": "2022-01-03", "Description": "tripped"}]
    return Run(
        as_csv(rows + [row for each in orders for row in each]),
        settings=f"site.observed_until = {until}\nfindings.off = ['dormant']\n[planning]\n{planning}",
        routines=as_csv(routines),
        items=items,
        period=until[:7],
    )


def listed(run, *columns):
    rows = run.programme.astype({"last_done": "str", "next_due": "str"}).set_index(["asset", "task"])
    return {key: tuple(row) if len(row) > 1 else row.iloc[0] for key, row in rows[list(columns)].iterrows()}


def test_two_routines_of_one_item_are_found_and_scheduled_apart():
    run = site(every(28, "Oil analysis"), every(70, "Vibration analysis", last="2025-04-09"))
    assert listed(run, "interval_days", "last_done", "next_due", "origin", "job_hours") == {
        ("K1", "Oil analysis"): (28, "2025-05-20", "2025-06-17", "log", 2),
        ("K1", "Vibration analysis"): (70, "2025-04-09", "2025-06-18", "log", 2),
    }
    assert run.schedule["task"].value_counts().drop("review", errors="ignore").to_dict() == {
        "Oil analysis": 13,
        "Vibration analysis": 5,
    }


@pytest.mark.parametrize(
    "text",
    ["Greasing {day:%B %Y}", "Greasing - {day:%d/%m/%Y}", "Greasing wk {day:%W}", "Greasing WO{day:%j%y}"],
)
def test_what_differs_from_order_to_order_is_no_part_of_the_task(text):
    assert listed(site(every(56, text)), "interval_days") == {("K1", "Greasing"): 56}


def test_numbers_that_tell_tasks_apart_stay():
    texts = ["500 h service", "2000 h service", "2000hr service", "Level 1 check", "Level 2 check"]
    assert len({task_key(steady_text(text, "P-101")) for text in texts}) == len(texts)
    assert steady_text("Lubricate P-101", "P-101") == "Lubricate"


def test_a_routine_that_has_ceased_is_lapsed_and_not_scheduled():
    run = site(every(14, "Check belts", last="2024-11-05"), every(14, "Clean screen", last="2025-05-06"))
    assert listed(run, "status") == {("K1", "Check belts"): "lapsed", ("K1", "Clean screen"): "overdue"}
    assert "Check belts" not in set(run.schedule["task"])
    lapsed = run.insights.query("kind == 'pm_lapsed'")
    assert lapsed[["asset", "subject", "at_stake"]].to_numpy().tolist() == [["K1", "Check belts", 365 / 14]]


def test_a_new_cycle_takes_over_from_the_old():
    run = site(every(14, "Clean screen", last="2024-08-13", times=30), every(56, "Clean screen", times=5))
    assert listed(run, "interval_days", "status") == {("K1", "Clean screen"): (56, "active")}


def simulated_share(draw_gaps, orders, sisters=1, jobs=1000):
    days = draw_gaps(np.random.default_rng(orders), (jobs, orders)).cumsum(axis=1).round()
    job = np.repeat(np.arange(jobs), orders)
    return find_cycles(pd.DataFrame({"job": job, "kind": job // sisters, "day": days.ravel()})).reindex(
        range(jobs)
    )


@pytest.mark.parametrize(("orders", "sisters"), [(4, 1), (10, 1), (60, 1), (20, 5)])
def test_work_at_random_times_is_rarely_taken_for_a_routine(orders, sisters):
    cycles = simulated_share(lambda random, size: random.exponential(60, size), orders, sisters)
    assert cycles.notna().mean() < 0.035


def test_a_routine_that_is_kept_loosely_and_sometimes_skipped_is_found():
    def gaps(random, size):
        return random.gamma(25, 60 / 25, size) * (1 + (random.random(size) < 0.15))

    cycles = simulated_share(gaps, 20)
    assert cycles.between(50, 75).mean() > 0.9


def test_compliance_exists_from_the_first_run_and_a_job_counts_once():
    days = ["2024-10-01", "2024-10-29", "2024-11-26", "2024-12-24", "2025-01-21", "2025-02-25", "2025-03-25"]
    days += ["2025-04-22", "2025-05-20", "2025-06-17"]
    orders = [row | {"Date": day} for row, day in zip(every(28, "Oil analysis"), days, strict=True)]
    may = site(orders)
    assert list(may.due_jobs["status"]) == ["on_time"] * 4 + ["late"] + ["on_time"] * 3
    june = after(may, site(orders, until="2025-06-30"))
    assert list(june.due_jobs["status"]) == [*may.due_jobs["status"], "on_time"]
    assert list(june.due_jobs["run_id"].fillna("")) == [""] * 8 + ["2025-05.r1"]
    assert june.pm_compliance["compliance"].iloc[-1] == 8 / 9


def test_a_stated_cycle_corrects_the_logs_and_keeps_its_orders():
    orders = every(28, "Routine oil analysis"), every(28, "Routine oil analysis", "K2")
    run = site(*orders, routines=[{"asset": "k2", "task": "oil analysis", "cycle": 2, "unit": "MON"}])
    found = listed(run, "interval_days", "last_done", "origin")
    assert found["K1", "Routine oil analysis"] == (28, "2025-05-20", "log")
    assert found["K2", "Oil analysis"] == (61, "2025-05-20", "settings")
    assert listed(run, "status")["K2", "Routine oil analysis"] == "dropped"


def test_a_row_with_no_asset_is_for_all_and_one_with_an_asset_wins():
    orders = [every(28, "Oil analysis", asset) for asset in ("K1", "K2", "K3")]
    rows = [
        {"asset": "K2", "task": "Oil analysis", "trade": "Contractor"},
        {"task": "Oil analysis", "trade": "Lab", "hours": 0.5, "crew_size": 2},
        {"asset": "K3", "task": "Oil analysis", "dropped": "yes"},
        {"task": "Thermography", "trade": "Electrical"},
    ]
    assert listed(site(*orders, routines=rows), "trade", "status") == {
        ("K1", "Oil analysis"): ("Lab", "active"),
        ("K2", "Oil analysis"): ("Contractor", "active"),
        ("K3", "Oil analysis"): ("", "dropped"),
        ("", "Thermography"): ("Electrical", "not_found"),
    }
    assert set(site(*orders, routines=rows).schedule["crew_hours"].dropna()) == {1}


def test_a_routine_that_the_log_never_records_keeps_its_cycle_and_is_not_judged():
    rows = [
        {"asset": "K1", "task": "Test relief valve", "cycle": 3, "unit": "weeks", "last_done": "2025-01-07"}
    ]
    may = site(every(28, "Oil analysis"), routines=rows)
    assert listed(may, "next_due", "status")["K1", "Test relief valve"] == ("2025-06-03", "active")
    june = after(may, site(every(28, "Oil analysis"), routines=rows, until="2025-06-30"))
    assert set(june.due_jobs.query("task == 'Test relief valve'")["status"]) == {"unknown"}


def test_changes_are_marked_against_last_month():
    orders = every(28, "Oil analysis"), every(28, "Greasing"), every(56, "Alignment")
    may = site(*orders)
    assert set(may.programme["change"]) == {""}
    rows = [
        {"asset": "K1", "task": "Greasing", "cycle": 2, "unit": "weeks"},
        {"asset": "K1", "task": "Alignment", "dropped": "yes"},
        {"asset": "K1", "task": "Thermography", "cycle": 1, "unit": "year"},
    ]
    # One late job moves the median a little, but the cycle that the plant has loaded stands.
    late = every(28, "Oil analysis", last="2025-06-21", times=1)
    june = after(may, site(*orders, late, routines=rows, until="2025-06-30"))
    assert listed(june, "change") == {
        ("K1", "Alignment"): "dropped",
        ("K1", "Greasing"): "changed",
        ("K1", "Oil analysis"): "",
        ("K1", "Thermography"): "new",
    }
    july = after(june, site(*orders, late, routines=rows, until="2025-07-31"))
    assert (len(july.programme), set(july.programme["change"])) == (3, {""})


def test_a_first_run_marks_what_routines_csv_corrects_and_adds():
    rows = [
        {"asset": "K1", "task": "OIL analysis", "cycle": 2, "unit": "weeks"},
        {"asset": "K1", "task": "Thermography", "cycle": 1, "unit": "year"},
    ]
    assert listed(site(every(28, "Oil analysis"), every(28, "Greasing"), routines=rows), "change") == {
        ("K1", "Greasing"): "",
        ("K1", "Oil analysis"): "changed",
        ("K1", "Thermography"): "new",
    }


def test_a_loosely_kept_cycle_is_a_usual_one_and_loose_topping_up_is_no_routine():
    days = pd.Timestamp("2025-05-20") - pd.to_timedelta(np.cumsum([0, *[56, 75, 66, 80, 52, 68] * 3]), "D")
    orders = [
        [row | {"Date": f"{day:%Y-%m-%d}"} for row, day in zip(every(1, text, times=19), days, strict=True)]
        for text in ("Alignment", "Top up coolant")
    ]
    found = listed(site(*orders, every(14, "Top up oiler")), "interval_days")
    assert found == {("K1", "Alignment"): 61, ("K1", "Top up oiler"): 14}


def test_a_job_in_items_csv_is_not_scheduled_again_from_its_own_orders():
    items = "asset,current_interval_hours,current_task\nK1,720,inspect\n"
    assert listed(site(every(28, "Look over"), items=items), "origin") == {("K1", "inspect"): "settings"}


def test_no_trade_exceeds_its_hours_and_one_trade_does_not_hold_up_another():
    rows = [
        {"asset": "K1", "task": f"{trade} job {n}", "cycle": 4, "unit": "weeks", "trade": trade, "hours": 6}
        for trade in ("Electrical", "Mechanical")
        for n in range(6)
    ]
    run = site(routines=rows, planning="trade_hours_per_week = {electrical = 8}\nhorizon_weeks = 12")
    jobs = run.schedule.query("task != 'review'")
    weekly = jobs.groupby(["trade", jobs["due_date"].dt.to_period("W")])["crew_hours"].sum()
    assert weekly["Electrical"].max() == 6
    assert set(jobs.loc[jobs["due_date"].isna(), "trade"]) == {"Electrical"}
    assert weekly["Mechanical"].sum() == 6 * 6 * 3


def test_a_trade_column_of_the_log_gives_the_trade():
    run = site(every(28, "Oil analysis", Trade="Lab"), every(56, "Alignment", Trade="Mechanical"))
    assert listed(run, "trade") == {("K1", "Alignment"): "Mechanical", ("K1", "Oil analysis"): "Lab"}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([{"asset": "K11", "task": "Greasing"}], 'routines.csv, row 2, asset: no asset is named "K11"'),
        ([{"task": "Greasing", "cycle": 3}], "routines.csv, row 2: a cycle needs a unit"),
        ([{"task": "Greasing", "cycle": 3, "unit": "moons"}], "routines.csv, row 2, unit"),
        ([{"task": "Greasing"}, {"task": "greasing"}], "routines.csv, row 3: .* is in row 2 too"),
        ([{"task": "Greasing", "trade": "Electricals"}], 'Did you mean "Electricals"'),
    ],
)
def test_a_fault_in_routines_csv_names_its_place(rows, said):
    with pytest.raises(InputError, match=said):
        _ = site(
            every(28, "Greasing"), routines=rows, planning="trade_hours_per_week.electrical = 8"
        ).programme


def test_an_item_listed_twice_is_sent_to_routines_csv():
    with pytest.raises(InputError, match=r"several jobs, list them in routines\.csv"):
        site(items="asset,current_interval_hours\nK1,720\nK1,2000\n")


def test_a_run_after_one_that_had_no_programme_marks_nothing_as_new():
    may, june = site(every(28, "Greasing")), site(every(28, "Greasing"), until="2025-06-30")
    previous = after(may, june).inputs.previous
    older = {name: table for name, table in previous.tables.items() if name != "programme"}
    june.inputs = replace(june.inputs, previous=replace(previous, tables=older))
    assert list(june.programme["change"]) == [""]
