"""The tables that the insights stage makes."""

from enum import StrEnum

from wearout.transforms.tables.codes import RankedBy
from wearout.transforms.tables.ingest import EVENT_ID, NOTED_ACTION
from wearout.transforms.tables.schema import Column, Table, code_column

InsightStatus = StrEnum("InsightStatus", "NEW OPEN GONE PAST")
Standing = StrEnum("Standing", "HIGH USUAL LOW UNKNOWN")
ActionStatus = StrEnum("ActionStatus", "OPEN OVERDUE DONE")
Outcome = StrEnum("Outcome", "WORKED NO_CHANGE UNCLEAR TOO_FEW TOO_EARLY NOT_FOUND")

_ID = Column("insight_id", "text", "The same from month to month.")
_KIND = Column("kind", "text", "One of the kinds in [Insights](insights.md).")
_ABOUT = (
    Column("asset", "text", 'The asset; `""` for several.'),
    Column("component", "text", 'The part; else `""`.'),
    Column("dimension", "text", 'The column of `event_groups` that `subject` is from; else `""`.'),
    Column("subject", "text", 'The fault, task, cause or time; else `""`.'),
    Column("at_stake", "number", "In a year.", "by `unit`"),
    Column(
        "unit",
        "text",
        "`hours`, `cost`, a `count` of orders, or the `jobs` of a routine.",
        codes=(*RankedBy, "jobs"),
    ),
)
_FIRST_PERIOD = Column("first_period", "text", "Since when it has been in every report.")

INSIGHTS = Table(
    "insights",
    "thing worth knowing",
    key=(_ID,),
    values=(
        _KIND,
        Column("rank", "integer", "1 matters most."),
        *_ABOUT,
        Column("events", "integer", "How many it has in `insight_events`."),
        Column("chance", "number", "Of finding as much anywhere on the site by luck; null if it is no test."),
        Column("status", "text", "`new`, or `open` if last month's report had it.", codes=("new", "open")),
        _FIRST_PERIOD,
    ),
)

INSIGHT_EVENTS = Table("insight_events", "insight and event behind it", key=(_ID, EVENT_ID), values=())

INSIGHT_HISTORY = Table(
    "insight_history",
    "insight that this run or an earlier one found, as it last stood",
    key=(_ID,),
    values=(
        _KIND,
        *_ABOUT,
        Column("figures", "text", "What its sentence says, as JSON."),
        Column("quotes", "text", "The `text`, `asset` and `day` of the orders to quote, as JSON."),
        Column(
            "status", "text", "As in `insights`; `gone` since last month; or `past`.", codes=InsightStatus
        ),
        _FIRST_PERIOD,
        Column("last_period", "text", "When it was last found."),
    ),
    is_public=False,
)

INSIGHT_CHECKS = Table(
    "insight_checks",
    "kind of insight",
    key=(_KIND,),
    values=(
        Column("is_too_thin", "boolean", "The log has too little to tell."),
        Column("found", "integer", "How many were found, before any was dropped as a repeat."),
    ),
    is_public=False,
)

PRIORITIES = Table(
    "priorities",
    "thing that page one says to do first",
    key=(Column("rank", "integer", "From 1."),),
    values=(
        Column("insight_id", "text", "Null for an item's advice."),
        *_ABOUT[:2],
        Column("commonest", "text", "For advice on a whole asset, its commonest faults, as JSON."),
    ),
    is_public=False,
)

MONTH_STANDING = Table(
    "month_standing",
    "measure that the log has",
    key=(code_column("unit", RankedBy),),
    values=(
        Column("value", "number", "The month's failures, hours lost to them, or cost of all work."),
        Column(
            "usual", "number", "Over up to twelve whole months before: the mean count, or the median size."
        ),
        Column("months", "integer", "How many those are."),
        code_column("standing", Standing),
    ),
    is_public=False,
)

SITE_PARETO = Table(
    "site_pareto",
    "part, fault or value of a dimension, over the whole site's last twelve months: the first 30 of each",
    key=(
        code_column("by", ("component", "mode", "dimension")),
        Column("dimension", "text", 'As in `event_groups`; else `""`.'),
        Column("value", "text", "The part, the fault or the value."),
    ),
    values=(
        Column("orders", "integer", "Its failures, and its work that stopped nothing, but for projects."),
        Column("all_orders", "integer", "The site's."),
        Column("loss", "number", "What its orders took.", "by `unit`"),
        Column("share", "number", "Of what all took."),
        code_column("unit", RankedBy),
    ),
    is_public=False,
)

ACTIONS = Table(
    "actions",
    "row of `actions.csv`, until 17 months after it was done",
    key=(Column("row_number", "integer", "In the file."),),
    values=(
        *NOTED_ACTION,
        Column("due", "date", "Null if none is given."),
        Column("done", "date", "Null unless it was done by the cut-off."),
        code_column("status", ActionStatus),
        Column(
            "outcome",
            "text",
            "Of a finished one: `worked`, `no_change`, `unclear`, `too_few` events to tell, or `too_early`. "
            "`not_found` if no run has its insight or item.",
            codes=Outcome,
        ),
        Column("expected", "number", "Its events in the six months after the fix, had nothing changed."),
        Column("actual", "integer", "Those that came."),
        Column("chance", "number", "Of so few, had nothing changed."),
    ),
)

INSIGHT_TABLES = (
    INSIGHTS,
    INSIGHT_EVENTS,
    ACTIONS,
    INSIGHT_HISTORY,
    INSIGHT_CHECKS,
    PRIORITIES,
    MONTH_STANDING,
    SITE_PARETO,
)
