"""The maintenance models against the studies, the textbook and reference cases.

A study's wrong formula stands here, where it explains a printed figure, and nowhere in the package.
"""

import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from plans import lives_site
from plants import example
from scipy import optimize, stats
from sites import ROOT, Run, stops_log

from wearout.flows.sources.collect import collect
from wearout.reports.rows import AdvisedItem
from wearout.reports.wording.planning.advice import describe
from wearout.transforms.life.families import life_of
from wearout.transforms.life.item_model.models import age_at
from wearout.transforms.pipeline import compute_all
from wearout.transforms.plan.policies.group import renewals
from wearout.transforms.plan.policies.inspection import inspection_downtime
from wearout.transforms.plan.policies.overhaul import overhaul_rates
from wearout.transforms.plan.policies.replacement import cost_rate, job_rates, log_reliability_with_pm
from wearout.transforms.plan.step import build_context

DATA = Path(__file__).parent / "data"
FIGURES = pd.read_csv(DATA / "study_figures.csv", dtype=str, keep_default_na=False)


def cases(study):
    rows = FIGURES[(FIGURES["study"] == study) & (FIGURES["quantity"] != "pm_interval")]
    return pytest.mark.parametrize(
        "rows", [pytest.param(own, id=name) for name, own in rows.groupby("quantity")]
    )


def numbers(argument):
    pairs = (part.strip().partition("=") for part in argument.split(";"))
    return {name: float(value) for name, _, value in pairs if value.replace(".", "").isdigit()}


def check(rows, figures, **tolerance):
    """`figures` gives a function for each quantity of a row."""
    for row in rows.itertuples():
        assert figures(row)[row.quantity]() == pytest.approx(float(row.recomputed), **tolerance), row


def weibull(shape, scale):
    return life_of("weibull", {"shape": shape, "scale": scale})


def cost(life, age, planned, failure):
    return cost_rate(job_rates(life, np.asarray(age, float)), planned, failure)


def cheapest(curve, low, high):
    return optimize.minimize_scalar(curve, bounds=(low, high), options={"xatol": 1e-7})


def with_pm(life, hours, every, botched=0):
    return np.exp(log_reliability_with_pm(life, np.float64(hours), np.float64(every), botched))


@pytest.mark.parametrize(
    "case", list(pd.read_csv(DATA / "age_replacement.csv").itertuples()), ids=lambda case: case.Index
)
def test_optimal_ages_match_reliawiki_and_hotwire(case):
    life = weibull(case.shape, case.scale)
    best = cheapest(lambda age: cost(life, age, case.cost_planned, case.cost_failure), 1, 3 * case.scale)
    assert best.x == pytest.approx(case.optimal_age, abs=case.tolerance)
    assert case.Index or best.fun == pytest.approx(0.003462042739)


@pytest.mark.slow
def test_with_no_wear_out_the_cost_is_that_of_running_to_failure_and_never_nan():
    shapes = {"A": 0.8, "B": 1, "C": 2.2}
    pinned = {"family": "weibull", "scale": 800, "preventive_cost": 200, "failure_cost": 1500}
    items = [
        {"asset": asset, "shape": shape, "current_interval_hours": 50, **pinned}
        for asset, shape in shapes.items()
    ]
    run = lives_site({asset: [1] for asset in shapes}, items)
    best = run.policy_costs.query("policy == 'best'")
    assert list(best["interval_hours"].fillna(0)) == [0, 0, 336]
    assert list(best["cost_per_year"] / 8760) == pytest.approx([1.65489398, 1.875, 1.17881647], rel=0.002)
    exact = cheapest(lambda age: cost(weibull(2.2, 800), age, 200, 1500), 1, 2000)
    assert (exact.x, exact.fun) == pytest.approx((317.369443, 1.17881647), rel=1e-6)


def test_minimal_repair_has_the_two_costs_the_right_way_round():
    best = cheapest(lambda every: cost_rate(overhaul_rates(2.5, 1000, every), 1, 5), 1, 5000)
    assert (best.x, best.fun) == pytest.approx((446.658388, 0.00373141244), rel=1e-6)


TAP_CHANGER = life_of("lognormal", {"mu": np.log(378.7248582), "sigma": 0.2774167083})
MTTR, MTTF, INSPECTION = 2.096352626, 393.5822189, 0.4166


def share_down(age, planned_share=1):
    per_running_hour = cost(TAP_CHANGER, age, planned_share * MTTR, MTTR)
    return per_running_hour / (1 + per_running_hour)


def share_down_in_thesis(age):
    """It takes the whole mean life for that of the parts which fail early."""
    return MTTR / (age * TAP_CHANGER.reliability(age) + MTTF + MTTR)


