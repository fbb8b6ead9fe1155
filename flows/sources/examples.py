"""The example sites that come with the package."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from wearout.flows.archive.durable import replace_file
from wearout.flows.sources.files import read_bytes
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.settings.site import SETTINGS_FILE


def examples() -> dict[str, Traversable]:
    folders = sorted(files("wearout.data").iterdir(), key=lambda folder: folder.name)
    return {folder.name: folder for folder in folders if folder.joinpath(SETTINGS_FILE).is_file()}


def copy_example(name: str, site: Location) -> None:
    if name not in examples():
        raise InputError("--example", f'there is no example "{name}".', choices(name, examples()))
    contents = dict(_walk(examples()[name], site))
    for path, content in contents.items():
        if path.exists() and read_bytes(path) != content:
            raise InputError(
                str(path), "the example would overwrite this file.", "Choose a new folder for --out."
            )
    for path, content in contents.items():
        replace_file(path, content)


def _walk(folder: Traversable, target: Location) -> Iterator[tuple[Location, bytes]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _walk(entry, target / entry.name)
        else:
            yield target / entry.name, entry.read_bytes()
