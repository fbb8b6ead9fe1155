"""Each failure mode fitted by itself. A failure by another mode is a suspension for this one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.estimation.comparison import describe_fit, describe_limits
from wearout.transforms.life.estimation.estimators import Estimator, estimate
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.frames import tabulate
from wearout.transforms.life.samples import Samples
from wearout.transforms.tables.life import MODE_FITS
from wearout.transforms.tables.schema import ITEM_NAMES

MOST_MODES = 20
"""For one item: its commonest."""
MOST_FITS = 2_000
MOST_LIVES = 500_000
"""Each mode takes all its item's lives again. Items are taken worst first, until either budget is spent."""


def fit_modes(lives: Samples, modes: pd.Series, items: pd.DataFrame, worst_first: Ints) -> pd.DataFrame:
    """`mode_fits`. `modes` is in the order of the rows of `lives`."""
    codes, names = pd.factorize(modes.fillna(""), sort=True)
    is_named = lives.is_failure & np.asarray(names != "")[codes]
    pairs, failures = np.unique(lives.owners[is_named] * len(names) + codes[is_named], return_counts=True)
    owners, mode_codes = np.divmod(pairs, max(len(names), 1))

    by_priority = np.lexsort((-failures, np.argsort(worst_first)[owners]))
    by_priority = by_priority[pd.Series(by_priority).groupby(owners[by_priority]).cumcount() < MOST_MODES]
    costs = lives.sizes[owners[by_priority]]
    chosen = np.sort(by_priority[np.cumsum(costs) - costs < MOST_LIVES][:MOST_FITS])
    owners, mode_codes = owners[chosen], mode_codes[chosen]

    copies = lives.take(owners)
    is_this_mode = codes[lives.rows_of(owners)] == copies.spread(mode_codes)
    samples = replace(copies, is_failure=copies.is_failure & is_this_mode)
    fit = estimate(samples, Estimator(Weibull))
    keys = items[ITEM_NAMES].take(owners).assign(mode=names.take(mode_codes))
    return tabulate(
        MODE_FITS, keys, [(np.arange(len(keys)), describe_fit(samples, fit) | describe_limits(samples, fit))]
    )
