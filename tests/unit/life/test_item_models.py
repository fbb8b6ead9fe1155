"""`item_models`: which model each item gets, how sure it is, and that everything else reads it."""

import numpy as np
import pandas as pd
import pytest
from plans import RANDOM, WEARING, lives_site
from samples import one_sample
from scipy import integrate, stats
from scipy.special import gamma
from sites import INPUTS, Run, log_of_lives

from wearout.transforms.life.diagnostics.fit_tests import CUSTOMARY_TESTS
from wearout.transforms.life.families import life_of
from wearout.transforms.life.item_model.models import LifeModels, age_at, limits
from wearout.transforms.life.item_model.posterior import SHAPES, ShapePosterior
from wearout.transforms.life.samples import Samples
from wearout.transforms.plan.policies.replacement import job_rates

UNTIL = "site.observed_until = 2025-03-31"
FIRST = np.array([0])
COSTS = {"asset": "A", "preventive_cost": 1, "failure_cost": 20}


def evenly(truth, count):
    """The distribution itself, in a fixed shuffled order."""
    return np.random.default_rng(3).permutation(truth.ppf((np.arange(count) + 0.5) / count))


def true_cost_rate(reliability, age, ratio=20):
    return (ratio + (1 - ratio) * reliability(age)) / integrate.quad(reliability, 0, age)[0]


def test_each_origin_of_a_model():
    lives = {"Few": [300.0, 500], "Fitted": WEARING, "Pinned": WEARING}
    items = [{"asset": "Pinned", "family": "lognormal", "mu": 6, "sigma": 0.5}, {"asset": "Unused"}]
    models = lives_site(lives, items).item_models.set_index("asset")
    assert models[["family", "origin", "reason"]].to_numpy().tolist() == [
        ["exponential", "constant_rate", "too_few_lives"],
        ["weibull", "fitted", "no_better_family"],
        ["lognormal", "pinned", "pinned"],
        ["exponential", "assumed", "too_few_lives"],
    ]
    assert list(models.loc["Pinned", ["mu", "sigma", "mean_hours"]]) == pytest.approx([6, 0.5, np.exp(6.125)])
    assert models.loc["Pinned", ["shape", "scale", "steepness_lower"]].isna().all()
    few = models.loc["Few"]
    assert few["scale"] == 400
    assert few["scale"] * few["life_factor_lower"] == pytest.approx(2 * 800 / stats.chi2.ppf(0.95, 4))


@pytest.mark.parametrize(
    ("family", "truth", "parameters"),
    [
        ("weibull", stats.weibull_min(2.5, scale=900), {"shape": 2.5, "scale": 900}),
        ("lognormal", stats.lognorm(0.6, scale=900), {"mu": np.log(900), "sigma": 0.6}),
        ("gamma", stats.gamma(4, scale=200), {"shape": 4, "scale": 200}),
        ("weibull3", stats.weibull_min(1.5, 800, 300), {"shape": 1.5, "scale": 300, "location": 800}),
        ("exponential2", stats.expon(600, 300), {"scale": 300, "location": 600}),
    ],
)
@pytest.mark.slow
def test_the_advice_uses_the_family_that_the_lives_clearly_favour(family, truth, parameters):
    run = lives_site({"A": evenly(truth, 2000)}, [COSTS])
    model, advice = run.item_models.iloc[0], run.advice.iloc[0]
    assert model["family"] == family
    assert dict(model[list(parameters)]) == pytest.approx(parameters, rel=0.015)
    saving = 1 - true_cost_rate(truth.sf, advice["interval_hours"]) * truth.mean() / 20
    assert advice["saving_share"] == pytest.approx(saving, abs=0.005)


@pytest.mark.slow
def test_a_few_lives_do_not_leave_the_weibull_unless_their_type_agrees():
    lives = {f"A{at:02}": (500 + 20 * at) * evenly(stats.lognorm(0.8), 12) for at in range(40)}
    assert list(lives_site({"A00": lives["A00"]}).item_models["family"]) == ["weibull"]
    typed = lives_site(lives, [{"asset": asset, "type": "seal"} for asset in lives]).item_models
    assert set(typed["family"]) == {"lognormal"}
    assert set(typed["pooled_lives"]) == {480}


@pytest.mark.slow
def test_early_failures_do_not_hide_wear_out():
    early, worn = stats.expon(scale=60), stats.weibull_min(4, scale=1000)
    lives = np.random.default_rng(0).permutation(np.append(evenly(early, 30), evenly(worn, 270)))
    run = lives_site({"A": lives}, [COSTS])
    model, advice = run.item_models.iloc[0], run.advice.iloc[0]
    assert list(model[["family", "reason"]]) == ["weibull_mixture", "weibull_rejected"]
    assert list(model[["shape", "scale", "early_share", "early_scale"]]) == pytest.approx(
        [4, 1000, 0.1, 60], rel=0.1
    )

    def reliability(age):
        return 0.1 * early.sf(age) + 0.9 * worn.sf(age)

    saving = 1 - true_cost_rate(reliability, advice["interval_hours"]) / true_cost_rate(reliability, 5000)
    assert advice["saving_share"] == pytest.approx(saving, abs=0.02)


