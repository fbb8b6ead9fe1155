"""Small sites for tests, built in memory or on disk."""

import json
import shutil
import socket
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd

from wearout.flows.cli.app import main
from wearout.reports.context import ReportContext
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import WRITERS, as_stored, steps_for
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings

ROOT = Path(__file__).parent.parent
FOLDERS = ("data", "flows", "reports", "templates", "transforms")
INPUTS = ROOT / "tests" / "inputs"
COMMAND = str(Path(sys.executable).with_name("wearout"))
TOLERANT = "[guards]\nmax_rejected_share = 1\n"


def example_log(name):
    return files("wearout.data").joinpath(name, "logs", "downtime.csv").read_bytes()


def as_bytes(content):
    return content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode()


def inputs_of(
    *logs,
    source="",
    settings="",
    items=None,
    routines=None,
    actions=None,
    corrections=None,
    period=None,
    today=date(2026, 6, 15),
):
    """A log is its content, or `(content, source settings)` to give it a source of its own."""
    toml, kept = f'{dedent(settings)}\n[[sources]]\npath = "*"\n{dedent(source)}\n', []
    for at, log in enumerate(logs):
        if isinstance(log, tuple):
            toml += f'[[sources]]\npath = "{at}.csv"\n{dedent(log[1])}\n'
        owner = toml.count("[[sources]]") - 1 if isinstance(log, tuple) else 0
        kept.append(InputFile("log", f"{at}.csv", as_bytes(log[0] if isinstance(log, tuple) else log), owner))
    for role, content in (
        ("items", items),
        ("routines", routines),
        ("actions", actions),
        ("corrections", corrections),
    ):
        if content is not None:
            kept.append(InputFile(role, f"{role}.csv", as_bytes(content)))
    kept.append(InputFile("settings", "wearout.toml", toml.encode()))
    return Inputs(parse_settings(toml.encode()), "site", tuple(kept), today, period)


class Run:
    """The stages in memory.

    A table is an attribute, and the stage that makes it runs when it is asked for.
    """

    site_name = "site"

    def __init__(self, *logs, **options):
        self.inputs = inputs_of(*logs, **options)
        self.readings = read_logs(self.inputs)
        normalised = normalise(self.inputs, self.readings)
        self.window, self.notes, self.tables = normalised.window, normalised.notes, {}
        self.open_questions = normalised.questions
        self.tables |= as_stored(normalised.tables, self.window.timezone)

    def __getattr__(self, name):
        if name not in WRITERS:
            raise AttributeError(name)
        for step in steps_for(WRITERS[name]):
            if step.writes[0].name not in self.tables:
                self.tables |= step.run(self.tables, self.window, self.inputs)
        return self.tables[name]

    @property
    def guessed(self):
        return {guess.key: guess.value for guess in reversed(self.readings[0].notes.guesses)}

    @property
    def asked(self):
        """The ids of each open question's options, the one in force first."""
        return {each.id: [option.id for option in each.doubt.options] for each in self.open_questions}

    @property
    def verdicts(self):
        """Each data row's status, with its reason if it has one."""
        rows = self.ledger[self.ledger["status"] != "skipped"]
        return [f"{row.status}:{row.reason}".removesuffix(":nan") for row in rows.itertuples()]

    @property
    def skipped(self):
        """The reason for each row that is no data, by its number."""
        rows = self.ledger[self.ledger["status"] == "skipped"]
        return dict(zip(rows["row_number"], rows["reason"], strict=True))

    @property
    def spans(self):
        """Each event's start and end on the site's clock."""
        edges = (
            self.events[name].dt.strftime("%Y-%m-%d %H:%M").fillna("") for name in ("started_at", "ended_at")
        )
        return list(zip(*edges, strict=True))

    @property
    def context(self):
        for name in WRITERS:
            getattr(self, name)
        logo = self.inputs.file("logo")
        return ReportContext(self.site_name, self.inputs.settings, self.window, self.tables, logo=logo)


def stops_log(stops, header="Asset,Start,End"):
    return "\n".join([header, *(",".join(map(str, stop)) for stop in stops)]) + "\n"


def log_of_lives(lives, repair_hours=1, start="2022-01-01", extra=""):
    """`lives` has, for each (asset, component), the calendar hours from each repair to the next failure."""
    rows = []
    for (asset, component), hours in lives.items():
        starts = pd.Timestamp(start) + pd.to_timedelta(
            np.cumsum([0, *(np.array(hours) + repair_hours)]), "h"
        ).round("s")
        rows += [
            (asset, component, at, at + pd.Timedelta(hours=repair_hours, seconds=nth))
            for nth, at in enumerate(starts)
        ]
    return stops_log(rows, "Asset,Component,Start,End") + extra


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def build_wheel(folder):
    """Builds the wheel from a copy of the source, and gives the folder into which it is unpacked."""
    source, installed = folder / "source", folder / "installed"
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    return installed


def without_checkout(installed):
    """The environment in which Python finds Wearout in `installed`, and cannot find the editable one."""
    (installed / "sitecustomize.py").write_text(
        "import sys\n"
        "sys.meta_path[:] = [each for each in sys.meta_path if 'editable' not in repr(each).lower()]\n"
        "sys.path[:] = [each for each in sys.path if 'editable' not in each]\n"
    )
    return {"PYTHONPATH": str(installed)}


def snapshot(folder):
    return {
        path: path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and path.suffix != ".lock"
    }


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def table(self, name):
        return pd.read_parquet(Path(self.json["run_dir"], "tables", f"{name}.parquet"))

    @property
    def manifest(self):
        return json.loads(Path(self.json["run_dir"], "manifest.json").read_text())


class Cli:
    def __init__(self, monkeypatch, capsys):
        self._monkeypatch, self._capsys = monkeypatch, capsys

    def __call__(self, *arguments):
        self._monkeypatch.setattr(sys, "argv", ["wearout", *map(str, arguments)])
        code = 0
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
        return Result(code, *self._capsys.readouterr())

    def run(self, *arguments):
        """Tables only, which is quick."""
        return self("run", *arguments, "--formats", "none", "--json")
