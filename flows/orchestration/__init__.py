"""Wearout's Prefect flows. Importing this package switches Prefect's telemetry off, unless it is set."""

from wearout.flows.prefect_defaults import set_prefect_defaults

set_prefect_defaults()

from wearout.flows.orchestration.fleet_flow import fleet  # noqa: E402
from wearout.flows.orchestration.monthly import monthly_report  # noqa: E402
from wearout.flows.orchestration.scheduled import catch_up  # noqa: E402

__all__ = ["catch_up", "fleet", "monthly_report"]
