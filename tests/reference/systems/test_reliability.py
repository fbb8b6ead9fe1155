"""Diagrams over time: lives, ages, standby, mean life and scenarios."""

import numpy as np
import pytest
from plants import diagram_of, example, items_of, published, site, solve
from scipy import integrate, stats
from sites import Run, log_of_lives

from wearout.transforms.systems.reliability.blocks import Reliability

PARTS = """
    Asset,Component,Start,End
    Pump,Seal,2025-01-11 00:00,2025-01-11 04:00
    Pump,Bearing,2025-01-21 00:00,2025-01-21 06:00
    Fan,,2025-01-05 00:00,2025-01-05 01:00
"""
PINNED_PARTS = "asset,component,family,shape,scale\nPump,Seal,Weibull,2,1000\nPump,Bearing,weibull,3,2000\n"


def top_of(blocks, names, hours, from_now=False, **model):
    """The top's chances of working and of failing, and its mean life."""
    diagram = diagram_of(blocks, names)
    reliability = Reliability(diagram.nodes, items_of(names, **model))
    chances = reliability.chances(np.array(hours, float), from_now)
    return *chances[diagram.top], reliability.mean_life(from_now)[diagram.top]


@pytest.mark.slow
def test_cement_mill_matches_tables_4_4_to_4_9():
    rows = published("cement-finish-mill", "reliability")
    times = str(sorted(set(rows["argument"].astype(int))))
    run = example("cement-finish-mill", "[24, 168, 744, 2160, 4344, 8760]", times)
    found = run.system_reliability.set_index(["block", "hours"])["reliability"]
    found = found[list(zip(rows["subject"], rows["argument"].astype(float), strict=True))].to_numpy()
    assert found == pytest.approx(rows["expected"].to_numpy(), abs=0.0007)
    assert found == pytest.approx(rows["recomputed"].to_numpy(float), rel=1e-6)


def test_compressor_matches_the_thesis_with_its_fits_pinned():
    """Two are normal, so R starts below 1. From an age of 0, that is divided out."""
    items = """
        asset,family,shape,scale,mu,sigma
        rotor,weibull,1.2617,8373.9949,,
        filter,weibull,1.0969,7912.0445,,
        journal,weibull,1.648,18067,,
        thrust,exponential,,17704.75,,
        oil,normal,,,17256,15305
        pressure,normal,,,15270,10949
        temperature,weibull,2.7649,13739,,
    """
    names = [line.split(",")[0] for line in items.split()[1:]]
    run = Run(
        "asset,hours\n" + "".join(f"{name},100\n" for name in names),
        source='type = "lives"',
        items=items,
        settings="[site]\nobserved_until = 2014-12-31\n[system]\nmission_hours = [0, 500, 1000, 1500]\n"
        f"blocks.top.series = {names}",
    )
    top = run.system_reliability.query("block == 'top'").set_index("hours")
    for row in published("ammonia-compressor", "reliability").itertuples():
        hours, _, divided = row.argument.removeprefix("t_h=").partition(";")
        found = top.loc[float(hours), "reliability_from_now" if divided else "reliability"]
        assert found == pytest.approx(float(row.recomputed), abs=1e-5)


def test_steel_mill_product_matches_section_4_3_8():
    present = {"Entry": 50, "Welder": 50, "Looper": 36.788, "Mill": 32.171, "Exit": 13.123}
    found = [
        100
        * solve({"line": {"series": list(each)}}, {name: 1 - r / 100 for name, r in each.items()})["line"][0]
        for each in (present, present | {"Mill": 42.171, "Exit": 23.123})
    ]
    rows = published("steel-cold-mill", "system_product_at_own_mtbf")
    assert (abs(found - rows["expected"]) <= rows["tolerance"]).all()
    assert found[1] - found[0] == pytest.approx(
        published("steel-cold-mill", "system_gain")["expected"].item(), abs=1e-4
    )


