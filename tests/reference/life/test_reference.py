"""Answers that other people printed. `data/README.md` credits them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import one_sample

from wearout.transforms.life import fit_fleet
from wearout.transforms.life.diagnostics.trends import describe_trends, mtbf_limits
from wearout.transforms.life.ranks import plot_failures
from wearout.transforms.life.samples import Samples

DATA = Path(__file__).parent / "data"
FIGURES = pd.read_csv(DATA / "reference_figures.csv", keep_default_na=False)


@pytest.mark.parametrize(
    "figure", list(FIGURES.itertuples()), ids=lambda each: f"{each.dataset}-{each.quantity}"
)
def test_matches_the_published_figure(figure):
    data = pd.read_csv(DATA / f"{figure.dataset}.csv")
    arguments = dict(pair.split("=") for pair in figure.argument.split(";") if pair)
    layouts = {
        "failed": from_lives,
        "event": from_histories,
        "total_time": from_totals,
    }
    (compute,) = (compute for column, compute in layouts.items() if column in data)

    value = compute(data, figure.quantity, **arguments)

    assert value == pytest.approx(figure.published, abs=figure.tolerance)
    assert value == pytest.approx(figure.recomputed, rel=3e-5)


def test_halfbeak_is_worsening_though_its_gaps_look_like_early_failures():
    engine = as_records(pd.read_csv(DATA / "halfbeak.csv"))
    trend = describe_trends(engine, 0.9)
    gaps = fit_fleet(pd.DataFrame({"hours": engine.failed.hours}))

    assert trend["verdict"][0] == "worsening"
    assert trend["power_law_shape"][0] == pytest.approx(2.76, abs=0.005)
    assert gaps["shape"][0] == pytest.approx(0.63, abs=0.005)


def from_lives(data, quantity, ranks="benard", ties="each", two_sided=None, time=None, p=None):
    data = data.loc[data.index.repeat(data["count"])]
    lives = pd.DataFrame({"hours": data["time"], "is_failure": data["failed"]})
    if quantity == "median_rank":
        plot = plot_failures(one_sample(lives["hours"], lives["is_failure"]), ranks)
        return plot.probabilities[plot.hours == float(time)].item()
    family, *words = quantity.replace("b_life", "b10").split("_")
    if two_sided:
        name, kind, side = words
        limits = {"fisher": "fisher", "lr": "likelihood_ratio"}[kind]
        fit = fit_fleet(lives, family, confidence=float(two_sided), limits=limits)
        return fit[f"{'b10_hours' if name == 'b10' else name}_{side}"].item()
    fit = fit_fleet(lives, family, words[0] if len(words) == 2 else "mle", ranks=ranks, ties=ties).iloc[0]
    others = {"loglik": fit["log_likelihood"], "aic": 4 - 2 * fit["log_likelihood"]}
    return {**fit, **others, "mean": fit["mean_hours"], "b10": fit["b10_hours"]}[words[-1]]


def as_records(data):
    data = data.sort_values(["unit", "time"], kind="stable")
    lives = data["time"] - data.groupby("unit")["time"].shift(fill_value=0)
    is_failure = (data["event"] == "failure").to_numpy()
    return Samples(
        data.groupby("unit").size().to_numpy(), lives.to_numpy(float), is_failure, np.zeros(len(data))
    )


def from_histories(data, quantity, time=None):
    units = as_records(data)
    trend = {name: values[0] for name, values in describe_trends(units, 0.9).items()}
    hours, failures, unbiased = trend["operating_hours"], trend["failures"], trend["power_law_shape_unbiased"]
    return {
        "power_law_shape_mle": trend["power_law_shape"],
        "power_law_lambda_mle": trend["power_law_scale"] ** -trend["power_law_shape"],
        "instantaneous_mtbf_mle": trend["current_mtbf_hours"],
        "power_law_shape_unbiased": unbiased,
        "power_law_lambda_unbiased": failures / hours**unbiased,
        "instantaneous_mtbf_unbiased": hours / (failures * unbiased),
        "laplace_u": trend["laplace_z"],
        "loglinear_gamma0": trend["log_linear_intercept"],
        "loglinear_gamma1": trend["log_linear_slope"],
    }[quantity]


def from_totals(data, quantity, case, two_sided=None, one_sided=None):
    row = data[data["case"] == int(case)]
    confidence = float(two_sided) if two_sided else 2 * float(one_sided) - 1
    return mtbf_limits(row["total_time"].to_numpy(), row["failures"].to_numpy(), confidence, np.False_)[
        0
    ].item()
