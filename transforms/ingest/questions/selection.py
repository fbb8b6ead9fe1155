"""Keeps the doubts that matter: those whose options would move a headline figure by over a tenth."""

from dataclasses import dataclass, replace

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.notes import Doubt, Guess, Message, Notes, Option
from wearout.transforms.ingest.questions.edits import edited
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.rows.log import read_log
from wearout.transforms.ingest.rows.outcome import monthly_figures
from wearout.transforms.tables.ingest import QUESTIONS

_MATERIAL = 0.1
_FAILURES_TO_JUDGE = 30
_NOTHING = Message("Nothing. The figures have only the rows that are there")


@dataclass(frozen=True)
class Question:
    doubt: Doubt
    file: str
    """Blank where it is about no one file."""
    source: int
    """The place of its `[[sources]]` table, from 0."""
    is_assumed: bool = True
    """The run goes on with the first option. Otherwise it stops, or waits for rows."""
    period: str | None = None
    """The month that it is about, if that is not the run's."""

    @property
    def id(self) -> str:
        return f"{self.doubt.name}-{self.source + 1}" if self.source else self.doubt.name


def open_questions(readings: list[Reading]) -> list[Question]:
    """A source has each question once, as the largest of its files raises it."""
    questions: dict[tuple[int, str], Question | None] = {}
    for reading in sorted(readings, key=lambda each: -len(each.grid)):
        for doubt in reading.notes.doubts:
            key = (reading.source_index, doubt.name)
            if key not in questions and doubt.name not in reading.source.confirmed:
                kept = doubt if doubt.is_always_asked or not reading.log else _if_material(doubt, reading)
                questions[key] = Question(kept, reading.grid.file, reading.source_index) if kept else None
    return [question for question in questions.values() if question]


def held_back(guesses: list[Guess], questions: list[Question]) -> list[Guess]:
    """Mark as not lasting the guesses that, once written, would answer an open question for the user."""
    edits = [option.edits for question in questions for option in question.doubt.options]
    keys = {key for each in edits for key in each}
    columns = {
        name for each in edits for key in each if key.startswith("columns.") for name in _as_list(each[key])
    }
    is_kind_open = any(
        key.startswith("kinds.")
        or key in ("columns.kind", "columns.stopped", "columns.reason", "repairs.projects")
        for key in keys
    )

    def is_held(guess: Guess) -> bool:
        uses_column = guess.key.startswith(("columns.", "fallbacks.")) and columns & {*_as_list(guess.value)}
        # Another sheet has other columns.
        return bool(
            guess.key in keys
            or "sheet" in keys
            or uses_column
            or (is_kind_open and guess.key.startswith("kinds."))
        )

    return [replace(guess, is_lasting=False) if is_held(guess) else guess for guess in guesses]


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def questions_table(questions: list[Question]) -> pd.DataFrame:
    rows = [
        (
            each.id,
            each.doubt.text.to_json(),
            (each.doubt.options[0].label if each.is_assumed else _NOTHING).to_json(),
        )
        for each in questions
    ]
    return pd.DataFrame(rows, columns=QUESTIONS.names, dtype="str")


def _if_material(doubt: Doubt, reading: Reading) -> Doubt | None:
    """Return the doubt without the options under which the file cannot be read, if it still matters."""
    figures = [(option, _figures(reading, option)) for option in doubt.options]
    assumed = figures[0][1]
    others = [(option, each) for option, each in figures[1:] if each is not None]
    if assumed is not None and not any(_moved_share(assumed, each) > _MATERIAL for _, each in others):
        return None
    return replace(doubt, options=[doubt.options[0], *(option for option, _ in others)])


def _figures(reading: Reading, option: Option) -> pd.DataFrame | None:
    try:
        return monthly_figures(
            read_log(reading.grid.sample, edited(reading.source, option.edits), Notes()).rows
        )
    except InputError:
        return None


def _moved_share(first: pd.DataFrame, second: pd.DataFrame) -> float:
    """Measure how much of any figure changes or moves to another month, in the whole log or lately."""
    months = first.index.union(second.index)
    first, second = (each.reindex(months, fill_value=0) for each in (first, second))
    shares = [0.0]
    # A quarter with few failures would make every row matter.
    is_busy = first["failures"].iloc[-3:].sum() >= _FAILURES_TO_JUDGE
    for recent in (months, months[-3:] if is_busy else months[-12:]):
        moved = (first.loc[recent] - second.loc[recent]).abs().sum()
        total = pd.concat([first.loc[recent].sum(), second.loc[recent].sum()], axis=1).max(axis=1)
        shares += (moved[total > 0] / total[total > 0]).tolist()
    return max(shares)