@pytest.mark.slow
def test_with_no_system_an_asset_is_its_components_in_series_from_new_and_from_now():
    run = site("", PARTS, items=PINNED_PARTS)
    assert set(run.system_reliability["block"]) == {"Fan", "Pump"}

    def pump(hours, seal=0, bearing=0):
        return np.exp(-(((seal + hours) / 1000) ** 2) - ((bearing + hours) / 2000) ** 3)

    ages = {"seal": 21 * 24 - 4 - 6, "bearing": 11 * 24 - 6}
    rows, block = run.system_reliability.query("block == 'Pump'"), run.blocks.set_index("block").loc["Pump"]
    hours = rows["hours"].to_numpy()
    assert rows["reliability"].to_numpy() == pytest.approx(pump(hours))
    assert rows["reliability_from_now"].to_numpy() == pytest.approx(pump(hours, **ages) / pump(0, **ages))
    assert block["mean_life_hours"] == pytest.approx(integrate.quad(pump, 0, 1e4)[0])
    remaining = integrate.quad(lambda each: pump(each, **ages), 0, 1e4)[0] / pump(0, **ages)
    assert block["mean_life_from_now_hours"] == pytest.approx(remaining)


@pytest.mark.slow
def test_names_match_in_any_case_and_a_component_in_two_places_is_one_item():
    settings = '[system.blocks]\ntop.parallel = ["PUMP", { asset = "pump", component = "seal" }]'
    rows = (
        site(settings, PARTS, items=PINNED_PARTS).system_reliability.query("hours == 720").set_index("block")
    )
    assert list(rows.index) == ["top", "Pump", "Pump: Bearing", "Pump: Seal"]
    assert rows.loc["top", "reliability"] == pytest.approx(np.exp(-(0.72**2)))
    assert list(rows["birnbaum"].fillna(-1)) == pytest.approx([1, -1, 0, 1])


@pytest.mark.slow
def test_a_diagram_uses_the_items_life_model():
    log = log_of_lives({("Pump", ""): 500 * np.random.default_rng(0).weibull(3, 40)})
    run = Run(log, settings='[system]\ntop = "Pump"\nmission_hours = [300]')
    (fit,) = run.item_models.itertuples()
    assert (fit.family, list(run.blocks["life_basis"])) == ("weibull", ["fitted"])
    expected = stats.weibull_min.sf(300, fit.shape, scale=fit.scale)
    assert run.system_reliability["reliability"].item() == pytest.approx(expected)


@pytest.mark.slow
def test_an_item_that_never_failed_gets_a_flagged_constant_rate():
    items = "asset,installed\nNew,2025-01-01\nUnused,2025-06-01\n"
    blocks = site('[system.blocks]\ntop.series = ["New", "Unused"]', items=items).blocks.set_index("block")
    assert list(blocks["life_basis"][1:]) == ["constant_rate", "assumed"]
    assert blocks.loc["New", "mean_life_hours"] == pytest.approx(744 / 0.5)
    assert 0 < blocks.loc["Unused", "mean_life_hours"] < 1e5


def test_an_item_far_past_its_model_fails_at_once():
    works, _, remaining = top_of(
        {"top": {"series": ["A"]}}, "A", [1], True, family="weibull", shape=100, scale=1, age_hours=1e5
    )
    assert (works[0], remaining) == (0, 0)


@pytest.mark.slow
def test_an_unreliability_of_1e_16_reaches_the_table():
    run = site('[system]\nmission_hours = [1]\nblocks.top.parallel = ["A", "B"]', lives={"A": 1e8, "B": 1e8})
    assert run.system_reliability["unreliability"][0] == pytest.approx(np.expm1(-1e-8) ** 2, rel=1e-12, abs=0)


def test_mean_life_of_k_of_n_is_the_harmonic_sum():
    *_, mean = top_of(
        {"top": {"k_of_n": list("ABCDE"), "k": 2}}, "ABCDE", [1], family="exponential", scale=60
    )
    assert mean == pytest.approx(60 * (1 / 2 + 1 / 3 + 1 / 4 + 1 / 5), rel=1e-9)


