"""One item's lives, in the form that the estimators take."""

import numpy as np

from wearout.transforms.life.samples import Samples


def one_sample(hours, is_failure=True, entry_hours=0.0):
    ages = np.array(hours, float)
    flags, entries = np.full(ages.shape, is_failure, bool), np.full(ages.shape, entry_hours, float)
    return Samples(np.array([len(ages)]), ages, flags, entries)
