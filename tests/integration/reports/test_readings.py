"""What a report says of how its log was read: questions, names, delays, skipped rows and part months."""

import io
from dataclasses import replace
from types import SimpleNamespace

import icalendar
import openpyxl
import pandas as pd
import pytest
from readers import HOSTILE, UNFILLED, Page, Pdf, doubtful_run
from sites import TOLERANT, Run, stops_log

from wearout.reports.wording.month import opening
from wearout.reports.wording.summary import as_mail, summarise
from wearout.reports.writers.fleet import SiteStatus, fleet_rows
from wearout.reports.writers.plan_calendar import plan_calendar
from wearout.reports.writers.plan_workbook import plan_workbook
from wearout.transforms.ingest.notes import Message

INDONESIAN = 'site.language = "id"\n'
WHICH_KIND = "What kind of row is it where {column} is {values}? Rows like it: {rows}."


def daily_log(first, last):
    """A fan and a pump fail every day, for two hours together."""
    rows = []
    for at, day in enumerate(pd.date_range(first, last) + pd.Timedelta(hours=8)):
        for asset, minutes in (("Fan", 60 - at % 7), ("Pump", 60 + at % 7)):
            rows.append((asset, day, day + pd.Timedelta(minutes=minutes)))
    return stops_log(rows)


def with_tables(run, **tables):
    return SimpleNamespace(context=replace(run.context, run_tables=run.tables | tables))


def asking(run, values):
    """The run with an open question about each of the values."""
    texts = [Message(WHICH_KIND, column='"Type"', values=each, rows=1234).to_json() for each in values]
    questions = {"question_id": values, "text": texts, "assumed": Message("Planned work").to_json()}
    return with_tables(run, questions=pd.DataFrame(questions))


def sheet_of(run, name):
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(run.context)))
    header, *rows = book[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("settings", "title", "question"),
    [
        (
            "",
            "1 open question about the log",
            'What kind of row is it where "Type" is Z9? Rows like it: 1,234. Assumed: Planned work.',
        ),
        (
            INDONESIAN,
            "1 pertanyaan tentang log belum terjawab",
            'Baris jenis apa yang "Type"-nya berisi Z9? Baris serupa: 1.234. '
            "Diasumsikan: Pekerjaan terencana.",
        ),
    ],
)
def test_an_open_question_comes_first_everywhere(settings, title, question):
    run = asking(Run(daily_log("2025-03-01", "2025-03-31"), settings=settings), ["Z9"])
    heading, lines = summarise(run.context)[0]
    assert heading == title
    assert lines[0] == question
    assert '"wearout settle SITE"' in lines[1]
    assert as_mail(run.context)[1].startswith(f"{title}\n  {question}\n")
    assert Page(run).section("overview").startswith(f"{title}. ")
    assert question in Page(run).section("overview")[:300]
    assert lines[1] in Page(run).section("data")
    assert fleet_rows([SiteStatus("site", run.context, None, None)])[0]["doubts"] == f"{title}."


def test_a_log_with_no_doubt_is_asked_nothing():
    run = Run(daily_log("2025-03-01", "2025-03-31"))
    assert summarise(run.context)[0][0] == "site, March 2025"
    assert "Assumed:" not in Page(run).text


def test_unknown_codes_are_a_question_or_a_finding_but_not_both():
    rows = [("Fan", f"2025-03-{day:02} 08:00", day, "Z9" if day % 2 else "CM") for day in range(1, 32)]
    log = stops_log(rows, "Asset,Start,Hours,Work Type")
    for source, is_open in (("", True), ('confirmed = ["unknown_kinds"]', False)):
        run = Run(log, source=source)
        assert "unknown_kinds" in set(run.findings["reason"])
        for text in (Page(run).text, str(summarise(run.context))):
            assert ('where "Work Type" is "Z9"? Rows like it: 16. Assumed: Failures.' in text) == is_open
            assert ("have an unknown code" in text) != is_open
    assert "Say which are failures, delays or planned work" in Page(run).text


def test_the_logs_text_in_a_question_stays_text():
    page = Page(asking(Run(daily_log("2025-03-01", "2025-03-31")), [HOSTILE]))
    assert HOSTILE in page.section("overview")
    assert HOSTILE in page.section("data")
    assert "img" not in [tag for tag, _ in page.tags]


def test_page_one_holds_three_long_questions_and_counts_the_rest():
    run = asking(doubtful_run(), [f"code{n} " + "of some length, " * 25 for n in range(4)])
    pdf = Pdf(run)
    assert pdf.pages[0].count("Assumed: Planned work.") == 3
    assert "The section on the data has 1 more." in pdf.pages[0]
    assert "rows read" in pdf.pages[0]
    assert Page(run).section("data").count("Assumed: Planned work.") == 4
    assert pdf.faults() == []


def named_run(name="Chiller 10"):
    days = pd.date_range("2025-01-01", "2025-03-31", freq="2D").date
    assets = (("CWC04010", name), ("40011", "Boiler 2"))
    rows = [(*asset, f"{day} 08:00", 1 + at % 5) for at, day in enumerate(days) for asset in assets]
    routines = "asset,task,cycle,unit\nCWC04010,Greasing,3,months\n40011,Greasing,3,months\n"
    return Run(stops_log(rows, "Equipment ID,Equipment Name,Start,Hours"), routines=routines)


