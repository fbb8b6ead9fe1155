"""The plan's tables on major components."""

from wearout.transforms.tables.history import SISTER_BASIS, SISTER_GROUP
from wearout.transforms.tables.schema import COMPONENT, ITEM, Column, Table

_POSITION = Column("position", "text", 'Which of the asset\'s like parts, such as `left`; else `""`.')
_IS_AGE_KNOWN = Column(
    "is_age_known",
    "boolean",
    "False if the part was in place when the log began, and so is older than shown.",
)

CHANGEOUTS = Table(
    "changeouts",
    "major component in place, the likeliest to be changed first",
    key=(*ITEM, _POSITION),
    values=(
        Column("age_hours", "number", "Calendar time since it went in.", "h"),
        _IS_AGE_KNOWN,
        Column("last_changed_at", "timestamp", "Null if the log has no changeout of it."),
        Column("removals", "integer", "Changeouts of this part on the asset and its sisters."),
        Column("usual_life_hours", "number", "Their mean calendar life to removal; null below three.", "h"),
        Column("usual_life_hours_lower", "number", "The lower end of its 90% range.", "h"),
        Column("usual_life_hours_upper", "number", "The upper end.", "h"),
        Column("shows_wear_out", "boolean", "Older ones are clearly likelier to be changed."),
        Column("chance_next_year", "number", "Of a changeout within twelve months."),
        Column("cost", "number", "The mean of the last six changeouts that have one.", "currency"),
        Column("job_hours", "number", "Likewise, how long they took.", "h"),
        SISTER_GROUP,
        SISTER_BASIS,
    ),
)

CHANGEOUT_LIVES = Table(
    "changeout_lives",
    "life of a major component, ended or running",
    key=(),
    values=(
        *ITEM,
        _POSITION,
        Column("started_at", "timestamp", "When it went in, or else when its asset's log began."),
        Column("ended_at", "timestamp", "When it was removed, or else was last seen."),
        Column("hours", "number", "The calendar time between those.", "h"),
        Column("entry_hours", "number", "The age up to which a removal would not have been counted.", "h"),
        _IS_AGE_KNOWN,
        Column("is_removed", "boolean", "It ended in a changeout, planned or not."),
        Column("event_id", "text", "The first order of that changeout."),
        Column("cost", "number", "Of its orders, shared among the positions that they name.", "currency"),
        SISTER_GROUP,
    ),
)

SPARES_BUDGET = Table(
    "spares_budget",
    'major component of a group of sisters, and one with `""` for both that has the whole site',
    key=(SISTER_GROUP, COMPONENT),
    values=(
        Column("parts", "integer", "How many are in place."),
        Column("changeouts", "number", "Expected in the next twelve months."),
        Column("changeouts_lower", "number", "The lower end of the 90% range."),
        Column("changeouts_upper", "number", "The upper end."),
        Column("cost", "number", "Expected, of those whose cost is known.", "currency"),
        Column("cost_lower", "number", "The lower end of the 90% range.", "currency"),
        Column("cost_upper", "number", "The upper end.", "currency"),
    ),
)

CHANGEOUT_TABLES = (CHANGEOUTS, CHANGEOUT_LIVES, SPARES_BUDGET)
