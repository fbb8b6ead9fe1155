from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from scipy.special import gamma
from sites import Run, log_of_lives

from wearout.transforms.plan.draws import for_means
from wearout.transforms.plan.posterior import SHAPES, Posterior
from wearout.transforms.plan.replacement import job_rates


def weibull_lives(shape, scale=1000, count=30):
    """Even quantiles in a fixed shuffled order: the distribution itself, with no trend."""
    return np.random.default_rng(3).permutation(
        stats.weibull_min.ppf((np.arange(count) + 0.5) / count, shape, scale=scale)
    )


WEARING, RANDOM = weibull_lives(4), weibull_lives(1)


def advice_for(lives, component="seal", extra="", **options):
    run = Run(log_of_lives({("A", component): lives}, extra=extra), **options)
    return run.advice.query("component == @component").iloc[0]


@pytest.mark.parametrize(
    ("lives", "options", "action", "reason"),
    [
        (WEARING[:2], {}, "collect_data", "too_few_lives"),
        (np.sort(WEARING)[::-1], {}, "investigate", "worsening"),
        (np.sort(WEARING), {}, "run_to_failure", "improving"),
        (WEARING, {}, "replace", "wear_out"),
        (WEARING, {"component": ""}, "run_to_failure", "whole_asset"),
        (WEARING, {"component": "", "items": "asset,type\nA,gear pump"}, "replace", "wear_out"),
        (
            WEARING,
            {"items": "asset,component,preventive_cost,failure_cost\nA,seal,100,110"},
            "run_to_failure",
            "saving_too_small",
        ),
        (
            WEARING,
            {"items": "asset,component,preventive_hours\nA,seal,1"},
            "run_to_failure",
            "saving_too_small",
        ),
        (WEARING, {"items": "asset,component,retired\nA,seal,2024-12-31"}, "collect_data", "retired"),
        (RANDOM, {}, "run_to_failure", "no_wear_out"),
        (RANDOM, {"items": "asset,component,consequence\nA,seal,Safety"}, "inspect", "consequence"),
    ],
)
def test_the_order_of_the_decision(lives, options, action, reason):
    advice = advice_for(lives, **options)
    assert (advice["action"], advice["reason"], pd.isna(advice["interval_hours"])) == (
        action,
        reason,
        action != "replace",
    )


def test_logged_pm_is_kept_since_the_log_cannot_show_life_without_it():
    log = log_of_lives({("A", "seal"): RANDOM}).replace("\n", ",CM\n").replace("End,CM", "End,Work Type")
    assert Run(log + "A,,2023-01-01 08:00,2023-01-01 09:00,PM\n").advice["action"].iloc[-1] == "keep_current"


def test_rows_that_name_no_part_are_never_a_thing_to_replace():
    run = Run(log_of_lives({("A", ""): WEARING, ("A", "seal"): [5000.0]}), items="asset,type\nA,gear pump")
    assert run.advice["reason"][0] == "whole_asset"


def test_a_sorted_list_of_lives_shows_no_trend():
    lives = "asset,component,hours\n" + "\n".join(f"A,seal,{life}" for life in np.sort(WEARING))
    run = Run((lives, 'type = "lives"'), settings="site.observed_until = 2025-03-31")
    assert (run.trends["verdict"][0], run.advice["action"][0]) == ("too_few", "replace")


def true_cost_rate(shape, scale, age, ratio):
    life = stats.weibull_min(shape, scale=scale)
    return (life.sf(age) + ratio * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]


def test_with_many_lives_the_interval_is_the_published_optimum_rounded():
    """ReliaWiki's example: shape 2.5, scale 1,000 h and costs of 1 and 5 give 493 h."""
    lives = "hours\n" + "\n".join(map(str, weibull_lives(2.5, count=2000)))
    advice = Run(
        (lives, 'type = "lives"'),
        settings="site.observed_until = 2025-03-31",
        items="asset,preventive_cost,failure_cost\nsite,1,5",
    ).advice.iloc[0]
    left_to_fail = 5 / (1000 * gamma(1.4))
    assert (advice["interval_hours"], advice["basis"]) == (504, "cost")
    assert advice["saving_share"] == pytest.approx(
        1 - true_cost_rate(2.5, 1000, 504, 5) / left_to_fail, abs=0.015
    )  # Shapes are 8% apart.
    even = advice["break_even_ratio"]
    assert true_cost_rate(2.5, 1000, 504, even) == pytest.approx(even / 5 * left_to_fail, rel=0.01)


