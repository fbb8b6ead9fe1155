"""Choose each item's family: the Weibull, unless the lives clearly favour another or its tests reject it."""

import numpy as np
from scipy.special import softmax

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.estimation.comparison import Comparison
from wearout.transforms.life.estimation.selection import Choice
from wearout.transforms.life.families import FAMILIES
from wearout.transforms.life.families.base import Regular
from wearout.transforms.life.families.weibull_mixture import WeibullMixture
from wearout.transforms.life.item_model.pools import learn_priors

FEWEST_LIVES = 3
"""Fewer complete lives than this say nothing of the form of a distribution."""

POOLED_FAMILIES = {
    name: family for name, family in FAMILIES.items() if issubclass(family, Regular) and family.has_log_axis
}
"""Those with a scale and a shape, whose evidence can be shared among items."""

_WEIBULL_SHARE = 0.6
_CLEAR_ODDS = 3.0
_CLEAR_AICC = 8.0
_MIXTURE_LIVES = 10
_MIXTURE_GAIN, _MIXTURE_SHAPE, _MIXTURE_SHARE = 5.0, 2.0, 1 / 3


def choose_family(lives: Comparison, pools: Ints) -> Choice:
    names = np.array(list(POOLED_FAMILIES))
    is_weibull = names == "weibull"
    log_likelihood = np.column_stack([lives.fits[name, "mle"].log_likelihood for name in names])
    has_fit = np.isfinite(log_likelihood)
    has_evidence = has_fit.all(axis=1) & (lives.samples.failures >= FEWEST_LIVES)
    likelihood = softmax(np.where(has_evidence[:, None], log_likelihood, 0), axis=1)
    start = np.where(is_weibull, _WEIBULL_SHARE, (1 - _WEIBULL_SHARE) / (len(names) - 1))
    priors = learn_priors(likelihood, has_evidence, pools, start, np.eye(len(names)))

    rejected = np.column_stack([lives.is_rejected[name] for name in names])
    weights = likelihood * priors.by_item * np.where(is_weibull, _CLEAR_ODDS, 1)
    is_eligible = (has_fit | is_weibull) & ~rejected
    best = np.argmax(np.where(is_eligible, weights, -1), axis=1)

    # A failure-free period is believed only on the item's own lives, and only if they leave no doubt.
    lowest_aicc = np.fmin.reduce([lives.aicc[name] for name in names])
    families = names[best]
    for name, family in FAMILIES.items():
        if "location" in family.parameter_names():
            is_clear = (lives.choice.families == name) & (lives.aicc[name] + _CLEAR_AICC < lowest_aicc)
            families = np.where(is_clear, name, families)
    reasons = np.select(
        [families == "weibull", lives.is_rejected["weibull"]],
        ["no_better_family", "weibull_rejected"],
        "clearly_better",
    )
    return Choice(families, reasons)


def find_early_failures(lives: Comparison, at: Ints) -> tuple[Ints, WeibullMixture]:
    """Find those of these items that plainly wear out, but for some early failures that spoil the fit.

    Taking the shortest lives away makes any rest look worn. So the rest must be steep, and the mixture must
    fit better than every single curve, after paying for its two more parameters.
    """
    at = at[lives.samples.failures[at] >= _MIXTURE_LIVES]
    samples = lives.samples.take(at)
    mixture = WeibullMixture.maximum_likelihood(samples)
    rivals = np.fmax.reduce([lives.fits[name, "mle"].log_likelihood[at] for name in POOLED_FAMILIES])
    is_better = mixture.log_likelihood(samples) - rivals > _MIXTURE_GAIN
    is_plain = (mixture.shape > _MIXTURE_SHAPE) & (mixture.early_share < _MIXTURE_SHARE)
    found = np.flatnonzero(is_better & is_plain)
    return at[found], mixture.take(found)
