"""Computes what each option of a question would make of the headline figures."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.notes import Option
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settling.files import answered

Figures = dict[str, str | float | None]

HEADLINE_FIGURES = (
    "assets",
    "failures",
    "unplanned_hours",
    "planned_hours",
    "delay_hours",
    "cost",
    "availability",
)
WHOLE_LOG_FIGURES = {"failures_ever": "failures", "unplanned_hours_ever": "unplanned_hours"}
"""Sums over all months, since an answer may leave this one as it is and still change the advice."""


def effect_of(
    inputs: Inputs, question: Question, options: Sequence[Option], readings: list[Reading] | None = None
) -> Figures:
    """Return the `period` and its figures as a run would give them, or the `error` that would stop it.

    The files are edited just as an answer edits them. `readings` are those of `inputs`, if they are at hand.
    """
    try:
        after = replace(answered(inputs, question, options), period=question.period or inputs.period)
        if not readings or after.settings.sources != inputs.settings.sources or after.logs != inputs.logs:
            readings = read_logs(after)
        normalised = normalise(after, readings, weighs_doubts=False)
        kpis = compute(normalised, after, steps_for("history"))["site_kpis"]
    except InputError as error:
        return {"error": str(error)}
    period, months = normalised.window.period, kpis[kpis["window"] == "month"]
    month = months[months["period"] == period].to_dict("records") or [{}]
    figures = {name: month[0].get(name) for name in HEADLINE_FIGURES}
    figures |= {name: float(months[each].sum(min_count=1)) for name, each in WHOLE_LOG_FIGURES.items()}
    return {"period": period} | {name: None if pd.isna(value) else value for name, value in figures.items()}


def spread(effects: Sequence[Figures]) -> float:
    """Measure how far the options' figures lie apart: the widest range, as a share of its largest value."""
    shares = [0.0]
    for name in (*HEADLINE_FIGURES, *WHOLE_LOG_FIGURES):
        values = [float(effect[name] or 0) for effect in effects if "error" not in effect]
        if any(values):
            shares.append((max(values) - min(values)) / max(map(abs, values)))
    return max(shares)
