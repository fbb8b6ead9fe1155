"""Makes a site from logs, and adds logs to a site."""

import glob
import hashlib
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path, PurePosixPath

import pandas as pd
import tomlkit

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.store import Archive
from wearout.flows.commands import naming_site, settle_command
from wearout.flows.sources.collect import LOGS_FOLDER, owners
from wearout.flows.sources.files import read_bytes
from wearout.flows.sources.settings_text import site_table, source_table
from wearout.flows.sources.unfinished import finished
from wearout.flows.storage.locations import Location, matching_files, relative_name
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.exports.layouts import Adapted, adapt, as_table, named_columns, resembles
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.notes import Guess, Notes, UndecidedError, quote
from wearout.transforms.ingest.questions.selection import Question, held_back, open_questions
from wearout.transforms.ingest.reading import Reading, read_with
from wearout.transforms.ingest.rows.log import Log, read_log
from wearout.transforms.ingest.text.proposals import propose_rules
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.site import SETTINGS_FILE, Settings, parse_settings
from wearout.transforms.settings.source import Source

_WAIT_SECONDS = 10
"""For another command that is adding to the site."""


@dataclass
class _Attempt:
    """A log read with one source's settings."""

    notes: Notes
    reading: Reading | None = None
    error: UndecidedError | None = None
    """Why only a setting can say how to read it."""

    @property
    def log(self) -> Log | None:
        return self.reading.log if self.reading else None

    @property
    def guesses(self) -> list[Guess]:
        if self.reading:
            return held_back(self.notes.guesses, open_questions([self.reading]))
        doubts = [*self.notes.doubts, *([self.error.doubt] if self.error else [])]
        return held_back(self.notes.guesses, [Question(doubt, "", 0) for doubt in doubts])


def add_logs(site: Location, paths: list[Location]) -> list[str]:
    """Copies the logs into the site, and gives each new layout a source. Says what it did.

    A log that cannot be read at all leaves the site as it was. One that only needs a setting is added,
    and then raises the question.
    """
    settings = _settings(site)
    sources = settings.sources if settings else ()
    with finished(paths):
        new = _not_yet_read(site, settings, {path: read_bytes(path) for path in paths})
    attempts = {path: _first_fit(str(path), content, sources) for path, content in new.items()}
    if not new:
        return []
    site.mkdir(parents=True, exist_ok=True)
    with Archive(site).locked(_WAIT_SECONDS):
        return _add_each(site, new, attempts, sources)


def _not_yet_read(
    site: Location, settings: Settings | None, logs: dict[Location, bytes]
) -> dict[Location, bytes]:
    """A log that the site has already is still to be set up, if its source names columns that it lacks."""
    if settings is None:
        return logs
    held = {read_bytes(site / name): (name, index) for name, index in owners(site, settings)}
    new = {}
    for path, content in logs.items():
        if content not in held:
            new[path] = content
            continue
        name, source = held[content][0], settings.sources[held[content][1]]
        if source.type == "events" and named_columns(source) and not _first_fit(name, content, (source,))[0]:
            new[site / name] = content
    return new


def _add_each(
    site: Location,
    new: dict[Location, bytes],
    attempts: dict[Location, tuple[Source | None, _Attempt]],
    sources: tuple[Source, ...],
) -> list[str]:
    """`attempts` were made with `sources`, which another command may have changed since."""
    # A file that settles its layout's date order goes first, so that the others can follow it.
    notes, questions = [], []
    for path in sorted(new, key=lambda path: attempts[path][1].error is not None):
        now = _settings(site)
        fit = (
            _first_fit(str(path), new[path], now.sources)
            if now and now.sources != sources
            else attempts[path]
        )
        notes += _add_log(site, path, new[path], *fit)
        questions += [fit[1].error] if fit[1].error else []
    if questions:
        question = questions[0]
        remedy = question.remedy.replace(SETTINGS_FILE, str(site / SETTINGS_FILE))
        with naming_site(site):
            raise UndecidedError(question.place, question.cause, remedy, question.doubt)
    return notes


def _settings(site: Location) -> Settings | None:
    return parse_settings(read_bytes(site / SETTINGS_FILE)) if (site / SETTINGS_FILE).is_file() else None


def _first_fit(name: str, content: bytes, sources: tuple[Source, ...]) -> tuple[Source | None, _Attempt]:
    """The source whose settings read the file; else None, and what can be guessed."""
    own_path = f"{LOGS_FOLDER}/{Path(name).name}"
    for source in sorted(sources, key=lambda each: each.path != own_path):
        if source.type == "events":
            try:
                return source, _attempt(name, content, source)
            except InputError:
                continue
    return None, _attempt(name, content, Source(path=name))


def _attempt(name: str, content: bytes, source: Source) -> _Attempt:
    notes = Notes()
    try:
        grid = to_grid(name, read_sheets(name, content, source.encoding), source, notes)
        log = read_log(grid, source, notes)
    except UndecidedError as error:
        return _Attempt(notes, error=error)
    return _Attempt(notes, Reading(grid, source, 0, notes, log.rows, log))


