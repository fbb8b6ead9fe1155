"""Modelled availability against a textbook and a simulation; the replay against counting hour by hour."""

import re

import numpy as np
import pandas as pd
import pytest
from plants import DATA, diagram_of, example, items_of, published, random_blocks, site, works
from scipy.linalg import expm
from sites import ROOT, stops_log

from wearout.transforms.systems.availability.blocks import Availability, rates_of
from wearout.transforms.systems.availability.markov import Rates, solve_chain

START = pd.Timestamp("2025-01-01")


def model_of(blocks, mtbf, mttr, crews=None, starts_down=False):
    diagram, count = diagram_of(blocks, mtbf), len(mtbf)
    rates = Rates(1 / np.array(list(mtbf.values())), np.ones(count) / mttr, np.full(count, starts_down))
    return diagram, rates, Availability(diagram.nodes, diagram.top, rates, crews)


def log_of(stops, header="Asset,Start,End"):
    """Each stop is its asset, its start and end in hours since the year began, and any further cells."""
    return stops_log(
        [
            (name, *(START + pd.Timedelta(hours=at).round("s") for at in (a, b)), *rest)
            for name, a, b, *rest in stops
        ],
        header,
    )


def textbook_rows():
    quantities = [
        "availability_steady",
        "availability_point",
        "unavailability_point",
        "availability_interval",
    ]
    quantities += [f"state_probability_{down}" for down in range(3)]
    return [row for quantity in quantities for row in published("textbook", quantity).itertuples()]


@pytest.mark.parametrize(
    "row", textbook_rows(), ids=lambda row: f"{row.quantity} {row.subject} {row.table_ref}"
)
def test_markov_models_match_the_textbook(row):
    crews = re.search(r"crews=(\d)", row.argument)
    units = dict.fromkeys("AB" if crews else "A", 150)
    blocks = {"top": {"parallel" if row.subject == "parallel" else "series": list(units)}}
    # A lone unit has a formula of its own, and must get the same from a chain.
    for count in [int(crews[1])] if crews else [None, 1]:
        diagram, rates, model = model_of(blocks, units, 20, count, "starts down" in row.argument)
        (point,), (interval,) = model.mission(np.array([24.0]))
        states = solve_chain(diagram.nodes, diagram.top, rates, count).states
        found = {
            "availability_steady": model.steady()[diagram.top],
            "availability_point": point,
            "unavailability_point": 1 - point,
            "availability_interval": interval,
            "state_probability_0": states[0],
            "state_probability_1": states[1:3].sum(),
            "state_probability_2": states[-1],
        }
        assert found[row.quantity] == pytest.approx(float(row.recomputed), abs=1e-7)


def test_inherent_availability_of_the_compressors_parts():
    samples = pd.read_csv(ROOT / "tests/reference/life/data/study_samples.csv", index_col="sample")["values"]
    for row in published("ammonia-compressor", "availability_inherent").itertuples():
        life, repair = (
            np.array(samples[f"ammonia {row.subject} {each}"].split(), float) for each in ("ttf", "ttr")
        )
        item = items_of(
            "A", family="exponential", scale=life.mean(), repair_hours=repair.mean(), is_down=False
        )
        diagram = diagram_of({}, "A", "A")
        found = Availability(diagram.nodes, diagram.top, rates_of(item, "inherent", 0)).steady()
        assert found == pytest.approx([row.expected], abs=1e-9)


@pytest.mark.slow
def test_exercise_3_1_from_its_log():
    log = pd.read_csv(DATA / "failure_log_1000h.csv")
    stops = [("X", a - 256, b - 256) for _, a, b in log.itertuples(index=False)]
    run = site('[system]\ntop = "X"', log_of(stops), lives={"X": (1000 - 35.7) / 15})
    (found,) = run.system_availability.itertuples()
    for kind in ("inherent", "operational"):
        assert getattr(found, kind) == pytest.approx(
            published("textbook", f"availability_{kind}")["expected"].item()
        )
    assert (found.downtime_hours, found.stops) == pytest.approx((35.7, 15))


@pytest.mark.slow
def test_the_three_kinds_differ_by_planned_work_waiting_and_idle_time():
    stops = [
        ("X", 10, 20, "failure"),
        ("X", 300, 330, "failure"),
        ("X", 400, 424, "planned"),
        ("X", 500, 580, "idle"),
    ]
    settings = '[system]\ntop = "X"\nwaiting_share = 0.25'
    run = site(settings, log_of(stops, "Asset,Start,End,Kind"), lives={"X": 300})
    (found,) = run.system_availability.itertuples()
    assert found.inherent == pytest.approx(300 / (300 + 15))
    assert found.achieved == pytest.approx(600 / (600 + 30 + 24))
    assert (found.operational, found.logged) == pytest.approx([(600 + 80) / 744] * 2)
    assert (found.downtime_hours, found.unplanned_hours, found.stops) == (64, 40, 3)


@pytest.mark.parametrize(("crews", "second_repair"), [(1, 1), (None, 2)])
def test_an_idle_spare_does_not_fail(crews, second_repair):
    blocks = {"top": {"series": ["pair"]}, "pair": {"standby": ["A", "B"]}}
    diagram, _, model = model_of(blocks, {"A": 150, "B": 150}, 20, crews)
    stop, mend = 1 / 150, 1 / 20
    rates = np.array([[0, stop, 0], [mend, 0, stop], [0, second_repair * mend, 0]])
    generator = rates - np.diag(rates.sum(axis=1))
    assert model.point(np.array([30.0])) == pytest.approx([1 - expm(30 * generator)[0, 2]], abs=1e-10)
    assert model.steady()[diagram.top] == pytest.approx(1 - expm(1e4 * generator)[0, 2], abs=1e-10)


