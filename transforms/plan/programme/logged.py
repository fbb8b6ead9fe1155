"""Find the routines that the plant already runs, in the planned work of its log."""

import numpy as np
import pandas as pd

from wearout.transforms.history.sisters import dimensions_named
from wearout.transforms.ingest import vocabulary
from wearout.transforms.plan.days import to_days
from wearout.transforms.plan.programme.cycles import find_cycles
from wearout.transforms.plan.programme.task_names import steady_text, task_key, task_name
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind, WorkAction
from wearout.transforms.tables.plan import Task
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

ROUTINE = [*ITEM_NAMES, "task"]


def planned_work(tables: Tables) -> pd.DataFrame:
    """List the planned orders of the assets in service, in order of time, each with its task's `text`."""
    events, assets = tables["events"], tables["assets"]
    work = events[events["kind"].isin(PLANNED_KINDS)]
    work = work.merge(assets.loc[assets["is_in_service"], ["asset", "sister_group"]], on="asset")
    codes = [code for code in work["code"].unique() if code.lower() not in vocabulary.answers()]
    written = work["description"].mask(work["description"] == "", work["mode"])
    written = written.mask(written == "", work["code"].where(work["code"].isin(codes), ""))
    text_of, pairs = pd.MultiIndex.from_arrays([written, work["asset"]]).factorize()
    texts = pd.Series([steady_text(*pair) for pair in pairs], dtype="str")
    keys = texts.map({text: task_key(text) for text in texts.unique()}).astype("str")
    trades = dimensions_named("trade", tables["event_groups"]).drop_duplicates("event_id")
    return work.assign(
        text=texts.array.take(text_of),
        key=keys.array.take(text_of),
        day=to_days(work["started_at"]),
        trade=work["event_id"].map(trades.set_index("event_id")["value"]).astype("str"),
        is_replacement=(work["kind"] == Kind.REPLACEMENT) | (work["action"] == WorkAction.REPLACE),
    ).sort_values("day", kind="stable", ignore_index=True)


def with_routines(work: pd.DataFrame) -> pd.DataFrame:
    """Give each order that belongs to a routine its `task` and `cycle_days`, and the others nulls.

    Orders go together by their words. Those left over go together by what they did to which part, since
    people do not type one job in one way.
    """
    if work.empty:
        return work.assign(task=pd.Series(dtype="str"), cycle_days=np.nan)
    by_words = _routines_by(work, ["component", "key"])
    rest = work.drop(by_words.index)
    rest = rest[(rest["component"] != "") & (rest["action"] != "")]
    found = pd.concat([by_words, _routines_by(rest, ["component", "position", "action"])])
    # Of two routines of an item that have one name, the later cycle holds.
    cycles = found.sort_index().groupby(ROUTINE)["cycle_days"].transform("last")
    return work.assign(task=found["task"].astype("str"), cycle_days=cycles.astype(float))


def _routines_by(work: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    numbered = pd.DataFrame(
        {
            "job": work.groupby(["asset", *columns]).ngroup(),
            "kind": work.groupby(["sister_group", *columns]).ngroup(),
            "day": work["day"],
        }
    )
    orders = work[[*ITEM_NAMES, "text", "mode"]].assign(job=numbered["job"])
    orders = orders.assign(cycle_days=orders["job"].map(find_cycles(numbered))).dropna(subset="cycle_days")
    return orders.assign(task=orders["job"].map(_names(orders)))


def _names(orders: pd.DataFrame) -> pd.Series:
    jobs = orders.drop_duplicates("job").set_index("job")
    texts: dict[int, list[str]] = {}
    for job, text in orders[["job", "text"]].drop_duplicates().itertuples(index=False):
        texts.setdefault(job, []).append(text)
    short = [task_name(texts[job], mode) for job, mode in jobs["mode"].items()]
    is_shared = jobs[ITEM_NAMES].assign(name=short).duplicated(keep=False)
    names = [
        task_name(texts[job], "") if is_taken else name
        for job, name, is_taken in zip(jobs.index, short, is_shared, strict=True)
    ]
    return pd.Series(np.array([name or Task.PLANNED for name in names], object), jobs.index)
