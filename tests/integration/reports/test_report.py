import re
from dataclasses import replace
from types import SimpleNamespace
from typing import get_args

import pandas as pd
import pytest
from fleets import REGULAR, fleet
from plans import WEARING
from plants import example
from readers import HOSTILE, ODD_SITES, UNFILLED, Page, doubtful_run
from sites import Run, example_log, log_of_lives, stops_log

from wearout.reports.context import EarlierRevision
from wearout.reports.language import Language
from wearout.reports.tables import TABLES_READ
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.ledger import reason_meanings
from wearout.reports.wording.period import coverage
from wearout.reports.wording.summary import as_markdown, summarise
from wearout.reports.writers.documents import render_report
from wearout.transforms.ingest.validate.reasons import REASONS
from wearout.transforms.settings.site import Finding


def test_an_assumed_cost_is_said_beside_the_advice():
    text = Page(Run(log_of_lives({("A", "seal"): 8 * WEARING[:5]}))).text
    assert re.search(
        r"seal — Replace every \d months of running\.[^—]* If a failure costs 5 times as much", text
    )


def test_a_part_that_lasts_weeks_is_not_replaced_on_an_assumed_cost():
    text = Page(Run(example_log("utility-transformer"))).text
    assert "Tap Changer Find the cause. It lasts only about 410 h." in text
    assert "0.csv, row 57 There is no such date or time" in text


@pytest.mark.parametrize("site", ODD_SITES)
def test_an_odd_site_has_a_whole_report(site):
    run = ODD_SITES[site]()
    for text in (Page(run).text, str(summarise(run.context))):
        assert not UNFILLED.search(text)
        assert "What to do first" in text


def test_every_finding_is_put_into_words_worst_first():
    run, undated = doubtful_run(), ODD_SITES["no durations"]()
    reasons = [*undated.findings["reason"], *run.findings["reason"].unique()]
    reasons.insert(4, example("cement-finish-mill").findings["reason"][0])
    assert reasons == list(get_args(Finding))
    text = Page(run).text
    for doubt in describe_findings(run.context):
        assert " ".join(f"{doubt.seen} {doubt.effect} {doubt.remedy}".split()) in text
    assert (
        text.index("long stop may not be real")
        < text.index("counted as failures")
        < text.index("What to do first")
    )
    assert "Availability" not in str(summarise(undated.context))


def test_every_reason_in_the_ledger_has_its_sentence():
    assert set(reason_meanings(Language("en"))) == {code for codes in REASONS.values() for code in codes}


def test_nearly_all_is_never_rounded_up_to_all():
    assert [Language("en").percent(share) for share in (1, 0.99996, 0.9811)] == ["100.0%", "99.996%", "98.1%"]


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (("W2,A,2025-03-20", "W2,B,2025-03-21"), "Began: 20 Mar 2025; Asset: A Began: 21 Mar 2025; Asset: B"),
        (
            ("W2,A,2025-03-20,1\n", ""),
            "Gone 0.csv, row 3 Began: 20 Mar 2025; Asset: A; Kind: Failure; Hours: 1 h",
        ),
        (("20,1\n", "20,1\nW3,A,2025-03-22,4\n"), "New 0.csv, row 4 \u2013 Began: 22 Mar 2025; Asset: A;"),
    ],
)
def test_a_revision_shows_a_rows_old_and_new_values(edit, said):
    log = "Work Order,Asset,Date,Hours\nW1,A,2025-03-14,2\nW2,A,2025-03-20,1\n"
    first, second = Run(log).context, Run(log.replace(*edit)).context
    earlier = EarlierRevision(first.run_tables, first.window.cutoff, [], None, 1)
    assert said in Page(SimpleNamespace(context=replace(second, revision=2, earlier=earlier))).section("data")


def test_a_row_that_only_another_build_names_otherwise_is_no_change():
    context = Run("Asset,Date,Hours\nA,2025-03-14,2\n").context
    tables = dict(context.run_tables) | {"ledger": context.run_tables["ledger"].assign(rule="another")}
    earlier = EarlierRevision(tables, context.window.cutoff, [], None, 1, is_other_build=True)
    text = Page(SimpleNamespace(context=replace(context, revision=2, earlier=earlier))).section("overview")
    assert "Another version of Wearout made that one" in text
    assert "Rows of the log" not in text


