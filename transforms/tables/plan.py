"""The tables that the plan stage makes."""

from enum import StrEnum

from wearout.transforms.tables.changeouts import CHANGEOUT_TABLES
from wearout.transforms.tables.codes import Span
from wearout.transforms.tables.schema import ITEM, Column, Table, code_column

Basis = StrEnum("Basis", "COST DOWNTIME ASSUMED_RATIO")
Task = StrEnum("Task", "REPLACE OVERHAUL INSPECT REVIEW CHANGEOUT PLANNED")
Origin = StrEnum("Origin", "LOG SETTINGS ADVICE")
RoutineStatus = StrEnum("RoutineStatus", "ACTIVE OVERDUE LAPSED DROPPED NOT_FOUND")
Change = StrEnum("Change", "NEW CHANGED DROPPED")
Policy = StrEnum("Policy", "RUN_TO_FAILURE BEST ADVISED CURRENT THRESHOLD ALLOCATION SCENARIO")
Quantity = StrEnum("Quantity", "FAILURES DOWNTIME_HOURS COST SPARES")
Action = StrEnum("Action", "REPLACE OVERHAUL INVESTIGATE INSPECT KEEP_CURRENT RUN_TO_FAILURE COLLECT_DATA")
Confidence = StrEnum("Confidence", "HIGH MEDIUM LOW GIVEN")
JobStatus = StrEnum("JobStatus", "ON_TIME EARLY LATE MISSED OPEN SUPERSEDED UNKNOWN")

ITEM_TASKS = (Task.REPLACE, Task.OVERHAUL, Task.INSPECT, Task.REVIEW)
"""The tasks that follow from an item's advice."""

_BY_BASIS = "by `basis`"
_BASIS = Column(
    "basis",
    "text",
    "What the item is judged by, and so the unit of its costs: `cost` (money), `downtime` (hours) or "
    "`assumed_ratio` (planned jobs).",
    codes=Basis,
)
_TASK = Column(
    "task",
    "text",
    "`replace`, `overhaul`, `inspect` or `review`; `changeout`, with any position after it; `planned` for "
    "logged work that has no words; or a routine's own name, which never begins with a small letter.",
)
_TRADE = Column("trade", "text", 'Who does it; `""` if unknown.')
_SEQUENCE = Column("sequence", "integer", "1 for the item's next job of that task.")
_TARGET_DATE = Column("target_date", "date", "When its interval runs out. It may lie before the cut-off.")
_WINDOW = (
    Column("earliest_date", "date", "The job is on time from this day."),
    Column("latest_date", "date", "And up to this one."),
)
_JOBS_PER_YEAR = Column("jobs_per_year", "number", "The planned jobs that it takes.")
_COST_PER_YEAR = Column(
    "cost_per_year", "number", "Of planned jobs and failures, in the long run.", _BY_BASIS
)
_SAVING_SHARE = Column(
    "saving_share", "number", "The expected saving over running to failure. Below 0, it adds cost."
)
_POLICY = (
    code_column("policy", Policy),
    Column("label", "text", 'The threshold, the target or the scenario\'s name; else `""`.'),
)
_IS_CHOSEN = Column("is_chosen", "boolean", "It is what the advice follows.")
_OUTLOOK = (
    Column(
        "horizon", "text", "`month` or `year`, from the end of the period.", codes=(Span.MONTH, Span.YEAR)
    ),
    Column(
        "quantity",
        "text",
        "`failures`, their `downtime_hours` and `cost`, or `spares`: the parts that are replaced.",
        codes=Quantity,
    ),
)
_RANGE = (
    Column("expected", "number", "If the plant goes on as it has."),
    Column("lower", "number", "The lower end of the 90% range."),
    Column("upper", "number", "The upper end."),
)
_WITH_PLAN = Column("expected_with_plan", "number", "If the advised replacements and overhauls are done.")

ADVICE = Table(
    "advice",
    "item",
    key=ITEM,
    values=(
        code_column("action", Action),
        Column("interval_hours", "number", "Between its jobs, in operating time; null if it has none.", "h"),
        Column("reason", "text", "Why: one of the codes in [Advice](advice.md)."),
        _BASIS,
        _SAVING_SHARE,
        _JOBS_PER_YEAR,
        Column("break_even_ratio", "number", "It pays if a failure costs more planned jobs than this."),
        Column("wear_out_probability", "number", "As in `item_models`; null where its dates are too coarse."),
        Column("interval_hours_lower", "number", "The shortest interval that is nearly as good.", "h"),
        Column("interval_hours_upper", "number", "The longest.", "h"),
        Column("saving_per_year", "number", "The expected saving over running to failure.", _BY_BASIS),
        Column("saving_per_year_lower", "number", "The lower end of its 90% range.", _BY_BASIS),
        Column("saving_per_year_upper", "number", "The upper end.", _BY_BASIS),
        Column("saving_probability", "number", "The chance that it saves anything."),
        Column("current_interval_hours", "number", "The plant's present interval, from `items.csv`.", "h"),
        Column("saving_over_current_per_year", "number", "The expected saving over that.", _BY_BASIS),
        Column(
            "confidence",
            "text",
            "`high`, `medium` or `low`; `given` where a policy or a pinned model decides.",
            codes=Confidence,
        ),
        Column("is_held", "boolean", "An earlier interval stands, since the best is not clearly better."),
        Column("pooled_lives", "integer", "The complete lives behind it, with those of its `type`."),
    ),
)

