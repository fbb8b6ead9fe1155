"""Settings that make no sense are refused, with the key and a remedy."""

from pathlib import Path

import numpy as np
import pytest
from plants import site
from sites import snapshot

from wearout.transforms.core.errors import InputError

PARTS = "asset,component\nPump,Seal\nPump,Motor\nFan,\nBelt,\n"
LINE = 'blocks.line.series = ["Fan", "Belt"]\n'
SEAL = '{ asset = "Pump", component = "Seal" }'
GATE = 'fault_tree.gates.trip.any_of = ["a", "b"]\n'


@pytest.mark.parametrize(
    ("settings", "key", "said"),
    [
        ('blocks = { a.series = ["b"], b.paths = [["Fan", "a"]] }', "blocks.a", "a > b > a"),
        ('blocks.a.series = ["a"]', "blocks.a", "a > a"),
        ('blocks.a.series = ["Pmup"]', "blocks.a.series", 'Did you mean "Pump"?'),
        (
            'blocks = { a.series = ["fanns"], fans.series = ["Belt"] }',
            "blocks.a.series",
            'Did you mean "fans"?',
        ),
        ('blocks.a.series = ["Seal"]', "blocks.a.series", SEAL),
        ('blocks.a.series = [{ asset = "Pump", component = "Seel" }]', "blocks.a.series", 'mean "Seal"?'),
        ('blocks.a.series = [{ component = "Seal" }]', "blocks.a.series", "has no asset"),
        ('blocks.a.series = [{ aset = "Pump" }]', "blocks.a.series[1]", "a member is a name"),
        ('blocks.a.series = [""]', "blocks.a.series", "nothing is named"),
        ('blocks.pump.series = ["Fan"]', "blocks.pump", 'the asset "Pump"'),
        ('blocks.a = { k_of_n = ["Fan", "Belt"], k = 3 }', "blocks.a", "k is 3, but k_of_n has only 2"),
        ('blocks.a = { k_of_n = ["Fan", "Belt"], k = 0 }', "blocks.a.k", "greater than or equal to 1"),
        ('blocks.a.k_of_n = ["Fan", "Belt"]', "blocks.a", "k_of_n and k go together"),
        ('blocks.a = { series = ["Fan"], parallel = ["Belt"] }', "blocks.a", "exactly one of"),
        ("blocks.a.series = []", "blocks.a", "no members"),
        ('blocks.a.paralel = ["Fan"]', "blocks.a.paralel", 'Did you mean "parallel"?'),
        (f'top = "lime"\n{LINE}', "top", 'Did you mean "line"?'),
        (f'{LINE}blocks.b.series = ["Pump"]', "top", '"b", "line"'),
        ('blocks.a.standby = ["Fan", "Fan"]', "blocks.a.standby", '"Fan" also appears'),
        (
            f'blocks.a.standby = ["Pump", "Fan"]\nblocks.b.series = ["a", {SEAL}]',
            "blocks.a.standby",
            '"Pump: Seal" also appears',
        ),
        (f"{LINE}allocation.targets = [1.0]", "allocation.targets[1]", "cannot be reached"),
        (
            f"{LINE}allocation = {{ targets = [0.9], max_reliability.Fan = 0.8 }}",
            "allocation.targets",
            "the reliability is 0.8.",
        ),
        (
            f"{LINE}allocation = {{ targets = [0.9], feasibility.Fen = 0.8 }}",
            "allocation.feasibility.Fen",
            "Fan",
        ),
        (
            f'{LINE}scenarios = [{{ name = "x", add_spare = ["Pump"] }}]',
            "scenarios[1].add_spare",
            "no part of",
        ),
        (f'{LINE}scenarios = [{{ name = "x" }}]', "scenarios[1]", "improve or add_spare"),
        ('fmea = "../fmea.csv"', "fmea", "inside the site"),
        ('fault_tree.gates.a.any_of = ["a"]', "fault_tree.gates.a", "a > a"),
        ('fault_tree.gates.a.any_of = ["Fen"]', "fault_tree.gates.a.any_of", 'Did you mean "Fan"?'),
        ('fault_tree = { top = "x", gates.a.any_of = ["Fan"] }', "fault_tree.top", "no gate"),
        (f"{GATE}fault_tree.events = {{ a = {{}}, b = {{}}, c = {{}} }}", "fault_tree.events.c", "no gate"),
        (
            f'{GATE}fault_tree.events = {{ a.asset = "Fan", b.asset = "Fan" }}',
            "fault_tree.events.b",
            "already counts",
        ),
    ],
)
@pytest.mark.slow
def test_each_mistake_names_its_key(settings, key, said):
    with pytest.raises(InputError) as raised:
        _ = site(f"[system]\n{settings}", items=PARTS).blocks
    assert raised.value.place == f"wearout.toml, system.{key}"
    assert said in str(raised.value)


@pytest.mark.slow
def test_a_tangle_is_refused_at_the_stated_limit():
    random, lives = np.random.default_rng(0), {f"P{at}": 100 for at in range(120)}
    paths = [random.choice(list(lives), 4).tolist() for _ in range(150)]
    with pytest.raises(InputError, match=r"system\.blocks\.mesh: .* 200,000 steps"):
        _ = site(f"[system.blocks]\nmesh.paths = {paths}", lives=lives).blocks


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("weibull,2,,,", "takes shape and scale"),
        (",2,100,,", "shape needs a family"),
        ("exponential,2,100,,", "takes scale, and nothing else"),
        ("lognormal,,,5000,300", "of ln"),
        ("weibul,2,100,,", "family"),
    ],
)
def test_half_a_pinned_model_is_refused(cells, said):
    with pytest.raises(InputError, match=f"items.csv, row 2.*{said}"):
        site("", items=f"asset,family,shape,scale,mu,sigma\nFan,{cells}\n")


@pytest.mark.parametrize(
    ("before", "after", "key"),
    [
        ('"LOOP", "MILL"', '"LOOP", "line"', "system.blocks.line"),
        ('"LOOP", "MILL"', '"LOOP", "MIL"', "system.blocks.line.series"),
        ("[system]", '[system]\nfmea = "missing.csv"', "system.fmea"),
    ],
)
def test_run_and_check_exit_2_and_leave_the_archive_alone(wearout, before, after, key):
    wearout("init", "--example", "steel-cold-mill", "--out", "site")
    assert wearout.run("site").code == 0
    settings, archive = Path("site/wearout.toml"), snapshot("site/archive")
    settings.write_text(settings.read_text().replace(before, after))
    for result in (wearout.run("site"), wearout("check", "site")):
        assert (result.code, f"{key}:" in result.err) == (2, True)
    assert snapshot("site/archive") == archive