def test_the_mixture_matches_its_parts_in_scipy():
    life = life_of("weibull_mixture", {"shape": 3, "scale": 900, "early_share": 0.2, "early_scale": 50})
    early, worn, hours = stats.expon(scale=50), stats.weibull_min(3, scale=900), np.array([5.0, 200, 1500])
    reliability = 0.2 * early.sf(hours) + 0.8 * worn.sf(hours)
    assert life.reliability(hours) == pytest.approx(reliability)
    assert life.hazard(hours) == pytest.approx((0.2 * early.pdf(hours) + 0.8 * worn.pdf(hours)) / reliability)
    assert life.quantile(1 - reliability) == pytest.approx(hours)
    assert life.mean() == pytest.approx(0.2 * 50 + 0.8 * worn.mean())
    assert life.restricted_mean(hours)[1] == pytest.approx(integrate.quad(life.reliability, 0, 200)[0])


@pytest.mark.slow
def test_come_backs_among_random_failures_are_not_taken_for_wear_out():
    random = np.random.default_rng(8)
    means = np.where(random.random((200, 40)) < 0.2, 20, 1000)
    run = lives_site({f"A{at:03}": random.exponential(each) for at, each in enumerate(means)})
    assert (run.advice["action"] == "replace").mean() <= 0.01


@pytest.mark.parametrize("settings", ["", 'models.selection = "index_of_fit"', 'models.method = "rry"'])
@pytest.mark.slow
def test_no_family_that_its_tests_reject_is_selected_or_used(settings):
    random = np.random.default_rng(1)
    truths = [stats.weibull_min(8), stats.expon(), stats.lognorm(1.5), stats.uniform(), stats.pareto(1)]
    rows = [
        f"A{at:03},{life}\n"
        for at in range(200)
        for life in 100 * truths[at % 5].rvs(random.choice([3, 4, 6, 30, 200]), random_state=random)
    ]
    content = (INPUTS / "four-close-lives.csv").read_text().strip() + "\n" + "".join(rows)
    run = Run((content, 'type = "lives"'), settings=f"{UNTIL}\n{settings}")
    rejected = run.fit_tests.query("verdict == 'rejected'")
    if "index_of_fit" in settings:
        # The studies' rule puts each family to one test only.
        rejected = rejected[rejected["test"] == rejected["family"].map(CUSTOMARY_TESTS)]
    assert set(rejected["family"]) == {"exponential", "weibull", "lognormal", "normal"}
    for chosen in (run.fits.query("is_selected"), run.item_models):
        assert len(chosen) == 203
        assert chosen.merge(rejected, on=["asset", "family"]).empty


@pytest.mark.parametrize(
    ("settings", "lives"),
    [
        ('selection = "index_of_fit"\nmethod = "rry"', evenly(stats.lognorm(0.4, scale=900), 12)),
        ('selection = "index_of_fit"', evenly(stats.norm(1000, 100), 12)),
        ('method = "rrx"', WEARING),
        ('method = "moments"', RANDOM),
    ],
)
@pytest.mark.slow
def test_the_fit_that_the_settings_ask_for_is_the_model(settings, lives):
    content = "asset,component,hours\n" + "".join(f"A,part,{life}\n" for life in lives)
    run = Run((content, 'type = "lives"'), settings=f"{UNTIL}\n[models]\n{settings}")
    names = ["family", "shape", "scale", "mu", "sigma"]
    selected, model = run.fits.query("is_selected").iloc[0], run.item_models.iloc[0]
    pd.testing.assert_series_equal(model[names], selected[names], check_names=False)
    assert model["reason"] == "settings"
    assert run.advice["reason"].item() == ("no_wear_out" if lives is RANDOM else "short_life")


def with_model(**changes):
    """A run whose later steps get an `item_models` that has been edited."""
    settings = '[system]\ntop = "A"\nmission_hours = [400]'
    items = "asset,component,preventive_cost,failure_cost\nA,seal,1,5"
    run = Run(log_of_lives({("A", "seal"): WEARING}), settings=settings, items=items)
    run.tables["item_models"] = run.item_models.assign(**changes)
    return run


@pytest.mark.slow
def test_the_plan_changes_when_the_model_does():
    fitted = with_model()
    longer = with_model(**{name: 3 * fitted.item_models[name] for name in ("scale", "pivot_hours")})
    assert fitted.advice["interval_hours"].item() == 504
    assert longer.advice["interval_hours"].item() == 1460
    assert len(longer.schedule) < len(fitted.schedule) / 2
    assert with_model(shape=1.0).advice["action"].item() == "run_to_failure"
    vaguer = with_model(life_factor_lower=0.3, life_factor_upper=3.0)
    assert vaguer.advice["saving_per_year_lower"].item() < 0 < fitted.advice["saving_per_year_lower"].item()