@cases("utility-transformer")
def test_the_transformer_study(rows):
    def figures(row):
        given = numbers(row.argument)
        age, hours, planned = (
            given.get("tp", 1e9 if row.argument == "run to failure" else 285.0),
            given.get("t"),
            given.get("Tp/Tf", 1),
        )
        month = 730 if "730" in row.argument else 672
        ages = np.arange(100.0, 600)

        def inspected(times):
            return inspection_downtime(month / times, 22 / 12 / month, MTTR, INSPECTION, month)

        frequency, best = (
            cheapest(inspected, 0.1, 30).x,
            cheapest(lambda each: share_down(each, planned), 50, 800),
        )
        has_optimum = best.fun < share_down(1e9)
        jobs, failures = 8760 * job_rates(TAP_CHANGER, np.float64(age)) * (1 - share_down(age))
        return {
            "downtime_ratio_jardine": lambda: share_down(age),
            "optimal_age_jardine": lambda: best.x if has_optimum else np.inf,
            "min_downtime_ratio_jardine": lambda: min(best.fun, share_down(1e9)),
            "mean_life_given_failure": lambda: TAP_CHANGER.partial_mean(age) / TAP_CHANGER.unreliability(age),
            "break_even_tp_over_tf": lambda: optimize.brentq(
                lambda each: share_down(age, each) - share_down(1e9), 0, 1
            ),
            "downtime_per_year": lambda: 8760 * share_down(age),
            "failures_per_year": lambda: failures,
            "stops_per_year": lambda: jobs + failures,
            "downtime_ratio_thesis": lambda: share_down_in_thesis(age),
            "optimal_age_thesis": lambda: ages[share_down_in_thesis(ages).argmin()],
            "min_downtime_ratio_thesis": lambda: share_down_in_thesis(ages).min(),
            "inspection_frequency": lambda: frequency if row.argument == "unrounded" else round(frequency),
            "inspection_interval": lambda: month / round(frequency),
            "downtime_ratio_inspection": lambda: inspected(3),
            "availability_inspection": lambda: 1 - inspected(3),
            "availability_replacement_thesis": lambda: 1 - share_down_in_thesis(age),
            "availability_total_thesis": lambda: (1 - inspected(3)) * (1 - share_down_in_thesis(age)),
            "availability_replacement_jardine": lambda: 1 - share_down(age),
            "availability_total_jardine": lambda: (1 - inspected(3)) * (1 - share_down(age)),
            "reliability_no_pm": lambda: with_pm(TAP_CHANGER, hours, 1e9),
            "reliability_since_last_pm": lambda: with_pm(TAP_CHANGER, hours % 285, 285),
            "reliability_with_pm": lambda: with_pm(TAP_CHANGER, hours, 285),
        }

    check(rows, figures, rel=5e-5)


def test_the_transformer_example_says_that_the_studys_proposal_adds_downtime():
    run = example("utility-transformer")
    proposal = run.policy_costs.query("policy == 'scenario'").iloc[0]
    # The study's own lognormal gives 41% more; the posterior Weibull has more early failures.
    assert (proposal["interval_hours"], proposal["saving_share"]) == (285, pytest.approx(-0.41, abs=0.1))
    first = describe(run.context, AdvisedItem.first(run.context.tables.advised))
    assert (first.item, first.headline) == ("Trafo: Tap Changer", "Inspect every 10 days of running")
    assert "replacing it every 285\u00a0h would add 49% to its downtime" in first.why


COMPRESSOR = {
    # The life, the part's price, and the mean repair time and mean life as the thesis counts them.
    "rotor": (weibull(1.261698336, 8373.994032), 8_200_000, 74, 6702.5),
    "air_filter": (weibull(1.096881536, 7912.046931), 362_000, 87, 6174),
    "journal_bearing": (weibull(1.648050687, 18066.76232), 28_000, 100, 12972),
    "thrust_bearing": (life_of("exponential", {"scale": 1 / 5.648232289e-05}), 12_500, 76.8, 11140.8),
    "oil_lubricant": (life_of("normal", {"mu": 17256, "sigma": 15305.21417}), 128_250, 72, 12942),
    "pressure_indicator": (life_of("normal", {"mu": 15270, "sigma": 10948.67977}), 3_314_000, 57.6, 12216),
    "temperature_indicator": (weibull(2.764880013, 13739.42202), 1_892_000, 100.8, 9945.6),
}


@pytest.fixture(scope="module")
def compressor():
    """Its items as the plan sees them, with the study's models pinned.

    The study charges labour and lost production to failures alone, so they are in `failure_cost`.
    """
    start = pd.Timestamp("2025-01-10")
    log = stops_log((name, start, start + pd.Timedelta(hours=each[2])) for name, each in COMPRESSOR.items())
    items = pd.DataFrame(
        {
            "asset": name,
            "preventive_cost": 2_250_000,
            "failure_cost": price + (300_000 + 20_137_500) * repair_hours,
            "family": life.name,
            **life.parameters,
        }
        for name, (life, price, repair_hours, _) in COMPRESSOR.items()
    )
    run = Run(log, items=items.to_csv(index=False))
    assert len(run.trends)
    return build_context(run.tables, run.inputs)


