"""FMEA and fault trees."""

import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from plants import every_state, example, published, site

from wearout.transforms.core.errors import InputError

LOG = """
    Asset,Component,Mode,Start,End
    Pump 1,Shaft seal,Leak,2025-01-02 00:00,2025-01-02 03:00
    Pump 1,Shaft seal,Leak,2025-01-09 00:00,2025-01-09 01:00
    Pump 2,Shaft seal,Leak,2025-01-12 00:00,2025-01-12 02:00
    Pump 2,Bearing,Seized,2025-01-15 00:00,2025-01-15 09:00
    Pump 2,Bearing,,2025-01-25 00:00,2025-01-25 05:00
    Fan,Belt,Slip,2025-01-20 00:00,2025-01-20 01:00
"""
FMEA = """
    Equipment,Part,Failure Mode,S,O,D,Owner
    Fan,,slip,9,9,,Ann
    ,shaft_seal,LEAK,4,6,3,Bo
    Pump 2,Bearing,Noise,7,2,8,
"""


@pytest.mark.slow
def test_an_fmea_is_ranked_and_joined_to_the_log():
    columns = ["mode", "is_listed", "rpn", "criticality", "failures", "downtime_hours", "item_failures"]
    assert site("", LOG, fmea=FMEA).fmea[columns].fillna(-1).to_numpy().tolist() == [
        ["Noise", True, 112, 14, 0, 0, 2],
        ["LEAK", True, 72, 24, 3, 6, 3],
        ["slip", True, -1, 81, 1, 1, 1],
        ["Seized", False, -1, -1, 1, 9, -1],
    ]


@pytest.mark.slow
def test_a_workbook_gives_what_its_csv_does():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for at, line in enumerate(FMEA.strip().splitlines()):
            sheet.write_row(
                at, 0, [int(cell) if cell.isdigit() else cell for cell in line.strip().split(",")]
            )
    pd.testing.assert_frame_equal(site("", LOG, fmea=content.getvalue()).fmea, site("", LOG, fmea=FMEA).fmea)


@pytest.mark.slow
def test_an_empty_fmea_lacks_every_logged_mode():
    assert list(site("", LOG, fmea="mode\n").fmea["mode"]) == ["Seized", "Leak", "Leak", "Slip"]


@pytest.mark.slow
def test_a_score_out_of_range_names_its_cell():
    with pytest.raises(InputError, match=r"fmea\.csv, row 2, severity"):
        _ = site("", LOG, fmea="mode,severity\nLeak,11\n").fmea


def test_the_compressors_worst_mode_is_the_studys_and_it_has_no_rpn():
    fmea = example("ammonia-compressor").fmea
    worst = published("ammonia-compressor", "top_failure_mode")["published"].item()
    assert (f"{fmea['component'][0]} {fmea['mode'][0]}".lower(), fmea["rpn"].count()) == (worst, 0)


def test_the_compressors_tree_counts_shared_branches_once():
    run = example("ammonia-compressor")
    cuts = run.cut_sets.query("model == 'fault_tree'")
    assert list(cuts["size"]) == [1] * int(
        published("ammonia-compressor", "minimal_cut_sets")["expected"].item()
    )
    series = 1 - run.system_reliability.query("block != 'compressor'").groupby("hours")["reliability"].prod()
    assert list(run.fault_tree.query("event == 'compressor trip'")["probability"]) == pytest.approx(
        list(series)
    )


TREE = """
    [system]
    mission_hours = [100]
    [system.fault_tree.gates]
    trip = { any_of = ["vote", "both"] }
    vote = { k_of_n = ["a", "b", "c", "pump"], k = 3 }
    both = { all_of = ["a", "d"] }
    [system.fault_tree.events]
    a.probability = 0.1
    b.probability = 0.2
    c = { asset = "Fan", share = 0.25 }
    d.probability = 0.05
"""


@pytest.mark.slow
def test_a_tree_with_a_repeated_event_equals_brute_force():
    run = site(TREE, lives={"Pump": 200, "Fan": 50})
    fails = {"a": 0.1, "b": 0.2, "c": -np.expm1(-0.5), "d": 0.05, "Pump": -np.expm1(-0.5)}
    state, chance = every_state(fails)
    a, b, c, d, pump = (~state[name] for name in fails)
    trips = (np.sum([a, b, c, pump], axis=0) >= 3) | (a & d)
    found = run.fault_tree.set_index("event")
    assert found.loc["trip", "probability"] == pytest.approx(chance[trips].sum())
    assert found.loc["a", "birnbaum"] == pytest.approx(
        chance[trips & a].sum() / 0.1 - chance[trips & ~a].sum() / 0.9
    )
    cuts = [set(members) for _, members in run.cut_sets.groupby("rank")["member"]]
    assert (len(cuts), cuts[0], cuts[-1]) == (5, {"b", "c", "Pump"}, {"a", "d"})


@pytest.mark.slow
def test_a_tree_with_an_unknown_chance_has_cut_sets_but_no_top_probability():
    run = site(TREE.replace("d.probability = 0.05", "d = {}"), lives={"Pump": 200, "Fan": 50})
    assert set(run.fault_tree.query("probability.isna()")["event"]) == {"trip", "both", "d"}
    assert list(run.cut_sets.groupby("rank")["size"].first()) == [2, 3, 3, 3, 3]