@pytest.mark.slow
def test_the_diagram_and_the_charts_draw_the_model():
    run = with_model(family="lognormal", mu=6.5, sigma=0.4)
    truth = stats.lognorm(0.4, scale=np.exp(6.5))
    assert run.system_reliability["reliability"].iloc[0] == pytest.approx(truth.sf(400))
    assert list(run.advice_curves["reliability"]) == pytest.approx(list(truth.sf(run.advice_curves["hours"])))
    line = run.weibull_paper.query("part == 'line'")
    assert list(line["hours"]) == pytest.approx(list(truth.isf(np.exp(-line["cumulative_hazard"]))))
    assert len(line)


@pytest.mark.parametrize("truth", [stats.weibull_min, stats.lognorm, stats.gamma], ids=lambda each: each.name)
@pytest.mark.slow
def test_the_limits_on_b10_hold_nine_times_in_ten(truth):
    random = np.random.default_rng(2)
    typical = {"weibull_min": 2, "lognorm": 0.6, "gamma": 3}[truth.name]
    shapes = typical * random.lognormal(0, 0.35, 600)
    run = lives_site(
        {f"A{at:03}": 1000 * truth.rvs(each, size=15, random_state=random) for at, each in enumerate(shapes)}
    )
    models = LifeModels(run.item_models, run.items)
    lower, upper = models.summarise(np.arange(600), limits, age_at, np.full((600, 1), 0.1))[:, 0].T
    b10 = 1000 * truth.ppf(0.1, shapes)
    assert np.mean((lower < b10) & (b10 < upper)) == pytest.approx(0.9, abs=0.045)


@pytest.mark.slow
def test_the_posterior_agrees_with_brute_force_over_shape_and_scale():
    hours, entry = np.array([300.0, 520, 610, 800, 900, 400]), np.array([100.0, 0, 0, 0, 0, 0])
    is_failure = np.array([True] * 5 + [False])
    posterior = ShapePosterior(one_sample(hours, is_failure, entry), np.array(["weibull"]), np.array([-1]))
    shape, scale = SHAPES[:, None, None], np.geomspace(1, 1e9, 6000)[None, :, None]
    life = stats.weibull_min(shape, scale=scale)
    terms = np.where(is_failure, life.logpdf(hours), life.logsf(hours)) - life.logsf(entry)
    joint = np.exp(terms.sum(axis=2)) * posterior.prior[:, None]
    joint /= joint.sum()
    assert posterior.weights[0] == pytest.approx(joint.sum(axis=1), abs=1e-4)

    lives = pd.DataFrame({"hours": hours, "entry_hours": entry, "is_failure": is_failure.astype(int)})
    run = Run((lives.to_csv(index=False), 'type = "lives"'), settings=UNTIL)
    models = LifeModels(run.item_models, run.items)
    ages = np.linspace(0, 336, 101)
    cycle = integrate.trapezoid(life.sf(ages), ages, axis=2)
    planned, failures = models.expected(FIRST, job_rates, np.array([[336.0]]))[0, 0]
    assert planned == pytest.approx((joint * life.sf(336)[..., 0] / cycle).sum(), rel=0.01)
    assert failures == pytest.approx((joint * life.cdf(336)[..., 0] / cycle).sum(), rel=0.03)
    rates = 1 / (scale * gamma(1 + 1 / shape))[..., 0]
    assert models.failure_rate[0] == pytest.approx((joint * rates).sum(), rel=0.01)


def test_pooling_agrees_with_brute_force_over_both_items_shapes():
    lives = Samples(
        np.array([3, 4]), np.array([300.0, 520, 610, 90, 800, 900, 400]), np.ones(7, bool), np.zeros(7)
    )
    alone, pooled = (ShapePosterior(lives, np.full(2, "weibull"), np.full(2, pool)) for pool in (-1, 0))
    near = stats.norm.pdf(np.log(SHAPES), np.log(SHAPES)[:, None], 0.1)
    joint = 0
    for strangers in (0.05, 0.3, 1):
        by_centre = (1 - strangers) * near / near.sum(axis=1, keepdims=True) + strangers * alone.prior
        joint += np.einsum("c,ca,cb->ab", alone.prior, by_centre, by_centre)
    joint *= np.outer(*(alone.weights / alone.prior))
    # One type teaches next to nothing of how far to trust types.
    assert pooled.weights == pytest.approx(
        np.array([joint.sum(axis=1), joint.sum(axis=0)]) / joint.sum(), abs=2e-4
    )


@pytest.mark.slow
def test_a_site_of_two_sharp_shapes_leaves_an_item_with_few_lives_in_doubt():
    lives = {f"A{at:03}": evenly(stats.weibull_min(1 + 2 * (at % 2), scale=900), 150) for at in range(100)}
    model = lives_site(lives | {"Few": [300.0, 800, 1300]}).item_models.iloc[-1]
    assert 0.1 < model["wear_out_probability"] < 0.9
    assert model["shape"] * model["steepness_lower"] < 1.2
    assert model["shape"] * model["steepness_upper"] > 2.5
