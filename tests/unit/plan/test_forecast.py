import numpy as np
import pandas as pd
import pytest
from plans import WEARING, after
from scipy import stats
from sites import Run, log_of_lives, stops_log

from wearout.transforms.plan.forecast.ranges import amount_range, count_range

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
    expected = [site(run, "year", name)["expected"] for name in ("failures", "downtime_hours", "cost")]
    assert expected == pytest.approx([true, 2 * true, 50 * true], rel=0.04)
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
    log = log_of_lives({("A", "seal"): WEARING}).replace("\n", ",replaced seal\n")
    items = "asset,component,preventive_hours\nA,seal,0.2"
    run = Run(log.replace("End,replaced seal", "End,Description"), items=items)
    failures, spares = site(run, "year"), site(run, "year", "spares")
    # Replaced at half its scale, a part of shape 4 fails in 6% of cycles of 498 h.
    assert failures["expected_with_plan"] == pytest.approx(0.06 * 8760 / 498, rel=0.35)
    assert spares["expected_with_plan"] == pytest.approx(8760 / 498, rel=0.03)
    assert "cost" not in set(run.site_forecast["quantity"])


def test_a_counts_range_is_within_one_of_poissons():
    means = np.geomspace(0.01, 1000, 200)
    ends = count_range(means, means)
    assert np.abs(np.array([ends["lower"], ends["upper"]]) - stats.poisson.interval(0.9, means)).max() <= 1


def test_the_range_of_hours_holds_the_counts_range_times_their_mean():
    count = count_range(np.array([0.2, 3, 40]), np.array([0.2, 30, 900]))
    hours = amount_range(5 * count["expected"], 25 * count["expected"], count)
    assert (hours["lower"] <= 5 * count["lower"]).all()
    assert (hours["upper"] >= 5 * count["upper"]).all()
    assert (hours["upper"][1:] == 5 * count["upper"][1:]).all()


def changing_log():
    """Assets join late, fall silent and wake again; parts are named late; and stops span months."""
    rates = np.zeros((8, 48))
    rates[:2], rates[2, 20:], rates[3, :14], rates[3, 30:], rates[4, :25], rates[5:] = 2, 6, 5, 5, 3, 0.1
    rows = [line.split(",") for line in random_log(rates).splitlines()[1:]]
    random = np.random.default_rng(2)
    for row in rows:
        start = pd.Timestamp(row[2])
        row[1] = f"part {random.integers(1 + (start - START).days // 300)}"
        row[3] = start + pd.Timedelta(minutes=int(random.lognormal(6, 1.8)) + 1)
    return stops_log(rows, "Asset,Component,Start,End,Cost")


@pytest.mark.parametrize("cutoff", ["2021-04", "2022-07", "2022-10", "2023-05", "2023-11"])
def test_the_backtest_knows_nothing_that_a_run_at_that_cutoff_did_not(cutoff):
    def run_for(period):
        source = "repairs.max_stop_hours = 0"
        return Run(changing_log(), settings="site.observed_from = 2021-01-01", period=period, source=source)

    past = run_for("2024-12").backtest
    past = past[past["period"] == str(pd.Period(cutoff) + 1)].set_index(["horizon", "quantity"])
    said = run_for(cutoff).site_forecast.set_index(["horizon", "quantity"]).loc[past.index]
    ends = ["expected", "lower", "upper"]
    assert len(past) == 4
    assert past[ends].to_numpy() == pytest.approx(said[ends].to_numpy(), rel=0.01)


def test_a_part_that_has_not_failed_takes_after_its_asset_and_like_parts():
    days = pd.date_range("2021-01-05", "2023-12-25", freq="9D")
    rows = [(asset, "hose", day) for asset in "ABC" for day in days] + [
        (asset, "pin", days[9]) for asset in "ABCD"
    ]
    items = "asset,component\nD,hose\nD,seat\nA,seat"
    run = run_of(stops_log(rows, "Asset,Component,Start"), items=items)
    year = run.forecast.query("horizon == 'year' and quantity == 'failures'").set_index(
        ["asset", "component"]
    )
    assert year["expected"]["D", "hose"] > year["expected"]["D", "seat"]
    assert year["expected"]["A", "seat"] > year["expected"]["D", "seat"]


def test_one_long_stop_weighs_with_ten_of_its_components():
    days = pd.date_range("2021-01-05", periods=99, freq="11D")
    rows = [("A", "hose", day, 2) for day in days] + [("B", "hose", "2022-03-01", 102)]
    year = run_of(stops_log(rows, "Asset,Component,Start,Hours")).forecast.query("horizon == 'year'")
    expected = year[year["asset"] == "B"].set_index("quantity")["expected"]
    # The hoses' mean is 3 h.
    assert expected["downtime_hours"] / expected["failures"] == pytest.approx((102 + 10 * 3) / 11)


def test_the_sealed_forecast_is_judged_and_not_one_made_from_rows_that_came_late():
    def run_for(period, late_rows):
        months = pd.period_range("2024-01", period, freq="M")
        rows = [("Fan", f"{month}-{day:02}", 1) for month in months for day in range(1, 3 + late_rows)]
        return Run(
            stops_log(rows, "Asset,Date,Hours"), settings="site.observed_until = 2024-12-31", period=period
        )

    june = run_for("2024-06", 0)
    july = after(june, run_for("2024-07", 20))
    august = after(july, run_for("2024-08", 20))
    months = august.backtest.query("horizon == 'month' and quantity == 'failures'").set_index("period")
    assert months["sealed_by"].dropna().to_dict() == {"2024-07": "2024-06.r1", "2024-08": "2024-07.r1"}
    assert months.loc["2024-07", "upper"] == site(june, "month")["upper"] < 10
    assert months.loc["2024-07", "actual"] == 22
    assert list(months["is_within"]) == [True, True, True, False, True]


def orders(texts):
    """One order on a hose every ten days for three years, with these texts and types in turn."""
    days = pd.date_range("2021-01-05", "2023-12-31", freq="10D")
    rows = [("A", "hose", day, 1, *texts[nth % len(texts)]) for nth, day in enumerate(days)]
    return run_of(stops_log(rows, "Asset,Component,Start,Hours,Description,Work Type"))


def test_spares_are_the_parts_that_the_log_says_were_replaced():
    run = orders([("Replaced hose", "CM"), *[("Repaired leak", "CM")] * 3, ("Replace hose", "PM")])
    assert site(run, "year")["expected"] == pytest.approx(36.5 * 4 / 5, rel=0.05)
    assert site(run, "year", "spares")["expected"] == pytest.approx(36.5 * 2 / 5, rel=0.05)


@pytest.mark.parametrize("texts", [[("Leaking", "CM")], [("Replaced hose", "CM"), *[("Leaking", "CM")] * 20]])
def test_a_log_that_does_not_say_what_was_done_has_no_spares(texts):
    run = orders(texts)
    assert (
        set(run.forecast["quantity"]) == set(run.site_forecast["quantity"]) == {"failures", "downtime_hours"}
    )