@pytest.mark.parametrize("shapes", [(1, 1), (1, 1, 1, 1), (0.5, 0.7), (6, 2, 0.8), (30, 30)])
def test_standby_of_gammas_is_a_gamma_in_both_tails(shapes):
    names, total = "ABCD"[: len(shapes)], stats.gamma(sum(shapes), scale=100)
    hours = total.ppf([1e-16, 1e-6, 0.1, 0.5, 0.9, 0.999])
    works, fails, mean = top_of(
        {"top": {"standby": list(names)}}, names, hours, family="gamma", shape=shapes, scale=100
    )
    assert works == pytest.approx(total.sf(hours), abs=2e-5)
    assert fails == pytest.approx(total.cdf(hours), rel=5e-3, abs=0)
    assert mean == pytest.approx(total.mean(), rel=1e-5)


@pytest.mark.parametrize("from_now", [False, True])
def test_nested_standby_matches_simulation(from_now):
    blocks = {
        "top": {"series": ["spares", "E"]},
        "spares": {"standby": ["train", "D"]},
        "train": {"series": ["A", "inner"]},
        "inner": {"standby": ["B", "C"]},
    }
    shape, scale = np.array([2, 0.7, 3, 5, 1.5]), np.array([900, 200, 400, 300, 2000])
    location, ages = np.array([0, 0, 50, 100, 0]), np.array([300, 100, 200, 50, 500])
    age = ages * from_now
    hazard = (np.maximum(age - location, 0) / scale) ** shape + np.random.default_rng(0).exponential(
        size=(400_000, 5)
    )
    a, b, c, d, e = (location + scale * hazard ** (1 / shape) - age).T
    lives, hours = np.minimum(np.minimum(a, b + c) + d, e), [200, 500, 900, 1400]
    model = {"family": "weibull3", "shape": shape, "scale": scale, "location": location, "age_hours": ages}
    works, _, mean = top_of(blocks, "ABCDE", hours, from_now, **model)
    assert works == pytest.approx((lives[:, None] > hours).mean(axis=0), abs=0.003)
    assert mean == pytest.approx(lives.mean(), rel=0.003)


@pytest.mark.slow
def test_a_voting_diagram_matches_repyability():
    repyability, surpyval = pytest.importorskip("repyability"), pytest.importorskip("surpyval")
    shape, scale, hours = [0.8, 1.5, 2, 3], [900, 700, 1200, 2500], np.linspace(50, 2000, 9)
    models = {n: surpyval.Weibull.from_params([a, b]) for n, a, b in zip("ABCD", scale, shape, strict=True)}
    edges = [*(("in", name) for name in "ABC"), *((name, "D") for name in "ABC"), ("D", "out")]
    peer = repyability.NonRepairableRBD(edges, models, k={"D": 2})
    blocks = {"top": {"series": ["vote", "D"]}, "vote": {"k_of_n": list("ABC"), "k": 2}}
    works, _, mean = top_of(blocks, "ABCD", hours, family="weibull", shape=shape, scale=scale)
    assert works == pytest.approx(peer.sf(hours), rel=1e-10)
    assert mean == pytest.approx(peer.mean(), rel=1e-5)


@pytest.mark.slow
def test_scenarios_improve_an_item_and_twin_a_block():
    settings = """
        [system]
        mission_hours = [100]
        blocks = { top.series = ["A", "pair"], pair.series = ["B", "C"] }
        scenarios = [
            { name = "better", improve = ["A"], life_factor = 4 },
            { name = "spare", add_spare = ["pair"] },
            { name = "both", improve = ["B"], add_spare = ["B"] },
        ]
    """
    rows = site(settings, lives={"A": 100, "B": 200, "C": 400}).scenarios.set_index("scenario")
    a, b, c = np.exp(-100 / np.array([100, 200, 400]))
    assert list(rows["reliability_before"]) == pytest.approx([a * b * c] * 3)
    after = [a**0.25 * b * c, a * (1 - (1 - b * c) ** 2), a * (1 - (1 - b**0.5) ** 2) * c]
    assert list(rows["reliability_after"]) == pytest.approx(after)
    better = rows.loc["better"]
    assert (better["mean_life_before_hours"], better["mean_life_after_hours"]) == pytest.approx(
        (400 / 7, 100)
    )
    assert better["availability_after"] == pytest.approx(400 / 402 * 200 / 202 * 400 / 402)
