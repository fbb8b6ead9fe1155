"""plan.xlsx and plan.ics, read back by other libraries."""

import io
from dataclasses import replace
from datetime import date, datetime

import icalendar
import openpyxl
import pandas as pd
import pytest
from plans import WEARING, after, fixed_site, lives_site, weibull_lives
from plants import example
from sites import Run, log_of_lives

from wearout.reports.context import EarlierRevision
from wearout.reports.writers import plan_calendar as calendar
from wearout.reports.writers import xlsx
from wearout.reports.writers.plan_calendar import plan_calendar
from wearout.reports.writers.plan_workbook import plan_workbook


def sheets_of(context):
    return openpyxl.load_workbook(io.BytesIO(plan_workbook(context)))


def events_of(context):
    return {str(event["uid"]): event for event in icalendar.Calendar.from_ical(plan_calendar(context)).events}


def item(asset, **more):
    return {"asset": asset, "current_interval_hours": 2160, "last_done": "2025-03-12", **more}


@pytest.mark.parametrize(
    "name", ["steel-cold-mill", "utility-transformer", "ammonia-compressor", "cement-finish-mill"]
)
def test_both_files_hold_every_job_of_an_example_and_are_the_same_each_time(name):
    run = example(name)
    book = sheets_of(run.context)
    days = list(run.schedule.query("task != 'review'")["due_date"].dt.date)
    assert [row[0].date() for row in list(book["Schedule"].values)[1:]] == days
    assert [event.start for event in events_of(run.context).values()] == days
    assert book["Advice"].max_row == len(run.advice) + 1
    assert not [
        cell for sheet in book for row in sheet.values for cell in row if "nan" in str(cell).lower().split()
    ]
    assert all(make(run.context) == make(run.context) for make in (plan_workbook, plan_calendar))


def test_cells_are_typed_and_sortable_and_work_that_does_not_fit_is_there():
    run = fixed_site(
        [item("A", preventive_hours=2.5), item("B", preventive_hours=99)], "crew_hours_per_week = 40"
    )
    book = sheets_of(run.context)
    jobs = pd.DataFrame(list(book["Schedule"].values)[1:], columns=next(book["Schedule"].values))
    assert list(jobs.loc[0, ["Due", "Asset", "Task", "Crew hours"]]) == [
        datetime(2025, 6, 10),
        "A",
        "Replace",
        2.5,
    ]
    assert jobs[jobs["Due"].isna()]["Why this date"].str.startswith("Does not fit").sum() == 4
    assert book["Schedule"].auto_filter.ref == f"A1:N{len(jobs) + 1}"
    assert book["Schedule"].freeze_panes == "A2"
    assert list(book["Weekly load"].values)[2][:4] == (datetime(2025, 6, 9), 2.5, 40, 99)


def test_a_list_too_long_for_a_sheet_goes_on_in_another(monkeypatch):
    monkeypatch.setattr(xlsx, "_MOST_ROWS", 30)
    run = example("utility-transformer")
    book = sheets_of(run.context)
    assert book["Schedule"].max_row + book["Schedule 2"].max_row == len(run.context.tables.jobs) + 2


@pytest.mark.parametrize(
    "name",
    ["=1+1", "@SUM(A1)", "007", "https://example.com/a", r"C:\New; a, b", "{=A1}", "\u6cf5 " * 39 + "x"],
)
def test_a_name_stays_text(name):
    context = replace(fixed_site([item(name)]).context, site_name="Mill\r\nBEGIN:VEVENT\x00")
    cell = sheets_of(context)["Schedule"]["B2"]
    assert cell.value == name
    assert cell.data_type == "s"
    assert cell.hyperlink is None
    events = list(events_of(context).values())
    assert len(events) == 4
    assert str(events[0]["summary"]).endswith(f"{name}: part")
    assert max(map(len, plan_calendar(context).split(b"\r\n"))) <= 75


def test_a_new_month_moves_a_calendars_events_and_cancels_those_that_have_gone():
    may = fixed_site([item("A"), item("B")], until="2025-05-31")
    work = [("A", "part", "2025-06-10", "NEW")]
    june = after(may, fixed_site([item("A"), item("B", retired="2025-06-05")], until="2025-06-30", work=work))
    first, second = events_of(may.context), events_of(june.context)
    assert set(first) == set(second)
    assert all(second[uid]["sequence"] > first[uid]["sequence"] for uid in first)
    standing = [event for event in (first | second).values() if event["status"] == "CONFIRMED"]
    assert [(event["summary"], event.start) for event in standing][:1] == [
        ("Replace: A: part", date(2025, 9, 8))
    ]
    assert len(standing) == len(june.schedule) == 4


