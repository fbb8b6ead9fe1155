"""Tell when two descriptions are of one task, and give that task a name."""

import re
from collections.abc import Iterable

from wearout.transforms.ingest import vocabulary
from wearout.transforms.settings.names import tidy

_VOLATILE = re.compile(
    r"""\b(?: \d{1,4} [/.-] \d{1,2} [/.-] \d{1,4}      # a date
      | \d{1,2} [/.-] (?:19|20)\d\d
      | (?:19|20)\d\d (?:[/.-] \d{1,2})? (?!\s*(?:h|km|mi))  # a year, but not "2000 h"
      | [a-z]{0,3} -? \d{5,} (?!\s*(?:h|km|mi))        # an order's number
      | (?:week|wk|kw|cw|semana|sem|minggu) \W? \d{1,2}
      | q[1-4]
    )\b""",
    re.IGNORECASE | re.VERBOSE,
)
_EDGES = " -\u2013:,;/#.~"
_SHORT_TEXT = 40


def steady_text(description: str, asset: str) -> str:
    """Remove what differs from order to order, or from sister to sister."""
    if len(asset) > 2 and asset in description:
        description = re.sub(rf"(?<!\w){re.escape(asset)}(?!\w)", " ", description)
    return tidy(_VOLATILE.sub(" ", description).replace("( )", "")).strip(_EDGES)


def task_key(text: str) -> str:
    """Equal for texts that differ only in case, punctuation, the order of words or the month."""
    months = vocabulary.months()
    return " ".join(sorted({word for word in vocabulary.words(text) if word not in months}))


def task_name(texts: Iterable[str], mode: str) -> str:
    """Name a task by its first text, less a month that the others lack. A long one may go by its mode."""
    first, *others = texts
    if mode and len(first) > _SHORT_TEXT and first.startswith(mode):
        return as_task(mode)
    varying = {word for word in vocabulary.words(first) if word in vocabulary.months()}
    varying = {word for word in varying if any(word not in vocabulary.words(text) for text in others)}
    kept = [token for token in first.split() if not varying.intersection(vocabulary.words(token))]
    return as_task(" ".join(kept).strip(_EDGES) or first)


def as_task(text: str) -> str:
    """A named task begins with a capital, so that it is never taken for a code such as `inspect`."""
    return text[:1].upper() + text[1:]


def is_top_up(descriptions: Iterable[str]) -> bool:
    """Tell whether most of these orders add a fluid."""
    phrases = vocabulary.phrases("topping_up")
    said = [vocabulary.longest_in(vocabulary.words(text), phrases) > 0 for text in descriptions]
    return sum(said) > len(said) / 2
