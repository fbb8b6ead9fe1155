"""Apply `routines.csv`.

A row with a cycle states a routine, and takes the logged orders that have its words. A row with none changes
or drops the routines that have them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError, nearest
from wearout.transforms.ingest import vocabulary
from wearout.transforms.plan.days import to_days
from wearout.transforms.plan.programme.task_names import as_task
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.side_files.routines import ROUTINES_FILE
from wearout.transforms.tables.codes import SisterBasis

_EDITED = ("trade", "job_hours", "crew_size", "given_done")


def resolve_assets(rows: pd.DataFrame, assets: pd.DataFrame) -> pd.DataFrame:
    """Give each row the `assets` that it is for, or None for any that has its task.

    The most exact rows go last, and so win.
    """
    known: dict[str, list[str]] = {}
    for group, own in assets[assets["sister_basis"] != SisterBasis.GUESS].groupby("sister_group")["asset"]:
        known[name_key(group)] = own.tolist()
    known |= {name_key(asset): [asset] for asset in assets["asset"]}
    if len(assets) == 1:
        known[""] = assets["asset"].tolist()
    for number, name in zip(rows["row_number"], rows["asset"], strict=True):
        if name and name_key(name) not in known:
            remedy = "An asset that has no row in the log yet must be listed in items.csv."
            if close := nearest(name, assets["asset"]):
                remedy = f'Did you mean "{close}"? {remedy}'
            raise InputError(f"{ROUTINES_FILE}, row {number}, asset", f'no asset is named "{name}".', remedy)
    meant = [known.get(name_key(name)) for name in rows["asset"]]
    words = [
        set(vocabulary.words(text)) for text in rows["logged_as"].mask(rows["logged_as"] == "", rows["task"])
    ]
    breadth = np.array([len(each) if each else np.inf for each in meant])
    order = np.lexsort(
        (np.array([len(each) for each in words]), (rows["component"] != "").to_numpy(), -breadth)
    )
    return rows.assign(
        assets=pd.Series(meant, rows.index, object),
        words=pd.Series(words, rows.index, object),
        given_done=to_days(rows["last_done_at"]),
    ).take(order)


def state_routines(rows: pd.DataFrame, work: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the routines of the rows that have a cycle, and `work` with their orders handed over to them.

    A routine that names no component keeps that of the logged routine that it corrects, and its spelling.
    """
    rows = rows[rows["interval_hours"].notna()]
    if rows.empty:
        return rows.drop(columns=["assets", "words"]), work
    work = work.assign(job=work.groupby(["asset", "component", "text", "task"], dropna=False).ngroup())
    jobs = _Finder(work.drop_duplicates("job").set_index("job"), "text")
    stated = []
    taken: dict[int, tuple[str, str, str]] = {}
    for row in rows.itertuples():
        found = {asset: jobs.matching(row, asset) for asset in row.assets or jobs.assets}
        for asset, own in found.items():
            if own or row.assets:
                parts = {each.component for each in own if row.component or pd.notna(each.task)}
                spellings = [
                    each.task
                    for each in own
                    if pd.notna(each.task) and name_key(each.task) == name_key(row.task)
                ]
                task = spellings[0] if spellings else as_task(row.task)
                routine = (asset, parts.pop() if len(parts) == 1 else row.component, task)
                stated.append(row._asdict() | dict(zip(("asset", "component", "task"), routine, strict=True)))
                taken |= {each.Index: routine for each in own}
        if not row.assets and not any(found.values()):
            stated.append(row._asdict() | {"task": as_task(row.task), "interval_hours": np.nan})
    handed = pd.DataFrame(taken.values(), list(taken), ["asset", "component", "task"], "str")
    is_taken = work["job"].isin(handed.index)
    changed = {
        name: work[name].mask(is_taken, work["job"].map(handed[name])) for name in ("component", "task")
    }
    routines = pd.DataFrame(stated).drop(columns=["Index", "assets", "words"])
    return routines, work.assign(**changed, cycle_days=work["cycle_days"].mask(is_taken))


def edit_routines(rows: pd.DataFrame, routines: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Apply the rows that have no cycle. Return the routines that stay, and the rows that found none."""
    rows = rows[rows["interval_hours"].isna()]
    if rows.empty:
        return routines, rows
    finder, routines, unmatched = _Finder(routines, "task"), routines.copy(), []
    dropped: set[int] = set()
    for row in rows.itertuples():
        at = [each.Index for asset in row.assets or finder.assets for each in finder.matching(row, asset)]
        for name in _EDITED:
            if pd.notna(value := getattr(row, name)):
                routines.loc[at, name] = value
        dropped = dropped | set(at) if row.is_dropped else dropped - set(at)
        if not at and not row.is_dropped:
            unmatched.append(row.Index)
    return routines.drop(list(dropped)).reset_index(drop=True), rows.loc[unmatched]


class _Finder:
    """Finds the logged jobs, or the routines, that a row means."""

    def __init__(self, candidates: pd.DataFrame, column: str) -> None:
        self._by_asset: dict[str, list[tuple[Any, set[str]]]] = {}
        for each in candidates.itertuples():
            words = set(vocabulary.words(getattr(each, column)))
            self._by_asset.setdefault(each.asset, []).append((each, words))

    @property
    def assets(self) -> Iterator[str]:
        return iter(self._by_asset)

    def matching(self, row: Any, asset: str) -> list[Any]:
        return [
            each
            for each, words in self._by_asset.get(asset, ())
            if (not row.component or name_key(row.component) == name_key(each.component))
            and row.words <= words
        ]
