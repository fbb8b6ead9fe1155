import numpy as np
import pandas as pd
import pytest
from plans import FIVE_TO_ONE, RANDOM, WEARING, after, lives_site, weibull_lives
from scipy import integrate, stats
from scipy.special import gamma
from sites import Run, log_of_lives

from wearout.transforms.plan.advice.kinds import KINDS, by_reason

pytestmark = pytest.mark.slow

COSTS = "asset,component,preventive_cost,failure_cost"


def advice_for(lives, component="seal", extra="", **options):
    run = Run(log_of_lives({("A", component): lives}, extra=extra), **options)
    return run.advice.query("component == @component").iloc[0]


@pytest.mark.parametrize(
    ("lives", "options", "action", "reason"),
    [
        (WEARING[:2], {}, "collect_data", "too_few_lives"),
        (np.sort(WEARING)[::-1], {}, "investigate", "worsening"),
        (np.sort(WEARING), {}, "run_to_failure", "improving"),
        (WEARING, {}, "investigate", "short_life"),
        (WEARING, {"items": f"{COSTS}\nA,seal,1,5"}, "replace", "wear_out"),
        (WEARING, {"component": ""}, "run_to_failure", "whole_asset"),
        (WEARING, {"component": "", "items": "asset,type\nA,gear pump"}, "investigate", "short_life"),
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


def test_a_sorted_list_of_lives_shows_no_trend():
    lives = "asset,component,hours\n" + "\n".join(f"A,seal,{life}" for life in 5 * np.sort(WEARING))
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


def test_small_samples_rarely_fake_wear_out():
    rng = np.random.default_rng(5)
    shapes, counts = (
        rng.choice([0.7, 1, 1.5, 2.5, 4], 1000),
        np.exp(rng.uniform(np.log(4), np.log(60), 1000)).astype(int),
    )
    rows = [
        f"A{item:04},x,{20_000 * life + 0.01}"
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


def test_a_worsening_item_with_costs_is_overhauled_near_the_power_laws_optimum():
    """Its nth failure comes at 1,000 x n^(1/2.5) h, and costs of 1 and 5 then give 447 h."""
    lives = np.diff(1000 * np.arange(61) ** 0.4)
    run = Run(log_of_lives({("A", "seal"): lives}, start="2022-01-26"), items=f"{COSTS}\nA,seal,1,5")
    advice = run.advice.iloc[0]
    assert (advice["action"], advice["reason"], advice["interval_hours"]) == ("overhaul", "worsening", 504)
    assert advice["saving_per_year_lower"] < advice["saving_per_year"] < advice["saving_per_year_upper"]
    assert set(run.schedule["task"]) == {"overhaul"}


def test_a_hidden_failure_is_sought_often_enough_even_on_a_part_that_is_replaced():
    """95% needs a test about every tenth of the mean life, which is 1,000 h or 906 h."""
    run = lives_site({"A": RANDOM, "B": WEARING}, consequence="hidden", **FIVE_TO_ONE)
    assert list(run.advice["action"] + " " + run.advice["reason"]) == [
        "inspect hidden_failure",
        "replace wear_out",
    ]
    tests = run.schedule.query("task == 'inspect'")
    assert tests.groupby("asset")["interval_hours"].max().to_dict() == {"A": 72, "B": 72}


def test_an_inspection_time_gives_jardines_interval_and_claims_no_saving():
    """With an hour's repair every 1,000 h, the root of 0.25 h x 730 h x 1,000 is 427 h."""
    advice = advice_for(RANDOM, items="asset,component,inspection_hours\nA,seal,0.25")
    assert (advice["action"], advice["interval_hours"], pd.isna(advice["saving_share"])) == (
        "inspect",
        504,
        True,
    )


def test_labour_and_lost_production_are_added_to_each_cost():
    items = "asset,component,preventive_cost,failure_cost,preventive_hours,crew_size\nA,seal,100,300,0.25,2"
    hourly = "planning.labour_cost_per_hour = 50\nplanning.production_loss_per_hour = 1900"
    built = advice_for(WEARING, items=items, settings=hourly)
    whole = advice_for(WEARING, items=f"{COSTS}\nA,seal,600,2300")
    assert built["saving_per_year"] == pytest.approx(whole["saving_per_year"], rel=0.01)


def test_botched_jobs_eat_the_saving():
    shares = [
        advice_for(WEARING, settings=f"planning.botched_share = {share}", items=f"{COSTS}\nA,seal,1,5")
        for share in (0, 0.1, 0.5)
    ]
    assert shares[0]["saving_share"] > shares[1]["saving_share"] + 0.1
    assert shares[2]["reason"] == "saving_too_small"


def test_the_range_of_the_saving_holds_the_true_one_nine_times_in_ten():
    rng = np.random.default_rng(2)
    shapes = np.exp(rng.normal(np.log(2.5), 0.35, 400))
    run = lives_site(
        {f"A{at:03}": 1000 * rng.weibull(shape, 12) for at, shape in enumerate(shapes)}, **FIVE_TO_ONE
    )
    advised = run.advice.assign(shape=shapes).query("action == 'replace'")
    true = [
        8760
        * (5 / (1000 * gamma(1 + 1 / row.shape)) - true_cost_rate(row.shape, 1000, row.interval_hours, 5))
        for row in advised.itertuples()
    ]
    held = pd.Series(true, advised.index).between(
        advised["saving_per_year_lower"], advised["saving_per_year_upper"]
    )
    assert (len(held) > 200, held.mean()) == (True, pytest.approx(0.9, abs=0.045))


def test_the_band_holds_just_the_intervals_within_five_percent_of_the_best():
    pinned = {
        "asset": "A",
        "family": "weibull",
        "shape": 1.6,
        "scale": 600,
        "preventive_cost": 1,
        "failure_cost": 30,
    }
    advice = lives_site({"A": [1]}, [pinned]).advice.iloc[0]
    costs = {hours: true_cost_rate(1.6, 600, hours, 30) for hours in (24, 48, 72, 120, 168, 240, 336)}
    near = [hours for hours, cost in costs.items() if cost <= 1.05 * min(costs.values())]
    assert (
        (advice["interval_hours_lower"], advice["interval_hours_upper"]) == (near[0], near[-1]) != (120, 120)
    )
    assert advice["interval_hours"] == min(costs, key=costs.get)


def test_last_months_interval_stands_until_another_is_clearly_better():
    def month(scale):
        return lives_site({"A": weibull_lives(3, scale, 200)}, **FIVE_TO_ONE)

    first = month(1150)
    assert [run.advice["interval_hours"][0] for run in (first, month(1300), month(1900))] == [504, 730, 1008]
    later = [after(first, month(scale)).advice.iloc[0] for scale in (1300, 1900)]
    assert [(each["interval_hours"], each["is_held"]) for each in later] == [(504, True), (1008, False)]


def test_replacement_is_withdrawn_only_when_its_saving_has_mostly_gone():
    def month(shape):
        return lives_site({"A": weibull_lives(shape, 10_000, 200)})

    first = month(1.6)
    assert [run.advice["action"][0] for run in (first, month(1.42))] == ["replace", "run_to_failure"]
    assert [after(first, month(shape)).advice["action"][0] for shape in (1.42, 1.1)] == [
        "replace",
        "run_to_failure",
    ]


def typed(lives, types):
    return lives_site(
        lives,
        [{"asset": asset, "type": kind} for asset, kind in zip(lives, types, strict=True)],
        **FIVE_TO_ONE,
    )


def test_a_type_lends_its_evidence_to_items_with_few_lives_or_none():
    rng = np.random.default_rng(4)
    lives = {f"A{at:02}": rng.uniform(500, 5000) * rng.weibull(4, 2) for at in range(30)}
    assert set(typed(lives, [""] * 30).advice["reason"]) == {"too_few_lives"}
    items = [
        {"asset": asset, "type": "Seal" if at % 2 else "seal."} for at, asset in enumerate([*lives, "New"])
    ]
    advice = lives_site(lives, items, **FIVE_TO_ONE).advice
    assert ((advice["action"] == "replace").mean() > 0.8, set(advice["pooled_lives"])) == (True, {60})
    assert advice["wear_out_probability"][30] > 0.8


def test_a_type_whose_items_do_not_belong_together_misleads_none():
    rng = np.random.default_rng(6)
    shapes = np.tile([0.8, 4, 4], 20)
    lives = {f"A{at:02}": 1000 * rng.weibull(shape, 15) for at, shape in enumerate(shapes)}
    assert list(typed(lives, ["pump"] * 60).advice["action"] == "replace") == list(shapes > 1)


def test_two_kinds_of_advice_cannot_share_a_reason():
    with pytest.raises(ValueError, match="Two kinds of advice give the reason"):
        by_reason([KINDS[0], KINDS[0]])
