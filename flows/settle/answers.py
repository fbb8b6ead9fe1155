"""Reads answers as they are typed, and saves the files that they change."""

import math
import shutil
from collections.abc import Sequence
from pathlib import Path

from wearout.flows.archive.durable import move, replace_file
from wearout.flows.archive.store import Archive
from wearout.flows.errors import BusyError
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.notes import Doubt, Option
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.names import name_key

_FLAG = "--answer"


def parse_answers(typed: Sequence[str]) -> dict[str, list[str]]:
    """Group the texts `QUESTION=OPTION` by question."""
    answers: dict[str, list[str]] = {}
    for text in typed:
        question, _, option = text.partition("=")
        if not question.strip() or not option:
            raise InputError(_FLAG, f'"{text}" is no answer.', "Write QUESTION=OPTION, like date_order=dmy.")
        answers.setdefault(question.strip(), []).append(option)
    return answers


def chosen_options(doubt: Doubt, typed: Sequence[str]) -> list[Option]:
    """`OPTION:VALUE` answers for one value, or sets a limit. A bare `OPTION` answers for the rest."""
    by_id, place = {option.id: option for option in doubt.options}, f"{_FLAG} {doubt.name}"
    whole: list[Option] = []
    by_value: dict[str, str] = {}
    for text in dict.fromkeys(typed):
        name, _, value = (text, "", "") if text in by_id else text.partition(":")
        if name not in by_id:
            raise InputError(place, f'it has no option "{name}".', choices(name, by_id))
        if text in by_id:
            whole.append(by_id[name])
        elif with_hours := by_id[name].with_hours:
            whole.append(with_hours(hours_of(value, place)))
        elif by_value.setdefault(_value(doubt, name, value, place), name) != name:
            raise InputError(place, f'"{value}" has two answers.', "Give it one.")
    if len(whole) > 1:
        raise InputError(place, "it has two answers.", "Give it one.")
    if whole and by_value and whole[0].id in sortable(doubt):
        by_value |= {value: whole[0].id for value in doubt.values if value not in by_value}
        whole = []
    return [*options_by_value(doubt, by_value), *whole]


def sortable(doubt: Doubt) -> list[str]:
    """List the options that may be given to only some of a doubt's values."""
    return [option.id for option in doubt.options_for(doubt.values)] if doubt.options_for else []


def options_by_value(doubt: Doubt, chosen: dict[str, str]) -> list[Option]:
    """`chosen` has an option's id for some of the doubt's values."""
    return [
        option
        for name in dict.fromkeys(chosen.values())
        if doubt.options_for
        for option in doubt.options_for([value for value in chosen if chosen[value] == name])
        if option.id == name
    ]


def hours_of(text: str, place: str) -> float:
    try:
        hours = float(text.strip().removesuffix("h"))
    except ValueError:
        hours = math.nan
    if not 0 < hours < math.inf:
        raise InputError(place, f'"{text}" is no number of hours.', "Write it like 72.")
    return int(hours) if hours.is_integer() else hours


def _value(doubt: Doubt, option: str, typed: str, place: str) -> str:
    if option not in sortable(doubt):
        raise InputError(place, f'"{option}" takes no value.', f"Write {doubt.name}={option}.")
    by_key = {name_key(value): value for value in doubt.values}
    if typed not in doubt.values and name_key(typed) not in by_key:
        raise InputError(place, f'it does not ask about "{typed}".', choices(typed, doubt.values))
    return typed if typed in doubt.values else by_key[name_key(typed)]


def save(site: Location, before: Inputs, after: Inputs) -> list[str]:
    """Write the files that differ, all or none, under the site's lock. Return their names.

    The settings go last, since they hold the record of the answer.
    """
    old = {file.name: file.content for file in before.files}
    new = {file.name: file.content for file in sorted(after.files, key=lambda file: file.role == "settings")}
    with Archive(site).locked():
        found = {name: _content(site / name) for name in new if new[name] != old.get(name)}
        changed = [name for name in found if found[name] != new[name]]
        if edited := [name for name in changed if found[name] != old.get(name)]:
            raise BusyError(
                f"{site / edited[0]}: it has changed since the question was asked, so nothing is written.\n"
                "Answer again."
            )
        written: list[str] = []
        try:
            for name in changed:
                _write(site / name, new[name])
                written.append(name)
        except BaseException:
            for name in written:
                _write(site / name, found[name])
            raise
    return changed


def _content(path: Location) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _write(path: Location, content: bytes | None) -> None:
    """Keep a link and the file's permissions. None removes it."""
    path = path.resolve()
    if content is None:
        path.unlink()
    elif not isinstance(path, Path) or not path.exists():
        replace_file(path, content)
    else:
        draft = path.with_name(f".{path.name}.answer")
        try:
            draft.write_bytes(content)
            shutil.copymode(path, draft)
            move(draft, path)
        finally:
            draft.unlink(missing_ok=True)
