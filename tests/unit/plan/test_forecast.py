import numpy as np
import pandas as pd
import pytest
from plans import WEARING
from scipy import stats
from sites import Run, log_of_lives, stops_log

from wearout.transforms.plan.forecast.ranges import range_of

pytestmark = pytest.mark.slow

START = pd.Timestamp("2021-01-01")


def random_log(monthly_rates, seed=0):
    """Failures by chance, with a rate for each asset and month. Each lasts 2 h and costs 50."""
    random, rows = np.random.default_rng(seed), []
    for (asset, month), rate in np.ndenumerate(monthly_rates):
        first, following = (START + pd.DateOffset(months=month + each) for each in (0, 1))
        for share in random.uniform(size=random.poisson(rate * first.days_in_month / 30.44)):
            start = (first + share * (following - first)).floor("s")
            rows.append((f"A{asset:03}", "part", start, start + pd.Timedelta(hours=2), 50))
    return stops_log(rows, "Asset,Component,Start,End,Cost")


def run_of(log, period="2023-12", **options):
    return Run(
        log, settings="site.observed_from = 2021-01-01\nfindings.off = ['dormant']", period=period, **options
    )


def site(run, horizon, quantity="failures"):
    return run.site_forecast.set_index(["horizon", "quantity"]).loc[horizon, quantity]


@pytest.fixture(scope="module")
def steady():
    return random_log(np.tile(np.geomspace(0.2, 2, 200)[:, None], 49))


def test_a_steady_plants_forecast_is_its_true_rate_in_each_quantity(steady):
    run, true = run_of(steady), 12 * np.geomspace(0.2, 2, 200).sum()
    expected = [
        site(run, "year", name)["expected"] for name in ("failures", "downtime_hours", "spares", "cost")
    ]
    assert expected == pytest.approx([true, 2 * true, true, 50 * true], rel=0.04)
    totals = run.forecast.groupby(["horizon", "quantity"])["expected"].sum()
    assert totals.to_dict() == pytest.approx(
        run.site_forecast.set_index(["horizon", "quantity"])["expected"].to_dict()
    )


def test_an_items_range_holds_the_year_that_follows(steady):
    year = run_of(steady).forecast.query("horizon == 'year' and quantity == 'failures'").set_index("asset")
    actual = run_of(steady, "2024-12").kpis.query("period >= '2024'").groupby("asset")["failures"].sum()
    assert 0.85 <= actual.between(year["lower"], year["upper"]).mean() <= 0.97


def test_the_backtest_has_what_an_earlier_run_said_and_what_came(steady):
    later = run_of(steady, "2024-12")
    past = later.backtest.query("period == '2024-01'").set_index(["horizon", "quantity"])
    said = run_of(steady).site_forecast.set_index(["horizon", "quantity"]).loc[past.index]
    ends = ["expected", "lower", "upper"]
    assert (len(past), past[ends].to_numpy()) == (4, pytest.approx(said[ends].to_numpy()))
    january = later.kpis.query("period == '2024-01'")
    assert list(past.loc["month", "actual"]) == pytest.approx(
        list(january[["failures", "unplanned_hours"]].sum())
    )
    assert later.backtest.query("horizon == 'month'")["is_within"].mean() >= 0.8


def test_an_item_that_has_changed_is_forecast_as_it_now_is():
    rates = np.full((30, 37), 2.0)
    rates[0, 28:] = 12
    month = run_of(random_log(rates)).forecast.query("horizon == 'month' and quantity == 'failures'")[
        "expected"
    ]
    assert (month.iloc[0], month[1:].mean()) == pytest.approx((12, 2), rel=0.25)


def test_ranges_widen_on_a_plant_whose_months_differ_by_more_than_chance():
    rates = np.tile(np.random.default_rng(1).gamma(4, 0.5, 61), (20, 1))
    held = run_of(random_log(rates), "2025-12").backtest.query(
        "horizon == 'month' and quantity == 'failures'"
    )
    by_chance = held["actual"].between(*stats.poisson.interval(0.9, held["expected"]))
    assert (by_chance.mean() < 0.55, held["is_within"].mean() >= 0.8) == (True, True)


def test_a_retired_item_has_no_forecast_and_one_that_never_failed_has_a_small_one(steady):
    rows = run_of(steady, items="asset,component,retired\nA199,part,2023-06-30\nA000,other,").forecast
    never = rows.query("component == 'other' and horizon == 'year' and quantity == 'failures'").iloc[0]
    assert ("A199" in set(rows["asset"]), 0 < never["expected"] < 0.3, never["lower"]) == (False, True, 0)


def test_the_plan_trades_failures_for_spares():
    run = Run(log_of_lives({("A", "seal"): WEARING}))
    failures, spares = site(run, "year"), site(run, "year", "spares")
    # Replaced at half its scale, a part of shape 4 fails in 6% of cycles of 498 h.
    assert failures["expected_with_plan"] == pytest.approx(0.06 * 8760 / 498, rel=0.35)
    assert spares["expected_with_plan"] == pytest.approx(8760 / 498, rel=0.03)
    assert "cost" not in set(run.site_forecast["quantity"])


def test_a_counts_range_is_within_one_of_poissons():
    means = np.geomspace(0.01, 1000, 200)
    ends = range_of(means, means)
    assert np.abs(np.array([ends["lower"], ends["upper"]]) - stats.poisson.interval(0.9, means)).max() <= 1
