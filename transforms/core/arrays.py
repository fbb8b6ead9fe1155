"""The NumPy arrays that the transforms pass around, and how their rows are put in order."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def sort_order(first: Ints | Floats, *tie_breaks: Ints | Bools) -> Ints:
    """As `np.lexsort` with the first key first, but the other keys are sorted only among ties."""
    order = np.argsort(first)
    is_same = np.diff(first[order]) == 0
    tied = np.flatnonzero(np.append(is_same, False) | np.append(False, is_same)) if len(first) else order
    among = order[tied]
    order[tied] = among[np.lexsort([among, *(key[among] for key in (*reversed(tie_breaks), first))])]
    return order


def group_order(groups: Ints, count: int) -> Ints:
    """The rows of group 0 in their own order, then those of group 1, and so on up to `count`."""
    # NumPy sorts narrow integers by radix, ten times as fast.
    return np.argsort(groups.astype(np.min_scalar_type(count)), kind="stable")
