"""Faults that people met in other tools. Each test names the report that describes it."""

from itertools import permutations

import pandas as pd
import pytest
from samples import one_sample

from wearout.transforms.core.errors import InputError
from wearout.transforms.life import fit_fleet
from wearout.transforms.life.ranks import plot_failures


def estimates(fit):
    return [fit["shape"], fit["scale"], fit["log_likelihood"]]


def test_lives_of_zero_or_less_are_named_and_refused(fit_one):
    """github.com/CamDavidsonPilon/lifelines/issues/1693"""
    with pytest.raises(InputError, match=r"row 0 \(-6\), row 1 \(0\)"):
        fit_one([-6, 0, 140, 310, 420, 655])
    assert estimates(fit_one([140, 310, 420, 655])) == pytest.approx([2.19166038, 431.888032, -26.408581])


def test_the_location_is_not_left_free(fit_one):
    """github.com/scipy/scipy/issues/19407"""
    failures = [120, 180, 260, 410, 530, 900]
    assert estimates(fit_one(failures)) == pytest.approx([1.6209021, 449.729715, -41.0077845])
    assert fit_one(failures, family="weibull3")["reason"] == "no_maximum"


def test_a_fixed_shape_is_not_inverted_by_regression_on_x(fit_one):
    """github.com/MatthewReid854/reliability/issues/32"""
    fit = fit_one([1900, 2700, 3300, 4100, 5200, 6000], method="rrx", shape=2.5)
    assert [fit["shape"], fit["scale"]] == pytest.approx([2.5, 4394.27705])


def test_adjusted_ranks_do_not_depend_on_the_order_of_rows():
    """github.com/MatthewReid854/reliability/issues/40"""
    rows = [(520, True), (130, True), (880, False), (300, False), (410, True), (760, True)]
    for ordering in list(permutations(rows))[::37]:
        plot = plot_failures(one_sample(*zip(*ordering, strict=True)))
        assert list(plot.hours) == [130, 410, 520, 760]
        assert plot.ranks == pytest.approx([1, 2.2, 3.4, 4.6])
        assert plot.probabilities == pytest.approx([0.109375, 0.296875, 0.484375, 0.671875])


@pytest.mark.parametrize(
    ("method", "shape", "scale"),
    [("rrx", 1.30198299, 465.164204), ("rry", 1.24765412, 473.017445), ("mle", 1.37841881, 464.318412)],
)
def test_each_method_gives_its_own_answer_and_is_named(fit_one, method, shape, scale):
    """github.com/Tim-TU/weibulltools/issues/224"""
    fit = fit_one([95, 210, 260, 340, 520, 1100], method=method)
    assert [fit["method"], fit["shape"], fit["scale"]] == pytest.approx([method, shape, scale])
    assert (fit["log_likelihood"] == pytest.approx(-41.7866193)) == (method == "mle")


def test_fisher_limits_are_built_on_the_log_scale(fit_one):
    """github.com/MatthewReid854/reliability/issues/24"""
    fit = fit_one([12, 19, 33, 41, 78], confidence=0.95, limits="fisher")
    assert list(fit["shape":"shape_upper"]) == pytest.approx([1.69318389, 0.863407183, 3.32041677], rel=1e-5)
    assert list(fit["scale":"scale_upper"]) == pytest.approx([41.2917341, 23.8590326, 71.4617118], rel=1e-5)


def test_entry_ages_are_used():
    """github.com/CamDavidsonPilon/lifelines/issues/557"""
    lives = pd.DataFrame(
        {
            "hours": [900, 1150, 1400, 1750, 1300, 1600],
            "is_failure": [1, 1, 1, 1, 0, 0],
            "entry_hours": [600, 0, 1000, 1200, 800, None],
        }
    )
    assert estimates(fit_fleet(lives).iloc[0]) == pytest.approx([4.01034956, 1521.50224, -30.0069544])


def test_weibayes_divides_by_the_number_of_failures(fit_one):
    """github.com/slightlynybbled/weibull/issues/13"""
    assert fit_one([400, 700], [500, 900, 1000], shape=2)["scale"] == pytest.approx(1164.04467, rel=1e-8)
