"""Makes a site from logs, and adds logs to a site."""

import glob
import hashlib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path, PurePosixPath

import pandas as pd
import tomlkit

from wearout.flows.archive.durable import replace_file
from wearout.flows.sources.collect import LOGS_FOLDER, owners
from wearout.flows.sources.files import read_bytes
from wearout.flows.sources.settings_text import site_table, source_table
from wearout.transforms.core.errors import InputError, UnsettledError
from wearout.transforms.ingest.formats import read_sheets
from wearout.transforms.ingest.layout.stacking import to_grid
from wearout.transforms.ingest.notes import Guess, Notes
from wearout.transforms.ingest.questions.selection import Question, held_back, open_questions
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.rows.log import Log, read_log
from wearout.transforms.ingest.text.proposals import propose_rules
from wearout.transforms.settings.site import SETTINGS_FILE, Settings, parse_settings
from wearout.transforms.settings.source import Source


@dataclass
class _Attempt:
    """A log read with one source's settings."""

    notes: Notes
    reading: Reading | None = None
    error: UnsettledError | None = None
    """Why only a setting can say how to read it."""

    @property
    def log(self) -> Log | None:
        return self.reading.log if self.reading else None

    @property
    def guesses(self) -> list[Guess]:
        if self.reading:
            return held_back(self.notes.guesses, open_questions([self.reading]))
        doubts = [*self.notes.doubts, *filter(None, [getattr(self.error, "doubt", None)])]
        return held_back(self.notes.guesses, [Question(doubt, "", 0) for doubt in doubts])


def add_logs(site: Path, paths: list[Path]) -> list[str]:
    """Copies the logs into the site, and gives each new layout a source. Says what it did.

    A log that cannot be read at all leaves the site as it was. One that only needs a setting is added,
    and then raises the question.
    """
    settings_file, settings = site / SETTINGS_FILE, _settings(site)
    sources = settings.sources if settings else ()
    held = [read_bytes(site / name) for name, _ in owners(site, settings)] if settings else []
    new = {path: content for path in paths if (content := read_bytes(path)) not in held}
    attempts = {path: _first_fit(str(path), content, sources) for path, content in new.items()}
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
        raise UnsettledError(
            question.place, question.cause, question.remedy.replace(SETTINGS_FILE, str(settings_file))
        )
    return notes


def _settings(site: Path) -> Settings | None:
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
    except UnsettledError as error:
        return _Attempt(notes, error=error)
    return _Attempt(notes, Reading(grid, source, 0, notes, log.rows, log))


def _add_log(site: Path, path: Path, content: bytes, fit: Source | None, attempt: _Attempt) -> list[str]:
    name, notes = _place(site, path, content, fit, attempt)
    settings_file = site / SETTINGS_FILE
    settings = _settings(site)
    text = read_bytes(settings_file).decode("utf-8-sig") if settings else ""
    if settings and fit and (name, settings.sources.index(fit)) in owners(site, settings):
        return notes
    pattern = _pattern(site, name, settings)
    if settings and fit:
        table = tomlkit.parse(text).unwrap()["sources"][settings.sources.index(fit)] | {"path": pattern}
        added = "\n" + tomlkit.dumps({"sources": [table]})
    else:
        proposals = propose_rules(attempt.log, attempt.guesses)
        added = source_table(pattern, attempt.guesses, proposals, str(attempt.error or ""))
    whole = (text or site_table(site.resolve().name)) + added
    parse_settings(whole.encode())
    replace_file(settings_file, whole.encode())
    return [*notes, f"{settings_file} {'has a new source for' if text else 'says how to read'} {pattern}."]


def _place(
    site: Path, path: Path, content: bytes, fit: Source | None, attempt: _Attempt
) -> tuple[str, list[str]]:
    """A new version of an export replaces the old one. Another file of the same name stands beside it."""
    if path.resolve().is_relative_to((site / LOGS_FOLDER).resolve()):
        return path.resolve().relative_to(site.resolve()).as_posix(), []
    target, notes = site / LOGS_FOLDER / path.name.lstrip(".~"), []
    if target.exists() and (old := read_bytes(target)) != content:
        if fit and _is_new_version(attempt, target, old, fit):
            kept = target.parent / "replaced" / f"{hashlib.sha256(old).hexdigest()[:8]}-{target.name}"
            replace_file(kept, old)
            notes.append(f"{path} is a new version of {target}. The old one is now {kept}.")
        else:
            stem, dot, suffixes = target.name.partition(".")
            # These names sort after the old one, so the new file wins where the two have one order.
            numbered = (target.with_name(f"{stem}_{number:03}{dot}{suffixes}") for number in count(2))
            target = next(each for each in numbered if not each.exists())
            notes.append(f"{path} has other rows than the log of that name, so it is added as {target}.")
    replace_file(target, content)
    return target.relative_to(site).as_posix(), notes


def _is_new_version(attempt: _Attempt, target: Path, old: bytes, source: Source) -> bool:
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


def _pattern(site: Path, name: str, settings: Settings | None) -> str:
    """All files of its type, so that next month's export is found, unless that would take in other files."""
    path = PurePosixPath(name)
    pattern = f"{LOGS_FOLDER}/*{glob.escape(path.suffix)}"
    if not path.suffix or str(path.parent) != LOGS_FOLDER:
        return name
    if settings is None:
        return pattern
    is_taken = any(fnmatchcase(name, each.path) for each in settings.sources)
    return name if is_taken or list(site.glob(pattern)) != [site / name] else pattern
