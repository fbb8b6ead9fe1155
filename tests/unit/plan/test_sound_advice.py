"""Advice that the arithmetic supports, but that no engineer would sign."""

import numpy as np
import pandas as pd
import pytest
from plans import FIVE_TO_ONE, RANDOM, WEARING, lives_site, weibull_lives
from readers import Page
from scipy import integrate, stats
from sites import Run, log_of_lives, stops_log

from wearout.reports.rows import AdvisedItem
from wearout.reports.wording.planning.advice import describe

pytestmark = pytest.mark.slow


def why(run, component="part"):
    context = run.context
    advised = context.tables.advised
    return describe(context, AdvisedItem.first(advised[advised["component"] == component])).why.replace(
        "\u00a0", " "
    )


def test_on_an_assumed_ratio_no_part_is_used_up_more_than_six_times_a_year():
    scales = np.geomspace(100, 30_000, 25)
    lives = {f"A{nth:02}": weibull_lives(4, scale) for nth, scale in enumerate(scales)}
    assumed, priced = lives_site(lives).advice, lives_site(lives, **FIVE_TO_ONE).advice
    assert set(priced["action"]) == {"replace"}
    cycles = [
        integrate.quad(stats.weibull_min(4, scale=scale).sf, 0, hours)[0]
        for scale, hours in zip(scales, priced["interval_hours"], strict=True)
    ]
    expected = np.where(8760 / np.array(cycles) > 6, "investigate short_life", "replace wear_out")
    assert list(assumed["action"] + " " + assumed["reason"]) == list(expected)
    assert len(set(expected)) == 2


def test_a_replacement_gives_the_lives_behind_it_and_the_range_of_its_saving():
    said = why(lives_site({"A": weibull_lives(2.2, 20_000, 6)}))
    assert "rests on 6 complete lives" in said
    assert "it may add up to" in said
    assert "saves" in why(lives_site({"A": WEARING}, preventive_cost=1000, failure_cost=5000))


LOSS = "planning.production_loss_per_hour = 1000"


def compressor(more_columns="", more_values="", failure_cost=500, log=None):
    """A repair takes 50 h, and so loses 50,000."""
    items = (
        f"asset,component,preventive_cost,failure_cost{more_columns}\nA,part,500,{failure_cost}{more_values}"
    )
    return Run(log or log_of_lives({("A", "part"): WEARING}, repair_hours=50), items=items, settings=LOSS)


def test_a_job_of_unknown_length_is_not_spared_the_lost_production_that_a_failure_is_charged():
    run = compressor()
    assert run.advice["reason"].item() == "job_length_unknown"
    even = run.job_lengths["break_even_hours"].item()
    assert f"under {even:.0f} h" in why(run)
    shorter, longer = (compressor(",preventive_hours", f",{factor * even}") for factor in (0.97, 1.03))
    assert shorter.advice["reason"].item() == "wear_out"
    assert longer.advice["reason"].item() == "saving_too_small"


def test_a_replacement_that_pays_even_at_the_length_of_a_repair_is_advised_and_says_so():
    run, stated = compressor(failure_cost=500_000), compressor(",preventive_hours", ",50", 500_000)
    assert run.advice["saving_per_year"].item() == pytest.approx(
        stated.advice["saving_per_year"].item(), rel=1e-3
    )
    assert "a planned job is charged 50 h" in why(run)


def test_a_failure_of_unknown_length_is_charged_at_least_the_hours_of_a_job():
    starts = pd.Timestamp("2022-01-01") + pd.to_timedelta(np.cumsum(WEARING).round(), "h")
    log = stops_log([("A", "part", start) for start in starts], "Asset,Component,Start")
    costs = compressor(",preventive_hours", ",2", 20_000, log).policy_costs.query(
        "policy == 'run_to_failure'"
    )
    assert (costs["cost_per_year"] / costs["failures_per_year"]).item() == pytest.approx(22_000)


@pytest.mark.parametrize(
    ("lives", "pinned", "mean"),
    [
        (WEARING, {"family": "weibull", "shape": 2, "scale": 4000}, stats.weibull_min.mean(2, scale=4000)),
        (WEARING, {"family": "gamma", "shape": 4, "scale": 60}, 240),
        (WEARING, {"family": "lognormal", "mu": 8, "sigma": 0.5}, stats.lognorm.mean(0.5, scale=np.exp(8))),
        (WEARING, {"family": "normal", "mu": 9000, "sigma": 900}, 9000),
        (WEARING, {"family": "exponential", "scale": 2800}, 2800),
        (WEARING, {"family": "exponential", "scale": 2600}, None),
        (WEARING, {"family": "exponential", "scale": 320}, None),
        (WEARING[:2], {"family": "exponential", "scale": 9000}, None),
    ],
)
def test_a_pinned_life_that_is_three_times_off_the_log_is_a_finding(lives, pinned, mean):
    found = lives_site({"A": lives}, **pinned).findings.query("reason == 'pinned_life'")
    assert list(found["subject"].astype(float)) == pytest.approx([mean] if mean else [], rel=1e-5)
    assert list(found["value"]) == pytest.approx([np.mean(lives)] if mean else [])


def test_a_part_that_is_replaced_before_it_fails_does_not_contradict_its_pinned_life():
    rows = [("A", "part", day, 1, "NEW") for day in pd.date_range("2022-01-01", periods=60, freq="14D")]
    run = Run(
        stops_log(rows, "Asset,Component,Start,Hours,Work Type"),
        source='kinds.replacement = ["NEW"]',
        items="asset,component,family,shape,scale\nA,part,weibull,4,1000",
    )
    assert "pinned_life" not in set(run.findings["reason"])


