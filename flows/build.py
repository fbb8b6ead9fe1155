"""Identifies the code that is running, and the libraries and time-zone rules that it uses."""

import hashlib
import json
import platform
import re
import subprocess
import zoneinfo
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_CODE = ("flows", "reports", "templates", "transforms", "data/vocabulary")
_SUFFIXES = (".py", ".html", ".css", ".js", ".po", ".toml")
_LIBRARIES = "wearout babel duckdb jinja2 numpy pandas pyarrow python-calamine scipy weasyprint"


@cache
def current_build() -> str:
    """The version and a hash of the code. A checkout and its wheel have the same one, on any system."""
    files = (path for folder in _CODE for path in (_ROOT / folder).rglob("*") if path.suffix in _SUFFIXES)
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(_ROOT).as_posix() for path in files if path.name[0] != "."):
        content = (_ROOT / name).read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name} {len(content)}\n".encode() + content)
    return f"{version('wearout')}+{digest.hexdigest()[:16]}"


@cache
def current_commit() -> str | None:
    """Known for an installation from Git, and for a checkout whose code has no change."""
    if not (_ROOT / ".git").exists():
        origin = json.loads(distribution("wearout").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    command = ["git", "--no-optional-locks", "status", "--porcelain=v2", "--branch", "--", *_CODE]
    try:
        lines = subprocess.run(command, cwd=_ROOT, capture_output=True, timeout=10).stdout.splitlines()
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.match(rb"# branch\.oid ([0-9a-f]+)$", lines[0]) if lines else None
    return found[1].decode() if found and all(line.startswith(b"#") for line in lines) else None


def current_versions(timezone: str) -> dict[str, str]:
    libraries = {name: version(name) for name in _LIBRARIES.split()}
    return {"python": platform.python_version(), **libraries, "tzdata": _zone_rules(timezone)}


def pins_of(versions: dict[str, str]) -> list[str]:
    """Requirements for pip that give a run's libraries."""
    others = {name: each for name, each in versions.items() if name not in ("python", "wearout")}
    return [f"{name}=={each}" for name, each in others.items() if not each.startswith("system")]


def _zone_rules(timezone: str) -> str:
    """`zoneinfo` takes a zone from the system's files, and only failing those from the package."""
    for folder in map(Path, zoneinfo.TZPATH):
        if (folder / timezone).is_file():
            for label in (folder / "tzdata.zi", folder / "+VERSION"):
                if label.is_file() and (found := re.search(rb"\d{4}[a-z]+", label.read_bytes()[:40])):
                    return f"system {found[0].decode()}"
            return f"system {hashlib.sha256((folder / timezone).read_bytes()).hexdigest()[:12]}"
    return version("tzdata")
