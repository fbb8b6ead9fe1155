"""One site's rows of each table of the data set, from the revisions in force, with no row counted twice."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import pyarrow as pa
import pyarrow.compute as pc

from wearout.flows.archive.database import runs_table
from wearout.flows.archive.store import Archive, Run
from wearout.flows.audit.query import beside_run_id, read_table
from wearout.flows.storage.bucket import at_once
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Table

BY_MONTH = ("site_kpis", "kpis", "pm_compliance", "system_downtime")
"""Every run repeats the earlier months of these, so a month is taken from one run only."""
WHOLE_HISTORY = ("ledger", "events", "event_groups", "asset_names", "lives", "changeout_lives")
"""Every run has all the rows so far, so they are taken from the latest."""


@dataclass(frozen=True)
class Site:
    name: str
    archive: Archive

    @cached_property
    def in_force(self) -> list[Run]:
        """In order of period."""
        return list(self.archive.latest().values())


def dataset_tables() -> dict[str, Callable[[Site], pa.Table]]:
    """By name. Each gives the same columns for every site."""
    makers: dict[str, Callable[[Site], pa.Table]] = {
        "sites": _sites,
        "runs": _runs,
        "site_years": _site_years,
    }
    for name, table in TABLES.items():
        if table.is_public:
            make = _by_month if name in BY_MONTH else _latest if name in WHOLE_HISTORY else _by_report
            makers[name] = partial(make, table)
    return makers


def _sites(site: Site) -> pa.Table:
    settings = site.archive.runs()[-1].manifest.settings["site"]
    row = {
        "site": site.name,
        "timezone": settings["timezone"],
        "currency": settings["currency"],
        "latest_period": site.in_force[-1].manifest.period,
    }
    return pa.Table.from_pylist([row], pa.schema((name, pa.string()) for name in row))


def _runs(site: Site) -> pa.Table:
    runs = runs_table(site.archive).drop_columns("is_shown").sort_by("period")
    in_force = pa.array([run.link.run_id for run in site.in_force])
    return _with(runs.filter(pc.is_in(runs["run_id"], in_force)), site=site.name)


def _latest(table: Table, site: Site) -> pa.Table:
    run = site.in_force[-1]
    return _with(_read(table, run), site=site.name, run_id=run.link.run_id)


def _by_report(table: Table, site: Site) -> pa.Table:
    return pa.concat_tables(
        _with(
            rows,
            site=site.name,
            run_id=run.link.run_id,
            report_period=run.manifest.period,
            is_latest=run == site.in_force[-1],
        )
        for run, rows in _each_run(table, site)
    )


def _site_years(site: Site) -> pa.Table:
    rows = _by_report(TABLES["site_kpis"], site)
    return rows.filter(pc.field("window") == "year").drop_columns("report_period")


def _by_month(table: Table, site: Site) -> pa.Table:
    """A month is as its own report gave it. One with no report is as the latest run that has it counts it."""
    taken, parts = {run.manifest.period for run in site.in_force}, []
    for run, rows in reversed(list(_each_run(table, site))):
        months = rows.filter(pc.field("window") == "month") if "window" in rows.column_names else rows
        unreported = sorted(set(months["period"].to_pylist()) - taken)
        taken.update(unreported)
        for periods, is_own in (([run.manifest.period], True), (unreported, False)):
            part = months.filter(pc.is_in(months["period"], pa.array(periods, pa.string())))
            is_final = is_own and not run.manifest.provisional
            parts.append(_with(part, site=site.name, run_id=run.link.run_id, is_reported=is_final))
    return pa.concat_tables(parts).sort_by("period")


def _each_run(table: Table, site: Site) -> Iterator[tuple[Run, pa.Table]]:
    return zip(site.in_force, at_once(partial(_read, table), site.in_force), strict=True)


def _read(table: Table, run: Run) -> pa.Table:
    """Each time is given in UTC and on the site's clock, since few BI tools can change one to the other."""
    zone = run.manifest.settings["site"]["timezone"]
    rows = read_table(run, table.name, table.schema("UTC")).rename_columns(beside_run_id(table))
    for name in (column.name for column in table.columns if column.type == "timestamp"):
        rows = rows.append_column(
            f"{name}_local", pc.local_timestamp(rows[name].cast(pa.timestamp("us", zone)))
        )
    if table.name == "site_kpis":
        done = _read(TABLES["pm_compliance"], run).to_pylist()
        shares = {(each["window"], each["period"]): each["compliance"] for each in done}
        keys = zip(rows["window"].to_pylist(), rows["period"].to_pylist(), strict=True)
        rows = rows.drop_columns("site")
        rows = rows.append_column("pm_compliance", pa.array([shares.get(key) for key in keys], pa.float64()))
    return rows


def _with(rows: pa.Table, **labels: str | bool) -> pa.Table:
    for at, (name, value) in enumerate(labels.items()):
        rows = rows.add_column(at, name, pa.repeat(value, len(rows)))
    return rows
