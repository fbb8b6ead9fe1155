"""Makes an answer's edits in the bytes of a site's files, and keeps all else in them as it was."""

import codecs
import csv
import difflib
import io
import textwrap
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from wearout.transforms.core.errors import InputError
from wearout.transforms.core.text import printable
from wearout.transforms.ingest.formats.encodings import to_utf8
from wearout.transforms.ingest.notes import Option
from wearout.transforms.ingest.questions.edits import Table, apply_edits
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.ingest.vocabulary import words
from wearout.transforms.settings.inputs import InputFile, Inputs, Role
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.side_files.corrections import CORRECTIONS_FILE, Correction
from wearout.transforms.settings.side_files.items import ITEMS_FILE
from wearout.transforms.settings.site import SETTINGS_FILE, parse_settings

_WIDTH = 108
_DELIMITERS = ",;\t|"
_FORMULA_MARKS = ("=", "+", "-", "@")

Cells = Mapping[str, str]


def answered(inputs: Inputs, question: Question, options: Sequence[Option], why: str = "") -> Inputs:
    """Return the inputs with the options' edits made, and a comment in the settings that records each."""
    for option in options:
        inputs = _with_option(inputs, question, option, why)
    return inputs


def _with_option(inputs: Inputs, question: Question, option: Option, why: str) -> Inputs:
    def edit(document: Table, as_item: Callable[[object], object]) -> None:
        for source in option.sources or [question.source]:
            apply_edits(document["sources"][source], option.edits, as_item=as_item)
        apply_edits(document, option.site, depth=2, as_item=as_item)
        for table in option.new_sources:
            document["sources"].append(dict(table))

    def content(role: Role) -> bytes:
        file = inputs.file(role)
        return file.content if file else b""

    record = f"Settled on {inputs.today}, {question.id}={option.id}. {question.doubt.text} {option.label}."
    written = _edited_settings(content("settings"), edit, f"{record} {why}")
    changed = [InputFile("settings", SETTINGS_FILE, written), *option.copies]
    if option.corrections:
        rows = [{**row, "reason": why or row["reason"]} for row in option.corrections]
        made = _edited_csv(CORRECTIONS_FILE, content("corrections"), rows, list(Correction.model_fields))
        changed.append(InputFile("corrections", CORRECTIONS_FILE, made))
    if option.items:
        made = _edited_csv(ITEMS_FILE, content("items"), option.items, ["asset"], key=("asset", "component"))
        changed.append(InputFile("items", ITEMS_FILE, made))
    files = [file for file in inputs.files if all(file.name != each.name for each in changed)] + changed
    settings = parse_settings(written)
    owners = {table["path"]: at for at, table in enumerate(option.new_sources, len(inputs.settings.sources))}
    files = [replace(file, source=owners[file.name]) if file.name in owners else file for file in files]
    return replace(inputs, settings=settings, files=tuple(files))


def _edited_settings(
    content: bytes, edit: Callable[[Table, Callable[[object], object]], None], record: str
) -> bytes:
    """The same edit of plain tables says what the text must come to."""
    text = content.decode("utf-8-sig")
    newline = "\r\n" if "\r\n" in text else "\n"
    text = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
    expected = tomllib.loads(text)
    edit(expected, lambda value: value)
    try:
        document = tomlkit.parse(text)
        edit(document, _as_item)
        made = _with_comment(text, document.as_string(), record)
        is_right = tomllib.loads(made) == expected
    except (TOMLKitError, ValueError, TypeError):
        is_right = False
    if not is_right:
        raise InputError(
            SETTINGS_FILE,
            "it is laid out in a way that cannot be edited safely, so it is left as it is.",
            "Give each table a header of its own, such as [[sources]] or [findings], and answer again.",
        )
    return codecs.BOM_UTF8 * content.startswith(codecs.BOM_UTF8) + made.replace("\n", newline).encode()


def _as_item(value: Any) -> object:
    """Write a rule's conditions on one line."""
    if isinstance(value, dict) and "where" in value:
        where = tomlkit.inline_table()
        where.update(value["where"])
        return value | {"where": where}
    return value


def _with_comment(before: str, after: str, record: str) -> str:
    """Put the record above the first line that is new, or at the end if none is."""
    lines = after.split("\n")
    changes = difflib.SequenceMatcher(None, before.split("\n"), lines, autojunk=False).get_opcodes()
    new = [at for tag, _, _, first, last in changes if tag != "equal" for at in range(first, last)]
    at = next((at for at in new if lines[at].strip() and not lines[at].startswith("#")), len(lines) - 1)
    comment = [f"# {line}" for line in textwrap.wrap(printable(record), _WIDTH)]
    is_apart = at == len(lines) - 1 or lines[at].startswith("[")
    gap = [""] * (is_apart and at > 0 and lines[at - 1] != "")
    return "\n".join([*lines[:at], *gap, *comment, *lines[at:]])


def _edited_csv(
    name: str, content: bytes, changes: Sequence[Cells], columns: list[str], key: Sequence[str] = ()
) -> bytes:
    """Fill the cells of the row that has each change's `key`, or else add a row. The dialect is kept."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(name, "it is not text, so it cannot be edited.", "Save it as CSV, and answer again.")
    utf8, encoding = to_utf8(name, content, None)
    text = utf8.decode()
    hint, _, rest = text.partition("\n")
    hint, text = (f"{hint}\n", rest) if hint.startswith("sep=") else ("", text)
    delimiter = max(_DELIMITERS, key=(hint or text.lstrip().partition("\n")[0]).count)
    rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    if not any(map(any, rows)):
        rows = [columns]
    first = next(at for at, row in enumerate(rows) if any(row))
    header = rows[first]
    names = ["_".join(words(each)) for each in header]
    filled = dict.fromkeys(column for cells in changes for column in cells if cells[column])
    for column in [each for each in filled if each not in names]:
        header.append(column)
        names.append(column)
    for row in filter(any, rows[first + 1 :]):
        row.extend([""] * (len(names) - len(row)))

    def key_of(cells: Cells) -> tuple[str, ...]:
        return tuple(name_key(cells.get(column, "")) for column in key)

    by_key = {key_of(dict(zip(names, row, strict=False))): row for row in rows[first + 1 :] if key}
    for cells in changes:
        if (found := by_key.get(key_of(cells))) is None:
            rows.append(found := [""] * len(names))
        for column, value in cells.items():
            if column in names and (column not in key or not found[names.index(column)]):
                # The space is dropped when the file is read, and keeps a spreadsheet from seeing a formula.
                found[names.index(column)] = " " * value.startswith(_FORMULA_MARKS) + value
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\r\n" if "\r\n" in text else "\n").writerows(rows)
    made = hint + out.getvalue()
    try:
        return made.encode("utf-8-sig" if content.startswith(codecs.BOM_UTF8) else encoding)
    except UnicodeEncodeError:
        return made.encode("utf-8-sig")