POLICY_COSTS = Table(
    "policy_costs",
    "item and policy that is priced for it",
    key=(*ITEM, *_POLICY),
    values=(
        _BASIS,
        Column("interval_hours", "number", "Null for running to failure.", "h"),
        _COST_PER_YEAR,
        _SAVING_SHARE,
        _JOBS_PER_YEAR,
        Column("failures_per_year", "number", "In the long run."),
        Column("mean_life_hours", "number", "The mean operating time from one failure to the next.", "h"),
        _IS_CHOSEN,
    ),
)

POLICY_TOTALS = Table(
    "policy_totals",
    "policy and basis, over the items for which it is priced",
    key=(*_POLICY, _BASIS),
    values=(
        Column("items", "integer", "How many."),
        _COST_PER_YEAR,
        Column("run_to_failure_cost_per_year", "number", "Of running those items to failure.", _BY_BASIS),
        Column("best_cost_per_year", "number", "Of the best that the data support for them.", _BY_BASIS),
        _SAVING_SHARE,
        _JOBS_PER_YEAR,
        _IS_CHOSEN,
    ),
    is_public=False,
)

JOB_LENGTHS = Table(
    "job_lengths",
    "item whose planned job is charged by the hour, but has no known length",
    key=ITEM,
    values=(
        Column("assumed_hours", "number", "The length that it is charged for: that of a mean repair.", "h"),
        Column("break_even_hours", "number", "The longest at which replacement would save enough.", "h"),
    ),
    is_public=False,
)

PROGRAMME = Table(
    "programme",
    "recurring job",
    key=(*ITEM, _TASK),
    values=(
        Column("interval_days", "integer", "Its cycle, in calendar days."),
        Column("interval_months", "integer", "The same, where it is a whole number of months; else null."),
        Column(
            "running_hours", "number", "Where it counts running time, and the days follow from that.", "h"
        ),
        Column("last_done", "date", "Null if unknown."),
        Column("next_due", "date", "When its cycle runs out, or ran out. `schedule` has the day to do it."),
        Column("origin", "text", "Where its cycle comes from: `log`, `settings` or `advice`.", codes=Origin),
        Column(
            "status",
            "text",
            "`active` or `overdue`, which are scheduled; `lapsed` if the log shows it no more; `dropped`; or "
            "`not_found` for a row of `routines.csv` that applies to nothing.",
            codes=RoutineStatus,
        ),
        Column(
            "change",
            "text",
            '`new`, `changed`, `dropped` or `""`, since last month. '
            "In a first run, against what the plant does.",
            codes=(*Change, ""),
        ),
        Column("earlier_interval_days", "integer", "Its cycle before, where that has changed."),
        _TRADE,
        Column("job_hours", "number", "How long one job takes.", "h"),
        Column("crew_hours", "number", "That x its crew's size.", "h"),
        Column("times_done", "integer", "The days on which the log has it, if it goes by a name."),
        Column("last_event_id", "text", "The latest of those orders."),
    ),
)

SCHEDULE = Table(
    "schedule",
    "job",
    key=(*ITEM, _TASK, _SEQUENCE),
    values=(
        Column("due_date", "date", "A day on which the crew works; null if the job does not fit."),
        Column("crew_hours", "number", "The job's length x `crew_size`; null where no length is known.", "h"),
        Column("reason", "text", "Why it has that date: one of the codes in [Planning](planning.md)."),
        _TARGET_DATE,
        *_WINDOW,
        Column(
            "last_done_date", "date", "When the item last had that job, or was restored; null if unknown."
        ),
        Column("interval_hours", "number", "Null for a review.", "h"),
        Column("is_statutory", "boolean", "It may come early, but never late."),
        Column("anchor_date", "date", "In a fixed plan, the day from which its dates are counted."),
        _TRADE,
    ),
)

ROUTINE_ORDERS = Table(
    "routine_orders",
    "logged order of a routine that goes by a name",
    key=(*ITEM, _TASK, Column("event_id", "text", "The order.")),
    values=(),
    is_public=False,
    is_sealed=False,
)

WITHDRAWN_JOBS = Table(
    "withdrawn_jobs",
    "dated job of the previous run that this one does not have",
    key=(*ITEM, _TASK, _SEQUENCE),
    values=(Column("due_date", "date", "As it stood."),),
    is_public=False,
)