def test_no_saving_is_promised_by_a_pinned_life_that_the_log_contradicts():
    pinned = {"family": "weibull", "shape": 3, "scale": 15_000}
    run = lives_site({"A": WEARING}, **pinned, **FIVE_TO_ONE)
    assert run.advice["action"].item() == "replace"
    assert "pinned at 13,395 h, but in the log it fails every 906 h" in why(run)
    assert "should save" not in why(run)
    year = run.site_forecast.query("horizon == 'year' and quantity == 'failures'").iloc[0]
    assert year["expected_with_plan"] == year["expected"] == pytest.approx(8760 / np.mean(WEARING))
    assert (
        lives_site({"A": WEARING}, family="exponential", scale=15_000).advice["reason"].item()
        == "pinned_life"
    )


@pytest.mark.parametrize(
    ("component", "days", "is_kept"),
    [
        ("part", ["2024-03-01", "2025-03-01"], True),
        ("", ["2024-09-01", "2025-03-01"], True),
        ("part", ["2019-03-01", "2021-03-01", "2023-04-01"], True),
        ("part", ["2025-03-01"], False),
        ("part", ["2022-03-01", "2022-06-01", "2022-09-01", "2022-12-01"], False),
        ("", ["2022-03-01", "2022-06-01", "2022-09-01", "2022-12-01"], False),
        ("part", ["2015-03-01", "2015-06-01", "2021-03-01"], False),
    ],
)
def test_pm_is_present_only_while_it_recurs(component, days, is_kept):
    log = log_of_lives({("A", "part"): RANDOM}).replace("\n", ",CM\n").replace("End,CM", "End,Work Type")
    log += "".join(f"A,{component},{day} 08:00,{day} 09:00,PM\n" for day in days)
    run = Run(log, period="2025-05", settings="findings.off = ['dormant']")
    assert (run.advice["action"].iloc[-1] == "keep_current") == is_kept
    assert (f"{pd.Timestamp(days[-1]):%B %Y}" in why(run)) == is_kept


def yearly(counts, component="part"):
    random = np.random.default_rng(0)
    days = [365 * (year + share) for year, n in enumerate(counts) for share in random.uniform(size=n)]
    starts = pd.Timestamp("2016-01-01") + pd.to_timedelta(np.sort(days), "D").round("min")
    return [("A", component, start) for start in starts]


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [
        ([3, 4, 6, 9, 20, 36, 40, 44], "worsening"),
        ([3, 4, 6, 9, 20, 36, 27, 14], "stable"),
        ([5, 9, 11, 23, 24, 28, 22, 14], "stable"),
        ([2, 4, 8, 20, 40, 0, 0, 0], "stable"),
        ([44, 40, 36, 20, 9, 6, 4, 3], "improving"),
        ([90, 80, 60, 20, 6, 3, 2, 34], "stable"),
    ],
)
def test_a_trend_that_has_turned_is_no_verdict(counts, verdict):
    settings = "site.observed_until = 2023-12-31\nfindings.off = ['dormant']"
    trend = Run(stops_log(yearly(counts), "Asset,Component,Start"), settings=settings).trends.iloc[0]
    assert abs(trend["trend_z"]) > trend["trend_z_limit"]
    assert trend["verdict"] == verdict


def test_repeats_that_ended_long_ago_call_for_no_search():
    def reason(lives):
        run = Run(log_of_lives({("A", "part"): lives}))
        assert "repeat_failures" in set(run.findings["reason"])
        return run.advice["reason"].item()

    assert reason([20, 1500] * 10) == "repeat_failures"
    assert reason([*[3000, 20, 20] * 5, *[1000] * 10]) == "no_wear_out"


@pytest.mark.parametrize("lives", [WEARING, np.sort(WEARING)[::-1], [20, 1500] * 10])
def test_rows_that_name_no_part_get_no_model_and_no_verdict(lives):
    run = Run(log_of_lives({("A", ""): lives, ("A", "seal"): [5000.0]}), items="asset,type\nA,gear pump")
    assert tuple(run.advice.loc[0, ["action", "reason"]]) == ("collect_data", "uncoded")
    assert tuple(run.item_models.loc[0, ["origin", "reason"]]) == ("constant_rate", "uncoded")
    assert run.trends["verdict"][0] == "uncoded"
    assert "repeat_failures" not in set(run.findings["reason"])
    assert "" in set(run.fits["component"]) & set(run.curves["component"]) & set(run.forecast["component"])
    charts = {attributes.get("aria-label") for tag, attributes in Page(run).tags if tag == "svg"}
    assert "When it stopped" in charts
    assert not charts & {"Probability plot", "Risk by age (hazard)", "Cost against interval"}


@pytest.mark.parametrize(
    "settings",
    [
        "planning = {policy = 'threshold', thresholds = [0.9]}",
        "planning.policy = 'allocation'\nsystem = {top = 'A', allocation.targets = [0.8]}",
    ],
)
def test_a_sites_policy_replaces_no_uncoded_rows_and_questions_a_short_life(settings):
    run = Run(log_of_lives({("A", ""): WEARING, ("A", "part"): WEARING[::-1]}), settings=settings)
    assert list(run.advice["action"]) == ["collect_data", "replace"]
    assert "the cause is also worth finding" in why(run)
