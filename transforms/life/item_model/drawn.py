"""Chooses the items whose life models a report draws."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.item_model.models import LifeModels

MOST_CRITICAL, MOST_WEARING = 12, 30


def items_to_draw(models: LifeModels, rank: pd.Series, is_critical: pd.Series) -> Ints:
    """The worst of the critical items, or of all where none is, and the worst of those that wear out."""
    critical = rank[models.has_curve & (is_critical | (not is_critical.any()))].nsmallest(MOST_CRITICAL)
    wearing = rank[models.has_curve & models.shows_wear_out].nsmallest(MOST_WEARING)
    return np.union1d(critical.index, wearing.index).astype(np.int64)