WEEKLY_LOAD = Table(
    "weekly_load",
    "week of the horizon",
    key=(Column("week_start", "date", "Its Monday."),),
    values=(
        Column("jobs", "integer", "Dated jobs, without reviews."),
        Column("jobs_without_hours", "integer", "Those of no known length, which take no hours here."),
        Column("crew_hours", "number", "Of the dated jobs.", "h"),
        Column("capacity_hours", "number", "The crew's, less its days off; null with no limit.", "h"),
        Column("unplaced_hours", "number", "Of jobs that fall due in it and do not fit.", "h"),
    ),
    is_public=False,
    is_sealed=False,
)

TRADE_LOAD = Table(
    "trade_load",
    "trade that has a job in the horizon",
    key=(_TRADE,),
    values=(
        Column("jobs", "integer", "Dated jobs."),
        Column("crew_hours", "number", "Of those.", "h"),
        Column("busiest_week_hours", "number", "In its fullest week.", "h"),
        Column("weekly_hours", "number", "Its limit; else null.", "h"),
        Column("unplaced_jobs", "integer", "Those that do not fit."),
    ),
    is_public=False,
    is_sealed=False,
)

DUE_JOBS = Table(
    "due_jobs",
    "job that fell due in the last twelve months, or has been done early",
    key=(
        *ITEM,
        _TASK,
        Column("due_date", "date", "As an earlier run had it, or else one cycle after the last."),
    ),
    values=(
        Column(
            "status",
            "text",
            "`on_time`, `early`, `late` or `missed`; `open` while it can still be on time; `superseded` if a "
            "failure renewed the item first; `unknown` if the log records no such work.",
            codes=JobStatus,
        ),
        Column("done_date", "date", "When it was done."),
        Column("event_id", "text", "The event that did it."),
        *_WINDOW,
        _TARGET_DATE,
        Column("run_id", "text", "The run that dated it; null if it is dated from the log."),
    ),
)

PM_COMPLIANCE = Table(
    "pm_compliance",
    "month in which a job fell due and can be judged, and one for the last twelve",
    key=(
        Column("window", "text", "`month` or `year`.", codes=(Span.MONTH, Span.YEAR)),
        Column("period", "text", "As in `kpis`."),
    ),
    values=(
        Column("due", "integer", "Jobs in `due_jobs` that are on time, early, late or missed."),
        Column("on_time", "integer", "Those on time."),
        Column("compliance", "number", "Their share, which page one shows as PM done on time."),
    ),
)

FORECAST = Table(
    "forecast",
    "item in service, horizon and quantity that is known for it",
    key=(*ITEM, *_OUTLOOK),
    values=(*_RANGE, _WITH_PLAN),
)

SITE_FORECAST = Table(
    "site_forecast", "horizon and quantity, for the whole site", key=_OUTLOOK, values=(*_RANGE, _WITH_PLAN)
)

BACKTEST = Table(
    "backtest",
    "past forecast for the whole site, made from the months before it",
    key=(*_OUTLOOK, Column("period", "text", "The first month that it was for.")),
    values=(
        *_RANGE,
        Column("actual", "number", "What came."),
        Column("is_within", "boolean", "The range held."),
        Column("sealed_by", "text", "The run that sealed this forecast; null where it was worked out again."),
    ),
)

ADVICE_CURVES = Table(
    "advice_curves",
    "item whose curves the report may draw, and age: by its life model",
    key=(*ITEM, Column("hours", "number", "Operating time since a restoration.", "h")),
    values=(
        Column("reliability", "number", "The chance of running so long."),
        Column("reliability_lower", "number", "The lower two-sided 90% limit."),
        Column("reliability_upper", "number", "The upper limit."),
        Column("reliability_with_pm", "number", "With its advised replacements; null if it has none."),
        Column("hazard", "number", "Its failure rate; null at age 0.", "1/h"),
        Column("hazard_lower", "number", "The lower two-sided 90% limit.", "1/h"),
        Column("hazard_upper", "number", "The upper limit.", "1/h"),
    ),
    is_public=False,
    is_sealed=False,
)

INTERVAL_COSTS = Table(
    "interval_costs",
    "item of `advice_curves` and interval of replacement",
    key=(*ITEM, Column("interval_hours", "number", "In operating time.", "h")),
    values=(
        _COST_PER_YEAR,
        Column("cost_per_year_lower", "number", "The lower two-sided 90% limit.", _BY_BASIS),
        Column("cost_per_year_upper", "number", "The upper limit.", _BY_BASIS),
        Column("run_to_failure_cost_per_year", "number", "Of running to failure.", _BY_BASIS),
    ),
    is_public=False,
    is_sealed=False,
)

PLAN_TABLES = (
    ADVICE,
    POLICY_COSTS,
    POLICY_TOTALS,
    JOB_LENGTHS,
    PROGRAMME,
    ROUTINE_ORDERS,
    SCHEDULE,
    WITHDRAWN_JOBS,
    WEEKLY_LOAD,
    TRADE_LOAD,
    DUE_JOBS,
    PM_COMPLIANCE,
    *CHANGEOUT_TABLES,
    FORECAST,
    SITE_FORECAST,
    BACKTEST,
    ADVICE_CURVES,
    INTERVAL_COSTS,
)
