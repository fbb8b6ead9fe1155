"""A site's folder in, `Inputs` out."""

import glob
from datetime import datetime
from pathlib import Path, PurePath
from zoneinfo import ZoneInfo

from wearout.flows.sources.files import read_bytes
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats import SUFFIXES
from wearout.transforms.settings.corrections import CORRECTIONS_FILE
from wearout.transforms.settings.inputs import InputFile, Inputs, Role
from wearout.transforms.settings.items import ITEMS_FILE
from wearout.transforms.settings.logo import read_logo
from wearout.transforms.settings.routines import ROUTINES_FILE
from wearout.transforms.settings.site import SETTINGS_FILE, Settings, parse_settings

LOGS_FOLDER = "logs"

_LOG_ENDINGS = tuple(f".{suffix}" for suffix in (*SUFFIXES, "gz"))
_SIDE_FILES: dict[Role, str] = {
    "items": ITEMS_FILE,
    "routines": ROUTINES_FILE,
    "corrections": CORRECTIONS_FILE,
}
_NOT_LOGS = (SETTINGS_FILE, *_SIDE_FILES.values(), "wearout.duckdb")


def collect(site: Path, period: str | None) -> Inputs:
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
        if not _matches(site, source.path):
            place = f"{SETTINGS_FILE}, sources[{index + 1}].path"
            raise InputError(
                place, f'no file in {site} matches "{source.path}".', "Put the log there, or change the path."
            )
    for name, index in owners(site, settings):
        source, content = settings.sources[index], read_bytes(site / name)
        if source.type == "sql":
            from wearout.flows.sources.sql import run_query

            files.append(InputFile("query", name, content, index))
            name, content = f"{name}.jsonl", run_query(site, name, content, source)
        files.append(InputFile("log", name, content, index))
    today = datetime.now(ZoneInfo(settings.site.timezone)).date()
    return Inputs(settings, settings.site.name or site.resolve().name, tuple(files), today, period)


def check_site(site: Path) -> None:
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


def read_settings_file(site: Path) -> bytes:
    check_site(site)
    return read_bytes(site / SETTINGS_FILE)


def owners(site: Path, settings: Settings) -> list[tuple[str, int]]:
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


def _exactness(site: Path, pattern: str) -> tuple[bool, int]:
    return (site / pattern).is_file(), len(pattern)


def unread_logs(site: Path, inputs: Inputs) -> list[str]:
    """A note for each file among the logs that no source matches, as when an export changes its format."""
    read = {file.name for file in inputs.files}
    names = [
        name
        for name in _matches(site, f"{LOGS_FOLDER}/*")
        if name.lower().endswith(_LOG_ENDINGS) and name not in read
    ]
    return [
        f'{name} is not read, since no [[sources]] path matches it. "wearout init {name} --out ." adds it.'
        for name in names
    ]


def _matches(site: Path, pattern: str) -> list[str]:
    """Spreadsheets' lock files, and the site's own files, are no logs."""
    found = [pattern] if (site / pattern).is_file() else glob.glob(pattern, root_dir=site, recursive=True)  # noqa: PTH207
    paths = [PurePath(name) for name in found if (site / name).is_file()]
    return [
        path.as_posix()
        for path in paths
        if not path.name.startswith("~$") and path.parts[0] not in (*_NOT_LOGS, "archive")
    ]
