import numpy as np
import pytest
from plans import FIVE_TO_ONE, RANDOM, WEARING, due_dates, lives_site
from scipy import stats

from wearout.transforms.core.errors import InputError
from wearout.transforms.plan.step import build_context


def site(lives, planning="", **item):
    return lives_site({"A": lives}, [{"asset": "A", **item}], planning, **FIVE_TO_ONE)


@pytest.mark.parametrize(
    ("lives", "item", "advised"),
    [
        (WEARING, {"current_interval_hours": 2000}, ("replace", "wear_out", 504)),
        (WEARING, {"current_interval_hours": 100}, ("replace", "wear_out", 504)),
        (WEARING, {"current_interval_hours": 550}, ("replace", "wear_out", 550)),
        (RANDOM, {"current_interval_hours": 550}, ("keep_current", "pm_logged", 550)),
        (RANDOM, {"current_interval_hours": 550, "policy": "Fixed"}, ("replace", "fixed", 550)),
        (WEARING, {"current_interval_hours": 2000, "policy": "statutory"}, ("replace", "wear_out", 504)),
        (WEARING, {"current_interval_hours": 100, "policy": "statutory"}, ("keep_current", "statutory", 100)),
        (RANDOM, {"current_interval_hours": 100, "policy": "statutory"}, ("keep_current", "statutory", 100)),
        (
            RANDOM[:1],
            {"current_interval_hours": 100, "policy": "statutory"},
            ("keep_current", "statutory", 100),
        ),
    ],
)
@pytest.mark.slow
def test_the_plants_own_interval(lives, item, advised):
    run = site(lives, **item)
    assert tuple(run.advice.loc[0, ["action", "reason", "interval_hours"]]) == advised
    assert set(run.schedule["interval_hours"].dropna()) == {advised[2]}
    costs = run.policy_costs.set_index("policy")["cost_per_year"]
    assert run.advice["saving_over_current_per_year"][0] == pytest.approx(costs["current"] - costs["advised"])
    assert run.advice["saving_per_year"][0] == pytest.approx(costs["run_to_failure"] - costs["advised"])


@pytest.mark.slow
def test_a_statutory_inspection_goes_on_beside_an_advised_replacement():
    run = site(WEARING, current_interval_hours=2190, current_task="inspect", policy="statutory")
    assert run.advice["action"][0] == "replace"
    assert due_dates(run, task="inspect")[:2] == ["2025-04-01", "2025-07-01"]


@pytest.mark.slow
def test_a_policy_that_costs_more_is_scheduled_and_shown_beside_the_best():
    run = site(RANDOM, "policy = 'threshold'\nthresholds = [0.8]")
    advice, costs = run.advice.iloc[0], run.policy_costs.set_index("policy")["cost_per_year"]
    # A mean life of 1,000 h falls to 80% at 223 h.
    assert (advice["action"], advice["reason"], advice["interval_hours"]) == ("replace", "threshold", 168)
    assert costs["advised"] > 1.5 * costs["best"] == 1.5 * costs["run_to_failure"]
    assert len(due_dates(run)) == 51


@pytest.mark.slow
def test_the_cheapest_threshold_is_taken_and_an_item_may_keep_to_the_advice():
    items = [{"asset": "A"}, {"asset": "B", "policy": "optimal"}]
    run = lives_site(
        {"A": WEARING, "B": RANDOM}, items, "policy = 'threshold'\nthresholds = [0.2, 0.999, 0.9]"
    )
    assert list(run.policy_costs.query("policy == 'threshold' and is_chosen")["label"]) == ["0.9"]
    assert list(run.advice["reason"]) == ["threshold", "no_wear_out"]


PINNED = {
    "family": "weibull",
    "shape": 3,
    "scale": 2000,
    "type": "lamp",
    "preventive_cost": 1,
    "failure_cost": 12,
}


@pytest.mark.parametrize("shape", [0.7, 3])
@pytest.mark.slow
def test_the_failures_between_group_replacements_agree_with_simulation(shape):
    run = site([1], **PINNED | {"shape": shape})
    assert len(run.trends)
    hours = np.array([100.0, 1500, 4000, 20000])
    rates = build_context(run.tables, run.inputs).rates("group", np.array([0]), hours[None])
    clocks = np.cumsum(stats.weibull_min.rvs(shape, scale=2000, size=(40000, 40), random_state=1), axis=1)
    simulated = (clocks[..., None] <= hours).sum(axis=1).mean(axis=0)
    assert list(rates[0, :, 1] * hours) == pytest.approx(list(simulated), rel=0.025, abs=2e-4)


@pytest.mark.slow
def test_a_group_shares_one_interval_and_one_day():
    scales = {"A": 1500, "B": 2000, "C": 3000}
    items = [{"asset": asset, **PINNED, "scale": scale, "policy": "group"} for asset, scale in scales.items()]
    run = lives_site({asset: [1] for asset in scales}, items, "dates = 'floating'")
    # Few fail twice so early, so the cost per hour is nearly (3 + 12 x the sum of (T / scale)^3) / T.
    assert set(run.advice["interval_hours"]) == {730}
    assert due_dates(run, "A") == due_dates(run, "B") == due_dates(run, "C")


@pytest.mark.parametrize(
    ("planning", "item", "message"),
    [
        ("policy = 'threshold'", {}, "planning: the threshold policy needs a line"),
        ("", {"policy": "threshold"}, '"A part" has the policy threshold.*\n.*thresholds = '),
        ("", {"policy": "allocation"}, "has the policy allocation.*\n.*system.allocation"),
        ("policy = 'allocation'", {}, "planning.policy: .*\n.*system.allocation"),
        ("", {"policy": "statutory"}, "row 2: the policy statutory needs a current_interval_hours"),
        ("", {"policy": "group"}, "row 2: the policy group needs a type"),
        (
            "scenarios = [{name='x', component='prat', interval_hours=9}]",
            {},
            r'scenarios\[1\].component.*\nDid you mean "part"',
        ),
        ("scenarios = [" + "{name='x', component='part', interval_hours=9}," * 2 + "]", {}, "two intervals"),
        ("shutdowns = [{start=2025-05-01, end=2025-05-02, assets=['Z']}]", {}, r'shutdowns\[1\].assets.*"Z"'),
        ("shutdowns = [{start=2025-05-03, end=2025-05-02}]", {}, "end is before start"),
    ],
)
@pytest.mark.slow
def test_a_policy_that_lacks_something_says_what(planning, item, message):
    with pytest.raises(InputError, match=message):
        _ = site(WEARING, planning, **item).advice


@pytest.mark.parametrize(
    ("lives", "task", "scheduled"),
    [
        (RANDOM[:1], "replace", {("replace", 2190)}),
        (WEARING, "inspect", {("replace", 504), ("inspect", 2190)}),
        (WEARING, "overhaul", {("replace", 504)}),
    ],
)
@pytest.mark.slow
def test_the_present_job_goes_on_unless_the_advice_takes_its_place(lives, task, scheduled):
    jobs = site(lives, current_interval_hours=2190, current_task=task).schedule
    assert set(zip(jobs["task"], jobs["interval_hours"], strict=True)) == scheduled
