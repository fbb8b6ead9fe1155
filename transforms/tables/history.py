"""The tables that the history step writes."""

from wearout.transforms.tables.codes import Level, RankedBy, SisterBasis, Span
from wearout.transforms.tables.ingest import (
    ENDED_AT,
    ENTRY_HOURS,
    EVENT_ID,
    HOURS,
    IS_FAILURE,
    KIND,
    STARTED_AT,
)
from wearout.transforms.tables.schema import ASSET, COMPONENT, ITEM, MODE, Column, Table, code_column

_PERIOD = Column("period", "text", "The month, such as `2019-10`.")
_FAILURES = Column("failures", "integer", "Failures that began in that time, with overlapping rows as one.")
_RANK = Column("rank", "integer", "1 is the worst.")
_IS_CRITICAL = Column(
    "is_critical", "boolean", "Among the worst, up to the one that reaches the critical share."
)
_FIGURES = (
    Column("scheduled_hours", "number", "The hours in which it was meant to run.", "h"),
    Column("unplanned_hours", "number", "Hours down for failures; null where the log has no durations.", "h"),
    Column("planned_hours", "number", "Hours down for planned work; likewise.", "h"),
    _FAILURES,
    Column("availability", "number", "1 - (unplanned + planned) / scheduled."),
    Column(
        "mtbf_hours",
        "number",
        "(scheduled - unplanned - planned - delay) / failures; null with no failure.",
        "h",
    ),
    Column("mttr_hours", "number", "The mean length of those failures that have ended.", "h"),
    Column(
        "cost",
        "number",
        "Of all events that began in that time; null where the log has no costs.",
        "currency",
    ),
    Column("repairs", "integer", "The failures that `mttr_hours` is the mean of."),
    Column("delay_hours", "number", "Hours that it stood for reasons not its own, and was not down.", "h"),
    Column("is_part_month", "boolean", "The log begins or is cut off inside this month."),
)

KPIS = Table(
    "kpis",
    "asset and month observed",
    key=(ASSET, _PERIOD),
    values=(
        *_FIGURES,
        Column(
            "dormant_hours",
            "number",
            "The scheduled hours in which it had fallen silent, or all the running hours of a name that is "
            "no machine. Take them from `scheduled_hours` before pooling assets, as `site_kpis` does.",
            "h",
        ),
    ),
)

PARETO = Table(
    "pareto",
    "window, level and entry",
    key=(
        Column("window", "text", "`month`, `year` (the last twelve months) or `all`.", codes=Span),
        Column(
            "level", "text", '`asset`, `component` or `mode`. Names below the level are `""`.', codes=Level
        ),
        ASSET,
        COMPONENT,
        MODE,
    ),
    values=(
        _FAILURES,
        Column("downtime_hours", "number", "Unplanned hours. At each level they add up to the total.", "h"),
        Column("cost", "number", "Of those failures.", "currency"),
        _IS_CRITICAL,
        _RANK,
        code_column("ranked_by", RankedBy),
        Column("share", "number", "Its share of what is ranked."),
    ),
)

LIVES = Table(
    "lives",
    "life of an item",
    key=(*ITEM, Column("sequence", "integer", "1 for the item's first life.")),
    values=(
        HOURS,
        IS_FAILURE,
        MODE,
        ENTRY_HOURS,
        Column("event_id", "text", "The event that ended it; null for a life that is running or was given."),
    ),
)

FINDINGS = Table(
    "findings",
    "doubt about the data, worst first",
    key=(
        Column("reason", "text", "What was seen: one of the codes in [Findings](findings.md)."),
        Column("asset", "text", 'The asset; `""` where it concerns the whole site.'),
        COMPONENT,
        Column("subject", "text", "The event, code, name, duration or day in question."),
    ),
    values=(
        Column("rows", "integer", "How many rows of the log it concerns."),
        Column("value", "number", "How strong it is. [Findings](findings.md) gives each unit."),
        Column(
            "remedy",
            "text",
            "The line for `wearout.toml`, `items.csv` or `corrections.csv` that would settle it.",
        ),
    ),
)