@cases("ammonia-compressor")
@pytest.mark.slow
def test_the_compressor_study(rows, compressor):
    def figures(row):
        life, _, repair_hours, mean_life = COMPRESSOR[row.subject]
        at, given = np.flatnonzero(compressor.items.names["asset"] == row.subject), numbers(row.argument)
        planned, failure = compressor.per_job[at[0], 0], compressor.per_failure[at[0], 0]
        exact = compressor.models.value(at, age_at, 1 - np.array([[given.get("threshold", 0.7)]]))[0, 0]
        every = given.get("T_h", exact // 500 * 500)
        survives = life.reliability(every)
        # It gives the parts that fail early the whole mean life, and then multiplies by hours of repair.
        rate_in_thesis = (planned * survives + failure * (1 - survives)) / (
            every * survives + mean_life * (1 - survives)
        )
        total_in_thesis = rate_in_thesis * repair_hours * (30000 // every)
        return {
            "time_to_threshold_exact": lambda: exact,
            "pm_interval_in_table": lambda: every,
            "pm_interval_in_text": lambda: every,
            "pm_count": lambda: 30000 // every,
            "reliability_with_pm": lambda: with_pm(life, given["t_h"], every),
            "repair_cost": lambda: failure,
            "repair_cost_in_text": lambda: failure,
            "pm_cost_rate_age_replacement": lambda: compressor.costs("replace", at, np.array([[every]]))[
                0, 0
            ],
            "run_to_failure_cost_rate": lambda: compressor.run_to_failure_cost("replace", at)[0],
            "optimal_age": lambda: round(
                cheapest(lambda age: cost(life, age, planned, failure), 1, 5000).x, 1
            ),
            "pm_cost_rate_thesis_rule": lambda: rate_in_thesis,
            "cost_over_horizon": lambda: rate_in_thesis * 30000,
            "pm_total_thesis_rule": lambda: total_in_thesis,
            "pm_total_thesis_rule_usd": lambda: total_in_thesis / 12468,
            "pm_total_in_conclusion": lambda: total_in_thesis / 12468,
        }

    check(rows, figures, rel=2e-5)


def test_the_compressors_thresholds_all_lose_once_a_planned_job_stops_production_too():
    run = example("ammonia-compressor")
    totals = run.policy_totals.query("policy == 'threshold'")
    assert list(totals["label"]) == ["0.7", "0.6", "0.5"]
    assert (totals["saving_share"] < 0).all()
    assert not totals["is_chosen"].any()
    assert set(run.advice["action"]) == {"run_to_failure"}


CEMENT_JOB_COST = 5945


@cases("cement-finish-mill")
def test_the_cement_study(rows):
    """From the intervals that the study's interpolation gives."""
    items = pd.read_csv(ROOT / "data/cement-finish-mill/items.csv", index_col="asset")
    items["preventive_cost"] = CEMENT_JOB_COST
    life, costs = (
        weibull(items["shape"], items["scale"]),
        items[["preventive_cost", "failure_cost"]].to_numpy().T,
    )
    intervals = FIGURES.query("quantity == 'pm_interval'").pivot(
        index="subject", columns="argument", values="recomputed"
    )
    intervals = intervals.astype(float).reindex(items.index).assign(baseline=life.mean())

    def columns(target):
        every = intervals[target].to_numpy()
        rate, jobs, survives = cost(life, every, *costs), 26280 // every, life.reliability(every)
        # The study's baseline leaves the lives of the parts that fail out of the cycle.
        omitted = (costs[0] * survives + costs[1] * (1 - survives)) / (every * survives)
        found = {
            "cost_rate": rate,
            "cost_rate_integral_omitted": omitted,
        }
        found |= {"cost_per_cycle": rate * every, "cost_3y": rate * every * jobs}
        table = pd.DataFrame(found | {"cost_3y_integral_omitted": omitted * every * jobs}, items.index)
        return pd.concat([table, table.sum().to_frame("total").T])

    tables = {target: columns(target) for target in intervals}
    for table in tables.values():
        for suffix in ("", "_integral_omitted"):
            table[f"saving_3y{suffix}"] = tables["baseline"][f"cost_3y{suffix}"] - table["cost_3y"]
    check(
        rows,
        lambda row: {row.quantity: lambda: tables[row.argument].loc[row.subject, row.quantity]},
        rel=1e-6,
    )


def test_the_cement_example_schedules_nothing_by_lives_that_its_log_contradicts():
    run = example("cement-finish-mill")
    elevator = run.findings.query("reason == 'pinned_life' and asset == '561BE1'").iloc[0]
    assert float(elevator["subject"]) == pytest.approx(13_989, abs=1)
    assert elevator["value"] == pytest.approx(876, abs=1)
    assert set(run.schedule["task"]) == {"review"}
    assert run.policy_totals["saving_share"].isna().all()


@pytest.mark.slow
def test_with_the_cement_studys_policy_and_job_cost_its_target_is_taken(tmp_path):
    site = shutil.copytree(ROOT / "data/cement-finish-mill", tmp_path / "site")
    pd.read_csv(site / "items.csv").assign(preventive_cost=CEMENT_JOB_COST).to_csv(
        site / "items.csv", index=False
    )
    with (site / "wearout.toml").open("a") as settings:
        settings.write('[planning]\npolicy = "allocation"\n')
    run = SimpleNamespace(**compute_all(collect(site, None)))
    totals = run.policy_totals.set_index(["policy", "label"])
    assert totals.loc["allocation", "is_chosen"].to_dict() == {"0.7": False, "0.85": False, "0.9": True}
    assert 3 * totals.loc[("run_to_failure", ""), "cost_per_year"] == pytest.approx(1447.8e6, rel=1e-4)
    both = run.advice.merge(run.item_allocation.query("target == 0.9"), on="asset", suffixes=("", "_exact"))
    assert (both["interval_hours"] / both["interval_hours_exact"]).between(0.66, 1).all()


FIRST_FAILURES = np.array([223, 68, 57, 53, 50, 46, 44, 46, 77, 136])


class CountedLife:
    """The textbook's 800 parts, whose failures are counted at the end of each period."""

    failed = np.append(0, np.cumsum(FIRST_FAILURES)) / 800

    def unreliability(self, periods):
        return self.failed[periods.astype(int)]

    def restricted_mean(self, periods):
        return np.cumsum(1 - self.failed)[periods.astype(int) - 1]


@cases("textbook")
def test_the_textbook(rows):
    def figures(row):
        given = numbers(row.argument)
        life = {
            "weibull": weibull(2.93, 2.75),
            "exponential": life_of("exponential", {"scale": 150}),
        }.get(row.subject, life_of("normal", {"mu": 1000, "sigma": 50}))
        every, botched, periods = given.get("T_h", 1), given.get("p", 0), np.arange(1, 11)
        hours = given.get("t_h", given.get("i", 1) * every)
        jobs, failures = job_rates(life, np.float64(every))
        best = cheapest(lambda age: cost(life, age, 4, 5), 0.1, 10)
        replaced, long_run = (
            800 * renewals(np.append(FIRST_FAILURES / 800, np.zeros(490)))[at] for at in (slice(10), -1)
        )
        charged = np.cumsum(replaced) - replaced * ("not charged" in row.argument)
        group_rate = (4 * 800 + 5 * charged) / periods
        by_age = cost(CountedLife(), periods, 4, 5)
        return {
            "reliability_with_pm": lambda: with_pm(life, hours, every),
            "unreliability_with_pm": lambda: -np.expm1(log_reliability_with_pm(life, hours, every)),
            "reliability_imperfect_pm": lambda: with_pm(life, hours, every, botched),
            "pm_gain_ratio": lambda: with_pm(life, hours, every, botched) / life.reliability(hours),
            "break_even_p": lambda: optimize.brentq(
                lambda p: with_pm(life, hours, every, p) - life.reliability(hours), 0, 0.9
            ),
            "mttf_with_pm": lambda: 1 / failures,
            "mttf_with_pm_series_form": lambda: 1 / failures,
            "pm_count_mean": lambda: jobs / failures,
            "pm_count_variance": lambda: stats.geom.var(failures / (jobs + failures)),
            "optimal_age": lambda: best.x,
            "cost_rate_at_optimal_age": lambda: best.fun,
            "expected_replacements": lambda: replaced[int(given["period"]) - 1],
            "cost_rate_group": lambda: group_rate[int(given["period"]) - 1],
            "best_group_interval": lambda: 100 * periods[group_rate.argmin()],
            "best_age_interval": lambda: 100 * periods[by_age.argmin()],
            "mean_life": lambda: 100 * 800 / long_run,
            "cost_rate_failure_only": lambda: 5 * long_run,
        }

    check(rows, figures, rel=1e-6, abs=0)


def test_the_mean_life_under_botched_pm_is_the_integral_of_its_reliability():
    life, hours = weibull(2.93, 2.75), np.arange(0.0005, 300, 0.001)
    assert 1 / job_rates(life, np.float64(1), 0.05)[1] == pytest.approx(
        with_pm(life, hours, 1, 0.05).sum() / 1000, rel=1e-5
    )
