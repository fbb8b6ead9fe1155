"""The report's sections on the plan, the critical items and the forecast."""

import math
import re
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from plants import example
from readers import Page
from sites import Run, log_of_lives, stops_log

SEAL = """
    asset,component,family,shape,scale,preventive_cost,failure_cost,preventive_hours,policy,current_interval_hours
    A,seal,weibull,3,1000,100,1000,4,fixed,336
"""


@cache
def pinned(planning=""):
    log = log_of_lives({("A", "seal"): [900.0, 1100, 700, 1000]})
    return Page(Run(log, items=SEAL, settings=f"site.observed_until = 2022-06-30\n[planning]\n{planning}"))


def values(page, chart):
    """What the pointer brings up, as numbers."""
    found = (re.fullmatch(r"([\d,.]+)\u00a0h: ([\d,.]+)%?", text) for *_, text in page.tips(chart))
    return [tuple(float(each.replace(",", "")) for each in pair.groups()) for pair in found if pair]


def test_the_critical_items_have_every_chart():
    page = Page(example("utility-transformer"))
    labels = {attributes.get("aria-label") for tag, attributes in page.tags if tag == "svg"}
    assert labels >= {
        "When it stopped",
        "Probability plot",
        "Risk by age (hazard)",
        "Reliability",
        "Cost against interval",
        "Time to repair (maintainability)",
    }
    critical = example("utility-transformer").items["is_critical"].sum()
    assert page.section("critical_items").count("What the order says") == critical
    assert len(page.tips("When it stopped")) == 21  # The tap changer's, in the study.


def test_an_items_section_has_its_orders_and_only_curves_that_support_its_advice():
    unsupported = Page(example("utility-transformer")).section("critical_items")
    assert "What the order says" in unsupported
    assert "Running hours since a repair" not in unsupported
    supported = pinned().section("critical_items")
    assert supported.index("Date") < supported.index("Cost against interval")


def test_the_curves_are_those_of_the_pinned_weibull():
    hazard, reliability = (
        values(pinned(), name) for name in ("Risk by age (hazard)", "Reliability, with and without PM")
    )
    assert len(hazard) == 40
    assert len(reliability) == 41
    for hours, per_thousand in hazard[5:]:
        assert per_thousand == pytest.approx(3 * (hours / 1000) ** 2, rel=0.06)
    for hours, percent in reliability:
        assert percent == pytest.approx(100 * math.exp(-((hours / 1000) ** 3)), abs=0.1)


def test_the_weekly_load_adds_up_to_the_plans_hours():
    page = pinned("horizon_weeks = 8")
    hours = [float(re.search(r"([\d.]+)\u00a0h", text)[1]) for *_, text in page.tips("Weekly load")]
    assert sum(hours) == 4 * 4
    assert "The next 8 weeks hold 4 jobs. The jobs take 16.0 h" in page.section("plan")


def test_work_that_does_not_fit_is_listed_first():
    text = pinned("crew_hours_per_week = 3").section("plan")
    assert text.index("Work that does not fit") < text.index("it takes more than the crew's week")
    assert "The crew has 3.0 h a week." in pinned("crew_hours_per_week = 3").section("definitions")


def test_the_forecast_says_how_the_last_one_did():
    months = pd.period_range("2024-01", "2024-12", freq="M")
    rows = [
        ("Fan", f"{month}-{day + 1:02}", 1)
        for month in months
        for day in range(25 if month.month == 12 else 2)
    ]
    text = Page(
        Run(stops_log(rows, "Asset,Date,Hours"), settings="site.observed_until = 2024-12-31")
    ).section("forecast_record")
    assert re.search(
        r"For December 2024 the range would have been \d to \d, and 25 came\. It has held in 8 of 9", text
    )


def test_pm_compliance_is_left_out_until_a_job_has_fallen_due(wearout):
    Path("site").mkdir()
    Path("site/wearout.toml").write_text(
        "site.observed_until = 2025-02-28\nreport.targets.pm_compliance = 0.9\n"
        '[[sources]]\npath = "log.csv"\nkinds.replacement = ["NEW"]'
    )
    Path("site/items.csv").write_text(
        "asset,component,policy,current_interval_hours\nA,seal,fixed,730\nB,seal,fixed,730"
    )
    log = "Asset,Component,Date,Hours,Work Type\nA,seal,2025-01-12,1,NEW\nB,seal,2025-01-12,1,NEW\n"
    Path("site/log.csv").write_text(log + "A,seal,2025-02-11,1,NEW\n")

    def text(period):
        run = wearout("run", "site", "--period", period, "--formats", "html", "--json").json["run_dir"]
        page = Path(run, "report.html").read_text("utf-8").partition("</main>")[0]
        return " ".join(re.sub(r"<[^>]+>|&nbsp;", " ", page).split())

    assert "PM done on time" not in text("2025-01")
    february = text("2025-02")
    assert "PM done on time 50.0% 1 of 2 jobs All 2 months 50.0% Target missed" in february
    assert re.search(r"not done on time .* B: seal Replace Not done", february)
