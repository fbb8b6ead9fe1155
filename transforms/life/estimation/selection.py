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


def choose_by_aicc(
    scores: dict[str, Floats],
    log_likelihoods: dict[str, Floats],
    rejected: dict[str, Bools],
    is_first_failure_tied: Bools,
) -> Choice:
    """Take the simplest family within `NEAR_TIE` of the lowest AICc, among those that no test rejects.

    A location counts as two parameters. It hugs the first failure, and so gains twice the likelihood by
    chance that an ordinary parameter does. Where the first failure is tied it is not chosen at all: the times
    were rounded, and a location would only find the unit that they were rounded to.
    """
    names = np.array([name for name in scores if FAMILIES[name].keeps_life_positive])
    parameters = [FAMILIES[name].parameter_names() for name in names]
    has_location = np.array(["location" in each for each in parameters])
    complexity = has_location + [len(each) for each in parameters]
    is_out = np.column_stack([rejected[name] for name in names])
    is_rounded = is_first_failure_tied[:, None] & has_location

    table = np.column_stack([scores[name] for name in names])
    # Three failures can reject the exponential, yet give no AICc to two parameters. Likelihood ranks those.
    deviance = np.column_stack([-2 * log_likelihoods[name] for name in names])
    has_no_score = ~(np.isfinite(table) & ~is_out).any(axis=1) & is_out.any(axis=1)
    table = np.where(np.expand_dims(has_no_score, 1), np.where(complexity == 2, deviance, np.nan), table)
    table = np.where(np.isfinite(table), table, np.inf)

    charged = np.where(is_rounded | is_out, np.inf, table + 2 * has_location)
    near = charged.min(axis=1, keepdims=True) + NEAR_TIE
    is_near = charged <= near
    # Where only its test stops the exponential, the Weibull, which extends it, wins a near tie.
    is_displaced = rejected["exponential"] & (has_no_score | (scores["exponential"] <= near[:, 0]))
    charged[np.outer(is_displaced, names == "weibull") & is_near] = -np.inf
    simplest = np.where(is_near, complexity, np.inf).min(axis=1, keepdims=True)
    chosen = np.where(complexity == simplest, charged, np.inf).argmin(axis=1)

    rows, lowest = np.arange(len(table)), table.argmin(axis=1)
    reasons = {
        "all_rejected": (is_out | ~np.isin(names, list(CUSTOMARY_TESTS))).all(axis=1),
        "next_aicc": is_displaced | is_out[rows, lowest],
        "lowest_aicc": chosen == lowest,
        "rounded_times": is_rounded[rows, lowest],
    }
    choice = Choice(names[chosen], np.select(list(reasons.values()), list(reasons), "simpler_near_tie"))
    rivals = (charged < np.inf).sum(axis=1)
    return _or_constant_rate(choice, (rivals > 0) & (rivals + is_out.sum(axis=1) > 1))


def choose_by_index_of_fit(indices: dict[str, Floats], outcomes: Outcomes) -> Choice:
    """Take the straightest probability plot that its customary test does not reject, or else `""`."""
    names = np.array(list(CUSTOMARY_TESTS))
    table = np.column_stack([np.nan_to_num(indices[name], nan=-np.inf) for name in names])
    verdicts = np.column_stack([outcomes[key].verdict for key in CUSTOMARY_TESTS.items()])
    is_left = verdicts != "rejected"
    chosen = np.where(is_left, table, -np.inf).argmax(axis=1)
    reasons = np.select(
        [verdicts[np.arange(len(chosen)), chosen] == "not_applicable", chosen == table.argmax(axis=1)],
        ["untested_index_of_fit", "best_index_of_fit"],
        "next_index_of_fit",
    )
    families = np.where(is_left.any(axis=1), names[chosen], "")
    return _or_constant_rate(Choice(families, reasons), table.min(axis=1) > -np.inf)


def _or_constant_rate(choice: Choice, can_choose: Bools) -> Choice:
    return Choice(
        np.where(can_choose, choice.families, "exponential"),
        np.where(can_choose, choice.reasons, "too_few_to_choose"),
    )
