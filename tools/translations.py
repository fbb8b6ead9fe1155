"""Bring the catalogues in templates/locale up to date with the code: `python tools/translations.py [CODE]`.

A new message gets an empty translation, and an unused one is dropped. A new CODE starts a new language.
"""

import ast
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from wearout.reports.writers.script import messages_in

ROOT = Path(__file__).parent.parent
LOCALE = ROOT / "templates" / "locale"
SOURCES = (
    "reports/**/*.py",
    "templates/**/*.html",
    "templates/**/*.js",
    "transforms/plan/advice/**/*.py",
    "transforms/ingest/**/*.py",
    "transforms/insights/**/*.py",
)

Message = str | tuple[str, str]


def messages() -> dict[Message, list[str]]:
    """Find every message, with the files that use it."""
    found: dict[Message, list[str]] = {}
    paths = sorted(path for pattern in SOURCES for path in ROOT.glob(pattern))
    for path in paths:
        read = {".py": _in_code, ".html": _in_template, ".js": messages_in}[path.suffix]
        for message in dict.fromkeys(read(path.read_text("utf-8"))):
            found.setdefault(message, []).append(path.relative_to(ROOT).as_posix())
    return found


def _in_code(source: str) -> Iterator[Message]:
    """Find the calls of a `Language`, named `t` or `self`, and of `Message`, even in f-strings."""
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
        texts = [getattr(each, "value", None) for each in call.args]
        if name in ("t", "self", "Message"):
            if not isinstance(texts[0], str):
                raise ValueError(f"{ast.unparse(call)}: a message must be written out, to be translated")
            yield texts[0]
        elif name == "count" and len(texts) > 2 and isinstance(texts[1], str):
            yield texts[0], texts[1]


def _in_template(source: str) -> Iterator[Message]:
    for _, _, texts in extract_from_ast(Environment().parse(source), ["_"]):
        yield texts if isinstance(texts, str) else texts[0]


def catalogue(code: str) -> Catalog:
    """Build a language's catalogue from the current messages and the translations that its file has."""
    path = LOCALE / f"{code}.po"
    old = pofile.read_po(io.BytesIO(path.read_bytes())) if path.exists() else Catalog(header_comment="")
    new = Catalog(code, header_comment=old.header_comment, charset="utf-8")
    for message, files in messages().items():
        known = old.get(message if isinstance(message, str) else message[0])
        is_same = known is not None and known.id == message and not known.fuzzy
        new.add(message, known.string if is_same else None, [(file, None) for file in files[:2]])
        # Babel takes the "% l" of "90% limits" for a placeholder.
        if "%(" not in str(message):
            new[message if isinstance(message, str) else message[0]].flags.discard("python-format")
    return new


def write(made: Catalog) -> None:
    """Write a catalogue with no date in its header, so that it changes only when a message does."""
    fields = {
        "Language": made.locale,
        "Plural-Forms": made.plural_forms,
        "Content-Type": "text/plain; charset=utf-8",
    }
    header = "".join(f'"{name}: {value}\\n"\n' for name, value in fields.items())
    with (LOCALE / f"{made.locale}.po").open("wb") as file:
        file.write(f'{made.header_comment}\nmsgid ""\nmsgstr ""\n{header}\n'.lstrip().encode())
        pofile.write_po(file, made, width=110, omit_header=True)


if __name__ == "__main__":
    for code in sys.argv[1:] or [path.stem for path in LOCALE.glob("*.po")]:
        write(made := catalogue(code))
        missing = [
            each for each in made if each.id and not all(each.string if each.pluralizable else [each.string])
        ]
        print(f"templates/locale/{code}.po: {len(made)} messages, {len(missing)} to translate")
