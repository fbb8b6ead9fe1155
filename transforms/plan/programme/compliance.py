"""Judge from the log whether each job that fell due was done on time."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import month_number, period_name
from wearout.transforms.plan.days import to_dates, to_days
from wearout.transforms.plan.previous import read_previous
from wearout.transforms.plan.programme.logged import ROUTINE
from wearout.transforms.settings.inputs import Previous
from wearout.transforms.tables.plan import DUE_JOBS, Origin, Task
from wearout.transforms.tables.schema import ITEM_NAMES

_WINDOW_SHARE = 0.1
_DATES = ("due_date", "earliest_date", "latest_date", "target_date")
_JUDGED = ("on_time", "early", "late", "missed")
_WINDOWS_OF_REACH = 5
"""Work belongs to a job that is due within half an interval."""


def window_days(days: pd.Series) -> pd.Series:
    """Give the days either side of its date on which a job with this interval is on time."""
    return np.maximum((_WINDOW_SHARE * days).round(), 1)


def work_done(stops: pd.DataFrame, items: pd.DataFrame, orders: pd.DataFrame) -> pd.DataFrame:
    """List the logged work that may be a job, with whether that `is_certain`. `orders` are of named routines.

    Planned work on a whole asset inspects each of its parts. It may be a replacement or an overhaul only
    where the log has no code for those.
    """
    work = stops[stops["kind"].isin(["planned", "replacement"])]
    work = work[[*ITEM_NAMES, "kind", "event_id"]].assign(day=to_days(work["started_at"]))
    planned, renewing = work[work["kind"] == "planned"], work[work["kind"] == "replacement"]
    parts = items[items["component"] != ""]
    on_parts = planned[planned["component"] == ""].drop(columns="component").merge(parts, on="asset")
    renewing = renewing.assign(is_certain=True) if len(renewing) else planned.assign(is_certain=False)
    found = [rows.assign(task="inspect", is_certain=True) for rows in (planned, on_parts)]
    found += [renewing.assign(task=task) for task in ("replace", "overhaul")]
    found.append(orders.assign(is_certain=True))
    return pd.concat(found, ignore_index=True)[[*ROUTINE, "day", "event_id", "is_certain"]].astype(
        {"task": "str"}
    )


def due_jobs(
    previous: Previous | None,
    routines: pd.DataFrame,
    work: pd.DataFrame,
    stops: pd.DataFrame,
    assets: pd.Series,
    span: range,
) -> pd.DataFrame:
    """Judge the jobs that fell due in `span`, the days of the last twelve months. Dates are day numbers.

    Every job is judged anew, so a row that comes late mends the figure.
    """
    if previous is None and (routines["origin"] == Origin.ADVICE).all():
        return as_days(DUE_JOBS.empty("UTC"), (*_DATES, "done_date"))
    jobs = _dated_jobs(previous, assets)
    jobs = pd.concat([jobs, _jobs_from_log(routines, work, jobs, span)], ignore_index=True)
    jobs["planned_on"] = jobs["planned_on"].fillna(jobs["due_date"] - _reach(jobs))
    jobs = jobs.join(_completions(jobs, work))
    done, is_done = jobs["done_date"], jobs["done_date"].notna()
    is_unlogged = jobs[ROUTINE].merge(routines, "left")["times_done"] == 0
    statuses = {
        "unknown": is_unlogged | work.empty,
        "early": done < jobs["earliest_date"],
        "late": done > jobs["latest_date"],
        "on_time": is_done,
        "superseded": _is_superseded(jobs, stops),
        "open": jobs["latest_date"] >= span.stop,
    }
    jobs = jobs.assign(status=pd.array(np.select(list(statuses.values()), list(statuses), "missed"), "str"))
    is_kept = (jobs["due_date"] >= span.start) & ((jobs["due_date"] < span.stop) | is_done)
    return jobs[is_kept].sort_values([*ROUTINE, "due_date"], ignore_index=True)


def compliance_tables(jobs: pd.DataFrame, period: str) -> dict[str, pd.DataFrame]:
    """Make the tables `due_jobs` and `pm_compliance`."""
    jobs = jobs.assign(**{name: to_dates(jobs[name]) for name in (*_DATES, "done_date")})
    judged = jobs[jobs["status"].isin(_JUDGED)]
    months = pd.DataFrame(
        {
            "window": "month",
            "period": judged["due_date"].to_numpy().astype("M8[M]").astype(str),
            "due": 1,
            "on_time": (judged["status"] == "on_time").to_numpy(int),
        }
    )
    months = months[months["period"].astype("str") <= period]
    counts = pd.concat([months, months.assign(window="year", period=period)])
    counts = counts.groupby(["window", "period"], as_index=False).sum()
    return {"due_jobs": jobs, "pm_compliance": counts.assign(compliance=counts["on_time"] / counts["due"])}


def as_days(rows: pd.DataFrame, dates: Iterable[str] = _DATES) -> pd.DataFrame:
    """Turn the dates in an earlier run's rows into day numbers."""
    return rows.assign(**{name: to_days(rows[name]) for name in dates})


