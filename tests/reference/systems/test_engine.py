"""The decision diagrams against brute force, published answers and peers."""

from itertools import combinations, islice
from math import comb

import numpy as np
import pandas as pd
import pytest
from plants import DATA, diagram_of, every_state, leaf_chances, random_blocks, reference, solve, works

from wearout.transforms.systems.structure.circuit import Circuit
from wearout.transforms.systems.structure.cut_sets import CutSets

ASSETS = list("ABCDEFGH")


def random_case(seed):
    random = np.random.default_rng(seed)
    fails = dict(zip(ASSETS, random.uniform(0.02, 0.7, len(ASSETS)), strict=True))
    return random_blocks(random, ASSETS, random.integers(2, 9)), fails


@pytest.mark.slow
def test_every_block_of_random_diagrams_equals_brute_force():
    for seed in range(300):
        blocks, fails = random_case(seed)
        state, chance = every_state(fails)
        solved = solve(blocks, fails, "top")
        for name in blocks:
            up = works(blocks, name, state)
            assert solved[name] == pytest.approx((chance[up].sum(), chance[~up].sum()), rel=1e-12), seed


def test_long_gates_with_shared_items_equal_brute_force():
    random = np.random.default_rng(0)
    fails = {f"P{at}": random.uniform(0.3, 0.9) for at in range(12)}
    state, chance = every_state(fails)
    blocks = {
        "mesh": {"paths": random.choice(list(fails), (70, 4)).tolist()},
        "all": {"series": [*fails, "mesh"]},
        "top": {"parallel": ["all", *list(fails)[:9]]},
    }
    solved = solve(blocks, fails)
    for name in blocks:
        assert solved[name][0] == pytest.approx(chance[works(blocks, name, state)].sum(), rel=1e-12)


@pytest.mark.slow
def test_importance_equals_brute_force():
    blocks_checked = 0
    for seed in range(200):
        blocks, fails = random_case(seed)
        diagram, (state, chance) = diagram_of(blocks, fails, "top"), every_state(fails)
        circuit = Circuit(diagram.nodes, [diagram.top])
        birnbaum, criticality = circuit.importance(leaf_chances(diagram, circuit, fails))
        for number in diagram.under_top & set(diagram.listed):
            name = diagram.nodes[number].name
            if name in fails or not np.isnan(birnbaum[number, 0]):
                forced = ({**state, name: np.full(len(chance), each)} for each in (True, False))
                with_it, without = (works(blocks, "top", each) for each in forced)
                decides, top_failed = with_it & ~without, chance[~works(blocks, "top", state)].sum()
                to_blame = chance[decides & ~works(blocks, name, state)].sum() / top_failed
                found = (birnbaum[number, 0], criticality[number, 0])
                assert found == pytest.approx((chance[decides].sum(), to_blame), abs=1e-12), seed
                blocks_checked += name in blocks and name != "top"
    assert blocks_checked > 20


@pytest.mark.slow
def test_cut_sets_equal_brute_force_and_come_likeliest_first():
    for seed in range(300):
        blocks, fails = random_case(seed)
        state, _ = every_state(fails)
        cuts = {
            frozenset(name for name in fails if not state[name][at])
            for at in np.flatnonzero(~works(blocks, "top", state))
        }
        minimal = {cut for cut in cuts if not any(cut - {name} in cuts for name in cut)}
        diagram = diagram_of(blocks, fails, "top")
        cut_sets, names = CutSets(diagram.nodes, diagram.top), [node.name for node in diagram.nodes]
        ranked = cut_sets.likeliest({at: fails.get(name) for at, name in enumerate(names)})
        found = [frozenset(names[each] for each in members) for members in ranked]
        assert (set(found), len(found), cut_sets.count()) == (minimal, len(minimal), len(minimal)), seed
        assert np.diff([np.prod([fails[name] for name in cut]) for cut in found]).max(initial=0) < 1e-8


