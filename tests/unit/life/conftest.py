import numpy as np
import pandas as pd
import pytest

from wearout.transforms.life import fit_fleet


@pytest.fixture(scope="session")
def fit_one():
    """Fits one item from its failures and suspensions, and returns its row."""

    def fit(failures, suspensions=(), **options):
        hours = [*failures, *suspensions]
        lives = pd.DataFrame({"hours": hours, "is_failure": np.arange(len(hours)) < len(failures)})
        return fit_fleet(lives, **options).iloc[0]

    return fit


@pytest.fixture(scope="session")
def as_lives():
    """Turns arrays with a row for each item into a `lives` table. Assets sort in the order of the rows."""

    def build(hours, is_failure=True, **columns):
        items, each = hours.shape
        assets = np.repeat([f"A{item:05}" for item in range(items)], each)
        arrays = {"hours": hours, "is_failure": is_failure, **columns}
        flat = {name: np.broadcast_to(values, hours.shape).ravel() for name, values in arrays.items()}
        return pd.DataFrame({"asset": assets, "component": "", **flat})

    return build


@pytest.fixture(scope="session")
def in_scipy():
    """SciPy's version of the distribution that a row of `fits` describes."""
    from scipy import stats

    def convert(family, fit):
        location = fit["location"] if family in ("weibull3", "exponential2") else 0
        if family.startswith("weibull"):
            return stats.weibull_min(fit["shape"], location, fit["scale"])
        if family.startswith("exponential"):
            return stats.expon(location, fit["scale"])
        if family == "gamma":
            return stats.gamma(fit["shape"], scale=fit["scale"])
        if family == "lognormal":
            return stats.lognorm(fit["sigma"], scale=np.exp(fit["mu"]))
        return stats.norm(fit["mu"], fit["sigma"])

    return convert
