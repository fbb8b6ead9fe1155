"""Asks which to believe where a row's clock times and its stated duration disagree."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR
from wearout.transforms.ingest.notes import Doubt, Message, Option
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.window import Window

_MATERIAL = 0.02
_LEAST_SECONDS = HOUR / 2


def conflict_questions(rows: pd.DataFrame, logs: list[Reading], window: Window) -> list[Question]:
    """Ask of each source whose choice would move the month's hours lost by over a fiftieth."""
    is_conflict = (rows["flag"] == "duration_conflict") & ~rows["is_date_only"]
    if not is_conflict.any():
        return []
    is_counted = rows["status"].isin(["used", "repaired"]) & (rows["kind"] == "failure")
    month = rows[is_counted & (rows["start"] >= window.since(1))]
    month = month.assign(timed=month["end"] - month["start"], is_conflict=is_conflict[month.index])
    sources = np.array([each.source_index for each in logs])[month["log"]]
    questions = []
    for source, own in month[month["is_conflict"]].groupby(sources[month["is_conflict"]]):
        reading, moved = logs[own["log"].iloc[0]], abs((own["timed"] - own["duration"]).sum())
        is_material = moved > max(_MATERIAL * month["timed"].sum(), _LEAST_SECONDS)
        if is_material and reading.source.repairs.stated_durations is None:
            questions.append(Question(_doubt(own, logs), reading.grid.file, int(source)))
    return questions


def _doubt(rows: pd.DataFrame, logs: list[Reading]) -> Doubt:
    text = Message(
        "In some of this month's rows the stated duration is not the time from start to end. Which is right "
        "where they disagree? Rows like it: {rows}.",
        rows=len(rows),
    )
    options = [
        Option("clock", Message("The start and the end"), {"repairs.stated_durations": False}),
        Option("stated", Message("The stated duration"), {"repairs.stated_durations": True}),
    ]
    numbers = np.concatenate([each.grid.row_numbers for each in logs])
    shown = pd.DataFrame(
        {
            "row": numbers[rows.index],
            "asset": rows["asset"],
            "start to end, h": (rows["timed"] / HOUR).round(2),
            "stated, h": (rows["duration"] / HOUR).round(2),
            "description": rows["description"].str.slice(0, 40),
        }
    )
    return Doubt("conflict", text, options, exhibit=shown)
