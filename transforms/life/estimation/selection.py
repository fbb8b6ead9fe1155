"""Which family to use for each sample, and why."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.diagnostics.fit_tests import CUSTOMARY_TESTS, Outcomes
from wearout.transforms.life.families import FAMILIES

NEAR_TIE = 2.0
"""A difference of AICc this small is no evidence for the better family."""


class Choice(NamedTuple):
    families: NDArray[np.str_]
    reasons: NDArray[np.str_]


def aicc(log_likelihood: Floats, parameters: int, failures: Ints) -> Floats:
    """The sample size is the number of failures: a thousand young suspensions are not a large sample."""
    spare = np.where(failures > parameters + 1, failures - parameters - 1, np.nan)
    return -2 * log_likelihood + 2 * parameters + 2 * parameters * (parameters + 1) / spare


def choose_by_aicc(scores: dict[str, Floats], is_first_failure_tied: Bools) -> Choice:
    """Of the families within `NEAR_TIE` of the lowest AICc, the simplest, and of those the lowest.

    A location counts as two parameters. It hugs the first failure, and so gains twice the likelihood by
    chance that an ordinary parameter does. Where the first failure is tied it is not chosen at all: the times
    were rounded, and a location would only find the unit that they were rounded to.
    """
    names = np.array([name for name in scores if FAMILIES[name].keeps_life_positive])
    table = np.column_stack([np.where(np.isfinite(scores[name]), scores[name], np.inf) for name in names])
    parameters = [FAMILIES[name].parameter_names() for name in names]
    has_location = np.array(["location" in each for each in parameters])
    is_barred = is_first_failure_tied[:, None] & has_location
    charged = np.where(is_barred, np.inf, table + 2 * has_location)
    is_near = charged <= charged.min(axis=1, keepdims=True) + NEAR_TIE
    complexity = np.where(is_near, has_location + [len(each) for each in parameters], np.inf)
    chosen = np.where(complexity == complexity.min(axis=1, keepdims=True), charged, np.inf).argmin(axis=1)
    lowest = table.argmin(axis=1)
    reasons = np.select(
        [chosen == lowest, is_barred[np.arange(len(lowest)), lowest]],
        ["lowest_aicc", "rounded_times"],
        "simpler_near_tie",
    )
    return _or_constant_rate(Choice(names[chosen], reasons), np.isfinite(charged).sum(axis=1) > 1)


def choose_by_index_of_fit(indices: dict[str, Floats], outcomes: Outcomes) -> Choice:
    """The straightest probability plot whose family is not rejected by its customary test."""
    names = np.array(list(CUSTOMARY_TESTS))
    table = np.column_stack([np.nan_to_num(indices[name], nan=-np.inf) for name in names])
    verdicts = np.column_stack(
        [outcomes[family_and_test].verdict for family_and_test in CUSTOMARY_TESTS.items()]
    )
    is_left = verdicts != "rejected"
    straightest = table.argmax(axis=1)
    chosen = np.where(is_left.any(axis=1), np.where(is_left, table, -np.inf).argmax(axis=1), straightest)
    verdict = verdicts[np.arange(len(chosen)), chosen]
    reasons = np.select(
        [verdict == "rejected", verdict == "not_applicable", chosen == straightest],
        ["all_rejected", "untested_index_of_fit", "best_index_of_fit"],
        "next_index_of_fit",
    )
    return _or_constant_rate(Choice(names[chosen], reasons), table.min(axis=1) > -np.inf)


def _or_constant_rate(choice: Choice, can_choose: Bools) -> Choice:
    return Choice(
        np.where(can_choose, choice.families, "exponential"),
        np.where(can_choose, choice.reasons, "too_few_to_choose"),
    )
