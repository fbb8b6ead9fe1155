"""Rank the insights, keep one for each cause, and follow them from month to month."""

import json
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kind import Insight
from wearout.transforms.tables.insights import INSIGHT_HISTORY, InsightStatus

_MOST_OF_A_KIND = 5
_MOST_UNITS, _MOST_UNITS_OF_AN_ASSET = 20, 2
_SAME_CAUSE_SHARE = 0.6
_MOST_QUOTES, _MOST_CONSIDERED = 2, 2000
_WORTH_QUOTING = "[^ ] +[^ ]|[\u0e00-\ud7af]{2}"
"""Two words, or a script that has no spaces."""
_NAMES = ("kind", "asset", "component", "dimension", "subject", "at_stake", "unit")


def rank(found: Iterable[Insight], reported: set[str]) -> list[Insight]:
    """Put them in order of weight. One that was `reported` last month stays for as long as it is found."""
    distinct: dict[str, Insight] = {}
    for each in found:
        distinct.setdefault(each.id, each)
    # Of two that say the same, the one already reported wins, and then the weightier.
    kept: list[Insight] = []
    for each in sorted(
        distinct.values(), key=lambda each: (each.id not in reported, -each.weight, -each.at_stake)
    ):
        rivals = [other for other in kept if _family(other) == _family(each)]
        if each.id in reported or (
            _has_room(each, rivals) and not any(_repeats(each, other) for other in rivals)
        ):
            kept.append(each)
    return sorted(kept, key=lambda each: (-each.weight, -each.at_stake, each.id))


def _family(insight: Insight) -> str:
    """Name those that compete for a place. What got better takes none from what got worse."""
    return f"{insight.kind} {insight.figures.get('way')} {insight.figures.get('is_unit')}"


def _has_room(insight: Insight, rivals: list[Insight]) -> bool:
    """The nodes or stations of one large asset must not crowd out the worst of another."""
    if not insight.figures.get("is_unit"):
        return len(rivals) < _MOST_OF_A_KIND
    on_its_asset = sum(each.asset == insight.asset for each in rivals)
    return len(rivals) < _MOST_UNITS and on_its_asset < _MOST_UNITS_OF_AN_ASSET


def _repeats(insight: Insight, other: Insight) -> bool:
    return (
        insight.kind not in ("time_pattern", "large_job")
        and shared_share(insight, other, max) >= _SAME_CAUSE_SHARE
    )


def shared_share(insight: Insight, other: Insight, size: Callable[[int, int], int]) -> float:
    """Give the share of events that two insights have in common, of the smaller's or the larger's."""
    shared = len(np.intersect1d(insight.rows, other.rows, assume_unique=True))
    return shared / max(size(len(insight.rows), len(other.rows)), 1)


def insight_tables(
    ranked: list[Insight], evidence: Evidence, earlier: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Make `insights`, `insight_events` and `insight_history`. `earlier` is the last run's history."""
    period, event_ids = evidence.window.period, evidence.tables["events"]["event_id"]
    rows = pd.DataFrame(
        [
            {name: getattr(each, name) for name in (*_NAMES, "chance")}
            | {"insight_id": each.id, "events": len(each.rows), "figures": _as_json(each.figures)}
            for each in ranked
        ],
        columns=[*_NAMES, "chance", "insight_id", "events", "figures"],
    )
    open_before = earlier[earlier["status"].isin([InsightStatus.NEW, InsightStatus.OPEN])].set_index(
        "insight_id"
    )
    first_period = rows["insight_id"].map(open_before["first_period"]).astype("str")
    rows = rows.assign(
        quotes=_quotes(ranked, evidence),
        rank=np.arange(1, len(rows) + 1),
        status=np.where(first_period.notna(), InsightStatus.OPEN, InsightStatus.NEW),
        first_period=first_period.fillna(period),
        last_period=period,
    )
    past = earlier[~earlier["insight_id"].isin(rows["insight_id"])]
    past = past.assign(
        status=np.where(past["insight_id"].isin(open_before.index), InsightStatus.GONE, InsightStatus.PAST),
        quotes="[]",
    )
    places = np.concatenate([np.empty(0, int), *(each.rows for each in ranked)])
    return {
        "insights": rows,
        "insight_events": pd.DataFrame(
            {
                "insight_id": rows["insight_id"].array.repeat(rows["events"].to_numpy(int)),
                "event_id": event_ids.array.take(places),
            }
        ),
        "insight_history": pd.concat(
            [each[INSIGHT_HISTORY.names] for each in (rows, past) if len(each)] or [past]
        ),
    }


def as_insight(row: pd.Series) -> Insight:
    """Rebuild from a row of `insight_history` what wording and scope need."""
    return Insight(**{name: row[name] for name in _NAMES}, figures=json.loads(row["figures"]))


def _as_json(figures: dict[str, object]) -> str:
    """Numbers are rounded, so that a replay on another machine writes the same text."""
    plain = json.dumps(figures, default=lambda value: value.item())
    return json.dumps(
        json.loads(plain, parse_float=lambda text: float(f"{float(text):.7g}")), ensure_ascii=False
    )


def _quotes(ranked: list[Insight], evidence: Evidence) -> list[str]:
    """Choose each insight's largest order and its latest, with different words.

    Each is given whole, as JSON, so that wording an insight takes no search of the events.
    """
    if not evidence.settings.report.show_order_text:
        return ["[]"] * len(ranked)
    latest = [each.rows[-_MOST_CONSIDERED:] for each in ranked]
    columns = ["asset", "started_at", "description", "cost", "downtime_hours"]
    events = evidence.tables["events"][columns].take(np.unique(np.concatenate([np.empty(0, int), *latest])))
    events, quotes = events[events["description"].str.contains(_WORTH_QUOTING)], []
    for insight, rows in zip(ranked, latest, strict=True):
        own = events[events.index.isin(rows)]
        sizes = own["cost" if insight.unit == "cost" else "downtime_hours"].fillna(0)
        chosen = pd.concat([own.loc[sizes.nlargest(1, "last").index], own[::-1]]).drop_duplicates(
            "description"
        )
        said = [
            {"text": row.description, "asset": row.asset, "day": f"{row.started_at:%Y-%m-%d}"}
            for row in chosen.head(_MOST_QUOTES).itertuples()
        ]
        quotes.append(json.dumps(said, ensure_ascii=False))
    return quotes