def _add_log(
    site: Location, path: Location, content: bytes, fit: Source | None, attempt: _Attempt
) -> list[str]:
    name, notes = _place(site, path, content, fit, attempt)
    settings_file = site / SETTINGS_FILE
    settings = _settings(site)
    text = read_bytes(settings_file).decode("utf-8-sig") if settings else ""
    if settings and not fit and any(each.path == name for each in settings.sources):
        return [
            *notes,
            f"{name} has another layout than its source names. {settle_command(site)} mends that.",
        ]
    if settings and fit and (name, settings.sources.index(fit)) in owners(site, settings):
        return notes
    pattern = _pattern(site, name, settings)
    if settings and fit:
        table = tomlkit.parse(text).unwrap()["sources"][settings.sources.index(fit)] | {"path": pattern}
        added = "\n" + tomlkit.dumps({"sources": [table]})
    elif settings and (changed := _changed_layout(site, InputFile("log", name, content), settings)):
        if changed.lost and any(name == each for each, _ in owners(site, settings)):
            lacks = f'{name} has another layout, with nothing for "{changed.lost[0]}".'
            return [*notes, f"{lacks} {settle_command(site)} asks how to read it."]
        without = f", but for those that need {quote(changed.lost)}" if changed.lost else ""
        notes.append(f"{name} has another layout, and keeps the site's rules{without}.")
        added = "\n" + tomlkit.dumps({"sources": [as_table(changed.written) | {"path": pattern}]})
    else:
        proposals = propose_rules(attempt.log, attempt.guesses)
        added = source_table(pattern, attempt.guesses, proposals, str(attempt.error or ""))
    whole = (text or site_table(site.resolve().name)) + added
    parse_settings(whole.encode())
    replace_file(settings_file, whole.encode())
    return [*notes, f"{settings_file} {'has a new source for' if text else 'says how to read'} {pattern}."]


def _changed_layout(site: Location, file: InputFile, settings: Settings) -> Adapted | None:
    """Return the settings of the source whose files this one is like, made to fit it."""
    for index, source in reversed(list(enumerate(settings.sources))):
        if source.type != "events" or not resembles(file, source):
            continue
        names = [name for name, owner in owners(site, settings) if owner == index and name != file.name]
        sibling = None
        for name in reversed(names):
            with suppress(InputError):
                sibling = read_with(InputFile("log", name, read_bytes(site / name)), source, index, "", "UTC")
                break
        return adapt(file, source, sibling)
    return None


def _place(
    site: Location, path: Location, content: bytes, fit: Source | None, attempt: _Attempt
) -> tuple[str, list[str]]:
    """A new version of an export replaces the old one. Another file of the same name stands beside it."""
    if inside := relative_name(path, site / LOGS_FOLDER):
        return f"{LOGS_FOLDER}/{inside}", []
    target, notes = site / LOGS_FOLDER / path.name.lstrip(".~"), []
    if target.exists() and (old := read_bytes(target)) != content:
        if fit and _is_new_version(attempt, target, old, fit):
            notes.append(f"{path} is a new version of {target}. {_set_aside(site, target, old)}")
        else:
            stem, dot, suffixes = target.name.partition(".")
            # Where nothing in two exports tells which is newer, the later name is taken to be.
            numbered = (target.with_name(f"{stem}_{number:03}{dot}{suffixes}") for number in count(2))
            target = next(each for each in numbered if not each.exists())
            notes.append(f"{path} has other rows than the log of that name, so it is added as {target}.")
    replace_file(target, content)
    return f"{LOGS_FOLDER}/{target.name}", notes


def _set_aside(site: Location, log: Location, content: bytes) -> str:
    """Keep a log that is about to be replaced, unless the archive has it. Say where it is."""
    sha256 = hashlib.sha256(content).hexdigest()
    if Archive(site).has_original(sha256):
        return "The archive keeps the old one."
    kept = log.parent / "replaced" / f"{sha256[:8]}-{log.name}"
    replace_file(kept, content)
    return f"The old one is now {kept}."


def _is_new_version(attempt: _Attempt, target: Location, old: bytes, source: Source) -> bool:
    """It reaches as far back, and has most of the old rows."""
    try:
        before = _attempt(str(target), old, source).log
    except InputError:
        return False
    if not attempt.log or not before:
        return False
    old_rows, new_rows = before.rows, attempt.log.rows
    day = "start_day" if old_rows["start_day"].notna().any() else "end_day"
    is_kept = pd.MultiIndex.from_frame(old_rows[["asset", day]]).isin(
        pd.MultiIndex.from_frame(new_rows[["asset", day]])
    )
    return bool(new_rows[day].min() <= old_rows[day].min() and is_kept.mean() >= 0.5)


def _pattern(site: Location, name: str, settings: Settings | None) -> str:
    """All files of its type, so that next month's export is found, unless that would take in other files."""
    path = PurePosixPath(name)
    pattern = f"{LOGS_FOLDER}/*{glob.escape(path.suffix)}"
    if not path.suffix or str(path.parent) != LOGS_FOLDER:
        return name
    if settings is None:
        return pattern
    is_taken = any(fnmatchcase(name, each.path) for each in settings.sources)
    return name if is_taken or matching_files(site, pattern) != [name] else pattern
