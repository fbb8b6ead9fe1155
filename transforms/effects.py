"""Computes what each option of a question would make of the month's headline figures."""

from dataclasses import replace

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.notes import Option
from wearout.transforms.ingest.questions.edits import edited
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.settings.inputs import Inputs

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


def with_option(inputs: Inputs, question: Question, option: Option) -> Inputs:
    sources = list(inputs.settings.sources)
    sources[question.source] = edited(sources[question.source], option.edits)
    return replace(inputs, settings=inputs.settings.model_copy(update={"sources": tuple(sources)}))


def effect_of(inputs: Inputs, question: Question, option: Option) -> Figures:
    """Return the `period` and its figures as a run would give them, or the `error` that would stop it."""
    try:
        inputs = with_option(inputs, question, option)
        normalised = normalise(inputs, read_logs(inputs))
        kpis = compute(normalised, inputs, steps_for("history"))["site_kpis"]
    except InputError as error:
        return {"error": str(error)}
    period = normalised.window.period
    month = kpis[(kpis["window"] == "month") & (kpis["period"] == period)].to_dict("records") or [{}]
    figures = {name: month[0].get(name) for name in HEADLINE_FIGURES}
    return {"period": period} | {name: None if pd.isna(value) else value for name, value in figures.items()}
