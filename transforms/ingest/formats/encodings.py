"""Text in any usual encoding in, UTF-8 out."""

import codecs

from wearout.transforms.core.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
        raise InputError(f"{name}, line {line}", f"this is not {encoding} text.", remedy) from None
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
    return "cp1252" if damaged > sound else "utf-8"
