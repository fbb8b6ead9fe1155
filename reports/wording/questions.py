"""Word the open questions about how the logs are read, each with the answer that the run assumed."""

import json
from typing import NamedTuple

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import QuestionRow
from wearout.transforms.ingest.notes import SETTLE


class OpenQuestions(NamedTuple):
    title: str
    asked: list[tuple[str, str]]
    """Each question, and what was assumed."""
    remedy: str


def describe_questions(context: ReportContext) -> OpenQuestions | None:
    t = context.t
    asked = [
        (_translated(t, row.text), t("Assumed: {answer}.", answer=_translated(t, row.assumed)))
        for row in QuestionRow.each(context.tables["questions"])
    ]
    if not asked:
        return None
    return OpenQuestions(
        t.count("{n} open question about the log", "{n} open questions about the log", len(asked)),
        asked,
        t(
            "The figures rest on what was assumed. {command} shows the options, and takes the answer.",
            command=SETTLE,
        ),
    )


def _translated(t: Language, stored: str) -> str:
    """Translate the JSON of a `Message`. Its values may be the log's own text, so they are only filled in."""
    message = json.loads(stored)
    values = {
        name: t.number(value) if isinstance(value, int) else value
        for name, value in message["values"].items()
    }
    return t.translations.gettext(message["template"]).format(**values)
