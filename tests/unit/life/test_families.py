"""Every family's functions, against SciPy, quadrature and asymptotic series."""

import numpy as np
import pytest
from scipy import integrate

from wearout.transforms.life.families import FAMILIES, life_of

EXAMPLES = [
    ("exponential", {"scale": 300.0}),
    ("exponential2", {"scale": 300.0, "location": 40.0}),
    ("gamma", {"shape": 0.4, "scale": 300.0}),
    ("gamma", {"shape": 55.0, "scale": 3.0}),
    ("lognormal", {"mu": 4.0, "sigma": 1.3}),
    ("normal", {"mu": 100.0, "sigma": 60.0}),
    ("weibull", {"shape": 0.5, "scale": 300.0}),
    ("weibull", {"shape": 40.0, "scale": 1e7}),
    ("weibull3", {"shape": 2.2, "scale": 300.0, "location": 40.0}),
]
SHARES = np.array([1e-4, 0.1, 0.5, 0.9, 1 - 1e-9])


@pytest.fixture(params=EXAMPLES, ids=lambda example: example[0])
def pair(request, in_scipy):
    return life_of(*request.param), in_scipy(*request.param)


def test_every_family_has_an_example():
    assert {family for family, _ in EXAMPLES} == set(FAMILIES)


def test_functions_match_scipy(pair):
    life, theirs = pair
    hours = np.append(theirs.ppf(SHARES), 10.0)
    for ours, expected in [
        (life.quantile(SHARES), theirs.ppf(SHARES)),
        (life.reliability(hours), theirs.sf(hours)),
        (life.unreliability(hours), theirs.cdf(hours)),
        (life.density(hours), theirs.pdf(hours)),
        (life.hazard(hours), theirs.pdf(hours) / theirs.sf(hours)),
        (life.mean(), theirs.mean()),
    ]:
        np.testing.assert_allclose(ours, expected, rtol=1e-9)


def test_restricted_mean_is_the_integral_of_reliability(pair):
    life, theirs = pair
    for hours in [1e-6, *theirs.ppf([0.1, 0.5, 0.99])]:
        expected, _ = integrate.quad(theirs.sf, 0, hours, points=[min(hours, abs(theirs.ppf(1e-12)))])
        assert life.restricted_mean(np.array(hours)) == pytest.approx(expected, rel=1e-7, abs=0)


def test_the_ends_of_time(pair):
    life, theirs = pair
    ends = np.array([0, np.inf])
    assert life.reliability(ends) == pytest.approx([theirs.sf(0), 0])
    assert life.restricted_mean(ends) == pytest.approx(
        [0, theirs.expect(lambda t: t, lb=0, ub=theirs.isf(1e-14))], rel=1e-4
    )
    with np.errstate(divide="ignore"):
        assert life.hazard(np.array(0.0)) == pytest.approx(theirs.pdf(0) / theirs.sf(0))
        assert life.density(np.array(0.0)) == pytest.approx(theirs.pdf(0))


@pytest.mark.parametrize(
    ("family", "parameters", "hours", "log_reliability", "hazard"),
    [
        # A gamma of shape 3 has R = exp(-x) (1 + x + x^2 / 2).
        ("gamma", {"shape": 3, "scale": 1}, 300.0, np.log(45301) - 300, 45000 / 45301),
        ("gamma", {"shape": 3, "scale": 1}, 1e9, np.log(5e17) - 1e9, 1 - 2e-9),
        # Mills's ratio: the normal hazard is z + 1/z - 2/z^3 + ...
        ("normal", {"mu": 0, "sigma": 1}, 1e4, -5e7 - np.log(1e4 * np.sqrt(2 * np.pi)), 1e4 + 1e-4),
        (
            "lognormal",
            {"mu": 0, "sigma": 1e-4},
            np.e,
            -5e7 - np.log(1e4 * np.sqrt(2 * np.pi)),
            (1e8 + 1) / np.e,
        ),
        ("weibull", {"shape": 40, "scale": 1}, 10.0, -1e40, 4e40),
    ],
)
def test_the_far_tail_survives_underflow(family, parameters, hours, log_reliability, hazard):
    life = life_of(family, parameters)
    assert life.log_reliability(np.array(hours)) == pytest.approx(log_reliability, rel=1e-12)
    assert life.hazard(np.array(hours)) == pytest.approx(hazard, rel=1e-12)


def test_a_tiny_chance_of_failure_keeps_its_digits():
    early = np.array(1e-10)
    assert life_of("weibull", {"shape": 3, "scale": 1}).unreliability(early) == pytest.approx(
        1e-30, abs=1e-40
    )
    assert life_of("gamma", {"shape": 3, "scale": 1}).unreliability(early) == pytest.approx(
        1e-30 / 6, abs=1e-39
    )
    normal = life_of("normal", {"mu": 1000, "sigma": 50})
    assert normal.unreliability(np.array(500.0)) == pytest.approx(1.5239706e-23 / 2, abs=1e-30)
