"""A finished workspace in, its manifest out."""

import getpass
import platform
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from zoneinfo import ZoneInfo

from wearout.flows.archive.durable import sha256_of
from wearout.flows.archive.manifest import FORMAT_VERSION, Manifest
from wearout.flows.run.workspace import Workspace

_LIBRARIES = "wearout babel duckdb jinja2 numpy pandas pyarrow python-calamine scipy tzdata weasyprint"


def manifest_of(work: Workspace) -> Manifest:
    inputs, decided, last = work.inputs(), work.decided, work.archive.last()
    window, zone = decided.window, ZoneInfo(inputs.timezone)
    listed = {name for run in work.archive.runs() for name in run.manifest.records}
    return Manifest(
        format_version=FORMAT_VERSION,
        run_id=decided.run_id,
        period=window.period,
        revision=decided.revision,
        sequence=last.manifest.sequence + 1 if last else 1,
        cause=decided.cause or "requested",
        revise_reason=work.state.request.revise,
        site=inputs.site_name,
        observed_from=datetime.fromtimestamp(window.start, zone),
        cutoff=datetime.fromtimestamp(window.cutoff, zone),
        provisional=window.provisional,
        today=inputs.today,
        fingerprint=decided.fingerprint,
        sealed_at=datetime.now(UTC).replace(microsecond=0),
        sealed_by=_account(),
        chain=last.link if last else None,
        previous=decided.previous,
        inputs=work.collected.originals,
        outputs=_hashes(work.run),
        records={
            name: sha256 for name, sha256 in _hashes(work.archive.records).items() if name not in listed
        },
        formats=decided.formats,
        deliver_to=list(decided.deliver_to),
        settings=inputs.settings.model_dump(
            mode="json", exclude={"delivery": True, "sources": {"__all__": {"url", "password_env"}}}
        ),
        guesses=decided.guesses,
        events_by_month=decided.events_by_month,
        versions=versions(),
    )


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES.split()}


def _hashes(folder: Path) -> dict[str, str]:
    return {
        path.relative_to(folder).as_posix(): sha256_of(path)
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.name.startswith(".")
    }


def _account() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"
