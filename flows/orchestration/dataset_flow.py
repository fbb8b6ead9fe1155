"""The flow that keeps the data set for BI tools."""

from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_table_artifact

from wearout.flows.bi.dataset import Refresh, keep_dataset
from wearout.flows.orchestration.names import artifact_key
from wearout.flows.orchestration.terminal import hide_needless_tracebacks
from wearout.flows.orchestration.watching import VariableMemory, alert_of_crash
from wearout.flows.storage.locations import Location, locate

_NAME = "wearout-dataset"


@flow(name=_NAME, persist_result=False, on_crashed=[alert_of_crash])
def dataset(sites: list[str | Path], out: str | Path) -> dict[str, str]:
    """Brings one data set over all sites and months up to date, as parquet and DuckDB.

    Returns `out`, and `status`, which is `refreshed` or `unchanged`.

    Args:
        sites: The sites' folders, or their s3:// addresses.
        out: The data set's folder, or its s3:// address.
    """
    hide_needless_tracebacks()
    folder = locate(out).resolve()
    return {"out": str(folder), "status": _keep([locate(site) for site in sites], folder).status}


def dataset_through_flow(sites: list[Location], out: Location) -> Refresh:
    """Do as `keep_dataset` does, in a flow run."""

    @flow(name=_NAME, persist_result=False)
    def run(sites: list[str], out: str) -> Refresh:
        return _keep([locate(site) for site in sites], locate(out).resolve())

    return run([str(site) for site in sites], str(out))


def _keep(sites: list[Location], folder: Location) -> Refresh:
    refresh = keep_dataset(sites, folder, [VariableMemory(folder)])
    for note in refresh.notes:
        get_run_logger().warning(note)
    get_run_logger().info("%s is %s, with %d sites.", folder, refresh.status, len(refresh.months))
    rows = [{"site": site, "sealed months": months} for site, months in refresh.months.items()]
    create_table_artifact(rows, artifact_key(folder, "dataset"), f"The data set is {refresh.status}")
    return refresh
