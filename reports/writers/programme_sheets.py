"""Make the workbook's sheets for a planner: the routines to load, and the major components."""

import base64
import hashlib

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import RoutineRow
from wearout.reports.wording.planning import programme as words
from wearout.reports.wording.planning.plan_terms import position_name, task_name
from wearout.reports.writers.xlsx import Cells, Sheet
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.plan.programme.logged import ROUTINE
from wearout.transforms.settings.names import name_key
from wearout.transforms.tables.plan import Task

_SAP_UNITS = {"days": "DAY", "weeks": "WK", "months": "MON", "years": "YR"}
_SHORT_TEXT_LETTERS = 40
_ID_LETTERS = 8


def load_sheet(context: ReportContext) -> Sheet:
    """List each routine as a maintenance system takes it. Those that are not to be loaded come last."""
    t, names = context.t, context.names.logged
    first_jobs = context.tables.jobs.drop_duplicates(ROUTINE)[[*ROUTINE, "due_date"]]
    routines = context.tables["programme"].dropna(subset="interval_days").merge(first_jobs, "left")
    is_running = routines["status"].isin(["active", "overdue"])
    routines = routines.assign(due_date=routines["due_date"].fillna(routines["next_due"]).where(is_running))
    routines = pd.concat([routines[is_running], routines[~is_running]])
    rows = list(RoutineRow.each(routines))
    cycles, texts = [words.cycle_of(row) for row in rows], [_task_text(t, row) for row in rows]
    columns = [
        Cells(t("PM number"), "text", [_routine_id(row) for row in rows]),
        Cells(t("Equipment"), "text", routines["asset"]),
        Cells(t("Task"), "text", [_short(text) for text in texts]),
        Cells(t("Cycle"), "plain", [n for n, _ in cycles]),
        Cells(t("Unit"), "text", [unit.upper() for _, unit in cycles]),
        Cells(t("SAP unit"), "text", [_SAP_UNITS[unit] for _, unit in cycles]),
        Cells(t("Next due"), "date", routines["due_date"]),
        Cells(t("Trade"), "text", routines["trade"]),
        Cells(t("Hours"), "number", routines["job_hours"]),
        Cells(t("Crew hours"), "number", routines["crew_hours"]),
        Cells(t("Change"), "text", [words.change_name(t, row.change) for row in rows]),
        Cells(t("Status"), "text", [words.status_name(t, row.status) for row in rows]),
        Cells(t("Cycle before, days"), "plain", routines["earlier_interval_days"]),
        Cells(t("Cycle from"), "text", [words.origin_name(t, row.origin) for row in rows]),
        Cells(t("Last done"), "date", routines["last_done"]),
        Cells(t("Running hours"), "whole", routines["running_hours"]),
        Cells(t("Equipment name"), "text", [names.get(row.asset, "") for row in rows]),
        Cells(t("Component"), "text", routines["component"]),
        Cells(
            t("Long text"),
            "text",
            [f"{text}. {words.basis_of(t, row)}".strip() for text, row in zip(texts, rows, strict=True)],
        ),
    ]
    return Sheet(t("Load sheet"), columns)


def _short(text: str) -> str:
    """Cut between words, where that keeps most of the room."""
    if len(text) <= _SHORT_TEXT_LETTERS:
        return text
    whole_words = text[: _SHORT_TEXT_LETTERS + 1].rpartition(" ")[0].rstrip(" :,")
    return whole_words if 2 * len(whole_words) > _SHORT_TEXT_LETTERS else text[:_SHORT_TEXT_LETTERS]


def _task_text(t: Language, row: RoutineRow) -> str:
    task = task_name(t, row.task)
    if row.task.startswith(Task.CHANGEOUT):  # The part comes first, so that no cut takes it off.
        part = f"{row.component} {position_name(t, row.task.partition(' ')[2])}".strip()
        return t("{part}: assess for changeout", part=part[:1].upper() + part[1:])
    return task if name_key(row.component) in name_key(task) else f"{task}: {row.component}"


def _routine_id(row: RoutineRow) -> str:
    """Give a number that is the same every month, and fits Maximo's PMNUM."""
    names = "\n".join(map(name_key, (row.asset, row.component, row.task)))
    return "W" + base64.b32encode(hashlib.sha256(names.encode()).digest()).decode()[: _ID_LETTERS - 1]


def changeout_sheet(context: ReportContext) -> Sheet:
    t, parts = context.t, context.tables["changeouts"]
    yes = {True: t("yes"), False: ""}
    columns = [
        Cells(t("Asset"), "text", parts["asset"]),
        Cells(t("Component"), "text", parts["component"]),
        Cells(t("Position"), "text", [position_name(t, each) for each in parts["position"]]),
        Cells(t("Age, years"), "number", parts["age_hours"] / YEAR_HOURS),
        Cells(t("Older than the log"), "text", (~parts["is_age_known"]).map(yes)),
        Cells(t("Usual life to removal, years"), "number", parts["usual_life_hours"] / YEAR_HOURS),
        Cells(t("Changed so far"), "whole", parts["removals"]),
        Cells(t("Age matters"), "text", parts["shows_wear_out"].map(yes)),
        Cells(t("Chance of a change within a year"), "share", parts["chance_next_year"]),
        Cells(t("Cost"), "whole", parts["cost"]),
        Cells(t("Sister group"), "text", parts["sister_group"]),
    ]
    return Sheet(t("Major components"), columns)


def budget_sheet(context: ReportContext) -> Sheet:
    t, rows = context.t, context.tables["spares_budget"]
    columns = [
        Cells(t("Component"), "text", rows["component"].replace("", t("Whole site"))),
        Cells(t("Sister group"), "text", rows["sister_group"]),
        Cells(t("In place"), "whole", rows["parts"]),
        Cells(t("Changes in a year"), "number", rows["changeouts"]),
        Cells(t("At most, 19 years in 20"), "whole", rows["changeouts_upper"]),
        Cells(t("Budget"), "whole", rows["cost"]),
        Cells(t("90% range, from"), "whole", rows["cost_lower"]),
        Cells(t("90% range, to"), "whole", rows["cost_upper"]),
    ]
    return Sheet(t("Spares budget"), columns)
