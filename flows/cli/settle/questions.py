"""Shows a site's open questions, to a person or as JSON."""

import json
from collections.abc import Sequence

from wearout.flows.cli.console import say, show_frame, show_table
from wearout.flows.commands import settle_command
from wearout.flows.settle.survey import Survey, survey
from wearout.flows.sources.collect import collect
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.ingest.window import check_period
from wearout.transforms.settling.effects import Figures
from wearout.transforms.settling.evidence import exhibits

_COLUMNS = {
    "assets": ("assets", "{:,}"),
    "failures": ("failures", "{:,}"),
    "unplanned_hours": ("hours lost", "{:,.1f}"),
    "availability": ("availability", "{:.1%}"),
    "cost": ("cost", "{:,.0f}"),
    "failures_ever": ("failures ever", "{:,.0f}"),
    "unplanned_hours_ever": ("hours ever", "{:,.0f}"),
}
_ROWS_SHOWN = 12


def survey_site(site: Location, period: str | None) -> Survey:
    if period is not None:
        check_period(period)
    return survey(site, collect(site, period))


def print_questions_json(site: Location, period: str | None) -> None:
    """Print the object even where a run would stop, and then raise that error."""
    try:
        found = survey_site(site, period)
    except InputError as error:
        print(json.dumps({"period": None, "questions": [], "error": str(error)}))
        raise
    questions = [_as_json(found, question) for question in found.ranked()]
    reported = found.normalised.window.period if found.normalised else None
    print(json.dumps({"period": reported, "questions": questions, "error": found.stop and str(found.stop)}))
    if found.stop:
        raise found.stop


def show_questions(site: Location, found: Survey) -> None:
    for question in found.ranked():
        show_question(found, question)
    if found.questions:
        first = found.ranked()[0]
        say(
            f"\n{settle_command(site, found.inputs.period)} asks each, and writes the answers. "
            f"With no terminal, add --answer QUESTION=OPTION, such as {first.id}={first.doubt.options[0].id}."
        )


def show_question(found: Survey, question: Question, has_evidence: bool = False) -> None:
    say(f"\nQuestion {question.id}{f', about {question.file}' if question.file else ''}", "bold yellow")
    say(f"  {question.doubt.text}")
    if has_evidence or question.doubt.exhibit is not None:
        for title, frame in exhibits(question, found.inputs, found.readings, found.tables):
            say(f"\n  {title}" if title else "", "dim")
            show_frame(frame, _ROWS_SHOWN, hint="")
    say()
    for nth, option in enumerate(question.doubt.options):
        say(f"  {option.id}: {option.label}{' (assumed)' if question.is_assumed and not nth else ''}")
    show_effects([option.id for option in question.doubt.options], found.effects(question))


def show_effects(names: Sequence[str], effects: Sequence[Figures]) -> None:
    """A column that is blank throughout is left out, and so is the month where all have the same."""
    made = [effect for effect in effects if "error" not in effect]
    columns = {
        name: each for name, each in _COLUMNS.items() if any(effect[name] is not None for effect in made)
    }
    periods = {str(effect["period"]) for effect in made}
    columns = ({"period": ("month", "{}")} if len(periods) > 1 else {}) | columns
    if made:
        show_table(
            [periods.pop() if len(periods) == 1 else "", *(title for title, _ in columns.values())],
            (
                [
                    name,
                    *(
                        "" if effect[key] is None else form.format(effect[key])
                        for key, (_, form) in columns.items()
                    ),
                ]
                for name, effect in zip(names, effects, strict=True)
                if "error" not in effect
            ),
        )
    for name, effect in zip(names, effects, strict=True):
        if "error" in effect:
            say(f"  With {name}, a run would stop: {str(effect['error']).splitlines()[0]}", "dim")


def _as_json(found: Survey, question: Question) -> dict[str, object]:
    options = question.doubt.options
    return {
        "id": question.id,
        "file": question.file,
        "text": str(question.doubt.text),
        "values": list(question.doubt.values),
        "options": [
            {"id": option.id, "label": str(option.label), "effect": effect, "settings": dict(option.edits)}
            for option, effect in zip(options, found.effects(question), strict=True)
        ],
        "assumed": options[0].id if question.is_assumed else None,
    }
