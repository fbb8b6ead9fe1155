"""Share evidence among the items of a type, and among all the items of a site."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import softmax

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.settings.names import name_key

_EM_STEPS = 50
_PSEUDO_ITEMS, _PSEUDO_TYPES = 10, 6
_STRANGER_SHARES = np.array([0.05, 0.3, 1.0])


class Priors(NamedTuple):
    site: Floats
    by_item: Floats
    """The site's prior, updated by the other items of the item's pool."""


def type_numbers(types: pd.Series) -> Ints:
    """Number the types, whatever their case and spacing. An item with no type gets -1."""
    spellings, names = types.fillna("").factorize()
    return pd.factorize(pd.Series([name_key(name) or None for name in names], dtype=object))[0][spellings]


def pool_numbers(types: pd.Series, stays_apart: Bools) -> Ints:
    """Number the pools of two or more items of one type. An item in no pool gets -1."""
    pools = pd.Series(np.where(stays_apart, -1, type_numbers(types)))
    return pd.factorize(pools.where((pools >= 0) & pools.duplicated(keep=False)))[0]


def learn_priors(
    likelihood: Floats, has_evidence: Bools, pools: Ints, start: Floats, about_centre: Floats
) -> Priors:
    """Learn a prior over some hypotheses, such as shapes, by empirical Bayes.

    `likelihood` has an item in each row and a hypothesis in each column. `start` is the prior before any item
    is seen. Each pool has a centre, and `about_centre` gives, for each centre, the chance of each hypothesis
    for an item that belongs to it.
    """
    site = _best_mixture(likelihood[has_evidence], start, _PSEUDO_ITEMS)
    by_item, is_pooled = np.tile(site, (len(pools), 1)), pools >= 0
    if is_pooled.any():
        numbers = np.unique(pools[is_pooled], return_inverse=True)[1]
        by_item[is_pooled] = _pool_priors(likelihood[is_pooled], numbers, site, about_centre)
    return Priors(site, by_item)


def _best_mixture(likelihood: Floats, start: Floats, pseudo_rows: float) -> Floats:
    """Find by EM the prior over the columns that best explains the rows. `start` weighs `pseudo_rows`."""
    prior = start
    for _ in range(_EM_STEPS):
        seen = prior * np.einsum("i,ij", 1 / np.einsum("ij,j", likelihood, prior), likelihood)
        prior = (seen + pseudo_rows * start) / (len(likelihood) + pseudo_rows)
    return prior


def _pool_priors(likelihood: Floats, pools: Ints, site: Floats, about_centre: Floats) -> Floats:
    """Give each item the prior that the other items of its pool imply.

    An item either belongs to its pool's centre, or is a stranger drawn from the site's prior. Each pool
    weighs how many strangers it has, up to all, so a pool whose items do not belong together shares nothing.
    How far pools can be trusted is learnt from all of them.
    """
    as_member, as_stranger = likelihood @ about_centre.T, likelihood @ site[:, None]
    evidence = np.stack([(1 - share) * as_member + share * as_stranger for share in _STRANGER_SHARES], axis=1)
    members = sparse.csr_array((np.ones(len(pools)), (pools, np.arange(len(pools)))))
    by_pool = members @ np.log(evidence).reshape(len(pools), -1)
    shares = len(_STRANGER_SHARES)
    joint = softmax(by_pool + np.tile(np.log(site), shares), axis=1).reshape(-1, shares, len(site))
    trust = _best_mixture(joint.sum(axis=2), np.full(shares, 1 / shares), _PSEUDO_TYPES)
    without_own = (joint * trust[:, None])[pools] / evidence
    centres = np.einsum("isc,s->ic", without_own, 1 - _STRANGER_SHARES)
    strangers = np.einsum("isc,s->i", without_own, _STRANGER_SHARES)
    return centres @ about_centre + strangers[:, None] * site
