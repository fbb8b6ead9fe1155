"""Settings that Prefect reads as it is imported."""

import os

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
    # The embedded server's first start builds its database, which a busy machine cannot do in 20 s.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}


def set_prefect_defaults() -> None:
    """Switch telemetry off and keep the server on loopback, unless the user has set otherwise."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