@pytest.mark.slow
def test_one_crew_for_unlike_items_matches_simulation():
    blocks = {"top": {"series": ["vote", "D"]}, "vote": {"k_of_n": list("ABC"), "k": 2}}
    mtbf, mttr = {"A": 40, "B": 60, "C": 90, "D": 200}, np.array([12, 5, 20, 8])
    random, is_up = np.random.default_rng(0), np.ones((4000, 4), bool)
    hours, hours_up = 0, 0
    for step in range(600):
        crew_share = 1 / np.maximum((~is_up).sum(axis=1, keepdims=True), 1)
        waits = random.exponential(np.where(is_up, list(mtbf.values()), mttr / crew_share))
        stay = waits.min(axis=1) * (step >= 50)
        hours, hours_up = (
            hours + stay.sum(),
            hours_up + stay @ works(blocks, "top", dict(zip(mtbf, is_up.T, strict=True))),
        )
        is_up[np.arange(len(is_up)), waits.argmin(axis=1)] ^= True
    diagram, _, model = model_of(blocks, mtbf, mttr, crews=1)
    assert model.steady()[diagram.top] == pytest.approx(hours_up / hours, abs=0.003)
    assert model_of(blocks, mtbf, mttr)[2].steady()[diagram.top] > hours_up / hours + 0.05


def test_a_truncated_chain_matches_the_machine_repair_queue():
    units = {f"P{at}": 2000 for at in range(30)}
    diagram, _, model = model_of({"top": {"series": list(units)}}, units, 2, crews=1)
    all_up = 1 / (1 + np.cumprod(np.arange(30, 0, -1) * 2 / 2000).sum())
    assert model.is_complete
    assert model.steady()[diagram.top] == pytest.approx(all_up, abs=1e-6)


@pytest.mark.slow
def test_a_chain_past_its_limits_is_flagged_and_gives_each_item_a_crew():
    units = {f"P{at}": 20 for at in range(30)}
    run = site(f"[system]\ncrews = 1\nblocks.top.series = {list(units)}", lives=units)
    assert not run.mission_availability["is_complete"].any()
    assert run.system_availability["operational"][0] == pytest.approx((20 / 22) ** 30)


@pytest.mark.slow
def test_an_item_down_at_the_cut_off_starts_down():
    log = "Asset,Start,End\nX,2025-01-10 00:00,2025-01-10 20:00\nX,2025-01-31 18:00,2025-02-01 09:00\n"
    run = site('[system]\ntop = "X"\nmission_hours = [24]', log, lives={"X": 150})
    assert list(run.mission_availability["point"]) == pytest.approx([0.65588755] * 3)
    assert run.system_downtime["downtime_hours"].item() == 26


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_replay_equals_counting_hour_by_hour(seed):
    random, assets = np.random.default_rng(seed), list("ABCDE")
    blocks, state = random_blocks(random, assets, 6), {name: np.ones(1416, bool) for name in assets}
    stops = [
        (name, at, at + random.integers(1, 60)) for name in assets for at in random.integers(0, 1350, 12)
    ]
    for name, start, end in stops:
        state[name][start:end] = False
    written = "\n".join(
        f'"{name}".{key} = {value}' for name, block in blocks.items() for key, value in block.items()
    )
    settings = f'[system]\ntop = "top"\n[system.blocks]\n{written}'
    run = site(settings, log_of(stops), about="[site]\nobserved_until = 2025-02-28\n")
    found = run.system_availability.set_index("block")
    for name in blocks:
        down = ~works(blocks, name, state)
        stopped = (np.diff(down, prepend=False) & down).sum()
        assert tuple(found.loc[name, ["downtime_hours", "stops"]]) == (down.sum(), stopped)
    assert list(run.system_downtime["downtime_hours"]) == [down[:744].sum(), down[744:].sum()]


@pytest.mark.slow
def test_replay_counts_only_scheduled_hours_and_a_whole_asset_stop_stops_its_parts():
    stops = [("Pump", 10, 34, ""), ("Pump", 58, 59, "Seal"), ("Pump", 82, 84, "Motor")]
    settings = """
        [[calendar.shifts]]
        days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
        start = "08:00"
        end = "16:00"
        [system.blocks]
        top.series = [{ component = "Seal" }]
    """
    (month,) = site(settings, log_of(stops, "Asset,Start,End,Component")).system_downtime.itertuples()
    assert (month.scheduled_hours, month.downtime_hours, month.stops) == (31 * 8, 6 + 2 + 1, 2)


@pytest.mark.slow
def test_the_examples_own_downtime_matches_the_studies():
    assert example("steel-cold-mill").system_availability["logged"][0] == pytest.approx(0.956, abs=0.0005)
    whole = example("ammonia-compressor", "[site]", "[site]\nobserved_until = 2014-10-31")
    merged = published("ammonia-compressor", "downtime_merged")["expected"].item()
    # The rotor's last job is booked at 96 h, which wins over the 120 h that its dates span.
    assert whole.system_availability["downtime_hours"][0] == merged - 24


@pytest.mark.slow
def test_a_log_with_no_durations_has_no_availability():
    run = site('[system]\ntop = "X"', "Asset,Start\nX,2025-01-05 08:00\nX,2025-01-19 09:00\n")
    assert (len(run.system_availability), len(run.system_downtime), len(run.blocks)) == (0, 0, 1)
