"""Keeps a Prefect server and the sites' runner alive, and ends them and all that they started."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import psutil

from wearout.flows.errors import MachineError
from wearout.flows.prefect_defaults import prefect_settings, set_prefect_defaults
from wearout.flows.storage.locations import Location

_START_SECONDS = 180
_STOP_SECONDS = 15
_LEASES_ON_DISK = {
    "PREFECT_SERVER_CONCURRENCY_LEASE_STORAGE": "prefect.server.concurrency.lease_storage.filesystem"
}
"""A lease in memory dies with the server. Its slot would stay taken, and the site's runs queue for ever."""


def serve(
    sites: list[Location], formats: list[str] | None, api: str | None, port: int, say: Callable[[str], None]
) -> None:
    """Run until SIGTERM or SIGINT. With no `api`, it starts a server on loopback."""
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, _: signals.append(number))
    with ExitStack() as stack:
        children = {}
        if api is None:
            _check_free(port)
            set_prefect_defaults(_LEASES_ON_DISK)
            api = f"http://127.0.0.1:{port}/api"
            start = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
            children["Prefect server"] = stack.enter_context(_child(start, api, subprocess.DEVNULL))
            deadline = time.monotonic() + _START_SECONDS
            while not signals and not _is_healthy(api):
                _check_alive(children)
                if time.monotonic() > deadline:
                    raise MachineError(
                        f"The Prefect server did not start in {_START_SECONDS} s.\nTry again on a less "
                        "busy machine."
                    )
                time.sleep(0.3)
        if not signals:
            ui = prefect_settings().get("PREFECT_UI_URL") or api.removesuffix("/").removesuffix("/api")
            say(f"Prefect's UI is at {ui}")
            given = json.dumps({"sites": list(map(str, sites)), "formats": formats})
            children["runner"] = stack.enter_context(
                _child(["wearout.flows.orchestration.runner", given], api)
            )
        while not signals:
            _check_alive(children)
            time.sleep(0.2)


@contextmanager
def _child(
    module_and_arguments: list[str], api: str, stdout: int | None = None
) -> Iterator["subprocess.Popen[bytes]"]:
    """Start it in its own session, so that Ctrl-C reaches only this process, which stops each in turn."""
    command = [sys.executable, "-P", "-m", *module_and_arguments]
    process = subprocess.Popen(
        command,
        env=os.environ | {"PREFECT_API_URL": api},
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        _end(process)


def _end(process: "subprocess.Popen[bytes]") -> None:
    """End the process and its descendants, since a flow run has a session of its own.

    A month whose run is killed is still due at the next tick.
    """
    family: set[psutil.Process] = set()
    deadline, is_asked = time.monotonic() + _STOP_SECONDS, False
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(psutil.Error):
            family |= set(psutil.Process(process.pid).children(recursive=True))
        if not is_asked:
            process.terminate()
            is_asked = True
        time.sleep(0.05)
    process.kill()
    process.wait()
    for each in family:
        with suppress(psutil.Error):
            each.kill()
    psutil.wait_procs(family, timeout=2)


def _check_alive(children: dict[str, "subprocess.Popen[bytes]"]) -> None:
    for name, process in children.items():
        if process.poll() is not None:
            raise MachineError(
                f"The {name} stopped with exit code {process.returncode}.\nIts own message is above."
            )


def _check_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        raise MachineError(
            f"Port {port} is in use.\nChoose another with --port, or set PREFECT_API_URL to use that server."
        ) from None


def _is_healthy(api: str) -> bool:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{api}/health", timeout=5):
            return True
    except OSError:
        return False