def test_an_asset_is_shown_by_its_code_and_its_name():
    run = named_run()
    for text in (Page(run).text, str(summarise(run.context))):
        assert text.count("CWC04010") == text.count("CWC04010 Chiller 10") > 0
        assert text.count("40011") == text.count("40011 Boiler 2") > 0
    for sheet in ("Schedule", "Advice", "Losses", "Months"):
        named = {(row["Asset"], row["Asset name"]) for row in sheet_of(run, sheet)}
        assert named == {("CWC04010", "Chiller 10"), ("40011", "Boiler 2")}


def test_a_new_name_moves_no_event_of_the_calendar():
    before, after = (
        {str(each["uid"]): str(each["summary"]) for each in icalendar.Calendar.from_ical(ics).events}
        for ics in (plan_calendar(named_run(name).context) for name in ("Chiller 10", "North chiller"))
    )
    assert before.keys() == after.keys()
    assert any(summary.endswith("CWC04010 North chiller") for summary in after.values())


@pytest.mark.parametrize(
    ("name", "shown"),
    [("Fan", "Fan"), ("Fan north", "Fan north"), ("a" * 200, f"Fan {'a' * 20}\u2026{'a' * 19}")],
)
def test_a_name_neither_repeats_the_code_nor_crowds_it_out(name, shown):
    names = pd.DataFrame({"asset": ["Fan"], "name": [name]})
    run = with_tables(Run(daily_log("2025-03-01", "2025-03-31")), asset_names=names)
    assert run.context.names.asset("Fan") == shown


def delayed_run(settings="", month="04"):
    rows = [
        ("03-02", 1, "F"),
        ("04-02", 10, "F"),
        ("04-05", 20, "P"),
        (f"{month}-10", 100, "D"),
        ("04-20", 7, "W"),
    ]
    return Run(
        stops_log([("Fan", f"2025-{day} 08:00", *rest) for day, *rest in rows], "Asset,Start,Hours,Type"),
        settings=f"site.observed_until = 2025-04-30\n{settings}",
        source='columns.kind = "Type"\n'
        'kinds = { failure = ["F"], planned = ["P"], delay = ["D"], work = ["W"] }',
    )


def test_delays_are_told_apart_from_failures():
    run, said = (
        delayed_run(),
        "In April 2025 the assets stood 100.0 h for reasons that are not the equipment's.",
    )
    page = Page(run)
    assert said in str(summarise(run.context))
    for expected in (
        said,
        "The site had 1 failure and 10.0 h lost.",
        # Of 720 h, 690 are up and 590 running. Without the planned work, 690 are up of 700.
        "Availability 95.8% 98.6% without planned work",
        "(MTBF) 590.0 h",
    ):
        assert expected in page.section("overview")
    assert "April 2025 10.0 h 20.0 h 100.0 h 1 95.8%" in page.section("months")
    assert "Delay The asset stood for a reason that is not its own" in page.section("definitions")
    assert "Work that stopped nothing A chore" in page.section("definitions")
    assert [row["Hours of delay"] for row in sheet_of(run, "Months")] == [0, 100]


def test_the_widest_table_of_months_fits_the_page():
    kinds, days = ("Breakdown", "PM", "Waiting for material"), pd.date_range("2024-11-21", "2025-02-28").date
    rows = [
        (f"Fan {asset}", f"{day} 08:00", 9 + at % 7, kinds[at % 3], 9_000_000 + at)
        for at, day in enumerate(days)
        for asset in range(3)
    ]
    log = stops_log(rows, "Asset,Start,Hours,Work Type,Cost")
    pdf = Pdf(Run(log, settings=f'{INDONESIAN}site.currency = "IDR"'))
    assert "Hambatan" in pdf.pages[1]
    assert "(sebagian)" in pdf.pages[1]
    assert pdf.faults() == []


def test_delays_in_indonesian_and_in_an_earlier_month():
    assert "Selama April 2025, aset berhenti 100,0 jam" in Page(delayed_run(INDONESIAN)).text
    assert "In the last 2 months the assets stood 100.0 h" in Page(delayed_run(month="03")).text


def test_a_site_with_no_delay_and_no_part_month_hears_of_neither():
    text = Page(Run(daily_log("2025-02-01", "2025-03-31"))).text
    for word in ("Delay", "assets stood", "(part)", "Part month", "*", "skipped"):
        assert word not in text


