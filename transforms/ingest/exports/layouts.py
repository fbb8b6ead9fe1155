"""Reads an export whose columns have changed, by the rules that the site has for the old ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

from wearout.transforms.core.errors import InputError, nearest
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.layout.grid import HEADING, SHEET, Field, Grid
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.notes import Doubt, Message, MisfitError, Notes, Option, UndecidedError, quote
from wearout.transforms.ingest.questions.selection import open_questions
from wearout.transforms.ingest.reading import Reading, read_file, read_with
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

Written = dict[str, Any]

_TIMES = ("start", "end", "duration")
_NEEDED = ("asset", "start", "kind", "stopped", "status", "cost")
"""Without one of these roles the figures would be other ones, and not just have less detail."""
_MOST_OFFERED = 6


@dataclass(frozen=True)
class Adapted:
    """A source's settings, made to fit a file."""

    written: Written
    renamed: dict[str, str]
    lost: list[str]
    """The columns that the figures or the site's rules need, and for which the file has nothing."""
    grid: Grid

    @property
    def source(self) -> Source:
        return Source.model_validate(self.written)


def read_exports(inputs: Inputs) -> list[Reading]:
    """Read each log. Those that fit their source go first, to show what the others' columns were."""
    read: list[Reading | MisfitError] = []
    for file in inputs.logs:
        try:
            read.append(read_file(file, inputs))
        except MisfitError as error:
            if inputs.settings.sources[file.source or 0].type != "events":
                raise
            read.append(error)
    fitting = {each.source_index: each for each in read if isinstance(each, Reading)}
    return [
        each
        if isinstance(each, Reading)
        else _read_changed(file, inputs, fitting.get(file.source or 0), each)
        for file, each in zip(inputs.logs, read, strict=True)
    ]


def _read_changed(file: InputFile, inputs: Inputs, sibling: Reading | None, error: MisfitError) -> Reading:
    index, sources = file.source or 0, inputs.settings.sources
    for at, other in reversed(list(enumerate(sources))):
        if is_variant(other, sources[index]):
            try:
                return read_file(replace(file, source=at), inputs)
            except MisfitError:
                continue
    try:
        adapted = adapt(file, sources[index], sibling)
    except InputError:
        raise error from None
    doubt = _doubt(file, sources[index], adapted, sibling)
    # Settings that have never read a file may only be misspelt.
    if not adapted.lost and (sibling or inputs.has_read_before):
        try:
            reading = read_with(file, adapted.source, index, inputs.site_name, inputs.timezone)
            if not _has_new_doubts(reading, sibling):
                return replace(reading, notes=Notes(reading.notes.guesses, [doubt]))
        except InputError:
            pass
    raise UndecidedError(error.place, error.cause, error.remedy, doubt, index) from None


def is_variant(source: Source, of: Source) -> bool:
    """Tell whether it is for one of the other source's files, and so stands for a change of layout."""
    stem = of.path.rpartition(".")[0]
    is_among = "*" not in source.path and "*" in stem and fnmatchcase(source.path, f"{stem}.*")
    return is_among and source.type == of.type == "events" and len(named_columns(source)) >= 2


def _has_new_doubts(reading: Reading, sibling: Reading | None) -> bool:
    known = {doubt.name for doubt in sibling.notes.doubts} if sibling else {"unknown_kinds"}
    return any(question.doubt.name not in known for question in open_questions([reading]))


def named_columns(source: Source) -> list[str]:
    """List the headers that the source's settings name."""
    names = [name for _, headers in (*source.columns, *source.fallbacks) for name in headers or ()]
    return [name for name in dict.fromkeys([*names, *_ruled_columns(source)]) if name not in (SHEET, HEADING)]


def _ruled_columns(source: Source) -> list[str]:
    return [*source.include, *source.exclude, *(name for rule in source.rules for name in rule.where)]


def resembles(file: InputFile, source: Source) -> bool:
    """Tell whether the file has at least half of the columns that the source names."""
    try:
        grid = _grid(file, source.model_dump(mode="json", exclude_unset=True))
    except InputError:
        return False
    named = named_columns(source)
    return len(named) >= 2 and 2 * len(_absent(named, grid)) <= len(named)


