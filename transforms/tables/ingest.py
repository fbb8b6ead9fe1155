"""The tables that the ingest stage writes."""

from wearout.transforms.tables.codes import Kind, WorkAction
from wearout.transforms.tables.schema import ASSET, COMPONENT, ITEM, MODE, Column, Table, code_column

STATUSES = ("used", "repaired", "duplicate", "excluded", "rejected", "later", "skipped")

EVENT_ID = Column("event_id", "text", "The event. It comes from the row's content, never its position.")
KIND = code_column("kind", Kind)
STARTED_AT = Column("started_at", "timestamp", "When the stop began; midnight where only the date is known.")
ENDED_AT = Column("ended_at", "timestamp", "When it ended, even after the cut-off; null if unknown.")
HOURS = Column("hours", "number", "The item's age when the life ended, in operating time.", "h")
IS_FAILURE = Column("is_failure", "boolean", "False for a suspension: replaced, or still running.")
ENTRY_HOURS = Column("entry_hours", "number", "The item's age when observation began; else 0.", "h")

LEDGER = Table(
    "ledger",
    "filled row of a file, apart from the first header of each table that is read",
    key=(
        Column("source", "text", "The file, from the site's folder."),
        Column("sheet", "text", 'The sheet of a workbook; else `""`.'),
        Column("row_number", "integer", "As a spreadsheet shows it: the file's first row is 1."),
    ),
    values=(
        code_column("status", STATUSES),
        Column("reason", "text", "Why it has that status, or a flag on a used row; else null."),
        Column("event_id", "text", "The event that the row became or repeats; else null."),
        Column("row_id", "text", "Names the row in `corrections.csv`. An event's id is that of its row."),
        Column("cost", "number", "The row's cost, so that costs reconcile as rows do.", "currency"),
        Column("rule", "text", 'The rules that matched, such as `components.bearing: "brg"`.'),
        Column("correction", "text", "The reasons given for the corrections that touch the row."),
        Column("unread", "text", "The text of the row's values that could not be read; else null."),
    ),
)

EVENTS = Table(
    "events",
    "used or repaired row of a log of stops",
    key=(EVENT_ID,),
    values=(
        ASSET,
        COMPONENT,
        KIND,
        MODE,
        STARTED_AT,
        ENDED_AT,
        Column(
            "downtime_hours",
            "number",
            "Elapsed time up to the cut-off, before overlaps are merged. Null for `work`.",
            "h",
        ),
        Column("cost", "number", "As logged.", "currency"),
        Column("work_order", "text", 'The order or notification number; else `""`.', is_incidental=True),
        Column("code", "text", 'The text of the kind column; else `""`.', is_incidental=True),
        Column("description", "text", 'The free text; else `""`.'),
        Column("is_kind_known", "boolean", "False where an unknown code is counted as a failure."),
        Column("is_date_only", "boolean", "The log gives the day, but no clock time."),
        Column(
            "action",
            "text",
            'The work, by its description: `replace`, `repair`, `inspect`, `service`, `adjust` or `""`.',
            codes=(*WorkAction, ""),
        ),
        Column("position", "text", 'Which of several like parts, such as `left` or `3`; else `""`.'),
    ),
)

EVENT_GROUPS = Table(
    "event_groups",
    "event and dimension",
    key=(EVENT_ID, Column("dimension", "text", "The header of a column such as cause, line or shift.")),
    values=(Column("value", "text", "The event's cell in that column. A blank cell has no row."),),
)

ASSET_NAMES = Table(
    "asset_names",
    "asset whose log gives a name beside its code",
    key=(ASSET,),
    values=(Column("name", "text", "The name in its latest event."),),
)

QUESTIONS = Table(
    "questions",
    "open question about how the logs are read",
    key=(Column("question_id", "text", "As in `wearout check --json`."),),
    values=(
        Column("text", "text", "The question, as the JSON of a `Message`.", is_incidental=True),
        Column("assumed", "text", "The option in force, likewise.", is_incidental=True),
    ),
    is_public=False,
)

REGISTER = Table(
    "register",
    "item in `items.csv`",
    key=ITEM,
    values=(
        Column("type", "text", "Items of one type are alike."),
        Column("installed_at", "timestamp", "The start of its first day in service."),
        Column("retired_at", "timestamp", "The end of its last day in service."),
        Column("consequence", "text", "What its failure does."),
        Column("preventive_cost", "number", "Of one planned job.", "currency"),
        Column("failure_cost", "number", "Of one failure.", "currency"),
        Column("preventive_hours", "number", "The length of one planned job.", "h"),
        Column("crew_size", "number", "People on one planned job."),
        Column("inspection_hours", "number", "The length of one inspection.", "h"),
        Column("current_interval_hours", "number", "Between its planned jobs now.", "h"),
        Column("current_task", "text", "What those are; else null."),
        Column("last_done_at", "timestamp", "The start of the day on which one was last done."),
        Column("policy", "text", "Its own; else null."),
        Column("family", "text", "Of its pinned life model; else null."),
        *(Column(name, "number", "As in `fits`.") for name in ("shape", "scale", "mu", "sigma")),
    ),
    is_public=False,
)

STATED_ROUTINES = Table(
    "stated_routines",
    "row of `routines.csv`",
    key=(*ITEM, Column("task", "text", "As written.")),
    values=(
        Column("row_number", "integer", "In the file.", is_incidental=True),
        Column("logged_as", "text", 'As written; else `""`.'),
        Column("interval_hours", "number", "Its cycle; else null.", "h"),
        Column("is_running_time", "boolean", "Those are running hours, and not calendar time."),
        Column("last_done_at", "timestamp", "The start of the day on which it was last done."),
        Column("trade", "text", "As written; else null."),
        Column("job_hours", "number", "The length of one job.", "h"),
        Column("crew_size", "number", "People on one job."),
        Column("is_dropped", "boolean", "It is taken out of the plan."),
    ),
    is_public=False,
)

NOTED_ACTION = (
    Column("insight_id", "text", 'The insight that it answers; else `""`.'),
    Column("asset", "text", 'The asset that it is for; else `""`.'),
    Column("component", "text", "Likewise, the part."),
    Column("action", "text", "As written."),
    Column("owner", "text", "As written."),
)

NOTED_ACTIONS = Table(
    "noted_actions",
    "row of `actions.csv`",
    key=(Column("row_number", "integer", "In the file.", is_incidental=True),),
    values=(
        *NOTED_ACTION,
        Column("due_at", "timestamp", "The start of the day on which it is due."),
        Column("done_at", "timestamp", "The start of the day on which it was done."),
    ),
    is_public=False,
)

GIVEN_LIVES = Table(
    "given_lives",
    "used row of a `lives` source",
    key=(),
    values=(*ITEM, HOURS, IS_FAILURE, MODE, ENTRY_HOURS),
    is_public=False,
)

READINGS = Table(
    "readings",
    "used row of a `meter` source",
    key=(ASSET, Column("read_at", "timestamp", "When the meter was read.")),
    values=(Column("running_hours", "number", "Hours run since the asset's first reading.", "h"),),
    is_public=False,
)

INGEST_TABLES = (
    LEDGER,
    EVENTS,
    EVENT_GROUPS,
    ASSET_NAMES,
    QUESTIONS,
    REGISTER,
    STATED_ROUTINES,
    NOTED_ACTIONS,
    GIVEN_LIVES,
    READINGS,
)
