"""Failures that are not the fault of the input. Each has its exit code."""


class FlowError(Exception):
    exit_code: int


class ArchiveError(FlowError):
    """The archive is not as it was sealed."""

    exit_code = 1


class BusyError(FlowError):
    """Another run holds the site."""

    exit_code = 3


class MachineError(FlowError):
    """The machine or a service failed."""

    exit_code = 4
