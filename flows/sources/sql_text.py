"""A query's file in, its text out, once it is known to be one SELECT."""

import re
from dataclasses import dataclass

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.encodings import to_utf8

_STRING, _NAME, _BRACKETED, _BACKTICKED = (
    r"'(?:[^']|'')*'",
    r'"(?:[^"]|"")*"',
    r"\[(?:[^\]]|\]\])*\]",
    "`[^`]*`",
)
_ESCAPED_STRING, _ESCAPED_NAME = r"'(?:[^'\\]|\\.|'')*'", r'"(?:[^"\\]|\\.|"")*"'
_COMMENT = r"--[^\r\n]*|/\*.*?\*/"
_MYSQL = (r"(?:--(?=\s|$)|#)[^\n]*|/\*(?!M?!).*?\*/", f"{_ESCAPED_STRING}|{_ESCAPED_NAME}|{_BACKTICKED}")
_SYNTAX = {
    "mysql": _MYSQL,
    "mariadb": _MYSQL,
    "postgresql": (_COMMENT, rf"[Ee]{_ESCAPED_STRING}|{_STRING}|{_NAME}|(?P<tag>\$\w*\$).*?(?P=tag)"),
    "sqlite": (_COMMENT, f"{_STRING}|{_NAME}|{_BRACKETED}|{_BACKTICKED}"),
    "mssql": (_COMMENT, f"{_STRING}|{_NAME}|{_BRACKETED}"),
}
"""Each dialect's comments, and its quoted texts and names. MySQL runs a comment that begins with "!"."""

_READ_ONLY_SESSIONS = ("mysql", "mariadb", "postgresql", "sqlite")
_OPENINGS = ("SELECT", "WITH", "VALUES", "TABLE")
_VARIABLES = ("DECLARE", "SET")
_WRITING = re.compile(
    "INSERT|UPDATE|DELETE|MERGE|TRUNCATE|DROP|ALTER|CREATE|GRANT|REVOKE|DENY|COMMIT|EXEC|EXECUTE|"
    "BACKUP|RESTORE|DBCC|KILL|SHUTDOWN|WRITETEXT|UPDATETEXT"
)
"""All are reserved in SQL Server, which has no read-only session and needs no ";" between statements."""
_WESTERN_CODE_PAGES = ("cp1250", "cp1252", "cp1254")


@dataclass(frozen=True)
class Query:
    text: str
    encoding: str
    guessed_words: frozenset[str]
    """Words outside its comments whose spelling rests on a guess of the file's encoding."""


def read_query(name: str, content: bytes, encoding: str | None, dialect: str) -> Query:
    """Decode the file as a log would be, and refuse whatever is not one SELECT before it is sent.

    This catches a wrong file. It is the read-only session and the account's rights that stop a write.
    """
    decoded, found = to_utf8(name, content, encoding)
    text = decoded.decode()
    comment, quoted = _SYNTAX.get(dialect, (_COMMENT, f"{_STRING}|{_NAME}"))
    pattern = rf"(?P<comment>{comment})|{quoted}|(?P<word>[.@:]?\w[\w$]*)|\S"
    tokens = [each for each in re.finditer(pattern, text, re.DOTALL) if each["comment"] is None]
    end = len(text)
    while tokens and tokens[-1][0] == ";":
        end = tokens.pop().start()
    while tokens and tokens[0][0] == ";":
        tokens.pop(0)
    _check_reads_only(name, text, tokens, dialect)
    is_guess = encoding is None and not found.startswith("utf")
    words = re.findall(r"[^\s'\"`%_,()]+", " ".join(each[0] for each in tokens)) if is_guess else []
    guessed = frozenset(word for word in words if not _is_plain_western(word, found))
    return Query(text[:end].lstrip().lstrip(";"), found, guessed)


def _check_reads_only(name: str, text: str, tokens: list[re.Match[str]], dialect: str) -> None:
    remedy = "Make it one SELECT that returns the log. Nothing was sent to the database."

    def refusal(token: re.Match[str], cause: str) -> InputError:
        line = text.count("\n", 0, token.start()) + 1
        return InputError(f"{name}, line {line}", cause, remedy)

    first = next((each for each in tokens if each["word"]), None)
    if first is None:
        raise InputError(name, "it holds no query.", remedy)
    if first[0].upper() not in (*_OPENINGS, *(_VARIABLES if dialect == "mssql" else ())):
        raise refusal(first, f"it begins with {first[0].upper()}, and a query may only read.")
    for token in tokens:
        word = token[0].upper()
        if word == "INTO" or (dialect not in _READ_ONLY_SESSIONS and _WRITING.fullmatch(word)):
            raise refusal(token, f"{word} would write, and a query may only read.")
        if word == ";" and dialect != "mssql":
            raise refusal(token, "a second statement follows this one.")


def _is_plain_western(word: str, encoding: str) -> bool:
    """Tell whether every code page for the Latin alphabet would spell it alike, as they do "Störung"."""
    raw = word.encode(encoding)
    return word.isascii() or all(raw.decode(each, "replace") == word for each in _WESTERN_CODE_PAGES)
