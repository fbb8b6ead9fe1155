from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plans import WEARING, after, due_dates, fixed_site
from sites import Run, log_of_lives, stops_log

pytestmark = pytest.mark.slow

EVERY_DAY = "working_days = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun']"


def item(asset="A", days=90, done="2025-04-01", **more):
    return {"asset": asset, "current_interval_hours": 24 * days, "last_done": done, **more}


def test_replacements_fall_due_from_the_present_age_on_weekdays():
    lives = WEARING * 3
    start = pd.Timestamp("2025-06-20") - pd.Timedelta(hours=(lives + 1).sum() + 1)
    run = Run(
        log_of_lives({("A", "seal"): lives}, start=start),
        items="asset,component,preventive_hours,crew_size,preventive_cost,failure_cost\nA,seal,2,3,1,9",
    )
    assert run.advice["interval_hours"][0] == 1460
    # Eleven days old at the cut-off, so 50 days are left, and then 61 between jobs. The third is a Saturday.
    assert list(run.schedule["due_date"].dt.date[:3]) == [
        date(2025, 8, 20),
        date(2025, 10, 20),
        date(2025, 12, 19),
    ]
    assert (len(run.schedule), set(run.schedule["crew_hours"]), set(run.schedule["task"])) == (
        6,
        {6},
        {"replace"},
    )


def test_every_critical_item_gets_a_dated_task():
    run = Run(
        log_of_lives({(f"A{at}", "x"): [500.0] for at in range(30)}), settings="planning.horizon_weeks = 4"
    )
    critical = run.pareto.query("window == 'year' and level == 'component' and is_critical")
    assert (list(run.schedule["asset"]), set(run.schedule["task"])) == (list(critical["asset"]), {"review"})
    assert run.schedule["due_date"].between("2022-02-01", "2022-02-28").all()
    assert (run.schedule["due_date"].dt.day_of_week < 5).all()


def test_running_hours_become_dates_at_the_pace_of_the_shifts():
    shifts = (
        "calendar.shifts = [{days = ['mon','tue','wed','thu','fri','sat','sun'], start = '06:00', "
        "end = '14:00'}]"
    )
    assert due_dates(fixed_site([item(days=30)], EVERY_DAY, more=shifts))[:2] == ["2025-06-30", "2025-09-28"]


def test_a_monthly_job_on_the_31st_does_not_drift_through_february():
    def month(until, *done):
        work = [("A", "part", day, "NEW") for day in done]
        monthly = {"asset": "A", "current_interval_hours": 730, "last_done": "2027-12-01"}
        return fixed_site([monthly], f"dates = 'fixed'\n{EVERY_DAY}", until, work)

    due = ["2027-12-31", "2028-01-31", "2028-02-29", "2028-03-31", "2028-04-30"]
    run = month("2027-12-15")
    assert due_dates(run)[:5] == due
    for done in (2, 3):
        run = after(run, month(due[done - 1], *due[:done]))
        assert due_dates(run)[: 5 - done] == due[done:]


@pytest.mark.parametrize(("dates", "following"), [("fixed", "2025-09-08"), ("floating", "2025-09-04")])
def test_a_job_done_early_is_settled(dates, following):
    items, planning = [item(done="2025-03-12")], f"dates = '{dates}'"
    may = fixed_site(items, planning, "2025-05-31")
    june = after(may, fixed_site(items, planning, "2025-06-08", [("A", "part", "2025-06-06", "NEW")]))
    assert (due_dates(may)[0], due_dates(june)[0]) == ("2025-06-10", following)
    assert list(june.due_jobs["status"]) == ["on_time"]


def test_in_a_fixed_plan_a_missed_job_is_owed_once_and_the_dates_go_on():
    items = [item(done="2025-03-12")]
    may = fixed_site(items, "dates = 'fixed'", "2025-05-31")
    june = after(may, fixed_site(items, "dates = 'fixed'", "2025-06-30"))
    assert (due_dates(june)[:2], june.schedule["reason"][0]) == (["2025-07-01", "2025-09-08"], "overdue")


