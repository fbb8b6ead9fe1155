"""Wearout's likelihood against surpyval's and SciPy's, on every awkward sample and every searched family.

Run it as `python benchmarks/life_peers.py`, with the `peers` group installed. SciPy scores both sides.
"""

import sys
import warnings
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
import surpyval
from scipy import stats

from wearout.transforms.life import fit_fleet

LEEWAY = 1e-6
IN_SCIPY = {
    "weibull": lambda fit: stats.weibull_min(fit["shape"], scale=fit["scale"]),
    "lognormal": lambda fit: stats.lognorm(fit["sigma"], scale=np.exp(fit["mu"])),
    "normal": lambda fit: stats.norm(fit["mu"], fit["sigma"]),
    "gamma": lambda fit: stats.gamma(fit["shape"], scale=fit["scale"]),
}


def main() -> int:
    samples, losses = awkward_samples(), 0
    lives = pd.concat(samples, ignore_index=True)
    print(f"{len(samples)} samples")
    print(f"{'family':<11}{'peer':<10}{'compared':>9}{'worse':>7}{'better':>8}{'worst':>10}")
    for family, (name, peer) in product(IN_SCIPY, [("surpyval", by_surpyval), ("scipy", by_scipy)]):
        gaps = []
        for item, fit in fit_fleet(lives, family).query("reason.isna()").iterrows():
            ours = log_likelihood(family, fit, samples[item])
            with warnings.catch_warnings(action="ignore"):
                try:
                    gaps.append(ours - log_likelihood(family, peer(family, samples[item]), samples[item]))
                except (ValueError, stats.FitError):
                    continue
        worse, better = np.less(gaps, -LEEWAY).sum(), np.greater(gaps, LEEWAY).sum()
        print(f"{family:<11}{name:<10}{len(gaps):>9}{worse:>7}{better:>8}{np.nanmin(gaps):>10.0e}")
        losses += worse
    return 1 if losses else 0


def awkward_samples() -> list[pd.DataFrame]:
    """Two to four lives, ties, or 95% suspended; shapes from 0.3 to 40 and scales from 1e-3 to 1e7."""
    random, samples = np.random.default_rng(0), []
    for size, shape, scale, _ in product(
        (2, 3, 4, 12, 60), (0.3, 1, 3, 12, 40), (1e-3, 1, 1e3, 1e7), range(4)
    ):
        hours, ends = random.weibull(shape, size), random.weibull(shape, size) * 5 ** (1 / shape)
        if size == 12:
            hours = random.choice(hours[:3], size)
        if size == 60:
            ends[:] = np.quantile(hours, 0.05)
        columns = {"hours": scale * np.minimum(hours, ends), "is_failure": hours <= ends}
        samples.append(pd.DataFrame({"asset": f"{len(samples):03}", **columns}))
    return samples


def log_likelihood(family: str, fit: Mapping[str, float], sample: pd.DataFrame) -> float:
    life, hours, failed = IN_SCIPY[family](fit), sample["hours"], sample["is_failure"]
    return life.logpdf(hours[failed]).sum() + life.logsf(hours[~failed]).sum()


def by_surpyval(family: str, sample: pd.DataFrame) -> dict[str, float]:
    model = getattr(surpyval, {"lognormal": "LogNormal"}.get(family, family.title()))
    first, second = model.fit(sample["hours"].to_numpy(), c=1 - sample["is_failure"].to_numpy(int)).params
    if family == "gamma":
        return {"shape": first, "scale": 1 / second}
    return {"scale": first, "shape": second} if family == "weibull" else {"mu": first, "sigma": second}


def by_scipy(family: str, sample: pd.DataFrame) -> dict[str, float]:
    data = stats.CensoredData.right_censored(sample["hours"], ~sample["is_failure"])
    if family == "normal":
        return dict(zip(("mu", "sigma"), stats.norm.fit(data), strict=True))
    model = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}[family]
    shape, _, scale = model.fit(data, floc=0)
    return {"shape": shape, "scale": scale, "sigma": shape, "mu": np.log(scale)}


if __name__ == "__main__":
    sys.exit(main())