def adapt(
    file: InputFile, source: Source, sibling: Reading | None, given: dict[str, str] | None = None
) -> Adapted:
    """Find each named column that the file lacks: by its values, else by its role, else by its place."""
    written = source.model_dump(mode="json", exclude_unset=True)
    grid = _grid(file, written)
    absent = _absent(named_columns(source), grid)
    old = {name_key(field.name): field for field in sibling.grid.fields} if sibling else {}
    known = {*old, *map(name_key, named_columns(source))}
    new = [field for field in grid.fields if name_key(field.name) not in known]
    renamed = dict(given or {})

    def take(name: str, fields: list[Field]) -> None:
        free = [field.name for field in fields if field.name not in renamed.values()]
        if name not in renamed and free:
            renamed[name] = free[0]

    for name in absent:
        take(name, _with_its_values(name, source, old.get(name_key(name)), new))
    mapping = _guessed_roles(file, _renamed(written, renamed, absent))
    for role, names in source.columns:
        if names and len(names) == len(mapping.get(role, [])):
            for name, field in zip(names, mapping[role], strict=True):
                take(name, [field] if name in absent else [])
    unused = [
        field for field in new if all(field.name != each.name for fs in mapping.values() for each in fs)
    ]
    for name in absent:
        was = old.get(name_key(name))
        if was and len(old) == len(grid.fields):
            take(name, [each for each in unused if each.position == was.position and _is_alike(each, was)])
        take(name, [each for each in unused if nearest(name, [each.name], 0.8)])

    made = _renamed(written, renamed, absent)
    for role, names in source.columns:
        if names and role not in made.get("columns", {}) and mapping.get(role):
            made["columns"][role] = [field.name for field in mapping[role]]
    duration = made.get("columns", {}).get("duration", [])
    if (
        duration != list(source.columns.duration or [])
        and duration
        and grid.field(duration[0], "").header.unit
    ):
        made.pop("duration_unit", None)
    if _contradicts_date_order(file, made):
        del made["date_order"]
    return Adapted(made, renamed, _lost(source, made, mapping, [*{*absent} - {*renamed}]), grid)


def _grid(file: InputFile, written: Written) -> Grid:
    """Drop from `written` a sheet or an encoding that the file does not have."""
    for _ in ("encoding", "sheet"):
        try:
            return _grid_as_written(file, written)
        except MisfitError as error:
            written.pop(error.setting, None)
    return _grid_as_written(file, written)


def _grid_as_written(file: InputFile, written: Written) -> Grid:
    source = Source.model_validate(written)
    return to_grid(file.name, read_sheets(file.name, file.content, source.encoding), source, Notes())


def _absent(names: list[str], grid: Grid) -> list[str]:
    present = {name_key(field.name) for field in grid.fields}
    return [name for name in names if name_key(name) not in present]


def _with_its_values(name: str, source: Source, was: Field | None, fields: list[Field]) -> list[Field]:
    """Find the columns of words that mostly have the old column's values, or any that a rule looks for."""
    filters = [source.include, source.exclude, *(rule.where for rule in source.rules)]
    sought = {name_key(value) for each in filters for value in each.get(name, ()) if len(value) > 1}
    seen = {name_key(text) for text in was.profile.distinct} if was and not was.profile.is_number else set()

    def likeness(field: Field) -> float:
        if field.profile.is_date or field.profile.is_clock or not field.profile.texts:
            return 0
        has_sought = any(name_key(text) in sought for text in field.profile.distinct)
        return field.profile.share(lambda text: name_key(text) in seen) + 0.5 * has_sought

    return sorted((field for field in fields if likeness(field) >= 0.5), key=likeness, reverse=True)


def _is_alike(one: Field, other: Field) -> bool:
    kinds = ("is_date", "is_clock", "is_number")
    return all(getattr(one.profile, kind) == getattr(other.profile, kind) for kind in kinds)


