"""Reading a file that a user names."""

from wearout.flows.storage.locations import Location, size_of
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats.sheet import MAX_FILE_BYTES, check_size


def read_bytes(path: Location) -> bytes:
    try:
        check_size(str(path), "bytes", size_of(path), MAX_FILE_BYTES)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(str(path), "there is no such file.", "Check the path.") from None
    except (IsADirectoryError, NotADirectoryError):
        raise InputError(str(path), "this is not a file.", "Name the file itself.") from None
    except PermissionError:
        raise InputError(
            str(path), "it may not be read.", "Close any program that has it open, or give this user access."
        ) from None
