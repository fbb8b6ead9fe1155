"""How often the limits cover the truth, and how often the trend verdict is right, in seeded simulations.

Run it as `python benchmarks/life_simulation.py`.
"""

import numpy as np
import pandas as pd
from scipy import special, stats

from wearout.transforms.life import fit_fleet
from wearout.transforms.life.diagnostics.trends import describe_trends
from wearout.transforms.life.samples import Samples

RANDOM = np.random.default_rng(0)
TRUTHS = {
    "weibull": (stats.weibull_min(2, scale=100), {"shape": 2, "scale": 100}),
    "lognormal": (stats.lognorm(0.8, scale=np.exp(3)), {"mu": 3, "sigma": 0.8}),
    "normal": (stats.norm(100, 15), {"mu": 100, "sigma": 15}),
    "gamma": (stats.gamma(2.5, scale=10), {"shape": 2.5, "scale": 10}),
    "exponential": (stats.expon(scale=10), {"scale": 10}),
    "exponential2": (stats.expon(30, 50), {"scale": 50, "location": 30}),
    "weibull3": (stats.weibull_min(2, 50, 100), {"shape": 2, "scale": 100, "location": 50}),
}


def main() -> None:
    print("Coverage of 90% limits on the Weibull shape, among samples with five failures or more")
    for failures in (5, 7, 12, 40):
        designs = censored_designs(failures)
        shares = {name: covered(fits, "shape", 2) for name, fits in designs.items()}
        print(
            f"{failures:>3} failures: " + ", ".join(f"{name} {share:.1%}" for name, share in shares.items())
        )

    print("\nCoverage of every 90% limit, with six failures in nine lives")
    for family, (truth, parameters) in TRUTHS.items():
        hours = np.sort(truth.rvs((5_000, 9), random_state=RANDOM))
        fits = fitted(hours, hours[:, [5]], family)
        quantities = {**parameters, "mean_hours": truth.mean(), "b10_hours": truth.ppf(0.1)}
        print(
            f"{family:<13}"
            + ", ".join(f"{name} {covered(fits, name, x):.1%}" for name, x in quantities.items())
        )

    print("\nTrend-free fleets with any verdict, of 2,000")
    for shape in (0.6, 1, 4):
        print(f"shape {shape}: " + ", ".join(f"{n} items {false_alarms(n, shape):.1%}" for n in (1, 10, 100)))
    print(f"\nOne worsening item among 100 is caught {caught():.1%} of the time, of 20,000")


def fitted(
    hours: np.ndarray, ends: np.ndarray | float, family: str = "weibull", **options: str
) -> pd.DataFrame:
    lives = {"hours": np.minimum(hours, ends).ravel(), "is_failure": (hours <= ends).ravel()}
    frame = pd.DataFrame({"asset": np.repeat(np.arange(len(hours)), hours.shape[1]), **lives})
    return fit_fleet(frame, family, confidence=0.9, **options).query("failures >= 5 and reason.isna()")


def censored_designs(failures: int) -> dict[str, pd.DataFrame]:
    hours = RANDOM.weibull(2, (10_000, 2 * failures))
    last_failure = np.sort(hours)[:, [failures - 1]]
    return {
        "complete": fitted(hours[:, :failures], np.inf),
        "half suspended at the last failure": fitted(hours, last_failure),
        "at a fixed age": fitted(hours, np.sqrt(np.log(2))),
        "at random": fitted(hours, RANDOM.weibull(2, hours.shape)),
        "(Fisher, at the last failure)": fitted(hours, last_failure, limits="fisher"),
    }


def covered(fits: pd.DataFrame, name: str, truth: float) -> float:
    return ((fits[f"{name}_lower"] <= truth) & (truth <= fits[f"{name}_upper"].fillna(np.inf))).mean()


def trends_until(times: np.ndarray, ends: np.ndarray) -> dict[str, np.ndarray]:
    """Each row of `times` is an item's failures, observed until its end."""
    lives = np.diff(np.minimum(times, ends), prepend=0)
    is_seen = lives > 0
    samples = Samples(is_seen.sum(axis=1), lives[is_seen], (times <= ends)[is_seen], np.zeros(is_seen.sum()))
    return describe_trends(samples, 0.9)


def false_alarms(items: int, shape: float) -> float:
    """Each item expects between 4 and 120 failures."""
    alarms = 0
    for _ in range(2_000):
        times = np.cumsum(RANDOM.weibull(shape, (items, 250)), axis=1) / special.gamma(1 + 1 / shape)
        verdicts = trends_until(times, 4 * 30 ** RANDOM.random((items, 1)))["verdict"]
        alarms += np.isin(verdicts, ["worsening", "improving"]).any()
    return alarms / 2_000


def caught() -> float:
    """70 failures of shape 2, on a clock that speeds up as a power law of exponent 2, 100 items at a time."""
    times = np.sqrt(np.cumsum(RANDOM.weibull(2, (200, 100, 70)), axis=2))
    return np.mean([trends_until(fleet, fleet[:, -1:])["verdict"] == "worsening" for fleet in times])


if __name__ == "__main__":
    main()