STOPS = Table(
    "stops",
    "stop, with the overlapping failure rows of an item as one",
    key=(EVENT_ID,),
    values=(
        *ITEM,
        KIND,
        MODE,
        STARTED_AT,
        ENDED_AT,
        Column(
            "length_hours", "number", "Its scheduled hours; null unless it has ended by the cut-off.", "h"
        ),
        Column("owned_hours", "number", "Those that belong to no stop that began before it.", "h"),
        Column("rows", "integer", "The events in it. `event_id` is the first."),
    ),
    is_public=False,
    is_sealed=False,
)

SITE_KPIS = Table(
    "site_kpis",
    "month observed, and one for the last twelve: all assets pooled, as on page one",
    key=(
        Column(
            "window",
            "text",
            "`month`, or `year` for the twelve months up to `period`.",
            codes=(Span.MONTH, Span.YEAR),
        ),
        _PERIOD,
    ),
    values=(
        Column("site", "text", "The site's name."),
        Column("scheduled_hours", "number", "The sum of `scheduled_hours` - `dormant_hours` in `kpis`.", "h"),
        *_FIGURES[1:],
        Column("running_hours", "number", "Scheduled, less all stops and delays.", "h"),
        Column("assets", "integer", "Those observed and not dormant."),
        Column("all_up_availability", "number", "For a small site, the share of time with every asset up."),
        Column(
            "unplanned_hours_without_suspects",
            "number",
            "Without the stops that the finding `suspect_stop` names; null if there are none.",
            "h",
        ),
        Column("failures_without_suspects", "integer", "Likewise."),
        Column("availability_without_suspects", "number", "Likewise."),
    ),
)

ITEMS = Table(
    "items",
    "item: what its history says, for the plan",
    key=ITEM,
    values=(
        _RANK,
        _IS_CRITICAL,
        Column("failures", "integer", "In the last twelve months."),
        Column("downtime_hours", "number", "Unplanned, in the last twelve months.", "h"),
        Column("cost", "number", "Of its failures in the last twelve months.", "currency"),
        Column("repeats", "integer", "Those failures that came within 72 operating hours of a repair."),
        Column("commonest_mode", "text", "Of those failures."),
        Column("longest_stop_hours", "number", "Of those failures, up to the cut-off.", "h"),
        Column("complete_lives", "integer", "Lives that ended in a failure."),
        Column("zero_lives", "integer", "Lives of zero, which `lives` leaves out."),
        Column("age_hours", "number", "Operating time since it was last restored.", "h"),
        Column(
            "running_share", "number", "Its asset's operating hours per hour, over the last twelve months."
        ),
        Column("mean_repair_hours", "number", "Over its whole history.", "h"),
        Column("mean_replacement_hours", "number", "The length of its logged planned replacements.", "h"),
        Column("has_planned_work", "boolean", "Planned work on it, or on its whole asset, still goes on."),
        Column("last_planned_at", "timestamp", "When the last job of that work began."),
        Column("is_sorted", "boolean", "Its lives were given from the shortest to the longest."),
        Column("is_dormant", "boolean", "Its asset has fallen silent."),
        Column("is_retired", "boolean", "It left service before the cut-off."),
    ),
    is_public=False,
)

SISTER_GROUP = Column(
    "sister_group", "text", "Names the asset and its sisters: their type, their model or the first of them."
)
SISTER_BASIS = Column(
    "sister_basis",
    "text",
    "`type` in `items.csv`, a `model` column, or a `guess` from names and work; null with no sister.",
    codes=SisterBasis,
)

ASSETS = Table(
    "assets",
    "asset",
    key=(ASSET,),
    values=(
        SISTER_GROUP,
        SISTER_BASIS,
        Column("active_since", "timestamp", "From when it is observed, and not dormant."),
        Column("active_until", "timestamp", "Until when."),
        Column("is_new", "boolean", "It was installed, or first appears, well after the log began."),
        Column("is_in_service", "boolean", "It is neither retired nor dormant at the cut-off."),
    ),
    is_public=False,
)

RECONCILIATION = Table(
    "reconciliation",
    "status and reason in the ledger",
    key=(Column("status", "text", "As in `ledger`."), Column("reason", "text", 'As in `ledger`, or `""`.')),
    values=(Column("rows", "integer", "How many."), Column("cost", "number", "Their cost.", "currency")),
    is_public=False,
)

HISTORY_TABLES = (KPIS, PARETO, LIVES, FINDINGS, STOPS, SITE_KPIS, ITEMS, ASSETS, RECONCILIATION)
