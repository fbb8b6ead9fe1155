"""A real Prefect server on loopback, which `wearout serve` starts."""

import os
import signal
import subprocess
from contextlib import contextmanager

import psutil
from servers import ask, eventually
from sites import COMMAND, free_port

PORT = free_port()
API = f"http://127.0.0.1:{PORT}/api"


@contextmanager
def serving(site, output, **environment):
    """Ends it with SIGTERM, and holds it to leaving no process behind."""
    command = [COMMAND, "serve", site, "--port", str(PORT), "--formats", "html"]
    with (
        output.open("a") as file,
        subprocess.Popen(command, stdout=file, stderr=file, env=os.environ | environment) as process,
    ):
        try:
            eventually(lambda: process.poll() is not None or ask(f"{API}/health"))
            yield process
        finally:
            family = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
            process.send_signal(signal.SIGTERM)
            assert process.wait(90) == 0, output.read_text()
            assert family
            assert [
                each for each in family if each.is_running() and each.status() != psutil.STATUS_ZOMBIE
            ] == []


def flow_runs(name=None, state=None):
    wanted = {"name": {"like_": name or ""}} | ({"state": {"type": {"any_": state}}} if state else {})
    return ask(f"{API}/flow_runs/filter", {"flow_runs": wanted, "sort": "START_TIME_ASC"})


def with_api(*command, api=API, cwd=None, **environment):
    environment |= {"PREFECT_API_URL": api} if api else {}
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=os.environ | environment)
