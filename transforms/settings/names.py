"""When two spellings are one name."""

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\ufeff"))
_STROKED = str.maketrans("\u0131\u0142\u0111", "ild")
"""Turkish, Polish and Vietnamese letters that Unicode does not take apart."""
_SPACE_BESIDE_NON_DIGIT = re.compile(r"(?<!\d) | (?!\d)")


def tidy(name: str) -> str:
    """The spelling as it is shown: composed, with single spaces."""
    return " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())


@lru_cache(maxsize=1 << 16)
def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, Unicode form or a trailing full stop.

    A space between digits stays, since "Line 1 2" is not "Line 12". So do leading zeros.
    """
    folded = tidy(unicodedata.normalize("NFKC", name)).casefold()
    return _SPACE_BESIDE_NON_DIGIT.sub("", folded).removesuffix(".")


def plain(text: str) -> str:
    """Lower case without accents, for looking a word up."""
    if text.isascii():
        return text.lower()
    return _without_accents(text)


@lru_cache(maxsize=1 << 14)
def _without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_STROKED))
    unaccented = "".join(char for char in decomposed if not "\u0300" <= char <= "\u036f")
    return unicodedata.normalize("NFC", unaccented)  # Korean and Japanese letters are put together again.
