"""The ways in which a command fails, each with its message and exit code."""

from pathlib import Path

from wearout.transforms.core.errors import InputError

_BAD_INPUT = 2


class FlowError(Exception):
    exit_code: int


class ArchiveError(FlowError):
    """The archive is not as it was sealed."""

    exit_code = 1


class BusyError(FlowError):
    """Another run holds the site."""

    exit_code = 3


class LostRaceError(BusyError):
    """Another worker sealed a run in the bucket first, so this one must begin again."""


class MachineError(FlowError):
    """The machine or a service failed."""

    exit_code = 4


class DeliveryError(FlowError):
    """A run is sealed, but its delivery or another site failed."""

    exit_code = 5


class UnfinishedError(BusyError):
    """A log is still being written."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.path = path

    def __str__(self) -> str:
        return f"{self.path}: it is still being written, so it is not read.\nTry again when it is whole."


class IncompleteMonthError(InputError):
    """A scheduled month would be provisional."""

    def __init__(self, period: str, reason: str, cause: str, remedy: str) -> None:
        super().__init__("the logs", cause, remedy)
        self.args = (period, reason, cause, remedy)
        self.period, self.reason = period, reason


def describe(error: Exception) -> str:
    if isinstance(error, InputError | FlowError):
        return str(error)
    if isinstance(error, OSError):
        cause = f"{error.filename or 'The machine'}: {error.strerror or error}."
        return f"{cause}\nCheck the path, its permissions and the free space."
    remedy = "Your input is not at fault. Set WEAROUT_DEBUG=1 to see where it happened."
    return f"Wearout or a service failed: {type(error).__name__}: {error}\n{remedy}"


def exit_code(error: Exception) -> int:
    if isinstance(error, InputError):
        return _BAD_INPUT
    return error.exit_code if isinstance(error, FlowError) else MachineError.exit_code
