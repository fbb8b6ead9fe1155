"""Goes through a site's questions, with answers from the terminal or from the command line."""

import sys
from collections.abc import Sequence

from wearout.flows.cli.console import say
from wearout.flows.cli.progress import step
from wearout.flows.cli.settle.questions import show_question, show_questions, survey_site
from wearout.flows.commands import command, settle_command
from wearout.flows.settle.answers import chosen_options, parse_answers, save
from wearout.flows.settle.survey import Survey, survey
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.notes import Option, UndecidedError
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.settling.files import answered


def settle_site(site: Location, typed: Sequence[str], why: str, period: str | None) -> None:
    answers = parse_answers(typed)
    with step("read", is_shown=False):
        found = survey_site(site, period)
    if found.stop and not found.questions:
        raise found.stop
    if answers:
        found = _take(site, found, answers, why)
    elif found.questions and sys.stdin.isatty() and sys.stdout.isatty():
        found = _ask(site, found, why)
    elif found.questions:
        show_questions(site, found)
        raise InputError("wearout settle", "there is no terminal in which to ask.", "Use --answer.")
    if found.stop and not isinstance(found.stop, UndecidedError):
        raise found.stop
    if found.questions:
        still_open = ", ".join(each.id for each in found.questions)
        say(f"\nStill open: {still_open}. {settle_command(site, period)} asks them.", "yellow")
    else:
        run = command("run", site, *(("--period", period) if period else ()))
        say(f"\nNo question is open. {run} makes the report.", "bold")


def _take(site: Location, first: Survey, answers: dict[str, list[str]], why: str) -> Survey:
    """Save all the answers or none. One may raise the question of another, or already settle it."""
    found, given = first, []
    while answers:
        asked = [question for each in (found, first) for question in each.questions if question.id in answers]
        if not asked:
            name, ids = next(iter(answers)), [each.id for each in found.questions]
            remedy = choices(name, ids) if ids else "No other is open."
            raise InputError("--answer", f'"{name}" is no open question, so nothing is written.', remedy)
        # A new layout copies its source's settings, so it waits for the other answers.
        asked.sort(key=lambda question: question.doubt.name == "layout")
        options = chosen_options(asked[0].doubt, answers.pop(asked[0].id))
        found = _after(site, found, asked[0], options, why)
        given += [f"{asked[0].id}: {option.label}." for option in options]
    written = save(site, first.inputs, found.inputs)
    say("\n".join([*given, f"Written to {', '.join(written)}."]))
    return found


def _ask(site: Location, found: Survey, why: str) -> Survey:
    """Save each answer as it is given, so that leaving early loses none."""
    from wearout.flows.cli.settle.prompts import choose

    skipped: set[str] = set()
    while True:
        with step("weigh the options", is_shown=False):
            question = next((each for each in found.ranked() if each.id not in skipped), None)
        if question is None:
            return found
        show_question(found, question, has_evidence=True)
        try:
            options = choose(found, question)
        except (KeyboardInterrupt, EOFError):
            return found
        if not options:
            skipped.add(question.id)
            continue
        before, found = found, _after(site, found, question, options, why)
        say(f"Written to {', '.join(save(site, before.inputs, found.inputs))}.", "green")


def _after(site: Location, found: Survey, question: Question, options: Sequence[Option], why: str) -> Survey:
    """Refuse an answer that would leave the site in a state that no further answer mends."""
    with step("read", is_shown=False):
        after = survey(site, answered(found.inputs, question, options, why))
    if after.stop and not isinstance(after.stop, UndecidedError) and not found.stop:
        cause = f"a run would then stop, so it is not written. {after.stop.place}: {after.stop.cause}"
        raise InputError(f"{question.id}={options[0].id}", cause, "Choose another option.")
    return after
