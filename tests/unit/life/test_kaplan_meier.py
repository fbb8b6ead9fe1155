"""Kaplan-Meier, against SciPy and a hand count."""

import numpy as np
import pytest
from samples import one_sample
from scipy import stats

from wearout.transforms.life.diagnostics.kaplan_meier import kaplan_meier


def test_kaplan_meier_matches_scipy():
    random = np.random.default_rng(0)
    hours, is_failure = np.append(random.integers(1, 25, 60), 30), np.append(random.random(60) < 0.7, False)
    theirs = stats.ecdf(stats.CensoredData.right_censored(hours, ~is_failure)).sf

    ours = kaplan_meier(one_sample(hours, is_failure), 200)

    assert list(ours["hours"]) == sorted(set(hours[is_failure]))
    assert ours["reliability"] == pytest.approx(theirs.evaluate(ours["hours"]))


def test_a_life_is_at_risk_only_after_its_entry_age():
    curve = kaplan_meier(one_sample([10, 20, 30, 40], [True, True, False, True], [0, 0, 10, 25]), 200)
    assert curve["reliability"] == pytest.approx([0.5, 0.25, 0])


def test_a_long_curve_is_thinned_but_keeps_its_ends():
    curve = kaplan_meier(one_sample(np.arange(1, 1001)), 50)
    assert (len(curve["hours"]), curve["hours"][0], curve["hours"][-1]) == (50, 1, 1000)
    assert curve["reliability"] == pytest.approx(1 - curve["hours"] / 1000)