def test_when_the_week_is_full_the_job_that_loses_least_moves():
    model = {"family": "weibull", "shape": 3, "scale": 4000, "preventive_cost": 10, "preventive_hours": 8}
    costs = {"A": 50, "B": 5000, "C": 500}
    items = [item(asset, done="2025-01-01", failure_cost=cost, **model) for asset, cost in costs.items()]
    run = fixed_site(items, "crew_hours_per_week = 8")
    assert [due_dates(run, asset)[0] for asset in "BCA"] == ["2025-06-02", "2025-06-09", "2025-06-16"]


def test_jobs_on_one_asset_share_a_stop():
    items = [item(days=28, done="2025-05-13"), item(days=180, done="2025-01-20", component="other")]
    run = fixed_site([*items, item("B", days=180, done="2025-01-20")])
    first = run.schedule.query("interval_hours == 4320 and sequence == 1").set_index("asset")
    assert first["due_date"].astype(str).to_dict() == {"A": "2025-07-08", "B": "2025-07-18"}
    assert (first["reason"]["A"], due_dates(run).count("2025-07-08")) == ("grouped", 2)


def test_a_shutdown_draws_the_jobs_of_its_assets_even_to_a_weekend_and_a_holiday_is_free():
    shutdown = "shutdowns = [{start = 2025-06-21, end = 2025-06-22, assets = ['a']}]"
    run = fixed_site([item(), item("B")], shutdown, more="calendar.holidays = [2025-06-30]")
    assert (due_dates(run)[0], due_dates(run, "B")[0]) == ("2025-06-22", "2025-07-01")
    assert list(run.schedule["reason"][:2]) == ["shutdown", "working_day"]


def test_work_that_cannot_fit_is_listed_with_the_reason():
    items = [
        item(preventive_hours=30, crew_size=2),
        *(item(each, 7, "2025-05-28", preventive_hours=25) for each in "BC"),
    ]
    run = fixed_site(items, "crew_hours_per_week = 40\nhorizon_weeks = 8")
    undated = run.schedule[run.schedule["due_date"].isna()]
    assert undated.groupby(["asset", "reason"]).size().to_dict() == {
        ("A", "too_long"): 1,
        ("C", "no_room"): 8,
    }
    assert list(run.weekly_load[["crew_hours", "unplaced_hours"]].sum()) == [8 * 25, 60 + 8 * 25]


@pytest.mark.parametrize("seed", range(12))
def test_no_week_exceeds_the_crews_hours_and_no_work_is_lost(seed):
    random = np.random.default_rng(seed)
    names = np.array(["mon", "tue", "wed", "thu", "fri", "sat", "sun"])
    weekdays, crew = sorted(random.choice(7, random.integers(1, 8), replace=False)), random.integers(5, 200)
    start = pd.Timestamp("2025-06-01") + pd.Timedelta(days=int(random.integers(1, 8)))
    holidays = [str((start + pd.Timedelta(days=int(each))).date()) for each in random.integers(0, 180, 6)]
    items = [
        item(
            f"A{random.integers(8)}",
            int(random.choice([1, 3, 7, 14, 30, 45, 91, 365])),
            str((start - pd.Timedelta(days=int(random.integers(1, 100)))).date()),
            component=f"part {at}",
            preventive_hours=round(random.uniform(0.1, 12), 1),
            crew_size=random.integers(1, 4),
            policy=random.choice(["fixed", "fixed", "statutory"]),
        )
        for at in range(40)
    ]
    planning = f"""crew_hours_per_week = {crew}\nhorizon_weeks = 26\nworking_days = {names[weekdays].tolist()}
        dates = '{random.choice(["fixed", "floating"])}'
        shutdowns = [{{start = 2025-08-09, end = 2025-08-12}}]"""
    until = str((start - pd.Timedelta(days=1)).date())
    run = fixed_site(items, planning, until, more=f"calendar.holidays = [{', '.join(holidays)}]")
    jobs = run.schedule.query("task != 'review'")
    dated = jobs.dropna(subset="due_date")
    day = dated["due_date"]

    assert 0 < dated.groupby(day.dt.to_period("W-SUN"))["crew_hours"].sum().max() <= crew + 1e-6
    assert (run.weekly_load["crew_hours"] <= run.weekly_load["capacity_hours"] + 1e-6).all()
    is_worked = day.dt.day_of_week.isin(weekdays) & ~day.isin(pd.to_datetime(holidays))
    assert ((is_worked | day.between("2025-08-09", "2025-08-12")) & (day >= start)).all()
    assert jobs["component"].nunique() == 40
    for _, own in jobs.sort_values("sequence").groupby("component"):
        days, is_statutory = own["interval_hours"].iloc[0] / 24, own["is_statutory"].iloc[0]
        when = own["due_date"].fillna(own["target_date"].clip(lower=start))
        gaps = pd.concat([when, pd.Series([start + pd.Timedelta(weeks=26)])]).diff().dt.days[1:]
        assert own["due_date"].dropna().is_unique
        assert gaps.max() <= (days if is_statutory else 2.3 * days + 14)


