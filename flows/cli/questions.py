"""Shows the open questions about a site's logs, to a person or as JSON."""

import json
from pathlib import Path

from wearout.flows.archive.lost_rows import check_lost_rows
from wearout.flows.archive.store import Archive
from wearout.flows.cli.console import say, show_table
from wearout.flows.sources.collect import collect
from wearout.flows.sources.settings_text import edits_as_toml
from wearout.transforms.core.errors import InputError
from wearout.transforms.effects import Figures, effect_of
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.notes import UndecidedError
from wearout.transforms.ingest.questions.selection import Question, open_questions
from wearout.transforms.ingest.window import check_period
from wearout.transforms.pipeline import validate
from wearout.transforms.settings.inputs import Inputs

_COLUMNS = {
    "period": ("month", "{}"),
    "assets": ("assets", "{:,}"),
    "failures": ("failures", "{:,}"),
    "unplanned_hours": ("hours lost", "{:,.1f}"),
    "availability": ("availability", "{:.1%}"),
    "cost": ("cost", "{:,.0f}"),
}


def print_questions_json(site: Path, period: str | None) -> None:
    """Print the object even where a run would stop, and then raise that error."""
    questions: list[Question] = []
    inputs, reported, stop = None, None, None
    try:
        if period is not None:
            check_period(period)
        inputs = collect(site, period)
        readings = read_logs(inputs)
        questions = open_questions(readings)
        normalised = normalise(inputs, readings)
        check_lost_rows(Archive(site), inputs, normalised)
        validate(normalised, inputs)
        reported = normalised.window.period
    except InputError as error:
        stop = error
        questions = stopping_question(error) + questions
    described = [_as_json(inputs, question) for question in questions] if inputs else []
    print(json.dumps({"period": reported, "questions": described, "error": stop and str(stop)}))
    if stop:
        raise stop


def stopping_question(error: InputError) -> list[Question]:
    """Return the question behind the error, if there is one."""
    if isinstance(error, UndecidedError) and error.doubt:
        return [Question(error.doubt, error.place, error.source, is_assumed=False)]
    return []


def show_questions(inputs: Inputs, questions: list[Question]) -> None:
    for question in questions:
        options = question.doubt.options
        say(f"\nQuestion {question.id}, about {question.file}", "bold yellow")
        say(f"  {question.doubt.text}")
        labels = [str(option.label) for option in options]
        labels[0] += " (assumed)" if question.is_assumed else ""
        show_table(
            ["", *(title for title, _ in _COLUMNS.values())],
            (
                [label, *_cells(effect_of(inputs, question, option))]
                for label, option in zip(labels, options, strict=True)
            ),
        )
        say("  To answer, write one of these in wearout.toml. Where a list is there already, add to it.")
        for option in options:
            say(f"    {option.label}:  {'  and  '.join(edits_as_toml(option.edits))}")


def _cells(effect: Figures) -> list[str]:
    if "error" in effect:
        return ["the run would stop"]
    return ["" if effect[name] is None else form.format(effect[name]) for name, (_, form) in _COLUMNS.items()]


def _as_json(inputs: Inputs, question: Question) -> dict[str, object]:
    options = question.doubt.options
    return {
        "id": question.id,
        "file": question.file,
        "text": str(question.doubt.text),
        "options": [
            {
                "id": option.id,
                "label": str(option.label),
                "effect": effect_of(inputs, question, option),
                "settings": dict(option.edits),
            }
            for option in options
        ],
        "assumed": options[0].id if question.is_assumed else None,
    }
