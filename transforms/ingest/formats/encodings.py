"""Text in any usual encoding in, UTF-8 out."""

import codecs
import re
from itertools import islice

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.notes import MisfitError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    *(
        f"cp{number}"
        for number in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258, 850, 866, 874, 932, 949)
    ),
    "gb18030",
    "big5",
)
"""Those in which Windows and DOS programs save text."""
_SEARCHED_BYTES = 5_000_000
_SAMPLE_LINES = 500
_HEADER_CHARACTERS = 5000
_WESTERN_LEAD = 1.5


def to_utf8(name: str, content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text as UTF-8, and the name of the encoding that it was in."""
    content = content.removeprefix(codecs.BOM_UTF8)
    encoding = encoding or _guess_encoding(content)
    try:
        if encoding == "utf-8":
            if not content.isascii():
                content.decode()
        else:
            content = content.decode(encoding).removeprefix("\ufeff").encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        remedy = 'Save it as CSV UTF-8, or set encoding, such as "cp1251", under [[sources]] in wearout.toml.'
        raise MisfitError(
            f"{name}, line {line}", f"this is not {encoding} text.", remedy, "encoding"
        ) from None
    return content.rstrip(b"\x00\x1a"), encoding


def _guess_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > others.count(0):
            return encoding
    if content.isascii():
        return "utf-8"
    # UTF-8 with a damaged byte must be reported as such, not garbled as cp1252.
    decoded = content.decode(errors="replace")
    damaged = decoded.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(decoded) - len(decoded.encode("ascii", "ignore")) - damaged
    return _guess_code_page(content) if damaged > sound else "utf-8"


def _guess_code_page(content: bytes) -> str:
    """Choose among chardet's candidates: the one that spells most known words, else its best.

    A few accents in a Western file look much alike in every code page, so there cp1252 wins a close call.
    """
    import chardet

    lines = (line for line in content[:_SEARCHED_BYTES].splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, _SAMPLE_LINES)) or content[-_SEARCHED_BYTES:]
    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    confidences = {
        codecs.lookup(each["encoding"] or "cp1252").name: each["confidence"] for each in found[::-1]
    }
    longest_run = max(map(len, re.findall(rb"[\x80-\xff]+", sample)), default=0)
    confidences["cp1252"] = confidences.get("cp1252", 0) * (_WESTERN_LEAD if longest_run <= 3 else 1)

    def merit(encoding: str) -> tuple[bool, int, float]:
        try:
            text = content.decode(encoding)
        except UnicodeError:
            return False, 0, 0
        accented = set(re.findall(r"\w*[^\x00-\x7f]\w*", text[:_HEADER_CHARACTERS].lower()))
        return True, len(accented & vocabulary.spellings()), confidences[encoding]

    best = max(confidences, key=merit)
    return best if merit(best)[0] else "cp1252"
