"""Make text from a log safe to show in a document, a terminal or a mail header."""

import re

_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f"  # Control characters.
    r"\u2028\u2029"  # The line and paragraph separators.
    r"\u202a-\u202e\u2066-\u2069"  # Overrides of direction, which would reverse the text after a name.
    r"\ud800-\udfff\ufffe\uffff]"  # Code points that UTF-8 or XML cannot hold.
)


def printable(text: str, keep: str = "") -> str:
    """Replace each unprintable character with a space, except those in `keep`."""
    return _UNPRINTABLE.sub(lambda found: found[0] if found[0] in keep else " ", text)
