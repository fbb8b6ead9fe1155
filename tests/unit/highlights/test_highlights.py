"""The statistics that only the report shows."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sites import Run, log_of_lives, stops_log

UNTIL = "site.observed_until = 2025-01-31"
MONTHS = [str(month) for month in pd.period_range("2024-01", "2025-01", freq="M")]


def monthly(asset, counts, component="", hours=lambda month, day: 1):
    return [
        (asset, component, f"{month}-{day + 1:02} 08:00", hours(month, day))
        for month, count in zip(MONTHS, counts, strict=True)
        for day in range(count)
    ]


def site(rows, settings=UNTIL):
    return Run(stops_log(rows, "Asset,Component,Start,Hours"), settings=settings)


@pytest.mark.slow
def test_jackknife_limits_are_the_mean_count_and_the_mean_downtime():
    stops = {"often": (9, 1), "long": (1, 20), "worst": (8, 6), "quiet": (2, 1.5)}
    rows = [
        (name, "", f"2025-01-{day + 1:02} 00:00", hours)
        for name, (n, hours) in stops.items()
        for day in range(n)
    ]
    table = site(rows).jackknife
    assert list(zip(table["asset"], table["pattern"], strict=True)) == [
        ("worst", "both"),
        ("long", "acute"),
        ("often", "chronic"),
        ("quiet", "neither"),
    ]
    assert (set(table["failures_limit"]), set(table["hours_limit"])) == ({20 / 4}, {80 / 20})


@pytest.mark.slow
def test_a_critical_assets_parts_are_ranked_within_it():
    hours = {
        ("Kiln", "tyre"): 12,
        ("Kiln", "seal"): 4,
        ("Kiln", "fan"): 3,
        ("Kiln", ""): 1,
        ("Pump", "seal"): 2,
    }
    rows = [(*item, f"2025-01-{day + 1:02} 00:00", each) for day, (item, each) in enumerate(hours.items())]
    parts = site(rows).asset_parts
    assert list(parts["component"]) == ["tyre", "seal", "fan", ""]
    assert list(parts["share"]) == pytest.approx([0.6, 0.2, 0.15, 0.05])
    assert list(parts["is_critical"]) == [True, True, False, False]


@pytest.mark.slow
def test_expected_repeats_match_failures_thrown_at_random():
    log = stops_log(monthly("Fan", [1] + [0] * 11 + [20]), "Asset,Component,Start,Hours")
    (row,) = Run(log, settings=UNTIL).repeats.itertuples()
    thrown = np.sort(np.random.default_rng(1).uniform(0, 366 * 24 - 20, (20_000, 20)))
    assert (row.repeats, row.failures) == (19, 20)
    assert row.expected_repeats == pytest.approx((np.diff(thrown) <= 72).sum(axis=1).mean(), rel=0.02)


@pytest.mark.slow
def test_three_failures_in_720_hours_have_the_chi_square_limits():
    rows = [("Fan", "", f"2025-01-0{day} 00:00", hours) for day, hours in ((1, 2), (3, 4), (5, 18))]
    month = site(rows).site_ranges.set_index("window").loc["month"]
    assert (month["mtbf_hours_lower"], month["mtbf_hours_upper"]) == pytest.approx(
        (1440 / stats.chi2.ppf(0.95, 8), 1440 / stats.chi2.ppf(0.05, 6))
    )
    assert (month["median_downtime_hours"], month["running_hours"]) == pytest.approx((4, 720))


def test_the_probability_plot_has_benards_ranks_and_the_line_of_the_life_model():
    lives = [310.0, 520, 640, 800, 1150]
    run = Run(("\n".join(map(str, lives)), 'type = "lives"'), settings=UNTIL)
    points, line = (run.weibull_paper[run.weibull_paper["part"] == part] for part in ("failure", "line"))
    shape, scale = run.item_models.iloc[0][["shape", "scale"]]
    assert list(-np.expm1(-points["cumulative_hazard"])) == pytest.approx((np.arange(1, 6) - 0.3) / 5.4)
    assert list(line["hours"]) == pytest.approx(
        list(scale * line["cumulative_hazard"] ** (1 / shape)), rel=1e-4
    )
    assert ((line["hours_lower"] < line["hours"]) & (line["hours"] < line["hours_upper"])).all()


@pytest.mark.slow
def test_the_worst_twelve_critical_items_are_featured():
    lives = {(f"P{at:02}", ""): [200.0] * (3 + at) for at in range(30)}
    featured = Run(log_of_lives(lives), settings="site.observed_until = 2022-12-31").featured
    assert list(featured["asset"]) == [f"P{at}" for at in range(29, 17, -1)]