def test_compliance_comes_from_the_dates_of_earlier_runs():
    items = [item(asset, done="2025-03-12") for asset in "ABCDE"] + [item("F", done="2025-03-31")]
    done = {"A": "2025-06-12", "B": "2025-06-25", "E": "2025-07-02", "F": "2025-07-03"}
    work = [*((asset, "part", day, "NEW") for asset, day in done.items()), ("D", "part", "2025-06-03", "CM")]
    may = fixed_site(items, until="2025-05-31", work=work)
    june = after(may, fixed_site(items, until="2025-06-30", work=work))
    july = after(june, fixed_site(items, until="2025-07-31", work=work))
    assert (len(may.pm_compliance), list(june.due_jobs["status"])) == (
        0,
        ["on_time", "late", "missed", "superseded", "missed", "open"],
    )
    assert list(july.due_jobs["status"]) == ["on_time", "late", "missed", "superseded", "late", "on_time"]
    assert july.pm_compliance.to_numpy().tolist() == [
        ["month", "2025-06", 5, 2, 0.4],
        ["year", "2025-07", 5, 2, 0.4],
    ]


def test_one_piece_of_work_settles_one_job_and_a_log_with_none_gives_no_compliance():
    items = [item(days=7, done="2025-05-28", current_task="inspect")]
    may = fixed_site(items, until="2025-05-31")
    june = after(may, fixed_site(items, until="2025-06-30", work=[("A", "", "2025-06-11", "PM")]))
    assert list(june.due_jobs["status"]) == ["missed", "on_time", "missed", "missed"]
    silent = after(may, fixed_site(items, until="2025-06-30"))
    assert (set(silent.due_jobs["status"]), len(silent.pm_compliance)) == ({"unknown"}, 0)


def test_jobs_begin_when_an_item_is_installed_and_end_when_it_retires():
    run = fixed_site([item(retired="2025-10-31"), item("B", done=None, installed="2025-08-07")])
    assert (due_dates(run), due_dates(run, "B")[0]) == (["2025-06-30", "2025-09-29"], "2025-11-05")


def test_a_grave_job_that_is_overdue_does_not_wait_for_another_stop():
    other = item(days=28, done="2025-05-13", component="other")
    runs = [fixed_site([other, item(done="2025-01-01", consequence=each)]) for each in ("none", "safety")]
    first = [run.schedule.query("component == 'part'")["due_date"].min() for run in runs]
    assert [str(each.date()) for each in first] == ["2025-06-10", "2025-06-02"]


def test_sealed_runs_hand_their_jobs_on_and_replay(wearout):
    rows = [
        ("A", "seal", f"2025-{day} 08:00", f"2025-{day} 09:00", "PM") for day in ("01-06", "02-05", "03-20")
    ]
    Path("log.csv").write_text(stops_log(rows, "Asset,Component,Start,End,Work Type"))
    wearout("init", "log.csv", "--out", "site")
    Path("site/items.csv").write_text(
        "asset,component,current_interval_hours,current_task\nA,seal,720,inspect\n"
    )
    march = [wearout.run("site", "--period", f"2025-0{month}") for month in (1, 2, 3)][-1]
    jobs = march.table("due_jobs").astype({"due_date": "str"})[["due_date", "status", "run_id"]]
    assert jobs.to_numpy().tolist() == [
        ["2025-02-05", "on_time", "2025-01.r1"],
        ["2025-03-07", "late", "2025-02.r1"],
    ]
    assert wearout("replay", "site", "2025-03").code == 0
