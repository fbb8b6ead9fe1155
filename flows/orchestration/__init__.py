"""Wearout's Prefect flows. Importing this package switches Prefect's telemetry off, unless it is set."""

from wearout.flows.prefect_defaults import set_prefect_defaults

set_prefect_defaults()

from wearout.flows.orchestration.dataset_flow import dataset  # noqa: E402
from wearout.flows.orchestration.fleet_flow import fleet  # noqa: E402
from wearout.flows.orchestration.monthly import monthly_report  # noqa: E402
from wearout.flows.orchestration.scheduled import backfill, catch_up  # noqa: E402

__all__ = ["backfill", "catch_up", "dataset", "fleet", "monthly_report"]