def test_more_cut_sets_than_could_be_listed_are_counted():
    names = [f"P{at}" for at in range(60)]
    diagram = diagram_of({"top": {"k_of_n": names, "k": 30}}, names)
    cut_sets = CutSets(diagram.nodes, diagram.top)
    first = [frozenset(each) for each in islice(cut_sets.likeliest(dict.fromkeys(range(61), 0.1)), 50)]
    assert (cut_sets.count(), len(set(first)), set(map(len, first))) == (comb(60, 31), 50, {31})


@pytest.mark.parametrize(
    ("k", "fails"), [(1, 1e-16), (2, 3.9997e-12), (3, 5.99920003e-08), (4, 3.99940004e-4)]
)
def test_k_counts_the_working_and_a_tiny_unreliability_keeps_its_digits(k, fails):
    solved = solve({"top": {"k_of_n": list("ABCD"), "k": k}}, dict.fromkeys("ABCD", 1e-4))
    assert solved["top"][1] == pytest.approx(fails, rel=1e-9, abs=0)


def test_tiny_importance_keeps_its_digits():
    fails = dict.fromkeys("ABC", 1e-10)
    diagram = diagram_of({"top": {"parallel": list(fails)}}, fails)
    circuit = Circuit(diagram.nodes, [diagram.top])
    birnbaum, _ = circuit.importance(leaf_chances(diagram, circuit, fails))
    assert birnbaum[circuit.leaves, 0] == pytest.approx([1e-20] * 3, rel=1e-12, abs=0)


def test_a_shared_item_counts_once():
    blocks = {"top": {"paths": [["supply", "A"], ["supply", "B"]]}}
    assert solve(blocks, {"supply": 0.1, "A": 0.2, "B": 0.3})["top"][0] == pytest.approx(
        0.9 * (1 - 0.2 * 0.3)
    )


def test_bridge_matches_ignou():
    bridge = pd.read_csv(DATA / "bridge_rbd.csv", dtype={"block": str}).set_index("block")

    def paths_to(block):
        feeds = bridge["fed_by"][block].split(";")
        return [[*path, block] for each in feeds for path in ([[]] if each == "in" else paths_to(each))]

    paths = [path for block in bridge.index[bridge["feeds_output"] == 1] for path in paths_to(block)]
    found = solve({"top": {"paths": paths}}, dict(1 - bridge["reliability"]))["top"][0]
    assert found == pytest.approx(reference("bridge_rbd")["published"].item(), abs=1e-9)


def test_depth_is_no_limit():
    blocks = {f"b{at}": {"series": [f"P{at}", f"b{at + 1}", "shared"]} for at in range(100)}
    blocks |= {f"b{at}": {"series": [f"P{at}", f"b{at + 1}"]} for at in range(100, 3000)}
    blocks["b3000"] = {"series": ["shared"]}
    fails = dict.fromkeys(["shared", *(f"P{at}" for at in range(3000))], 1e-4)
    assert solve(blocks, fails)["b0"][0] == pytest.approx(0.9999**3001)


def test_a_diagram_too_large_for_brute_force_matches_relibmss():
    relibmss = pytest.importorskip("relibmss")
    random = np.random.default_rng(1)
    fails = {f"P{at}": random.uniform(0.2, 0.8) for at in range(40)}
    paths = [list(each) for each in combinations(fails, 3) if int(each[2][1:]) - int(each[0][1:]) < 6]
    paths = [path for path in paths if random.random() < 0.1]
    peer = relibmss.BDD()
    variables = {name: peer.defvar(name) for name in fails}
    top = peer.Or([peer.And([variables[name] for name in path]) for path in paths])
    expected = top.prob({name: 1 - chance for name, chance in fails.items()})
    assert 0.1 < expected < 0.999
    assert solve({"top": {"paths": paths}}, fails)["top"][0] == pytest.approx(expected, rel=1e-12)
