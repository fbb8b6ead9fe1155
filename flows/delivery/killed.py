"""Notices that a run was killed, where no Prefect runner or worker is there to see it.

A run holds a lock on a file of its own, and removes the file as it ends. The system frees the lock of a
process that is killed, and leaves the file.
"""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from wearout.flows.delivery.alerts import alert_also, remember_route
from wearout.flows.delivery.memory import Memory, site_key, state_folder
from wearout.flows.storage.locations import Location


@contextmanager
def watched(site: Location, memories: Sequence[Memory] = ()) -> Iterator[list[str]]:
    """Tell of earlier runs that were killed, and leave a trace if this one is. Gives the failed alerts."""
    remember_route(site, memories)
    notes = alert_if_killed(site, memories)
    trace = state_folder() / f"{site_key(site)}.{uuid.uuid4().hex}.running"
    with ExitStack() as stack:
        with suppress(OSError):  # A user with no home still gets the reports.
            trace.parent.mkdir(parents=True, exist_ok=True)
            stack.callback(_remove, _lock_file(trace))
            stack.enter_context(FileLock(_lock_file(trace)))
            trace.write_text(f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC")
        try:
            yield notes
        except (Exception, KeyboardInterrupt):
            _remove(trace)
            raise
        _remove(trace)


def alert_if_killed(site: Location, memories: Sequence[Memory] = ()) -> list[str]:
    notes = []
    with suppress(OSError):
        for trace in sorted(state_folder().glob(f"{site_key(site)}.*.running")):
            # A lock that is still held times out, which is an OSError too.
            with suppress(OSError):
                with FileLock(_lock_file(trace), timeout=0):
                    message = (
                        f"The run that began at {trace.read_text()} was killed, or its machine stopped.\n"
                        "Nothing sealed is lost. If it happens again, check the free memory."
                    )
                    notes += alert_also(site, "killed", message, memories)
                    _remove(trace)
                _remove(_lock_file(trace))
    return notes


def _lock_file(trace: Path) -> Path:
    return trace.with_suffix(".lock")


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
