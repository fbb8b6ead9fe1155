"""System reliability within a run: tables, revisions and pinned advice."""

from pathlib import Path

import numpy as np
import pytest
from plants import example, site
from sites import Run, log_of_lives

from wearout.transforms.tables.systems import SYSTEM_TABLES

pytestmark = pytest.mark.slow

EXAMPLES = ("cement-finish-mill", "steel-cold-mill", "ammonia-compressor")


@pytest.mark.parametrize("table", SYSTEM_TABLES, ids=lambda table: table.name)
def test_some_example_fills_each_table_and_its_key_is_unique(table):
    frames = [getattr(example(name), table.name) for name in EXAMPLES]
    assert any(len(frame) for frame in frames)
    assert not any(frame.duplicated([column.name for column in table.key]).any() for frame in frames)


def test_a_changed_worksheet_or_pinned_model_makes_a_revision(wearout):
    wearout("init", "--example", "ammonia-compressor", "--out", "site")
    fmea, items = Path("site/fmea.csv"), Path("site/items.csv")
    assert [wearout.run("site").json["status"] for _ in range(2)] == ["sealed", "unchanged"]
    fmea.write_text(fmea.read_text().replace(",4,3,", ",5,3,"))
    assert wearout.run("site").table("fmea")["severity"][0] == 5
    listed = items.read_text().replace("failure_cost", "failure_cost,family,scale")
    for mean in (900, 800):
        items.write_text(listed.replace("8200000", f"8200000,exponential,{mean}"))
        assert wearout.run("site").table("blocks")["mean_life_hours"][1] == pytest.approx(mean)


def test_a_diagram_holds_for_a_month_before_an_items_first_stop(wearout):
    wearout("init", "--example", "steel-cold-mill", "--out", "site")
    blocks = wearout.run("site", "--period", "2019-01").table("blocks")
    assert "constant_rate" in set(blocks["life_basis"])


def test_a_pinned_model_gets_advice_with_no_lives_at_all():
    """ReliaWiki's example: shape 2.5, scale 1,000 h and costs of 1 and 5 give 493 h, at 0.003462 an hour."""
    items = "asset,component,family,shape,scale,preventive_cost,failure_cost\nFan,Belt,weibull,2.5,1000,1,5\n"
    (advice,) = site("", items=items).advice.query("asset == 'Fan'").itertuples()
    assert (advice.action, advice.interval_hours, advice.wear_out_probability) == ("replace", 504, 1)
    assert advice.saving_share == pytest.approx(1 - 0.003462 / (5 / 887.26), abs=0.001)


def test_a_pinned_model_overrides_what_the_log_shows():
    log = log_of_lives({("Fan", "Belt"): 500 * np.random.default_rng(0).weibull(4, 40)})
    assert Run(log).item_models["shows_wear_out"].item()
    pinned = Run(log, items="asset,component,family,scale\nFan,Belt,exponential,700\n")
    assert pinned.advice["reason"].item() == "no_wear_out"
    curve = pinned.advice_curves
    assert list(curve["reliability"]) == pytest.approx(list(np.exp(-curve["hours"] / 700)))
    assert len(curve)


def test_the_cement_examples_allocated_intervals_are_priced_but_not_advised():
    run = example("cement-finish-mill")
    assert (run.policy_costs["policy"] == "allocation").sum() == 3 * 33
    assert run.advice["interval_hours"].isna().all()
