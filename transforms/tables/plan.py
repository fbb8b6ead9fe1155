"""The tables that the plan stage makes."""

from wearout.transforms.tables.schema import ITEM, Column, Table

ADVICE = Table(
    "advice",
    "item",
    key=ITEM,
    values=(
        Column(
            "action",
            "text",
            "`replace`, `investigate`, `inspect`, `keep_current`, `run_to_failure` or `collect_data`.",
        ),
        Column("interval_hours", "number", "For `replace`, the age in operating time.", "h"),
        Column("reason", "text", "Why: one of the codes in [Advice](advice.md)."),
        Column("basis", "text", "What a replacement is judged by: `cost`, `downtime` or `assumed_ratio`."),
        Column("saving_share", "number", "For `replace`, the expected saving over running to failure."),
        Column("jobs_per_year", "number", "For `replace`, the planned jobs that it takes."),
        Column(
            "break_even_ratio",
            "number",
            "For `replace`, it pays if a failure costs more planned jobs than this.",
        ),
        Column("wear_out_probability", "number", "The chance that the Weibull shape is above 1.2."),
    ),
)

SCHEDULE = Table(
    "schedule",
    "job",
    key=(
        *ITEM,
        Column("task", "text", "`replace` or `review`."),
        Column("sequence", "integer", "1 for the item's next job of that task."),
    ),
    values=(
        Column("due_date", "date", "A weekday, after the cut-off."),
        Column(
            "crew_hours", "number", "`preventive_hours` x `crew_size`; null where no length is known.", "h"
        ),
    ),
)

ADVICE_CURVES = Table(
    "advice_curves",
    "critical item (the worst 20 at most) and age: its reliability under the posterior behind its advice",
    key=(*ITEM, Column("hours", "number", "Operating time since a restoration.", "h")),
    values=(
        Column("reliability", "number", "The chance of running so long, averaged over the posterior."),
        Column("reliability_lower", "number", "The lower two-sided 90% limit."),
        Column("reliability_upper", "number", "The upper limit."),
    ),
    is_public=False,
)

PLAN_TABLES = (ADVICE, SCHEDULE, ADVICE_CURVES)
