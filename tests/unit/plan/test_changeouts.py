"""Major components: which they are, their lives by position, and what next year takes."""

import re

import numpy as np
import pandas as pd
import pytest
from fleets import REGULAR, engines, fleet, order
from scipy import stats

from wearout.reports.rows import AdvisedItem
from wearout.reports.wording.planning.advice import describe
from wearout.transforms.plan.changeouts.lives import type_lives
from wearout.transforms.plan.changeouts.model import RemovalModel

pytestmark = pytest.mark.slow

YEAR = 8760


def test_the_advice_does_not_deny_the_wear_that_changeouts_show():
    leaks = [order("T1", years, "engine oil leak", 900) for years in (4.2, 4.21, 4.3, 7.05, 7.1, 9, 9.02)]
    context = fleet(*REGULAR, *leaks).context
    engine = AdvisedItem.first(context.tables.advised.query("asset == 'T1' and component == 'engine'"))
    assert engine.action == "run_to_failure"
    assert re.search(r"usually changed out after (2\.9|3\.[01]) years", describe(context, engine).why)


def test_lives_run_from_changeout_to_changeout_by_position_and_minor_work_renews_nothing():
    minor = [order("T1", 9, "LH engine oil leak", 900), order("T1", 9.5, "top up LH engine oil", 50)]
    run = fleet(*REGULAR, *minor)
    parts = run.changeouts.set_index(["asset", "position"])
    assert set(parts["component"]) == {"engine"}
    assert parts.index[0] == ("T1", "left")
    assert parts.loc[("T1", "left"), "age_hours"] / YEAR == pytest.approx(3, abs=0.01)
    assert parts["usual_life_hours"].iloc[0] / YEAR == pytest.approx(3.05, rel=0.07)
    assert (
        parts.loc[("T1", "left"), "chance_next_year"]
        > 0.9
        > 0.05
        > parts.loc[("T2", "left"), "chance_next_year"]
    )
    assert (set(parts["removals"]), set(parts["cost"]), set(parts["sister_basis"])) == (
        {20},
        {100_000},
        {"guess"},
    )
    first = run.schedule[run.schedule["task"].str.startswith("changeout")].iloc[0]
    assert (first["asset"], first["task"]) == ("T1", "changeout left")


def test_a_left_and_a_right_part_that_fail_in_turn_are_not_taken_for_one_that_wears_out():
    turns = [*engines("T1", "LH", *range(1, 10)), *engines("T1", "RH", *np.arange(0.5, 10))]
    advice = fleet(*turns).advice.query("component == 'engine'").iloc[0]
    assert advice["reason"] == "several_parts"


def test_the_parts_that_are_likely_to_be_changed_are_one_insight():
    run = fleet(*REGULAR)
    (due,) = run.insights.query("kind == 'changeout_due'").itertuples()
    likely = run.changeouts.query("chance_next_year >= 0.4")
    assert (due.asset, due.component, due.events) == ("T1", "engine", 20)
    assert due.at_stake == pytest.approx(100_000 * likely["chance_next_year"].sum())


def test_the_budget_is_the_chances_times_the_costs_where_lives_are_long():
    run = fleet(*REGULAR)
    site = run.spares_budget.iloc[0]
    assert site["cost"] == pytest.approx(100_000 * run.changeouts["chance_next_year"].sum(), rel=0.03)
    assert site["cost_lower"] <= site["cost"] <= site["cost_upper"] <= 400_000


def test_one_job_on_several_orders_is_one_changeout():
    again = [order("T1", 7.02, "Replace LH engine", 20_000), order("T1", 7.3, "Changeout LH engine", 0)]
    lives = fleet(*REGULAR, *again).changeout_lives.query("asset == 'T1' and position == 'left'")
    assert list(lives["cost"].dropna()) == [100_000, 100_000, 120_000]
    assert lives["hours"].iloc[-1] / YEAR == pytest.approx(2.98, abs=0.01)


def test_a_part_never_changed_is_older_than_the_log_unless_its_machine_came_new():
    late = [order("T4", n / 12, ("hose leaking", "repair light")[n % 2], 300) for n in range(96, 120)]
    parts = fleet(*REGULAR, *late, assets=("T1", "T2", "T3", "T5")).changeouts.set_index("asset")
    assert list(parts.loc["T4", "is_age_known"]) == [True, True]
    assert list(parts.loc["T4", "age_hours"] / YEAR) == pytest.approx([2, 2], abs=0.02)
    assert list(parts.loc["T5", "is_age_known"]) == [False, False]


def test_cheap_parts_are_major_only_if_the_settings_say_so():
    assert fleet().changeouts.empty
    assert len(fleet(settings="planning.major_cost = 100").changeouts) == 3


def test_a_type_in_items_csv_decides_who_the_sisters_are():
    parts = fleet(*REGULAR, items="asset,type\nT1,big\nT2,Big\nT3,small\n").changeouts
    assert parts.groupby("asset")["removals"].first().to_dict() == {"T1": 13, "T2": 13, "T3": 7}
    assert set(parts.query("asset == 'T1'")["sister_basis"]) == {"type"}


def simulated(random, draw, places, years=12):
    """Give the lives in a log of so many years, and how many changeouts the year after it has."""
    times = draw((places, 60)).cumsum(axis=1) - random.uniform(20, 40, (places, 1))
    place, nth = np.nonzero((times > 0) & (times < years))
    at = pd.to_datetime((times[place, nth] * YEAR * 3600).round(), unit="s", utc=True)
    orders = pd.DataFrame(
        {"asset": place, "position": "", "started_at": at, "event_id": "", "cost": 1.0, "hours": 1.0}
    )
    sisters = pd.DataFrame(
        {"asset": range(places), "since": 0.0, "until": years * YEAR * 3600.0, "installed": np.nan}
    )
    return type_lives(orders, [""], sisters), ((times >= years) & (times < years + 1)).sum(axis=1)


def test_changeouts_at_random_times_rarely_show_wear_out():
    random = np.random.default_rng(0)
    found = [
        RemovalModel.of(simulated(random, lambda size: random.exponential(3, size), places)[0]).shows_wear_out
        for places in (2, 4, 8) * 50
    ]
    assert np.mean(found) <= 0.06


def test_the_chances_and_the_range_are_borne_out_by_the_year_that_follows():
    random, truth = np.random.default_rng(1), stats.weibull_min(4, scale=3.3)
    chances, came, held, means = [], [], [], []
    for _ in range(120):
        lives, following = simulated(random, lambda size: truth.rvs(size, random), 10)
        model, running = RemovalModel.of(lives), lives[~lives["is_removed"]]
        ages = running["hours"].to_numpy(), running["is_age_known"].to_numpy()
        chances += list(model.chance_within(YEAR, *ages))
        came += list(following > 0)
        lower, upper = np.quantile(model.draw_counts(YEAR, *ages, 500, random), [0.05, 0.95])
        held.append(lower <= following.sum() <= upper)
        means.append(model.mean_life([0.5])[0] / YEAR)
    by_third = pd.DataFrame({"chance": chances, "came": came}).groupby(pd.qcut(chances, 3)).mean()
    assert list(by_third["came"]) == pytest.approx(list(by_third["chance"]), abs=0.06)
    assert np.mean(held) >= 0.85
    assert np.mean(means) == pytest.approx(truth.mean(), rel=0.03)
