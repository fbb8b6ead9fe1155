"""`fit_fleet` as a caller meets it: what it takes, what it returns and what it refuses."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wearout.transforms.core.errors import InputError
from wearout.transforms.life import fit_fleet, segments
from wearout.transforms.life.families import FAMILIES

LIVES = pd.DataFrame({"asset": "P1", "hours": [10.0, 20, 30], "is_failure": True})


def test_an_item_with_no_estimate_does_not_stop_the_others():
    lives = pd.DataFrame(
        [
            *[("tied", "", hours, True) for hours in (0.3, 0.1 + 0.2)],
            *[("pump", "seal", hours, True) for hours in (140, 310, 420, 655)],
            ("pump", None, 70, False),
            ("once", "", 50, True),
            ("once", "", 20, False),
        ],
        columns=["asset", "component", "hours", "is_failure"],
    )
    fits = fit_fleet(lives.sample(frac=1, random_state=0))

    assert fits[["asset", "component", "failures", "suspensions", "reason"]].fillna(
        "-"
    ).to_numpy().tolist() == [
        ["once", "", 1, 1, "too_few_failures"],
        ["pump", "", 0, 1, "no_failures"],
        ["pump", "seal", 4, 0, "-"],
        ["tied", "", 2, 0, "no_spread"],
    ]
    assert list(fits["shape"]) == pytest.approx([np.nan, np.nan, 2.19166038, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("changes", "options", "reason"),
    [
        ({"is_failure": [True, True, False]}, {"method": "moments"}, "censored"),
        ({"entry_hours": 5}, {"method": "rrx"}, "entry_ages"),
        ({}, {"family": "gamma", "method": "rry"}, "method_not_offered"),
        ({"is_failure": [True, True, False]}, {"family": "weibull3"}, "too_few_failures"),
        # Failures bunched just after a late entry look like a power law, which no Weibull reaches.
        ({"hours": [10.1, 10.2, 9000], "entry_hours": 10}, {}, "no_maximum"),
        ({"hours": [10.1, 10.2, 9000], "entry_hours": 10}, {"family": "lognormal"}, "no_maximum"),
    ],
)
def test_reasons(changes, options, reason):
    fit = fit_fleet(LIVES.assign(**changes), **options).iloc[0]
    assert fit["reason"] == reason
    assert fit["shape":"log_likelihood"].isna().all()


@pytest.mark.parametrize("family", ["weibull", "gamma", "normal", "exponential2"])
def test_moments_reproduce_the_mean_and_deviation(in_scipy, family):
    hours = [52.0, 60, 71, 85, 99, 104]
    fitted = in_scipy(family, fit_fleet(pd.DataFrame({"hours": hours}), family, "moments").iloc[0])
    assert fitted.mean() == pytest.approx(np.mean(hours))
    if family == "exponential2":
        assert fitted.support()[0] == 52, "the location stops at the first failure"
    else:
        assert fitted.std() == pytest.approx(np.std(hours, ddof=1))


@pytest.mark.parametrize("method", ["rrx", "rry"])
@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("exponential2", {"scale": 50, "location": 30}),
        ("weibull3", {"shape": 1.7, "scale": 50, "location": 30}),
    ],
)
def test_regression_recovers_a_location_from_points_on_the_line(in_scipy, family, truth, method):
    order = np.arange(1, 13)
    hours = in_scipy(family, truth).ppf(stats.beta.median(order, 13 - order))
    fit = fit_fleet(pd.DataFrame({"hours": hours}), family, method, ranks="exact").iloc[0]
    assert dict(fit[list(truth)]) == pytest.approx(truth, rel=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_an_items_result_is_the_same_to_the_bit_alone_or_in_a_fleet(as_lives, family, monkeypatch):
    monkeypatch.setattr(segments, "_BATCH_ROWS", 300)
    random = np.random.default_rng(6)
    hours = 20 + 100 * random.weibull(random.uniform(0.8, 4, (30, 1)), (30, 25))
    entry_hours = hours * random.random(hours.shape) * (np.arange(30)[:, None] % 3 == 0) / 2
    lives = as_lives(hours, random.random(hours.shape) < 0.7, entry_hours=entry_hours)

    together = fit_fleet(lives, family, confidence=0.9).iloc[::4].reset_index(drop=True)
    alone = [fit_fleet(lives[lives["asset"] == asset], family, confidence=0.9) for asset in together["asset"]]

    pd.testing.assert_frame_equal(pd.concat(alone, ignore_index=True), together, check_exact=True)


def test_no_lives_give_no_rows():
    assert fit_fleet(LIVES.iloc[:0], confidence=0.9).columns.equals(fit_fleet(LIVES, confidence=0.9).columns)
    assert fit_fleet(LIVES.iloc[:0], "weibull3", "rrx").empty


def test_other_column_types_give_the_same_fit_and_the_input_is_left_alone():
    odd = pd.DataFrame(
        {
            "asset": pd.Categorical(["P1"] * 3, categories=["P9", "P1"]),
            "component": np.nan,
            "hours": pd.array([10, 20, 30], dtype="Int64"),
            "is_failure": pd.array([True] * 3, dtype="boolean"),
            "entry_hours": None,
        },
        index=[7, 7, 2],
    )
    before = odd.copy()
    pd.testing.assert_frame_equal(fit_fleet(odd), fit_fleet(LIVES))
    pd.testing.assert_frame_equal(odd, before)


@pytest.mark.parametrize(
    ("lives", "options", "message"),
    [
        (LIVES, {"family": "weibul"}, 'Did you mean "weibull"'),
        (LIVES, {"method": "least squares"}, 'Choose from: "mle", "rrx"'),
        (LIVES, {"shape": 0}, "shape: 0 is not a positive number"),
        (LIVES, {"shape": 2, "family": "gamma"}, "cannot be fixed for gamma"),
        (LIVES, {"confidence": 90}, "For 90% limits, give 0.9"),
        (LIVES, {"confidence": 0.9, "method": "rrx"}, "rrx gives no limits"),
        (LIVES, {"limits": "fisher"}, "Add confidence"),
        (LIVES, {"confidence": 0.9, "limits": "fisher", "family": "weibull3"}, 'Use limits="posterior"'),
        ([10, 20], {}, "expected a DataFrame, not list"),
        (LIVES.drop(columns="hours"), {}, 'no column "hours"'),
        (LIVES.rename(columns={"is_failure": "is_failed"}), {}, 'a column "is_failed", but no "is_failure"'),
        (LIVES.assign(hours=[10, np.nan, "soon"]), {}, r"row 1 \(nan\), row 2 \(soon\)"),
        (LIVES.assign(hours=pd.to_timedelta([1, 2, 3], unit="h")), {}, "dates or durations"),
        (LIVES.assign(is_failure=["no", True, None]), {}, r"neither true nor false in row 0 \(no\), row 2"),
        (LIVES.assign(entry_hours=[0, 20, -1]), {}, r'below "hours" in row 1 \(20\), row 2'),
        (LIVES.assign(asset=["P1", None, "P1"]), {}, '"asset" is missing in row 1'),
    ],
)
def test_bad_input_is_explained(lives, options, message):
    with pytest.raises(InputError, match=message):
        fit_fleet(lives, **options)


@pytest.mark.slow
def test_importing_the_engine_loads_nothing_heavy():
    script = "import sys, wearout.transforms.life; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"scipy.stats", "scipy.optimize", "prefect", "duckdb"} & set(loaded.split())
