"""AHP and Mettas's allocation, against their published figures."""

import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from plants import DATA, example, published, reference, site
from scipy.optimize import minimize
from sites import as_bytes

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.systems.allocation.ahp import weigh_judgements
from wearout.transforms.systems.allocation.mettas import Blocks, allocate

CEMENT = "cement-finish-mill"
HEADER = "respondent,criterion,first,second,ratio\n"


def weighed(rows):
    return weigh_judgements(InputFile("judgements", "ahp.csv", as_bytes(HEADER + "\n".join(rows))))


def test_the_cement_example_gives_the_15_published_subsystem_figures():
    rows = published(CEMENT, "allocated_reliability")
    found = example(CEMENT).allocation.set_index(["target", "block"])["reliability"]
    expected = {(float(row.argument), row.subject): row.expected for row in rows.itertuples()}
    assert len(expected) == 15
    assert found.to_dict() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("target", ["0.7", "0.85", "0.9"])
def test_the_studys_rounded_inputs_give_its_solvers_digits(target):
    inputs = pd.read_csv(DATA / "allocation_inputs.csv", index_col="subsystem").astype(float)
    blocks = Blocks(*(inputs[name].to_numpy() for name in ("r_min", "r_max", "feasibility_index")))
    shares, (objective,) = (
        published(CEMENT, name).query(f"argument == '{target}'")["expected"]
        for name in ("allocated_reliability", "allocation_objective")
    )
    found = allocate(blocks, float(target))
    assert found == pytest.approx(shares.to_numpy(), abs=1e-6)
    assert np.exp(blocks.log_effort(found)).sum() == pytest.approx(objective, rel=1e-5)


def test_each_block_gets_one_exact_interval():
    """The expected ages were solved separately, from the study's own reliabilities."""
    at_90 = example(CEMENT).allocation.query("target == 0.9")["interval_hours"]
    assert list(at_90) == pytest.approx([394.2, 371.3, 187.0, 589.3, 304.6], abs=0.2)


@pytest.mark.slow
def test_the_studys_item_figures_are_ours_read_off_straight_lines():
    """It interpolates between tabulated times, which alone makes its intervals differ within a block."""
    grid = [0, 24, 168, 744, 1416, 2160, 2880]
    run = example(CEMENT, "[24, 168, 744, 2160, 4344, 8760]", str(grid))
    curves = run.system_reliability.pivot(index="hours", columns="block", values="reliability")[::-1]
    shares = (
        published(CEMENT, "allocated_reliability").set_index(["argument", "subject"])["expected"].round(3)
    )
    blocks, models = run.item_allocation.groupby("asset")["block"].first(), run.register.set_index("asset")

    def interpolated(row):
        block = blocks[row.subject]
        return np.interp(shares[row.argument, block], curves[block], curves[row.subject])

    for row in published(CEMENT, "equipment_reliability").itertuples():
        assert interpolated(row) == pytest.approx(float(row.recomputed), abs=1e-6)
    for row in published(CEMENT, "pm_interval").itertuples():
        shape, scale = models.loc[row.subject, ["shape", "scale"]]
        assert scale * (-np.log(interpolated(row))) ** (1 / shape) == pytest.approx(row.expected, abs=1)


