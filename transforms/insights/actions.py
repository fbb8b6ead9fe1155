"""Follow up the actions in `actions.csv`, and test whether each finished one worked.

The worst items mostly improve with no fix at all, so a before-and-after comparison would flatter every fix.
The six months after a fix are set against a forecast that was frozen at the fix, by a negative binomial test.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, to_seconds
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kind import Insight
from wearout.transforms.insights.kinds import KINDS
from wearout.transforms.insights.ranking import as_insight
from wearout.transforms.insights.statistics import burstiness
from wearout.transforms.settings.names import name_key
from wearout.transforms.tables.insights import ACTIONS, ActionStatus, Outcome
from wearout.transforms.tables.plan import RoutineStatus

_MONTH = 730 * 3600
_MONTHS_BEFORE, _FEWEST_MONTHS_BEFORE, _MONTHS_AFTER = 18, 3, 6
_MONTHS_LISTED = 17
_HALF_LIVES = np.array([1, 6, 36])
_SIGNIFICANCE = 0.025
_UNCHANGED_SHARE = 0.8


class Verdict(NamedTuple):
    outcome: Outcome
    expected: float = np.nan
    actual: float = np.nan
    chance: float = np.nan


def follow_up(evidence: Evidence, history: pd.DataFrame) -> pd.DataFrame:
    """Make the table `actions`. One that was done over 17 months ago is closed, and left out."""
    noted, cutoff = evidence.tables["noted_actions"], evidence.window.cutoff
    noted = noted[~(to_seconds(noted["done_at"]) < cutoff - _MONTHS_LISTED * _MONTH)]
    insights, rows = history.set_index("insight_id"), []
    for row in noted.to_dict("records"):
        insight = (
            as_insight(insights.loc[row["insight_id"]])
            if row["insight_id"] in insights.index
            else _named(evidence, row)
        )
        is_done = pd.notna(row["done_at"]) and row["done_at"].timestamp() < cutoff
        is_late = pd.notna(row["due_at"]) and row["due_at"].timestamp() + DAY <= cutoff
        row["status"] = (
            ActionStatus.DONE if is_done else ActionStatus.OVERDUE if is_late else ActionStatus.OPEN
        )
        if insight is None:
            row["outcome"] = Outcome.NOT_FOUND
        else:
            row |= {"asset": insight.asset, "component": insight.component}
            row |= _judge(evidence, insight, row["done_at"].timestamp())._asdict() if is_done else {}
        days = {name: row[f"{name}_at"].tz_localize(None) for name in ("due", "done")}
        rows.append(row | days | ({} if is_done else {"done": pd.NaT}))
    return pd.DataFrame(rows, columns=ACTIONS.names) if rows else ACTIONS.empty("UTC")


def _named(evidence: Evidence, row: dict[str, str]) -> Insight | None:
    """Find the asset or item that an action names in place of an insight."""
    items = evidence.tables["items"]
    items = items[items["asset"].map(name_key) == name_key(row["asset"])]
    if row["component"]:
        items = items[items["component"].map(name_key) == name_key(row["component"])]
    if row["insight_id"] or items.empty:
        return None
    return Insight(
        "chronic", 0, "", {}, items["asset"].iloc[0], items["component"].iloc[0] if row["component"] else ""
    )


def _judge(evidence: Evidence, insight: Insight, done: float) -> Verdict:
    if insight.kind == "pm_lapsed":
        own = evidence.tables["programme"].query(
            "task == @insight.subject and component == @insight.component"
        )
        return Verdict(Outcome.NO_CHANGE if (own["status"] == RoutineStatus.LAPSED).any() else Outcome.WORKED)
    is_scoped: Bools = KINDS[insight.kind].scope(evidence, insight) & evidence.is_onset
    edges = done + DAY + _MONTH * np.arange(-_MONTHS_BEFORE, _MONTHS_AFTER + 1).astype(np.float64)
    counts = np.diff(np.searchsorted(evidence.began[is_scoped], edges)).astype(float)
    hours = _exposure(evidence, insight.asset, edges)
    verdict = judge_fix(
        counts[:_MONTHS_BEFORE],
        hours[:_MONTHS_BEFORE],
        counts[_MONTHS_BEFORE:].sum(),
        hours[_MONTHS_BEFORE:].sum(),
    )
    return (
        verdict
        if edges[-1] <= evidence.window.cutoff
        else verdict._replace(outcome=Outcome.TOO_EARLY, chance=np.nan)
    )


def _exposure(evidence: Evidence, asset: str, edges: Floats) -> Floats:
    """Give the hours up between these instants, of the asset or else of the site."""
    by_age = evidence.uptime[evidence.assets == asset if asset else slice(None)].sum(axis=0)
    month_edges = evidence.window.edges[-len(by_age) - 1 :]
    so_far = np.append(0, np.cumsum(by_age[: len(month_edges) - 1][::-1]))
    return np.diff(np.interp(edges, month_edges, so_far))


def judge_fix(before: Floats, hours_before: Floats, actual: float, hours_after: float) -> Verdict:
    """`before` has the monthly counts up to the fix, oldest first.

    The forecast is the mean of three rates that fade at different speeds, or the slowest if that is lower: a
    fix follows a bad spell, which would have passed anyway.
    """
    if np.count_nonzero(hours_before) < _FEWEST_MONTHS_BEFORE or not before.any() or not hours_after:
        return Verdict(Outcome.TOO_FEW, actual=actual)
    fading = 0.5 ** (np.arange(len(before))[::-1] / _HALF_LIVES[:, None])
    rates = fading @ before / (fading @ hours_before)
    expected = min(rates.mean(), rates[-1]) * hours_after
    variance = 1.5 * burstiness(before[None], hours_before[None])[0] * expected + 0.09 * expected**2
    size, share = expected**2 / (variance - expected), expected / variance
    chance, least_chance = special.betainc(size, np.array([actual, 0]) + 1, share)
    if chance <= _SIGNIFICANCE:
        outcome = Outcome.WORKED
    elif least_chance > _SIGNIFICANCE:
        outcome = Outcome.TOO_FEW
    else:
        outcome = Outcome.NO_CHANGE if actual >= _UNCHANGED_SHARE * expected else Outcome.UNCLEAR
    return Verdict(outcome, expected, actual, chance)
