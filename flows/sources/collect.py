"""A site's folder in, `Inputs` out."""

import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import PurePath
from zoneinfo import ZoneInfo

from wearout.flows.archive.reopen import settings_of
from wearout.flows.archive.store import Archive
from wearout.flows.errors import ArchiveError
from wearout.flows.sources.files import read_bytes
from wearout.flows.sources.unfinished import finished, is_partial
from wearout.flows.storage.bucket import at_once
from wearout.flows.storage.locations import Location, locate, matching_files
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.exports.layouts import is_variant, named_columns, resembles
from wearout.transforms.ingest.formats import SUFFIXES
from wearout.transforms.settings.inputs import InputFile, Inputs, Role
from wearout.transforms.settings.logo import read_logo
from wearout.transforms.settings.side_files.actions import ACTIONS_FILE
from wearout.transforms.settings.side_files.corrections import CORRECTIONS_FILE
from wearout.transforms.settings.side_files.items import ITEMS_FILE
from wearout.transforms.settings.side_files.routines import ROUTINES_FILE
from wearout.transforms.settings.site import SETTINGS_FILE, Settings, parse_settings

LOGS_FOLDER = "logs"
DRAFT_FOLDER = "draft"

_QUIET_SECONDS = 1.0
_LOG_ENDINGS = tuple(f".{suffix}" for suffix in (*SUFFIXES, "gz"))
_SIDE_FILES: dict[Role, str] = {
    "items": ITEMS_FILE,
    "routines": ROUTINES_FILE,
    "actions": ACTIONS_FILE,
    "corrections": CORRECTIONS_FILE,
}
_NOT_LOGS = (SETTINGS_FILE, *_SIDE_FILES.values(), "wearout.duckdb")


def collect(site: Location, period: str | None, is_unattended: bool = False) -> Inputs:
    written = read_settings_file(site)
    settings = parse_settings(written)
    files = [InputFile("settings", SETTINGS_FILE, written)]
    for role, name in _SIDE_FILES.items():
        if (site / name).exists():
            files.append(InputFile(role, name, read_bytes(site / name)))
    for role, name in _named_files(settings).items():
        if not (site / name).is_file():
            place = f"{SETTINGS_FILE}, {'report' if role == 'logo' else 'system'}.{role}"
            raise InputError(place, f'{site} has no file "{name}".', "Put it there, or change the path.")
        files.append(InputFile(role, name, read_bytes(site / name)))
        if role == "logo":
            read_logo(name, files[-1].content)
    for index, source in enumerate(settings.sources):
        is_later_layout = any(is_variant(source, other) for other in settings.sources)
        if not is_later_layout and not _matches(site, source.path):
            place = f"{SETTINGS_FILE}, sources[{index + 1}].path"
            raise InputError(
                place, f'no file in {site} matches "{source.path}".', "Put the log there, or change the path."
            )
    owned = owners(site, settings)
    names = list(dict.fromkeys(name for name, _ in owned))
    strays = (
        unmatched_logs(site, settings, [*(file.name for file in files), *names]) if _takers(settings) else []
    )
    with finished([site / name for name in (*names, *strays)], _QUIET_SECONDS * is_unattended):
        read = at_once(read_bytes, [site / name for name in (*names, *strays)])
        contents = dict(zip((*names, *strays), read, strict=True))
    for name in strays:
        file = InputFile("log", name, contents[name])
        owned += [(name, at) for at in _takers(settings) if resembles(file, settings.sources[at])][:1]
    for name, index in owned:
        source, content = settings.sources[index], contents[name]
        if source.type == "sql":
            from wearout.flows.sources.sql import run_query

            files.append(InputFile("query", name, content, index))
            name, content = f"{name}.jsonl", run_query(site, name, content, source)
        files.append(InputFile("log", name, content, index))
    today = datetime.now(ZoneInfo(settings.site.timezone)).date()
    name = settings.site.name or site.resolve().name
    return Inputs(
        settings, name, tuple(files), today, period, has_read_before=_has_read_before(site, settings)
    )


def _takers(settings: Settings) -> list[int]:
    """Find the sources that take all logs of one format, and so take a like log that is saved in another."""
    return [
        at
        for at, source in enumerate(settings.sources)
        if source.type == "events" and re.fullmatch(rf"{LOGS_FOLDER}/\*\.\w+", source.path)
    ]


def _has_read_before(site: Location, settings: Settings) -> bool:
    def named(some: Settings) -> set[object]:
        others = [(each.sheet, each.encoding, each.date_order) for each in some.sources]
        return {*others, *(name for each in some.sources for name in named_columns(each))}

    archive = Archive(site)
    try:
        return any(named(settings) <= named(settings_of(archive, run)) for run in archive.runs()[-1:])
    except (ArchiveError, InputError):  # The run itself reports a damaged archive.
        return False


def check_site(site: Location) -> None:
    if site.is_file():
        raise InputError(
            str(site),
            "this is a file, not a site.",
            f'To report on a log, run "wearout run {site} --out SITE".',
        )
    if not (site / SETTINGS_FILE).is_file():
        cause = f"it has no {SETTINGS_FILE}." if site.exists() else "there is no such folder or file."
        raise InputError(
            str(site), cause, 'Check the path, or make a site with "wearout init LOG --out SITE".'
        )


def read_settings_file(site: Location) -> bytes:
    check_site(site := locate(site))
    return read_bytes(site / SETTINGS_FILE)


def owners(site: Location, settings: Settings) -> list[tuple[str, int]]:
    """Each file that is read, with the place of its source: the most exact, or several that name sheets."""
    paths = sorted((source.path for source in settings.sources), key=lambda path: _exactness(site, path))
    best = {name: path for path in paths for name in _matches(site, path)}
    return [
        (name, at)
        for name in sorted(best.keys() - _named_files(settings).values())
        for at, source in enumerate(settings.sources)
        if source.path == best[name]
    ]


def _named_files(settings: Settings) -> dict[Role, str]:
    named: dict[Role, str | None] = {
        "fmea": settings.system.fmea,
        "judgements": settings.system.judgements,
        "logo": settings.report.logo,
    }
    return {role: name for role, name in named.items() if name is not None}


def _exactness(site: Location, pattern: str) -> tuple[bool, int]:
    return (site / pattern).is_file(), len(pattern)


def unmatched_logs(site: Location, settings: Settings, read: Iterable[str]) -> list[str]:
    """List the files among the logs that are not `read`, and that no one has said to ignore."""
    known = {*read, *settings.exports.ignored}
    names = _matches(site, f"{LOGS_FOLDER}/*")
    return sorted(name for name in names if name.lower().endswith(_LOG_ENDINGS) and name not in known)


def _matches(site: Location, pattern: str) -> list[str]:
    """Spreadsheets' lock files, unfinished copies and the site's own files are no logs."""
    paths = [PurePath(name) for name in matching_files(site, pattern)]
    return [
        path.as_posix()
        for path in paths
        if not path.name.startswith("~$")
        and path.parts[0] not in (*_NOT_LOGS, "archive")
        and (pattern == path.as_posix() or not is_partial(path.name))
        and (path.parts[0] != DRAFT_FOLDER or pattern.startswith(f"{DRAFT_FOLDER}/"))
    ]
