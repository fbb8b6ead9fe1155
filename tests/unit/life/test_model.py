"""`model_fleet`: the tables that the pipeline gets."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wearout.transforms.life import fit_fleet, step
from wearout.transforms.life.item_model.models import LifeModels
from wearout.transforms.life.step import model_fleet
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.ingest import REGISTER
from wearout.transforms.tables.life import LIFE_TABLES

ITEM = ["asset", "component"]


def record(asset, component, hours, **columns):
    """An item's lives, of which the last is still running."""
    is_failure = np.arange(len(hours)) < len(hours) - 1
    defaults = {"hours": hours, "is_failure": is_failure, "entry_hours": np.nan}
    return pd.DataFrame({"asset": asset, "component": component, **defaults, **columns})


def items_of(lives, **columns):
    return lives[ITEM].drop_duplicates().assign(**{"is_critical": True, "rank": 1, **columns})


def model_of(lives, repairs=None, items=None, **settings):
    repairs = lives[[*ITEM, "hours"]].iloc[:0] if repairs is None else repairs
    items = (items_of(lives) if items is None else items).assign(is_sorted=False)
    return model_fleet(lives, repairs, items, REGISTER.empty("UTC"), items[:0], Models(**settings))


@pytest.fixture(scope="module")
def site():
    random = np.random.default_rng(11)
    lives = pd.concat(
        [
            record(
                "fan", "belt", random.permutation(stats.weibull_min.ppf(np.arange(1, 201) / 201, 3, 0, 300))
            ),
            record("mill", "belt", 600 * random.weibull(3, 40)),
            record("mill", "gear", random.lognormal(6, 0.5, 300)),
            record("pump", "seal", 300 * random.weibull(0.5, 200)),
            record("pump", "valve", [700.0]),
            record("press", "", [90.0, 400.0]),
        ],
        ignore_index=True,
    )
    repairs = lives.loc[lives["is_failure"], ITEM].assign(
        hours=lambda rows: random.lognormal(1, 1, len(rows))
    )
    items = pd.concat(
        [items_of(lives), pd.DataFrame([{"asset": "idle", "component": "", "is_critical": True}])]
    )
    items = items.assign(rank=[2, 7, 3, 1, 4, 5, 6], is_critical=[True, False, *[True] * 5]).sort_values(ITEM)
    return lives, repairs, items


@pytest.fixture(scope="module")
def tables(site):
    return model_of(*site)


def assert_declared(tables):
    assert set(tables) == {table.name for table in LIFE_TABLES}
    for table in LIFE_TABLES:
        frame, key = tables[table.name], [column.name for column in table.key]
        assert table.to_arrow(frame, "UTC").column_names == list(frame.columns)
        assert frame[key].notna().all(axis=None)
        assert not frame.duplicated(key).any()
        assert frame[key].equals(frame[key].sort_values(key))


def test_every_table_is_as_declared_and_sorted(tables):
    assert_declared(tables)
    assert all(len(frame) for frame in tables.values())


def test_empty_frames_give_empty_tables(site):
    lives, repairs, items = site
    assert not any(len(frame) for frame in model_of(lives[:0], repairs[:0], items[:0]).values())
    no_lives = model_of(lives[:0], repairs, items)
    assert_declared(no_lives)
    assert list(no_lives["trends"]["verdict"]) == ["too_few"] * 7


def test_the_order_of_items_changes_nothing(site, tables):
    lives, repairs, items = site
    interleaved = lives.iloc[np.argsort(lives.groupby(ITEM).cumcount(), kind="stable")]
    for name, frame in model_of(interleaved, repairs, items[::-1]).items():
        pd.testing.assert_frame_equal(frame, tables[name], check_exact=True)


def test_each_sample_with_a_failure_has_one_selected_fit(tables):
    selected = tables["fits"].query("is_selected and variable == 'life'")
    assert selected[[*ITEM, "family", "selection_reason"]].to_numpy().tolist()[0] == [
        "fan",
        "belt",
        "weibull",
        "lowest_aicc",
    ]
    assert selected.query("asset == 'press'")[
        ["family", "scale", "selection_reason"]
    ].to_numpy().tolist() == [["exponential", 490, "too_few_to_choose"]]
    counts = tables["fits"].groupby([*ITEM, "variable"]).agg({"is_selected": "sum", "failures": "max"})
    assert list(counts["is_selected"]) == list(counts["failures"].clip(upper=1))


def test_every_weibull_has_limits_on_its_shape_even_beyond_the_cap(site, monkeypatch):
    monkeypatch.setattr(step, "MOST_ITEMS_WITH_ALL_LIMITS", 2)
    weibull = model_of(*site)["fits"].query("family == 'weibull' and variable == 'life'").reset_index()
    shape = ["shape", "shape_lower", "shape_upper"]

    pd.testing.assert_frame_equal(weibull[shape], fit_fleet(site[0], confidence=0.9)[shape])
    assert list(weibull.dropna(subset="b10_hours_lower")["component"]) == ["belt", "seal"]


