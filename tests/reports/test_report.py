import io
import os
import re
from dataclasses import replace
from html.parser import HTMLParser
from types import SimpleNamespace
from typing import get_args

import pandas as pd
import pytest
from pypdf import PdfReader
from sites import Run, example_log, log_of_lives, stops_log

from wearout.reports import pdf
from wearout.reports.documents import render_report
from wearout.reports.doubts import doubts
from wearout.reports.language import Language
from wearout.reports.quality import reason_meanings
from wearout.reports.subject import Earlier
from wearout.reports.summary import as_markdown, summarise
from wearout.transforms.ingest.reasons import REASONS
from wearout.transforms.site.settings import Finding

needs_pango = pytest.mark.skipif(
    bool(pdf.obstacle()) and not os.environ.get("WEAROUT_TEST_ALL"), reason="Pango is missing"
)


class Page(HTMLParser):
    def __init__(self, run):
        super().__init__()
        self.tags, self.parts = [], []
        self.feed(render_report(run.subject, ["html"])[0]["report.html"].decode())
        self.text = " ".join(" ".join(self.parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag != "style":
            self.parts.append(data)


def pdf_pages(run):
    reader = PdfReader(io.BytesIO(render_report(run.subject, ["pdf"])[0]["report.pdf"]))
    return [" ".join(page.extract_text().replace("\ufb01", "fi").split()) for page in reader.pages]


@needs_pango
def test_html_and_pdf_tell_the_same_story():
    run = Run(example_log("steel-cold-mill"))
    pages, page = pdf_pages(run), Page(run)
    for expected in ("October 2019", "Find the cause", "71.6 h", "98.1%", "90.4%", "63 rows read"):
        assert expected in pages[0]
        assert expected in page.text
    for expected in ("Pareto", "206.6 h", "Running hours since a repair", "The plan", "Round the clock"):
        assert expected in " ".join(pages[1:])
    assert [tag for tag, _ in page.tags].count("svg") == 4


def test_an_assumed_cost_is_said_beside_the_advice():
    text = Page(Run(example_log("utility-transformer"))).text
    assert re.search(
        r"Tap Changer — Replace every 10 days of running\. It wears out\. Assuming that a failure costs 5",
        text,
    )
    assert "0.csv, row 57 There is no such date or time" in text


ODD_SITES = {
    "one event": lambda: Run("Asset,Date,Hours\nA,2025-03-14,2"),
    "a month with no failure": lambda: Run(
        "Asset,Date,Hours\nA,2025-03-14,2", settings="site.observed_until = 2026-05-31"
    ),
    "only planned work": lambda: Run("Asset,Date,Hours,Work Type\nA,2025-03-14,2,PM"),
    "only idle time": lambda: Run("Asset,Date,Hours,Work Type\nA,2025-03-01,744,idle"),
    "no durations": lambda: Run("Asset,Date,Cost\nA,2025-03-14,-2\nB,2025-03-15,"),
    "no rows yet": lambda: Run(
        "Asset,Date,Hours\nA,2025-03-14,2", settings="site.observed_from = 2025-01-01", period="2025-02"
    ),
    "a log that has ended": lambda: Run(log_of_lives({("A", ""): [24.0] * 30}), period="2022-03"),
    "bare lives": lambda: Run(
        ("100\n120\n130\n150\n90", 'type = "lives"'),
        settings="site.observed_until = 2025-03-31",
        items="asset,type\nsite,pump",
    ),
}


@pytest.mark.parametrize("site", ODD_SITES)
def test_an_odd_site_has_a_whole_report(site):
    run = ODD_SITES[site]()
    for text in (Page(run).text, str(summarise(run.subject))):
        assert not re.search(r"\b(nan|NaN|NaT|None|inf|undefined)\b|[{}]", text)
        assert "What to do first" in text


def test_a_logs_text_stays_text_and_the_page_fetches_nothing():
    hostile = "<img src=x onerror=alert(1)>{{ 7*7 }} [a](b) &amp; %(x)s {n} datum.x"
    log = log_of_lives({(hostile, "<script>" + hostile): [100.0, 200, 300, 150], ("B", "x"): [9.0]})
    run = Run(log)
    page = Page(run)
    assert f"<script>{hostile}" in page.text
    assert not [
        tag
        for tag, attributes in page.tags
        if tag in ("img", "script", "link") or "src" in attributes or "onerror" in attributes
    ]
    assert not re.search(r"(?<!\\)[<\[]", as_markdown(summarise(run.subject)))


def doubtful_run():
    days = pd.date_range("2024-01-01", periods=60, freq="7D").date
    rows = [("Conveyor", day, 3, "Z9") for day in days] + [("gone", day, 3, "CM") for day in days[:10]]
    rows += [("Conveyer", "2025-02-01", 300, "CM"), ("Conveyer", "2025-02-03", 1, "CM")]
    rows += [("quick", f"2024-{month:02}-0{day}", 3, "CM") for month in range(1, 13) for day in (1, 2)]
    return Run(stops_log(rows, "Asset,Date,Hours,Work Type"), period="2025-02")


def test_every_finding_is_put_into_words_worst_first():
    run, undated = doubtful_run(), ODD_SITES["no durations"]()
    reasons = [*undated.findings["reason"], *run.findings["reason"].unique()]
    assert reasons == list(get_args(Finding))
    text = Page(run).text
    for doubt in doubts(run.subject):
        assert " ".join(f"{doubt.seen} {doubt.effect} {doubt.remedy} {doubt.lines[0]}".split()) in text
    assert (
        text.index("long stop may not be real")
        < text.index('failure = ["Z9"]')
        < text.index("What to do first")
    )
    assert "Availability" not in str(summarise(undated.subject))


@needs_pango
def test_page_one_stays_one_page_under_its_warnings():
    assert "rows read" in pdf_pages(doubtful_run())[0]


def test_every_reason_in_the_ledger_has_its_sentence():
    assert set(reason_meanings(Language("en"))) == {code for codes in REASONS.values() for code in codes}


def test_nearly_all_is_never_rounded_up_to_all():
    assert [Language("en").percent(share) for share in (1, 0.99996, 0.9811)] == ["100.0%", "99.996%", "98.1%"]


def test_a_revision_says_what_it_changes():
    log = "Asset,Date,Hours\nA,2025-03-14,2\nA,2025-03-20,1\n"
    first, second = Run(log).subject, Run(log.replace(",1\n", ",3.5\n")).subject
    earlier = Earlier(first.tables, first.window.cutoff, ["items.csv"], None)
    text = Page(SimpleNamespace(subject=replace(second, revision=2, earlier=earlier))).text
    for expected in (
        "This replaces revision 1. Rows of the log: 1 new, 1 gone and 0 counted differently. "
        "Changed since: items.csv.",
        "A / 2025-03 Hours lost 3.0 h 5.5 h",
        "Gone 0.csv, row 3 New 0.csv, row 3",
    ):
        assert expected in text


def test_advice_from_a_pinned_model_says_so():
    log = log_of_lives({("A", "seal"): [900.0], ("A", "belt"): [800.0]})
    text = Page(
        Run(log, items="asset,component,family,shape,scale\nA,seal,weibull,3,1000\nA,belt,weibull,1,1000")
    ).text
    assert ("It wears out." in text, "It does not wear out" in text, "From only" in text) == (
        True,
        True,
        False,
    )
    assert text.count("From the life model in items.csv.") == 2


def test_a_perfect_month_after_the_logs_last_row_says_so():
    log = "Asset,Date,Hours\nA,2025-03-14,2\n"
    assert "Nothing has been logged since 14 March 2025" in Run(log, period="2025-04").subject.coverage
    for quiet in (
        Run(log),
        Run(log + "A,2025-05-02,1", period="2025-04"),
        Run(log, settings="site.observed_until = 2025-04-30"),
    ):
        assert "Nothing has been logged" not in quiet.subject.coverage
