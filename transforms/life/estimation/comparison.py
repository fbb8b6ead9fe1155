"""Every family fitted to every sample, with limits, tests and a choice among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.diagnostics.fit_tests import Outcomes, find_rejected, run_fit_tests
from wearout.transforms.life.estimation.classical_limits import fisher_limits, likelihood_ratio_limits
from wearout.transforms.life.estimation.estimators import Estimator, Fit, estimate
from wearout.transforms.life.estimation.posterior_limits import B10, posterior_of
from wearout.transforms.life.estimation.selection import Choice, aicc, choose_by_aicc, choose_by_index_of_fit
from wearout.transforms.life.families import FAMILIES, Life
from wearout.transforms.life.families.base import Regular
from wearout.transforms.life.frames import Columns, scatter
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.ranks import plot_failures
from wearout.transforms.life.samples import Samples
from wearout.transforms.settings.models import Method, Models

CONFIDENCE = 0.9
"""Of every limit in the tables, two-sided."""

Limits = Literal["posterior", "fisher", "likelihood_ratio"]
_CLASSICAL = {"fisher": fisher_limits, "likelihood_ratio": likelihood_ratio_limits}


@ignore_float_errors
def describe_fit(samples: Samples, fit: Fit) -> Columns:
    """List the estimates under the column names of `fits`."""
    return {
        "failures": samples.failures,
        "suspensions": samples.sizes - samples.failures,
        **fit.life.parameters,
        "mean_hours": fit.life.mean(),
        "b10_hours": fit.life.quantile(B10),
        "log_likelihood": fit.log_likelihood,
        "reason": fit.reasons,
    }


def describe_limits(
    samples: Samples,
    fit: Fit,
    wanted: Bools | bool = True,
    confidence: float = CONFIDENCE,
    kind: Limits = "posterior",
    known_shape: float | None = None,
    only: str | None = None,
) -> Columns:
    """Compute limits for the maximum-likelihood fits that are `wanted` and exist."""
    which = np.flatnonzero(fit.exists & wanted)
    if not len(which):
        return {}

    def limits(part: Samples, among: Ints) -> Columns:
        life = fit.life.take(which[among])
        if kind != "posterior" and isinstance(life, Regular):
            return _CLASSICAL[kind](life, part, confidence)
        return posterior_of(life, part, known_shape).limits(confidence, only)

    return scatter(_joined(samples.take(which).in_batches(limits, "setting limits")), which, len(samples))


@dataclass(frozen=True, eq=False)
class Comparison:
    """All that is known of one variable. Fits are held by family and method."""

    samples: Samples
    fits: dict[tuple[str, str], Fit]
    aicc: dict[str, Floats]
    index_of_fit: dict[tuple[str, str], Floats]
    outcomes: Outcomes
    is_rejected: dict[str, Bools]
    choice: Choice
    is_selected: dict[tuple[str, str], Bools]

    def selected_among(self, candidates: Ints) -> list[tuple[str, Fit, Ints]]:
        """List each fit that some of `candidates` have selected, with its method and those candidates."""
        users = {key: candidates[flags[candidates]] for key, flags in self.is_selected.items()}
        return [(key[1], self.fits[key], which) for key, which in users.items() if len(which)]

    def describe(self, family: str, method: str, is_detailed: Bools) -> Columns:
        """Give the value columns of `fits`. Limits other than on a Weibull's shape need `is_detailed`."""
        key = family, method
        fit = self.fits[key]
        columns = {
            **describe_fit(self.samples, fit),
            "index_of_fit": self.index_of_fit[key],
            "is_selected": self.is_selected[key],
            "selection_reason": np.where(self.is_selected[key], self.choice.reasons, ""),
        }
        if method != "mle":
            return columns
        limits = describe_limits(
            self.samples, fit, is_detailed & (self.is_selected[key] | (family == "weibull"))
        )
        if family == "weibull":
            for name, values in describe_limits(self.samples, fit, ~is_detailed, only="shape").items():
                limits[name] = np.where(is_detailed, limits.get(name, np.nan), values)
        return columns | limits | {"aicc": self.aicc[family]}


def compare_families(samples: Samples, settings: Models, *, last_is_running: bool = False) -> Comparison:
    """Fit every family by maximum likelihood and by the settings' method, test them, and select one."""
    batches = samples.in_batches(
        lambda batch, _: _compare(batch, settings, last_is_running), "comparing families"
    )
    return Comparison(samples, **_joined(batches))


@ignore_float_errors
def _compare(samples: Samples, settings: Models, last_is_running: bool) -> dict[str, Any]:
    outcomes = run_fit_tests(samples, last_is_running=last_is_running)
    plot = plot_failures(samples, settings.ranks)
    can_be_plotted = (samples.failures >= 3) & samples.failures_differ & ~samples.has_entry_ages
    fits: dict[tuple[str, str], Fit] = {}
    scores: dict[str, Floats] = {}
    indices: dict[tuple[str, str], Floats] = {}
    for name, family in FAMILIES.items():
        methods: set[Method] = {"mle", settings.method if settings.method in family.methods else "mle"}
        for method in sorted(methods):
            estimator = Estimator(family, method, settings.ranks)
            fit = fits[name, method] = estimate(samples, estimator)
            indices[name, method] = np.where(can_be_plotted & fit.exists, fit.life.index_of_fit(plot), np.nan)
        scores[name] = aicc(fits[name, "mle"].log_likelihood, estimator.unknowns, samples.failures)

    rejected = find_rejected(outcomes, len(samples))
    log_likelihoods = {name: fits[name, "mle"].log_likelihood for name in FAMILIES}
    choice = choose_by_aicc(scores, log_likelihoods, rejected, samples.is_first_failure_tied)
    if settings.selection == "index_of_fit":
        by_plot = choose_by_index_of_fit({name: indices[name, "mle"] for name in FAMILIES}, outcomes)
        # AICc still chooses where every plot is rejected, and for lives with entry ages, which have no plot.
        has_no_plot = samples.has_entry_ages | (by_plot.families == "")
        choice = Choice(*(np.where(has_no_plot, *pair) for pair in zip(choice, by_plot, strict=True)))

    is_selected = {}
    for key, fit in fits.items():
        preferred = fits.get((key[0], settings.method), fit)
        is_outranked = preferred.exists & (preferred is not fit)
        is_selected[key] = (choice.families == key[0]) & fit.exists & ~is_outranked
    return {
        "fits": fits,
        "aicc": scores,
        "index_of_fit": indices,
        "outcomes": outcomes,
        "is_rejected": rejected,
        "choice": choice,
        "is_selected": is_selected,
    }


def _joined(batches: Sequence[Any]) -> Any:
    """Concatenate the results of batches. Each is an array, or a dict, tuple or `Life` of arrays."""
    first = batches[0]
    if isinstance(first, dict):
        return {key: _joined([each[key] for each in batches]) for key in first}
    if isinstance(first, tuple):
        return type(first)(*map(_joined, zip(*batches, strict=True)))
    if isinstance(first, Life):
        return type(first)(**_joined([each.parameters for each in batches]))
    return np.concatenate(batches)
