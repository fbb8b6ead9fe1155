"""One component across the assets that have it: their mean failures over time, and whether they are alike."""

from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.threads import thread_map
from wearout.transforms.life.diagnostics.kaplan_meier import mean_cumulative_function, pooling_test
from wearout.transforms.life.estimation.comparison import CONFIDENCE
from wearout.transforms.life.frames import Columns, tabulate
from wearout.transforms.life.samples import SAME_HOURS, Samples
from wearout.transforms.tables.life import CUMULATIVE_FAILURES, POOLING

MOST_COMPONENTS = 50
MOST_POINTS = 100


def compare_assets(lives: Samples, items: pd.DataFrame, worst_first: Ints) -> dict[str, pd.DataFrame]:
    """`cumulative_failures` and `pooling`."""
    codes, names = pd.factorize(items["component"], sort=True)
    has_lives = lives.sizes > 0
    is_shared = np.bincount(codes[has_lives], minlength=len(names)) > 1
    ranked = pd.unique(codes[worst_first])
    shared = ranked[is_shared[ranked]][:MOST_COMPONENTS].tolist()

    def compare(code: int) -> tuple[Columns, dict[str, Any]]:
        units = lives.take(np.flatnonzero((codes == code) & has_lives))
        return mean_cumulative_function(units, CONFIDENCE, MOST_POINTS), _pooling(units)

    compared = dict(zip(shared, thread_map(compare, shared, "comparing assets"), strict=True))
    means = [(np.full(len(mean["hours"]), code), mean) for code, (mean, _) in compared.items()]
    tests = [(np.array([code]), test) for code, (_, test) in compared.items()]
    keys = pd.DataFrame({"component": names})
    return {
        CUMULATIVE_FAILURES.name: tabulate(CUMULATIVE_FAILURES, keys, means),
        POOLING.name: tabulate(POOLING, keys, tests),
    }


def _pooling(units: Samples) -> dict[str, Any]:
    """As in the fit tests, the life in progress is left out, and any other suspension rules the test out."""
    ended = units.where(units.is_failure | ~units.is_last)
    failed = ended.failed.take(np.flatnonzero(ended.failures))
    counts = {"assets": len(failed), "failures": len(failed.hours)}
    if len(failed) < 2 or len(failed.hours) < 2 * len(failed) or np.ptp(failed.log_hours) < SAME_HOURS:
        return counts | {"verdict": "too_few"}
    if not ended.is_complete.all():
        return counts | {"verdict": "censored"}
    statistic, limit = pooling_test(failed)
    verdict = "different" if statistic > limit else "alike"
    return counts | {"statistic": statistic, "critical_upper": limit, "verdict": verdict}
