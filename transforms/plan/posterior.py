"""What an item's lives say of its Weibull shape, given what its type and the whole fleet say.

A curve fitted to a few lives often shows wear-out that is not there. So advice rests on this posterior,
which keeps the doubt, and needs no random numbers.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import softmax

from wearout.transforms.core.arrays import Bools, Floats, Ints

SHAPES = np.geomspace(0.2, 20, 64)
WEAR_OUT_SHAPE = 1.2

_START = softmax(-0.5 * (np.log(SHAPES / 1.4) / 0.7) ** 2)
_PSEUDO_ITEMS = 10
_EM_STEPS = 50
_ABOUT_CENTRE = softmax(-0.5 * (np.log(SHAPES[:, None] / SHAPES) / 0.1) ** 2, axis=1)
"""By a type's centre, the chance of each shape for an item that belongs to it."""
_STRANGER_SHARES = np.array([0.05, 0.3, 1.0])
_PSEUDO_TYPES = 6
_LIVES_AT_ONCE = 2**15


@dataclass(frozen=True, eq=False)
class Posterior:
    """An item in each row, a shape in each column. Given shape b, scale^-b is Gamma(failures, rate S(b))."""

    weights: Floats
    log_exposure: Floats
    """ln S(b), where S(b) is the sum of age^b over all lives, less entry age^b."""
    failures: Floats
    prior: Floats

    @classmethod
    def of(cls, item: Ints, hours: Floats, entry_hours: Floats, is_failure: Bools, types: Ints) -> Self:
        """`item` numbers the lives' items in order, and `types` their types, with -1 for none.

        An item with no failure borrows the worth of one from its type, which must have some.
        """
        count = len(types)
        log_exposure = _log_exposure(item, hours, entry_hours, count)
        failures = np.bincount(item, is_failure, count).astype(float)
        log_product = np.bincount(item, np.log(hours) * is_failure, count)[:, None]
        has_failed = failures > 0
        log_likelihood = (
            (failures[:, None] - 1) * np.log(SHAPES)
            + log_product * SHAPES
            - failures[:, None] * np.where(has_failed[:, None], log_exposure, 0)
        )
        likelihood = softmax(np.where(has_failed[:, None], log_likelihood, 0), axis=1)
        prior = _learnt(likelihood[has_failed], _START, _PSEUDO_ITEMS)
        own = np.broadcast_to(prior, likelihood.shape).copy()
        if (is_typed := types >= 0).any():
            types = np.unique(types[is_typed], return_inverse=True)[1]
            own[is_typed] = _type_priors(likelihood[is_typed], types, prior)
            log_exposure[is_typed] = _with_loans(log_exposure[is_typed], failures[is_typed], types)
        return cls(_normalised(likelihood * own), log_exposure, np.maximum(failures, 1), prior)

    @property
    def wear_out_probability(self) -> Floats:
        return np.minimum(self.weights[:, SHAPES > WEAR_OUT_SHAPE].sum(axis=1), 1)

    @property
    def shows_wear_out(self) -> Bools:
        """The evidence must raise the fleet's odds by half, or a wearing fleet would carry every item."""
        chance, usual = self.wear_out_probability, self.prior[SHAPES > WEAR_OUT_SHAPE].sum()
        return chance * (1 - usual) >= 1.5 * usual * (1 - chance)


def _log_exposure(item: Ints, hours: Floats, entry_hours: Floats, count: int) -> Floats:
    """Ages are taken relative to the item's longest, or their powers would overflow."""
    longest = np.full(count, 1e-9)
    np.maximum.at(longest, item, hours)
    exposure = np.zeros((len(SHAPES), count))
    for start in range(0, len(item), _LIVES_AT_ONCE):
        part = slice(start, start + _LIVES_AT_ONCE)
        owner, age, entry = item[part], hours[part], entry_hours[part]
        firsts, entered = np.flatnonzero(np.diff(owner, prepend=-1)), np.flatnonzero(entry > 0)
        log_age, log_entry = np.log(age / longest[owner]), np.log(entry[entered] / age[entered])
        for column, shape in enumerate(SHAPES):
            terms = np.exp(shape * log_age)
            terms[entered] *= -np.expm1(shape * log_entry)
            exposure[column, owner[firsts]] += np.add.reduceat(terms, firsts)
    return np.log(np.maximum(exposure.T, 1e-300)) + np.log(longest)[:, None] * SHAPES


def _learnt(likelihood: Floats, start: Floats, pseudo_rows: float) -> Floats:
    """The prior over the columns that best explains the rows, with so many rows' worth of `start` kept."""
    prior = start
    for _ in range(_EM_STEPS):
        seen = prior * np.einsum("i,ij", 1 / np.einsum("ij,j", likelihood, prior), likelihood)
        prior = (seen + pseudo_rows * start) / (len(likelihood) + pseudo_rows)
    return prior


def _type_priors(likelihood: Floats, types: Ints, prior: Floats) -> Floats:
    """For each item, what the others of its type say of its shape.

    An item is near its type's centre, or a stranger from the fleet. Each type weighs how many strangers it
    has, up to all, so a type whose items do not belong together pools nothing. How far types are to be
    trusted is learnt from all of them.
    """
    as_member, as_stranger = likelihood @ _ABOUT_CENTRE.T, likelihood @ prior[:, None]
    evidence = np.stack([(1 - share) * as_member + share * as_stranger for share in _STRANGER_SHARES], axis=1)
    by_type = _totals(np.log(evidence).reshape(len(types), -1), types)
    joint = softmax(by_type + np.tile(np.log(prior), len(_STRANGER_SHARES)), axis=1).reshape(
        -1, *evidence.shape[1:]
    )
    trust = _learnt(
        joint.sum(axis=2), np.full(len(_STRANGER_SHARES), 1 / len(_STRANGER_SHARES)), _PSEUDO_TYPES
    )
    others = (joint * trust[:, None])[types] / evidence
    centres = np.einsum("isc,s->ic", others, 1 - _STRANGER_SHARES)
    strangers = np.einsum("isc,s->i", others, _STRANGER_SHARES)
    return centres @ _ABOUT_CENTRE + strangers[:, None] * prior


def _with_loans(log_exposure: Floats, failures: Floats, types: Ints) -> Floats:
    """Adds its type's exposure per failure to each item that has not failed."""
    if not (is_borrower := failures == 0).any():
        return log_exposure
    peak = np.full((types.max() + 1, len(SHAPES)), -np.inf)
    np.maximum.at(peak, types, log_exposure)
    per_failure = _totals(np.exp(log_exposure - peak[types]), types) / _totals(failures[:, None], types)
    loan = (peak + np.log(per_failure))[types]
    return np.where(is_borrower[:, None], np.logaddexp(log_exposure, loan), log_exposure)


def _totals(rows: Floats, types: Ints) -> Floats:
    return sparse.csr_array((np.ones(len(types)), (types, np.arange(len(types))))) @ rows


def _normalised(weights: Floats) -> Floats:
    return weights / weights.sum(axis=1, keepdims=True)
