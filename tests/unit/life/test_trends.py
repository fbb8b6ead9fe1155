"""Trend verdicts in simulated fleets, and the figures beside them."""

import numpy as np
import pytest
from scipy import stats

from wearout.transforms.life.diagnostics.trends import describe_trends
from wearout.transforms.life.samples import Samples


def trends_of(records):
    """Each record is an item's lives in time order. The last is still running."""
    hours, sizes = np.concatenate(records), np.array([len(each) for each in records])
    is_failure = ~np.isin(np.arange(len(hours)), np.cumsum(sizes) - 1)
    return describe_trends(Samples(sizes, hours, is_failure, np.zeros(len(hours))), 0.9)


def trend_free(random, items, shape):
    """Renewals up to a fixed date, with 4 to 120 failures expected."""
    times = np.cumsum(random.weibull(shape, (items, 300)), axis=1) / stats.weibull_min.mean(shape)
    ends = 4 * 30 ** random.random(items)
    return [np.diff(np.append(row[row < end], end), prepend=0) for row, end in zip(times, ends, strict=True)]


@pytest.mark.parametrize("shape", [0.6, 1, 4])
@pytest.mark.parametrize("items", [1, 100])
@pytest.mark.slow
def test_at_most_7_percent_of_trend_free_fleets_get_a_verdict(shape, items):
    random = np.random.default_rng(items)
    fleets = [trends_of(trend_free(random, items, shape))["verdict"] for _ in range(300)]
    assert np.mean([np.isin(verdicts, ["worsening", "improving"]).any() for verdicts in fleets]) <= 0.07


def test_one_worsening_item_in_100_is_caught_90_percent_of_the_time():
    random = np.random.default_rng(4)
    others = list(random.weibull(2, (99, 20)))
    failure_times = np.sqrt(np.cumsum(random.weibull(2, (3000, 71)), axis=1))
    records = list(np.diff(failure_times, prepend=0, axis=1))

    # An item's statistic is its own, and the limit depends only on the size of the fleet.
    z = trends_of(records)["trend_z"]
    fleets = [trends_of([record, *others]) for record in records[:60]]
    limit = fleets[0]["trend_z_limit"][0]

    assert limit == pytest.approx(stats.norm.isf(0.025 / 100))
    is_caught = np.array([fleet["verdict"][0] == "worsening" for fleet in fleets])
    assert not (is_caught & (z[:60] <= limit)).any()
    assert (z[:60] > limit).sum() - is_caught.sum() <= 1  # By chance, its end may look like a turn.
    assert np.mean(z > limit) >= 0.9


def test_each_verdict():
    rising = np.arange(1.0, 22)
    trends = trends_of([rising, rising[::-1], np.full(9, 0.1), rising[:5], rising[:1]])
    assert list(trends["verdict"]) == ["improving", "worsening", "stable", "too_few", "too_few"]
    assert trends["trend_z"][:3] == pytest.approx([-np.sqrt(19), np.sqrt(19), 0])


def test_laplace_and_lewis_robinson_run_to_the_end_of_the_record():
    trends = trends_of([np.array([50.0, 30, 10, 10])])
    laplace = ((50 + 80 + 90) / 3 - 100 / 2) / (100 / np.sqrt(12 * 3))
    assert trends["laplace_z"] == pytest.approx([laplace])
    assert trends["lewis_robinson_z"] == pytest.approx([laplace / (20 / 30)])


def test_power_law_limits_cover_the_truth():
    times = np.sqrt(np.cumsum(np.random.default_rng(0).exponential(size=(3000, 40)), axis=1))
    trends = trends_of([np.diff(np.append(row[row < 3], 3), prepend=0) for row in times])
    covered = (trends["power_law_shape_lower"] < 2) & (trends["power_law_shape_upper"] > 2)
    assert covered.mean() == pytest.approx(0.9, abs=0.02)
    assert np.nanmean(trends["power_law_shape_unbiased"]) == pytest.approx(2, abs=0.05)


def test_mtbf_limits_leave_5_percent_in_each_poisson_tail():
    trends = trends_of([np.array([1000.0]), np.array([300.0, 200, 400, 100])])
    lower, upper = trends["mtbf_hours_lower"], trends["mtbf_hours_upper"]

    assert stats.poisson.cdf([0, 3], 1000 / lower) == pytest.approx([0.05, 0.05])
    assert stats.poisson.sf(2, 1000 / upper[1]) == pytest.approx(0.05)
    assert np.isnan([trends["mtbf_hours"][0], upper[0]]).all()