def _jobs_from_log(
    routines: pd.DataFrame, work: pd.DataFrame, dated: pd.DataFrame, span: range
) -> pd.DataFrame:
    """Date the past jobs of the plant's own routines that no run has dated: one cycle after each visit.

    A visit that another follows within half a cycle sets no date.
    """
    own = routines.loc[routines["origin"] != Origin.ADVICE, [*ROUTINE, "days"]]
    own = own[
        own[ROUTINE].merge(dated[ROUTINE].drop_duplicates(), "left", indicator=True)["_merge"].to_numpy()
        != "both"
    ]
    visits = work.loc[work["is_certain"], [*ROUTINE, "day"]].merge(own).drop_duplicates().sort_values("day")
    gaps = -visits.groupby(ROUTINE)["day"].diff(-1)
    due, window = visits["day"] + visits["days"], window_days(visits["days"])
    jobs = visits[ROUTINE].assign(
        due_date=due, earliest_date=due - window, latest_date=due + window, target_date=due
    )
    return jobs[~(gaps < visits["days"] / 2) & (due >= span.start)]


def _dated_jobs(previous: Previous | None, assets: pd.Series) -> pd.DataFrame:
    """A job that was not done is in the next plan again. It stays one job, with its first due date.

    Reviews are not judged, nor are changeouts, which are only expected.
    """
    tables = (read_previous(previous, name) for name in ("due_jobs", "schedule"))
    old, new = (as_days(rows[rows["asset"].isin(assets)]) for rows in tables)
    is_judged = (new["task"] != Task.REVIEW) & ~new["task"].str.startswith(Task.CHANGEOUT)
    new = new[is_judged & new["due_date"].notna()].assign(run_id=previous.run_id if previous else "")
    # A plan that gave no window gets the narrowest.
    new = new.fillna({"earliest_date": new["due_date"] - 1, "latest_date": new["due_date"] + 1})
    last = old.sort_values("due_date").drop_duplicates(ROUTINE, keep="last")
    undone = last[last["status"].isin(["open", "missed"])]
    same_until = new[ROUTINE].merge(
        undone[ROUTINE].assign(until=undone["target_date"] + _reach(undone)), "left"
    )
    new = new[~((new["sequence"] == 1) & (new["target_date"] < same_until["until"].to_numpy()))]
    names = [*ROUTINE, *_DATES, "run_id"]
    jobs = pd.concat([old[names], new[names]]).drop_duplicates([*ROUTINE, "due_date"], ignore_index=True)
    months = {
        run: period_name(month_number(run.partition(".")[0]) + 1) for run in jobs["run_id"].dropna().unique()
    }
    planned_on = jobs["run_id"].map(
        {run: np.datetime64(month, "D").astype(int) for run, month in months.items()}
    )
    return jobs.assign(planned_on=np.minimum(planned_on.astype(float), jobs["due_date"])).astype(
        {"task": "str"}
    )


def _reach(jobs: pd.DataFrame) -> pd.Series:
    return _WINDOWS_OF_REACH * (jobs["due_date"] - jobs["earliest_date"])


def _completions(jobs: pd.DataFrame, work: pd.DataFrame) -> pd.DataFrame:
    """One piece of work settles one job: the nearest within reach, or else the last before it."""
    jobs = jobs.assign(job=jobs.index, reach=_reach(jobs)).sort_values("due_date")
    work = work.assign(work=work.index).astype({"task": "str"}).sort_values("day")

    def paired(direction: str) -> pd.DataFrame:
        pairs = pd.merge_asof(work, jobs, left_on="day", right_on="due_date", by=ROUTINE, direction=direction)
        pairs = pairs[pairs["day"] >= pairs["planned_on"]]
        return pairs.assign(gap=(pairs["day"] - pairs["due_date"]).abs()).sort_values("gap", kind="stable")

    near = paired("nearest").query("gap <= reach").drop_duplicates("job")
    late = paired("backward")
    pairs = pd.concat([near, late[~late["work"].isin(near["work"])]]).drop_duplicates("job")
    return pairs[["day", "event_id"]].set_axis(pairs["job"].astype(int)).rename(columns={"day": "done_date"})


def _is_superseded(jobs: pd.DataFrame, stops: pd.DataFrame) -> pd.Series:
    replaced = jobs.loc[jobs["task"] == Task.REPLACE, "asset"].unique()
    failures = stops[(stops["kind"] == "failure") & stops["asset"].isin(replaced)]
    failures = failures[ITEM_NAMES].assign(day=to_days(failures["started_at"])).sort_values("day")
    by_end = jobs.sort_values("latest_date")
    last = pd.merge_asof(by_end, failures, left_on="latest_date", right_on="day", by=ITEM_NAMES).set_axis(
        by_end.index
    )
    is_since = last["day"] >= np.maximum(last["planned_on"], last["due_date"] - 2 * _reach(last))
    return (is_since & (last["task"] == "replace")).reindex(jobs.index)