def test_item_reliabilities_multiply_up_to_their_blocks():
    run = example(CEMENT)
    of_items = run.item_allocation.query("block == 'main_equipment'").groupby("target")["reliability"].prod()
    assert list(of_items) == pytest.approx(
        list(run.allocation.query("block == 'main_equipment'")["reliability"])
    )
    assert list(run.allocation.groupby("target")["reliability"].prod()) == pytest.approx(
        [0.7, 0.85, 0.9], 1e-12
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_general_optimiser_finds_less_effort(seed):
    random = np.random.default_rng(seed)
    present = random.uniform(0.5, 0.98, 4)
    blocks = Blocks(present, present + (1 - present) * random.uniform(0.6, 1, 4), random.uniform(0, 0.9, 4))
    target = np.prod(present) + 0.4 * (np.prod(blocks.best) - np.prod(present))

    def effort(r):
        return np.exp((1 - blocks.feasibility) * (r - present) / (blocks.best - r)).sum()

    peer = minimize(
        effort,
        (present + 2 * blocks.best) / 3,
        method="SLSQP",
        bounds=list(zip(present, blocks.best - 0.02 * (blocks.best - present), strict=True)),
        constraints={"type": "ineq", "fun": lambda r: np.prod(r) - target},
        tol=1e-12,
    )
    assert allocate(blocks, target) == pytest.approx(peer.x, abs=1e-5)


def test_a_target_near_1_does_not_overflow():
    found = allocate(Blocks(np.array([0.0, 0.5, 0.9]), np.ones(3), np.array([0.1, 0.5, 0.9])), 1 - 1e-9)
    assert 1 - np.prod(found) == pytest.approx(1e-9, rel=1e-5, abs=0)


@pytest.mark.slow
def test_a_target_already_met_asks_for_nothing_and_a_parallel_top_is_one_block():
    settings = (
        '[system]\nblocks.top.parallel = ["A", "B"]\nallocation = { targets = [0.5, 0.99], hours = 50 }'
    )
    met, unmet = site(settings, lives={"A": 100, "B": 100}).allocation.itertuples()
    assert (met.block, met.interval_hours) == ("top", 50)
    assert met.reliability == pytest.approx(1 - np.expm1(-0.5) ** 2)
    assert (unmet.reliability, unmet.interval_hours) == pytest.approx((0.99, -100 * np.log(0.9)))


@pytest.mark.slow
def test_an_easier_block_is_asked_for_more_and_a_capped_one_for_less():
    settings = """
        [system.blocks]
        top.series = ["A", "B", "C"]
        [system.allocation]
        targets = [0.6]
        hours = 50
        feasibility = { a = 0.9 }
        max_reliability = { C = 0.75 }
    """
    a, b, c = site(settings, lives=dict.fromkeys("ABC", 100)).allocation["reliability"]
    assert a > b > 0.75 > c
    assert a * b * c == pytest.approx(0.6)


def test_ahp_matches_the_cement_study():
    ahp = example(CEMENT).ahp
    matrix = ahp["criterion"].where(
        ahp["criterion"] != "", ahp["level"].map({"criteria": "goal", "overall": ""})
    )
    weights, ratios = (
        ahp.groupby([matrix, "name"])["weight"].first(),
        ahp.groupby(matrix)["consistency_ratio"].first(),
    )
    for row in pd.concat(
        [published(CEMENT, name) for name in ("ahp_weight", "feasibility_index")]
    ).itertuples():
        assert weights[row.argument, row.subject] == pytest.approx(row.expected, abs=row.tolerance)
    for row in published(CEMENT, "ahp_consistency_ratio").itertuples():
        assert ratios[row.subject.replace("hierarchy", "")] == pytest.approx(float(row.recomputed), abs=1e-7)


def test_ahp_matches_saatys_drinks():
    """The paper's random index is 1.35, where Saaty's original table has 1.32."""
    drinks = pd.read_csv(DATA / "saaty_drinks.csv", index_col="item", dtype=str)
    ahp = weighed(f",,{a},{b},{drinks.loc[a, b]}" for a, b in combinations(drinks, 2)).query(
        "level == 'overall'"
    )
    *weights, ratio = reference("saaty_drinks").itertuples()
    expected = {row.argument.removeprefix("item="): row.published for row in weights}
    assert dict(zip(ahp["name"], ahp["weight"], strict=True)) == pytest.approx(expected, abs=0.001)
    assert ahp["consistency_ratio"].iloc[0] == pytest.approx(ratio.published, abs=ratio.tolerance)


def test_respondents_are_pooled_by_the_geometric_mean_and_each_is_checked():
    circular = ["Ann,,A,B,2", "Ann,,B,C,2", "Ann,,C,A,4"]
    ahp = weighed([*circular, "Bo,,A,B,2", "Bo,,c,b,1/2", "Bo,,A,C,64"]).query("level == 'alternatives'")
    assert list(ahp.query("respondent == ''")["weight"]) == pytest.approx([4 / 7, 2 / 7, 1 / 7])
    assert ahp.groupby("respondent")["is_consistent"].all().to_dict() == {"": True, "Ann": False, "Bo": False}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([",,A,B,2", ",,B,C,2"], 'nobody compares "A" with "C"'),
        ([",,A,B,2", ",,B,A,2"], 'row 3: "B" is compared with "A" twice'),
        ([",,A,a,2"], "with itself"),
        ([",,A,B,1/0"], 'row 2, ratio: "1/0" is no ratio'),
        ([",cost,A,B,2", ",time,A,B,2"], "the criteria are not compared"),
        ([",,cost,time,2", ",cost,A,B,2", ",tyme,A,B,2"], 'Did you mean "time"?'),
        ([",,cost,time,2", ",cost,A,B,2"], 'nothing is compared on "time"'),
        ([f",,P{at},Q,2" for at in range(15)], "16 things are compared"),
        ([], "it has no judgements"),
    ],
)
def test_bad_judgements_are_explained(rows, said):
    with pytest.raises(InputError, match=re.escape(said)):
        weighed(rows)