def test_one_long_stop_does_not_flatten_the_chart_of_stops():
    rows = [("Fan", f"2025-0{month}-10 08:00", 700 if month == 3 else 2) for month in range(1, 9)]
    page = Page(Run(stops_log(rows, "Asset,Start,Hours"), settings="site.observed_until = 2025-08-31"))
    heights = {text.partition(" \u00b7 ")[2]: y for _, y, text in page.tips("When it stopped")}
    assert heights["2.0\u00a0h"] - heights["700.0\u00a0h"] < 40  # Of a plot that is 48 high.
    assert "700.0 h" in page.section("critical_items").partition("When it stopped")[2]


def test_a_revision_says_what_it_changes():
    log = "Asset,Date,Hours\nA,2025-03-14,2\nA,2025-03-20,1\n"
    first, second = Run(log).context, Run(log.replace(",1\n", ",3.5\n")).context
    earlier = EarlierRevision(first.run_tables, first.window.cutoff, ["items.csv"], None, 1)
    page = Page(SimpleNamespace(context=replace(second, revision=2, earlier=earlier)))
    text = page.text
    assert re.search(r'items\.csv\.</p>\s*<p class="note revised"><a href="#revision">', page.html)
    for expected in (
        "This replaces revision 1. Hours lost in March 2025: 5.5 h, not 3.0 h.",
        "Rows of the log: 0 new, 0 gone and 1 changed. Changed since: items.csv.",
        "A / 2025-03 Hours lost 3.0 h 5.5 h",
        "Change Row of the log Before Now Changed 0.csv, row 3 Hours: 1 h Hours: 3.5 h",
    ):
        assert expected in text


def test_advice_from_a_pinned_model_says_so():
    log = log_of_lives({("A", "seal"): [900.0], ("A", "belt"): [800.0]})
    text = Page(
        Run(log, items="asset,component,family,shape,scale\nA,seal,weibull,3,9000\nA,belt,weibull,1,1000")
    ).text
    assert "It wears out. Its mean life of 8,000 h comes from items.csv" in text
    assert "It does not wear out" in text
    assert "are rough" not in text
    assert text.count("come from the life model in items.csv") == 2


def test_a_perfect_month_after_the_logs_last_row_says_so():
    log = "Asset,Date,Hours\nA,2025-03-14,2\n"
    assert "No stop or job has been logged since 14 March 2025" in coverage(
        Run(log, period="2025-04").context
    )
    for quiet in (
        Run(log),
        Run(log + "A,2025-05-02,1", period="2025-04"),
        Run(log, settings="site.observed_until = 2025-04-30"),
    ):
        assert "No stop or job has been logged" not in coverage(quiet.context)


def monthly_log(counts, hours=2):
    months = pd.period_range(end="2025-04", periods=len(counts), freq="M")
    rows = [
        ("Fan", f"{month}-{day + 1:02} 08:00", hours)
        for month, count in zip(months, counts, strict=True)
        for day in range(count)
    ]
    return stops_log(rows, "Asset,Start,Hours")


def test_each_figure_stands_against_last_month_the_year_and_its_target():
    settings = "site.observed_until = 2025-04-30\n[report.targets]\nfailures = 5\navailability = 0.98\n"
    page = Page(Run(monthly_log([1, 2, 3, 6]), settings=settings))
    for expected in (
        "April lost many more hours than usual: 12.0 h, against 4.0 h in a typical month.",
        "Hours lost to failures 12.0 h Month before 6.0 h All 4 months 24.0 h Failures",
        "Failures 6 Month before 3 All 4 months 12 Target missed \u00d7 5",
        # 708 h up of 720, 738 of 744, and 2,856 of 2,880.
        "Availability 98.3% Month before 99.2% All 4 months 99.2% Target met \u2713 98.0%",
        "(MTBF) 118.0 h",
    ):
        assert expected in page.section("overview")
    assert [tip[2] for tip in page.tips("Failures, month by month")] == [
        "January 2025: 1",
        "February 2025: 2",
        "March 2025: 3",
        "April 2025: 6",
    ]


