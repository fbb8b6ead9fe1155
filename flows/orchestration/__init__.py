"""Wearout's Prefect flows.

Importing this package switches Prefect's telemetry off, unless it has been set.
"""

import os

for _name, _value in {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
    # The embedded server's first start builds its database, which a busy machine cannot do in 20 s.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}.items():
    os.environ.setdefault(_name, _value)

from wearout.flows.orchestration.monthly import monthly_report  # noqa: E402
from wearout.flows.orchestration.scheduled import catch_up, fleet  # noqa: E402

__all__ = ["catch_up", "fleet", "monthly_report"]