def _renamed(written: Written, renamed: dict[str, str], absent: list[str]) -> Written:
    """Return the settings with the new names, and without whatever names a column that is still absent."""
    gone = {*absent} - {*renamed}

    def columns(table: Written) -> Written:
        return {
            role: [renamed.get(name, name) for name in names]
            for role, names in table.items()
            if not gone & {*names} and (names or not (role in _TIMES and gone))
        }

    def filters(table: Written) -> Written:
        return {renamed.get(name, name): values for name, values in table.items() if name not in gone}

    made = dict(written)
    made |= {key: columns(made[key]) for key in ("columns", "fallbacks") if key in made}
    made |= {key: filters(made[key]) for key in ("include", "exclude") if key in made}
    if "rules" in made:
        rules = [rule for rule in made["rules"] if not gone & {*rule["where"]}]
        made["rules"] = [rule | {"where": filters(rule["where"])} for rule in rules]
    if "fill_down" in made.get("repairs", {}):
        # What is blank in the new layout is judged afresh.
        made["repairs"] = {key: value for key, value in made["repairs"].items() if key != "fill_down"}
    return made


def _guessed_roles(file: InputFile, written: Written) -> dict[str, list[Field]]:
    for dropped in ((), ("date_order",)):
        source = Source.model_validate({key: each for key, each in written.items() if key not in dropped})
        try:
            log = read_with(file, source, 0, "", "UTC").log
        except (MisfitError, UndecidedError):
            continue
        return log.mapping if log else {}
    return {}


def _contradicts_date_order(file: InputFile, written: Written) -> bool:
    try:
        if "date_order" in written:
            read_with(file, Source.model_validate(written), 0, "", "UTC")
    except InputError as error:
        return isinstance(error, MisfitError) and error.setting == "date_order"
    return False


def _lost(source: Source, made: Written, mapping: dict[str, list[Field]], gone: list[str]) -> list[str]:
    def has(role: str) -> bool:
        return bool(made.get("columns", {}).get(role) or mapping.get(role))

    roles = [role for role in _NEEDED if not has(role)]
    roles += [] if has("end") or has("duration") else ["end", "duration"]
    needed = [
        *_ruled_columns(source),
        *(name for role in roles for name in getattr(source.columns, role) or ()),
    ]
    return [name for name in dict.fromkeys(needed) if name in gone]


def _doubt(file: InputFile, source: Source, adapted: Adapted, sibling: Reading | None) -> Doubt:
    def option(name: str, label: Message, written: Written) -> Option:
        if sibling:
            return Option(name, label, new_sources=[as_table(written) | {"path": file.name}])
        return Option(name, label, dict(_changes(source, written)))

    changes = "; ".join(f'"{old}" \u2192 "{new}"' for old, new in adapted.renamed.items()) or "\u2013"
    if not adapted.lost:
        text = Message(
            "{file} has another layout, and is read by the site's rules. Is that right? Renamed: {changes}.",
            file=file.name,
            changes=changes,
        )
        return Doubt("layout", text, [option("right", Message("Yes"), adapted.written)], is_always_asked=True)
    lost, taken = adapted.lost[0], {*named_columns(adapted.source)}
    options = [
        option(
            field.name,
            Message("The column {column}", column=quote([field.name])),
            adapt(file, source, sibling, {lost: field.name}).written,
        )
        for field in [each for each in adapted.grid.fields if each.name not in taken][:_MOST_OFFERED]
    ]
    without = option("without", Message("None, so it is read without"), adapted.written)
    text = Message(
        "{file} has another layout. Which of its columns takes the place of {column}?",
        file=file.name,
        column=quote([lost]),
    )
    return Doubt("layout", text, [*options, without])


def as_table(written: Written) -> Written:
    """Write one header as a text, not as a list, and leave out empty tables."""
    made = {key: value for key, value in written.items() if value != {} and (value or key != "rules")}
    if "columns" in made:
        made["columns"] = {
            role: each[0] if len(each) == 1 else each for role, each in made["columns"].items()
        }
    return made


def _changes(source: Source, written: Written) -> Iterator[tuple[str, object]]:
    """List the edits that turn the source into `written`."""
    before, after = as_table(source.model_dump(mode="json", exclude_unset=True)), as_table(written)
    for key in before | after:
        was, now = before.get(key), after.get(key)
        if was == now:
            continue
        if isinstance(was or now, dict):
            was, now = was or {}, now or {}
            yield from (
                (f"{key}.{name}", now.get(name)) for name in was | now if was.get(name) != now.get(name)
            )
        else:
            yield key, tuple(now) if key == "rules" and now else now