def test_the_method_setting_is_selected_and_likelihood_stands_in(site):
    fits = model_of(*site, method="moments", selection="index_of_fit")["fits"]
    selected = fits[fits["is_selected"]]
    assert selected.groupby("variable")["method"].agg(set).to_dict() == {
        "life": {"mle"},
        "repair": {"moments"},
    }
    assert len(selected) == 10


def test_curves_are_the_life_models_and_repair_fits_of_the_critical_items(tables, in_scipy):
    lives = tables["item_models"].query("complete_lives > 0").assign(variable="life")
    repairs = tables["fits"].query("is_selected and variable == 'repair'")
    selected = pd.concat([lives, repairs]).set_index([*ITEM, "variable"])
    curves = tables["curves"].groupby([*ITEM, "variable"])
    assert set(curves.groups) == {key for key in selected.index if key[:2] != ("mill", "belt")}
    for key, whole in curves:
        truth, curve = in_scipy(selected.loc[key, "family"], selected.loc[key]), whole.iloc[1:]
        assert list(whole.iloc[0][["hours", "reliability", "reliability_lower"]]) == [0, 1, 1]
        np.testing.assert_allclose(curve["reliability"], truth.sf(curve["hours"]))
        np.testing.assert_allclose(curve["density"], truth.pdf(curve["hours"]))
        np.testing.assert_allclose(curve["hazard"], truth.pdf(curve["hours"]) / truth.sf(curve["hours"]))
        np.testing.assert_allclose(
            curve["maintainability"], truth.cdf(curve["hours"]) if key[2] == "repair" else np.nan
        )
        assert (curve["reliability_lower"] < curve["reliability_upper"]).all()


def test_curves_name_the_bathtub_phase(tables):
    phases = tables["curves"].query("variable == 'life'").groupby("asset")["phase"].agg(set)
    assert list(phases[["fan", "pump", "press"]]) == [{"wear_out"}, {"early_life"}, {"random"}]


def test_curves_are_capped_by_rank(site, monkeypatch):
    monkeypatch.setattr(step, "MOST_ITEMS_DRAWN", 2)
    tables = model_of(*site)
    assert set(tables["curves"]["asset"]) == set(tables["survival"]["asset"]) == {"pump", "fan"}


def test_overruns_match_the_textbook():
    """Soepardi and Chaeron (2019), example 4.4: 1.2 failures a year, repairs of mean 2 h, 2 h allowed."""
    lives, repairs = record("A", "", [7000.0, 7000, 600]), record("A", "", [1.0, 3.0])
    row = model_of(lives, repairs, repair_allowance_hours=2)["maintainability"].iloc[0]
    assert row["overruns_per_year"] == pytest.approx(0.4415, abs=5e-5)
    assert [row["repairs"], row["overruns"], row["median_hours"]] == pytest.approx([2, 1, 2 * np.log(2)])


@pytest.mark.parametrize("settings", [{}, {"selection": "index_of_fit", "method": "rrx", "ranks": "exact"}])
@pytest.mark.slow
def test_a_messy_fleet_is_modelled_whole(settings):
    random, records = np.random.default_rng(3), []
    for item in range(400):
        size = random.choice([1, 2, 3, 5, 9, 30])
        hours = 10 ** random.uniform(-3, 7) * random.weibull(10 ** random.uniform(-0.5, 1.6), size)
        hours = random.choice(hours[:2], size) if item % 3 == 0 else hours
        entry_hours = hours * random.random(size) * (random.random(size) < random.choice([0, 0, 0.3, 1]))
        is_failure = random.random(size) < random.choice([0.2, 0.8, 1])
        columns = {
            "is_failure": is_failure,
            "entry_hours": entry_hours,
        }
        records.append(record(f"A{item // 9}", f"c{item % 9}", hours, **columns))
    lives = pd.concat(records, ignore_index=True)

    tables = model_of(lives, lives.loc[lives["is_failure"], [*ITEM, "hours"]], **settings)

    assert_declared(tables)
    fits = tables["fits"]
    assert fits["is_selected"].sum() == 2 * lives.groupby(ITEM)["is_failure"].any().sum()
    weibull = fits.query("family == 'weibull' and method == 'mle' and reason.isna()")
    assert (weibull["shape_lower"] < weibull["shape_upper"]).all()
    assert tables["curves"]["reliability"].between(0, 1).all()
    models = tables["item_models"]
    assert (LifeModels(models, models).failure_rate > 0).all()
    fitted = models.query("origin == 'fitted' and family != 'exponential'")
    assert ((fitted["steepness_lower"] < 1) & (fitted["steepness_upper"] > 1)).all()
    assert np.isfinite(np.log(fitted[["pivot_hours", "life_factor_lower", "life_factor_upper"]])).all(
        axis=None
    )


def test_repair_times_that_no_family_fits_are_summarised_as_logged():
    times = np.append(np.linspace(0.9, 1.1, 160), np.linspace(40, 60, 40))
    tables = model_of(record("A", "", [900.0, 700]), record("A", "", times))
    assert list(tables["fits"].query("is_selected")["selection_reason"])[-1] == "all_rejected"
    row = tables["maintainability"].iloc[0]
    assert list(row[["median_hours", "p90_hours"]]) == list(
        np.quantile(times, [0.5, 0.9], method="inverted_cdf")
    )
    assert row["overrun_probability"] == 0.2