def test_time_with_every_asset_up_is_not_shown_where_a_dormant_asset_inflates_it():
    rows = [("Pump", f"{day} 08:00", 1, "F") for day in pd.date_range("2024-01-01", "2024-03-31").date]
    rows += [("Fan", "2025-04-01 00:00", 600, "I"), ("Fan", "2025-04-26 00:00", 60, "F")]
    source = 'kinds = { failure = ["F"], idle = ["I"] }'
    settings = "site.observed_until = 2025-04-30"
    run = Run(stops_log(rows, "Asset,Start,Hours,Type"), source=source, settings=settings)
    assert "every asset up" in str(summarise(Run(daily_log("2025-03-01", "2025-03-31")).context))
    assert "Availability, average per asset 50.0%" in Page(run).text
    assert "every asset up" not in Page(run).text + str(summarise(run.context))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("", "62 rows read: 62 used. 3,001 other rows were skipped, as no part of the log."),
        (INDONESIAN, "3.001 baris lain dilewati karena bukan bagian dari log."),
    ],
)
def test_the_rows_of_other_sheets_are_counted_apart(settings, said):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for line in daily_log("2025-03-01", "2025-03-31").splitlines():
        book.active.append(line.split(","))
    prices = book.create_sheet("PlanContext")
    for row in [("Article", "Price"), *((f"bolt {n}", n) for n in range(3000))]:
        prices.append(row)
    book.save(content)
    page = Page(Run(content.getvalue(), settings=settings))
    assert said in page.section("overview")
    assert ("Semua baris 3.063" if settings else "All rows 3,063") in page.section("data")


def test_a_rejected_row_quotes_what_could_not_be_read():
    log = daily_log("2025-03-01", "2025-03-31") + "Fan,2025-03-32 08:00,2025-03-31 23:00\n"
    said = "row 64 There is no such date or time: \u201c2025-03-32 08:00\u201d"
    assert said in Page(Run(log, settings=TOLERANT)).section("data")


def test_a_first_month_in_part_is_marked_and_counts_only_its_days():
    run = Run(daily_log("2025-04-21", "2025-05-31"))
    page = Page(run)
    # Two failures a day: 20 in a third of April and 62 in May.
    assert "The site had 62 failures and 62.0 h lost." in page.section("overview")
    assert "Failures 62 Apr (part) 20 All 2 months 82" in page.section("overview")
    assert "provisional" not in page.text
    for chart in ("Failures", "Failures, month by month"):
        assert [tip for *_, tip in page.tips(chart)] == ["April 2025 (part): 20", "May 2025: 62"]
    for expected in ("April 2025 (part) 20.0 h", "* Part month", "Asset Apr* May", "A star marks"):
        assert expected in page.section("months")
    marked = {(row["Month"], row["Part month"] or "") for row in sheet_of(run, "Months")}
    assert marked == {("2025-04", "yes"), ("2025-05", "")}


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("", "This is only part of a month: the log begins on 21 April 2025."),
        (INDONESIAN, "Ini hanya sebagian bulan: log dimulai pada 21 April 2025."),
    ],
)
def test_a_report_on_a_first_month_in_part_says_so(settings, said):
    run = Run(daily_log("2025-04-21", "2025-04-30"), settings=settings)
    page = Page(run)
    assert said in page.text.partition(page.section("overview"))[0]
    assert said in summarise(run.context)[0][1][0]
    assert not UNFILLED.search(page.text)


def test_a_part_month_meets_no_target_for_a_total_and_is_not_scaled_up():
    run = Run(daily_log("2025-04-21", "2025-04-30"), settings="report.targets.failures = 25")
    assert "Failures 20 Target 25" in Page(run).section("overview")
    assert fleet_rows([SiteStatus("site", run.context, None, None)])[0]["month"] == "Apr 2025 (part)"


def test_the_archives_index_marks_a_part_month(wearout, tmp_path):
    (tmp_path / "log.csv").write_text(daily_log("2025-04-21", "2025-05-31"))
    wearout.run(tmp_path / "log.csv", "--out", "site", "--period", "2025-04")
    wearout.run("site", "--period", "2025-05")
    index = (tmp_path / "site" / "archive" / "index.html").read_text()
    for expected in (">April 2025 (part)<", ">May 2025<", "* Part month"):
        assert expected in index


def test_a_last_month_in_part_is_not_set_against_an_average_month():
    page_run = Run(daily_log("2024-11-01", "2025-04-10"), period="2025-04")
    page = Page(page_run)
    assert "usual" not in opening(page_run.context)
    assert "Each asset in April 2025 (part)" in page.section("months")


@pytest.mark.parametrize(("first", "is_too_early"), [("2025-01-01", False), ("2025-01-29", True)])
def test_a_part_month_is_not_one_of_the_three_that_tell_what_is_usual(first, is_too_early):
    burst = "".join(
        f"Fan,2025-04-{day:02} {hour}:00,2025-04-{day:02} {hour}:30\n"
        for day in range(1, 31)
        for hour in (12, 15)
    )
    run = Run(daily_log(first, "2025-04-30") + burst)
    assert run.insights.query("kind == 'change'").empty == is_too_early


def test_the_backtest_neither_scores_a_part_month_nor_learns_a_low_rate_from_it():
    run = Run(daily_log("2025-01-25", "2025-06-10"), period="2025-06")
    scored = run.backtest.query("horizon == 'month' and quantity == 'failures'")
    assert list(scored["period"]) == ["2025-04", "2025-05"]
    assert list(scored["expected"]) == pytest.approx([60, 62], rel=0.01)