def test_a_revision_cancels_the_jobs_of_earlier_revisions():
    first, second = fixed_site([item("A"), item("B")]), fixed_site([item("A")])
    earlier = EarlierRevision(first.tables, first.window.cutoff, [], None, 1, [first.schedule])
    calendar_now = events_of(first.context) | events_of(replace(second.context, revision=2, earlier=earlier))
    standing = [str(event["summary"]) for event in calendar_now.values() if event["status"] == "CONFIRMED"]
    assert standing == ["Replace: A: part"] * 4


def test_reviews_are_in_no_calendar_and_those_that_a_release_put_there_are_cancelled_once():
    may, june = fixed_site([item("A")], until="2025-05-31"), fixed_site([item("A")], until="2025-06-30")
    review = may.schedule[:1].assign(task="review", asset="Other", component="")
    may.tables["schedule"] = pd.concat([may.schedule, review])
    assert "Review" not in str([event["summary"] for event in events_of(after(may, june).context).values()])
    may.tables["schedule"] = may.schedule.drop(columns="trade")
    june = after(may, fixed_site([item("A")], until="2025-06-30"))
    reviews = [event for event in events_of(june.context).values() if "Review" in event["summary"]]
    assert [event["status"] for event in reviews] == ["CANCELLED"]


def test_an_empty_plan_is_a_valid_calendar():
    run = Run(log_of_lives({("A", "seal"): [500.0]}))
    assert [each.name for each in icalendar.Calendar.from_ical(plan_calendar(run.context)).subcomponents] == [
        "VTIMEZONE"
    ]


def test_the_load_sheet_has_a_row_for_each_routine_in_the_units_of_the_import():
    routines = (
        "asset,component,task,cycle,unit,last_done,trade,hours\n"
        "A,part,=Oil analysis,3,months,2025-04-01,Lab,0.5\n"
        "A,part,Vibration analysis at every bearing of the drive train,14,days,2025-05-28,Lab,2\n"
    )
    run = Run(
        log_of_lives({("A", "part"): [500.0]}, start="2025-05-01"),
        routines=routines,
        settings="site.observed_until = 2025-05-31",
    )
    header, *rows = sheets_of(run.context)["Load sheet"].values
    sheet = pd.DataFrame(rows, columns=header)
    assert sheet[["Equipment", "Cycle", "Unit", "SAP unit", "Trade", "Hours"]].to_numpy().tolist() == [
        ["A", 3, "MONTHS", "MON", "Lab", 0.5],
        ["A", 2, "WEEKS", "WK", "Lab", 2],
    ]
    assert list(sheet["Task"]) == ["=Oil analysis: part", "Vibration analysis at every bearing of"]
    assert list(sheet["Next due"]) == list(
        run.schedule.query("task != 'review'").groupby("task")["due_date"].min()
    )
    assert sheet["PM number"].str.fullmatch("[A-Z0-9]{8}").all()
    assert sheet["PM number"].is_unique


def test_a_calendar_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(calendar, "MOST_EVENTS", 2)
    events = list(events_of(fixed_site([item("A")]).context).values())
    assert ["The workbook has the later jobs." in event["description"] for event in events] == [False, True]


@pytest.mark.parametrize(
    ("current", "said"), [(550, "That is its present interval"), (900, "Against the present job every 900")]
)
def test_a_plant_that_replaces_already_is_not_promised_the_whole_saving(current, said):
    costs = {"asset": "A", "preventive_cost": 100, "failure_cost": 500, "current_interval_hours": current}
    reason = list(sheets_of(lives_site({"A": WEARING}, [costs]).context)["Advice"].values)[1][4]
    assert said in reason
    assert "should save" not in reason


@pytest.mark.parametrize(
    ("component", "count", "said"),
    [("", 200, "Logging which part"), ("seal", 200, "would not prevent them."), ("seal", 5, "A longer log")],
)
def test_a_longer_log_is_asked_for_only_where_it_could_change_the_answer(component, count, said):
    run = Run(
        log_of_lives({("A", component): weibull_lives(0.9, 100, count)}),
        settings="findings.off = ['repeat_failures']",
    )
    assert said in list(sheets_of(run.context)["Advice"].values)[1][4]
