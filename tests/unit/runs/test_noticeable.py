"""What a reader would notice between two revisions."""

import pandas as pd
import pytest

from wearout.transforms.runs.noticeable import noticeable_changes
from wearout.transforms.tables.catalogue import TABLES


def tables(hours=(100, 100), failures=(10, 10), jobs=()):
    kpis = pd.DataFrame({"period": ["2025-02", "2025-03"], "unplanned_hours": hours, "failures": failures})
    rows = [{"asset": asset, "component": "", "task": "replace", "due_date": due} for asset, due in jobs]
    schedule = TABLES["schedule"].empty("UTC")
    return {"kpis": kpis, "schedule": pd.DataFrame(rows) if rows else schedule}


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        (tables(), []),
        (tables(hours=(105, 100.5), failures=(11, 10)), []),
        (tables(hours=(100, 102)), [("month", "unplanned_hours", 100, 102)]),
        (tables(failures=(10, 11)), [("month", "failures", 10, 11)]),
        (tables(hours=(120, 100)), [("year", "unplanned_hours", 200, 220)]),
    ],
)
def test_a_figure_must_move_enough(after, expected):
    changes = noticeable_changes(tables(), after, "2025-03")
    assert changes.figures == expected
    assert bool(changes) == bool(expected)


def test_a_job_is_noticed_when_it_comes_goes_or_moves_by_a_week():
    before = tables(jobs=[("gone", "2025-04-01"), ("far", "2025-04-01"), ("near", "2025-04-01")])
    after = tables(jobs=[("new", "2025-04-01"), ("far", "2025-04-08"), ("near", "2025-04-07")])
    jobs = noticeable_changes(before, after, "2025-03").jobs
    assert dict(jobs[["asset", "change"]].to_numpy()) == {"gone": "gone", "new": "new", "far": "moved"}
    assert list(noticeable_changes(tables(), after, "2025-03").jobs["change"]) == ["new"] * 3


def test_only_a_leading_insight_that_is_new_is_noticed():
    def having(*ids):
        return tables() | {"insights": pd.DataFrame({"insight_id": ids, "rank": range(1, len(ids) + 1)})}

    assert not noticeable_changes(having(*"abcde"), having(*"edcbaf"), "2025-03")
    assert noticeable_changes(having(*"abcde"), having(*"fabcde"), "2025-03").new_insights == 1
    assert not noticeable_changes(tables(), having("a"), "2025-03")
