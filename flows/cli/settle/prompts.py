"""Asks one question in the terminal."""

from collections.abc import Sequence

import questionary
from questionary import Choice

from wearout.flows.cli.settle.questions import show_effects
from wearout.flows.settle.answers import hours_of, options_by_value, sortable
from wearout.flows.settle.survey import Survey
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.text import printable
from wearout.transforms.ingest.notes import Doubt, Option
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.settling.evidence import exhibits

_SORT, _SKIP = "sort", "skip"


def choose(found: Survey, question: Question) -> list[Option]:
    """Return the options that were chosen, or none if the question is to stay open."""
    doubt = question.doubt
    offered = [Choice(printable(str(option.label)), nth) for nth, option in enumerate(doubt.options)]
    if len(doubt.values) > 1:
        offered.append(Choice("They differ: tick them one by one", _SORT))
    offered.append(Choice("Leave it open for now", _SKIP))
    while True:
        # With nothing assumed, Enter alone must not say that rows may go missing.
        default = None if question.is_assumed else _SKIP
        picked = questionary.select("Your answer", offered, default=default).unsafe_ask()
        if picked == _SKIP:
            return []
        if picked == _SORT:
            options = _sorted(doubt, _labels(found, question))
        elif with_hours := doubt.options[picked].with_hours:
            (usual,) = doubt.options[picked].edits.values()
            typed = questionary.text("The longest believable stop, in hours", str(usual), _check_hours)
            options = [with_hours(hours_of(typed.unsafe_ask(), ""))]
        else:
            return [doubt.options[picked]]
        if options:
            show_effects(["your answer"], [found.effect(question, options)])
            if questionary.confirm("Write it?", auto_enter=False).unsafe_ask():
                return options


def _sorted(doubt: Doubt, labels: dict[str, str]) -> list[Option]:
    """Offer each option for the values that have none yet. Those that are never ticked stay open."""
    chosen: dict[str, str] = {}
    for option in (each for each in doubt.options if each.id in sortable(doubt)):
        if left := [
            Choice(labels[value], nth) for nth, value in enumerate(doubt.values) if value not in chosen
        ]:
            prompt = questionary.checkbox(
                printable(str(option.label)), left, instruction="(Space ticks, Enter goes on)"
            )
            ticked: Sequence[int] = prompt.unsafe_ask()
            chosen |= {doubt.values[nth]: option.id for nth in ticked}
    return options_by_value(doubt, chosen)


def _labels(found: Survey, question: Question) -> dict[str, str]:
    """Show each value with its line in the table that lists the values, if one does."""
    labels = {value: value or "(blank)" for value in question.doubt.values}
    for _, frame in exhibits(question, found.inputs, found.readings, found.tables)[:1]:
        for row in frame.iloc[:, :4].to_dict("records"):
            value = row.pop(frame.columns[0])
            if value in labels:
                facts = ", ".join(
                    f"{name} {cell}" for name, cell in row.items() if cell == cell and cell != ""
                )
                labels[value] = f"{value or '(blank)'}  ({facts})"
    return {value: printable(label) for value, label in labels.items()}


def _check_hours(text: str) -> bool | str:
    try:
        return bool(hours_of(text, ""))
    except InputError as error:
        return error.remedy