def test_a_total_is_not_called_met_before_the_month_is_over():
    settings = "site.observed_until = 2025-04-10\nreport.targets = { failures = 5, unplanned_hours = 1 }"
    text = Page(Run(monthly_log([3, 2]), settings=settings, period="2025-04")).text
    assert "provisional" in text
    assert "Target met" not in text
    assert text.count("Target missed") == 1


@pytest.mark.parametrize(
    ("counts", "said"),
    [
        ([1] * 12 + [12], "Fan has got worse. From April 2025 on there have been 12 failures"),
        ([3, 4, 2, 3, 4, 3, 3], "No lasting change. The latest months"),
        ([1, 9], "It is too early to say."),
    ],
)
def test_page_one_says_what_got_worse(counts, said):
    text = Page(Run(monthly_log(counts), settings="site.observed_until = 2025-04-30")).section("overview")
    assert [text.count(sentence) for sentence in said.split(". ")] == [1] * len(said.split(". "))


def test_the_pareto_the_heat_map_and_the_jackknife_agree_with_the_log():
    rows = [
        ("Kiln", "tyre", "crack", "2025-01-05 00:00", 64),
        ("Kiln", "seal", "leak", "2025-02-05 00:00", 4),
    ]
    rows += [("Pump", "seal", "leak", f"2025-02-0{day} 00:00", 8) for day in (1, 2, 3, 4)]
    page = Page(
        Run(stops_log(rows, "Asset,Component,Mode,Start,Hours"), settings="site.observed_until = 2025-02-28")
    )
    for section, expected in (
        ("losses", "Kiln 68% 68% 68.0 h 2 Pump 32% 100% 32.0 h 4"),
        ("losses", "Kiln tyre (94%) 68.0 h Pump seal (100%) 32.0 h"),
        ("losses", "2 of 3 are critical"),
        ("losses", "crack \u00b7 Kiln: tyre 64% 64% 64.0 h 1"),
        ("months", "Asset Jan Feb Kiln 64 4.0 Pump \u00b7 32"),
        ("patterns", "1 Kiln: tyre Long 1 64.0 h 64.0 h 2 Pump: seal Often"),
        ("repeats", "Pump: seal most often \u201cleak\u201d 4 3 75%"),
    ):
        assert expected in page.section(section)


def test_a_section_with_nothing_to_say_is_left_out():
    assert not {"life_models", "patterns", "repeats", "system"} & set(Page(ODD_SITES["one event"]()).sections)


def test_few_lives_look_uncertain():
    many, few = (Page(Run(log_of_lives({("A", "seal"): [300.0, 90, 700, 420] * n}))) for n in (6, 1))
    said = "Only 4 complete lives are on record, so its curves are rough."
    assert said in few.text
    assert "are rough" not in many.text
    dashed = 'stroke-width="1.8" stroke-linejoin="round" stroke-dasharray="5 3"'
    assert dashed in few.html
    assert dashed not in many.html


def test_a_logs_text_stays_text_in_a_summary():
    run = Run(log_of_lives({(HOSTILE, "<script>"): [100.0, 200, 300, 150]}))
    assert not re.search(r"(?<!\\)[<\[]", as_markdown(summarise(run.context)))


def test_the_report_reads_every_table_that_it_declares():
    read = set()

    class Watched(dict):
        def __getitem__(self, name):
            read.add(name)
            return super().__getitem__(name)

    for name in ("steel-cold-mill", "cement-finish-mill", "ammonia-compressor"):
        context = example(name).context
        render_report(replace(context, run_tables=Watched(context.run_tables)), ["html", "xlsx", "ics"])
    context = fleet(*REGULAR).context
    render_report(replace(context, run_tables=Watched(context.run_tables)), ["html"])
    assert read == set(TABLES_READ)