def test_the_posterior_agrees_with_brute_force_over_shape_and_scale():
    hours, entry = np.array([300.0, 520, 610, 800, 900, 400]), np.array([100.0, 0, 0, 0, 0, 0])
    is_failure = np.array([True] * 5 + [False])
    posterior = Posterior.of(np.zeros(6, int), hours, entry, is_failure, np.array([-1]))
    shape, scale = SHAPES[:, None, None], np.geomspace(1, 1e9, 6000)[None, :, None]
    life = stats.weibull_min(shape, scale=scale)
    joint = (
        np.exp((np.where(is_failure, life.logpdf(hours), life.logsf(hours)) - life.logsf(entry)).sum(axis=2))
        * posterior.prior[:, None]
    )
    joint /= joint.sum()
    assert posterior.weights[0] == pytest.approx(joint.sum(axis=1), abs=1e-4)

    shape, scale = shape[..., 0], scale[..., 0]
    ages = np.linspace(0, 336, 101)
    cycle = integrate.trapezoid(life.sf(ages), ages, axis=2)
    _, weight, lives = for_means(posterior, np.array([0]))
    planned, failures = weight @ job_rates(lives, np.array(336.0))[:, 0]
    assert planned == pytest.approx((joint * life.sf(336)[..., 0] / cycle).sum(), rel=0.01)
    assert failures == pytest.approx((joint * life.cdf(336)[..., 0] / cycle).sum(), rel=0.03)
    assert weight @ (1 / lives.mean()[:, 0]) == pytest.approx(
        (joint / (scale * gamma(1 + 1 / shape))).sum(), rel=0.01
    )


def test_small_samples_rarely_fake_wear_out():
    rng = np.random.default_rng(5)
    shapes, counts = (
        rng.choice([0.7, 1, 1.5, 2.5, 4], 1000),
        np.exp(rng.uniform(np.log(4), np.log(60), 1000)).astype(int),
    )
    rows = [
        f"A{item:04},x,{1000 * life + 0.01}"
        for item, shape in enumerate(shapes)
        for life in rng.weibull(shape, counts[item])
    ]
    run = Run(
        ("\n".join(["asset,component,hours", *rows]), 'type = "lives"'),
        settings="site.observed_until = 2025-03-31",
    )
    is_replaced = (run.advice["action"] == "replace").to_numpy()
    assert is_replaced[shapes <= 1].mean() <= 0.05
    assert is_replaced[shapes >= 2.5].mean() >= 0.8


def test_the_curve_with_the_advice_holds_the_true_one():
    curve = Run(log_of_lives({("A", "seal"): WEARING})).advice_curves[1:]
    truth = stats.weibull_min.sf(curve["hours"], 4, scale=1000)
    assert ((curve["reliability_lower"] <= truth + 1e-6) & (truth - 1e-6 <= curve["reliability_upper"])).all()
    assert list(curve["reliability"]) == pytest.approx(list(truth), abs=0.05)
    assert (curve["reliability_upper"] - curve["reliability_lower"]).max() < 0.3


def test_replacements_fall_due_from_the_present_age_on_weekdays():
    lives = WEARING * 3
    start = pd.Timestamp("2025-06-20") - pd.Timedelta(hours=(lives + 1).sum() + 1)
    run = Run(
        log_of_lives({("A", "seal"): lives}, start=start),
        items="asset,component,preventive_hours,crew_size,preventive_cost,failure_cost\nA,seal,2,3,1,9",
    )
    assert run.advice["interval_hours"][0] == 1460
    # Eleven days old at the cut-off, so 50 days are left, and then 61 between jobs. The third is a Saturday.
    assert list(run.schedule["due_date"].dt.date[:3]) == [
        date(2025, 8, 20),
        date(2025, 10, 20),
        date(2025, 12, 19),
    ]
    assert (len(run.schedule), set(run.schedule["crew_hours"]), set(run.schedule["task"])) == (
        6,
        {6},
        {"replace"},
    )


def test_every_critical_item_gets_a_dated_task():
    run = Run(
        log_of_lives({(f"A{at}", "x"): [500.0] for at in range(30)}), settings="planning.horizon_weeks = 4"
    )
    critical = run.pareto.query("window == 'year' and level == 'component' and is_critical")
    assert (list(run.schedule["asset"]), set(run.schedule["task"])) == (list(critical["asset"]), {"review"})
    assert run.schedule["due_date"].between("2022-02-01", "2022-02-28").all()
    assert (run.schedule["due_date"].dt.day_of_week < 5).all()
