"""Settings that Prefect reads as it is imported. Asking Prefect itself would cost every run a second."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
    # The embedded server's first start builds its database, which a busy machine cannot do in 20 s.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}


def set_prefect_defaults(defaults: Mapping[str, str] = _DEFAULTS) -> None:
    """Switch telemetry off and keep the server on loopback, unless the user has set otherwise."""
    settings = prefect_settings()
    for name, value in defaults.items():
        os.environ.setdefault(name, settings.get(name, value))


def prefect_settings() -> dict[str, str]:
    """By the names of their variables, from Prefect's own sources and in its order of precedence.

    That is the environment; then `.env`, `prefect.toml` and `pyproject.toml` in the working folder; and
    last the active profile.
    """
    project = _toml(Path("pyproject.toml")).get("tool", {}).get("prefect", {})
    given = dict(_flat(project)) | dict(_flat(_toml(Path("prefect.toml")))) | _dotenv() | dict(os.environ)
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect")
    saved = _toml(Path(given.get("PREFECT_PROFILES_PATH") or home / "profiles.toml"))
    profile = saved.get("profiles", {}).get(os.environ.get("PREFECT_PROFILE") or saved.get("active"), {})
    return {name: str(value) for name, value in profile.items()} | given


def _toml(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file.expanduser().read_text("utf-8"))
    except (OSError, ValueError, RuntimeError):
        return {}


def _flat(table: dict[str, Any], prefix: str = "PREFECT") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        name = f"{prefix}_{key.upper()}"
        yield from _flat(value, name) if isinstance(value, dict) else [(name, str(value))]


def _dotenv() -> dict[str, str]:
    if not Path(".env").is_file():
        return {}
    from dotenv import dotenv_values

    try:
        return {name.upper(): value for name, value in dotenv_values(".env").items() if value is not None}
    except (OSError, ValueError):
        return {}
