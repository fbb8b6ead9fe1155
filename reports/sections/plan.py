"""The next jobs, and the advice for each item."""

from typing import Any

import pandas as pd

from wearout.reports.actions import describe, why_no_actions
from wearout.reports.plan_words import task_name
from wearout.reports.subject import Subject

_MOST_JOBS = 20
_MOST_ITEMS = 25


def view(subject: Subject) -> dict[str, Any] | None:
    t, schedule, advised = subject.t, subject.tables["schedule"], subject.advised
    with_jobs_first = advised.sort_values("task", key=lambda task: task.isna(), kind="stable")
    return {
        "jobs": [
            {
                "due": t("No room") if pd.isna(row.due_date) else t.day(row.due_date, "EEE d MMM y"),
                "item": subject.name(row.asset, row.component),
                "task": task_name(t, row.task),
                "hours": t.hours(row.crew_hours),
            }
            for row in schedule.head(_MOST_JOBS).itertuples()
        ],
        "has_crew_hours": schedule["crew_hours"].notna().any(),
        "more_jobs": max(len(schedule) - _MOST_JOBS, 0),
        "no_jobs": why_no_actions(subject),
        "advice": [describe(subject, row) for row in with_jobs_first.head(_MOST_ITEMS).itertuples()],
        "more_items": max(len(advised) - _MOST_ITEMS, 0),
    }
