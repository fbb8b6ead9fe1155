"""The tables of system reliability. All but the first two are empty until `[system]` asks for them."""

from enum import StrEnum

from wearout.transforms.tables.life import Origin
from wearout.transforms.tables.schema import ITEM, Column, Table, code_column

Model = StrEnum("Model", "DIAGRAM FAULT_TREE")
BlockKind = StrEnum("BlockKind", "SERIES PARALLEL K_OF_N STANDBY PATHS ASSET ITEM")
Availability = StrEnum("Availability", "INHERENT ACHIEVED OPERATIONAL")
AhpLevel = StrEnum("AhpLevel", "CRITERIA ALTERNATIVES OVERALL")

_BLOCK = Column("block", "text", "A block, an asset, or an item as `asset: component`.")
_MISSION = Column("hours", "number", "One of `mission_hours`.", "h")
_MODEL = code_column("model", Model)
_TARGET = Column("target", "number", "The top block's reliability over one PM cycle.")
_INTERVAL = Column("interval_hours", "number", "The age at which the block falls to its reliability.", "h")
_LIFE_BASIS = Column(
    "life_basis",
    "text",
    "For an item, its `origin` in `item_models`: `pinned`, `fitted`, `constant_rate` or `assumed`.",
    codes=Origin,
)
_FROM_NEW = Column("reliability", "number", "The chance of running so long, with every item new.")
_FROM_NOW = Column("reliability_from_now", "number", "The same, with every item at its present age.")
_DOWNTIME = (
    Column("downtime_hours", "number", "The scheduled hours in which the logged stops had it down.", "h"),
    Column("unplanned_hours", "number", "Those in which failures alone would have had it down.", "h"),
    Column("stops", "integer", "How many times it went down."),
)

SYSTEM_RELIABILITY = Table(
    "system_reliability",
    "block and time; with no diagram, the blocks are the assets in service",
    key=(_BLOCK, _MISSION),
    values=(
        _FROM_NEW,
        Column("unreliability", "number", "1 - `reliability`, with all its digits however small."),
        _FROM_NOW,
        Column(
            "birnbaum",
            "number",
            "The top's gain in reliability per gain in this one's. Null with no diagram, outside the top, "
            "inside a standby block, and for a block that shares items with another.",
        ),
        Column(
            "criticality", "number", "If the top has failed, the chance that mending this would restore it."
        ),
        Column("birnbaum_from_now", "number", "From the present ages."),
        Column("criticality_from_now", "number", "Likewise."),
    ),
)

BLOCKS = Table(
    "blocks",
    "block, from the top down",
    key=(_BLOCK,),
    values=(
        Column(
            "kind",
            "text",
            "`series`, `parallel`, `k_of_n`, `standby`, `paths`, "
            "`asset` (its components in series) or `item`.",
            codes=BlockKind,
        ),
        Column("asset", "text", "For an item, its asset."),
        Column("component", "text", "For an item, its component."),
        _LIFE_BASIS,
        Column("age_hours", "number", "For an item, its present age. Null is taken as new.", "h"),
        Column(
            "mean_life_hours",
            "number",
            "The mean time to its first failure, from new. With no diagram, only for the worst assets, as "
            "far as 300 items.",
            "h",
        ),
        Column("mean_life_from_now_hours", "number", "The same, from the present ages.", "h"),
    ),
)

CUT_SETS = Table(
    "cut_sets",
    "member of a minimal cut set, for the 500 likeliest sets",
    key=(
        _MODEL,
        Column("rank", "integer", "The set. 1 is the likeliest, or the smallest where chances are unknown."),
        Column("member", "text", "An item as in `blocks`, or a basic event."),
    ),
    values=(
        Column("size", "integer", "The members in the set."),
        Column(
            "probability",
            "number",
            "The product of their chances of failing from new, over the longest mission that the top is "
            "likely to survive, or else the shortest.",
        ),
    ),
)

SCENARIOS = Table(
    "scenarios",
    "scenario and time",
    key=(Column("scenario", "text", "Its name in the settings."), _MISSION),
    values=(
        Column("reliability_before", "number", "The top block's, from new."),
        Column("reliability_after", "number", "With the change."),
        Column("mean_life_before_hours", "number", "The top block's, from new.", "h"),
        Column("mean_life_after_hours", "number", "With the change.", "h"),
        Column("availability_before", "number", "The top block's operational availability in the long run."),
        Column(
            "availability_after", "number", "With the change. Null if only one of the two has a Markov model."
        ),
    ),
)

SYSTEM_AVAILABILITY = Table(
    "system_availability",
    "block: the long-run figures of the model, beside the whole log replayed through the diagram",
    key=(_BLOCK,),
    values=(
        Column("inherent", "number", "With only the active repair of failures. Null with no repair times."),
        Column("achieved", "number", "With planned work too."),
        Column("operational", "number", "With waiting too, and with idle time as time up."),
        Column("logged", "number", "1 - downtime / scheduled hours, to compare with `operational`."),
        *_DOWNTIME,
    ),
)

MISSION_AVAILABILITY = Table(
    "mission_availability",
    "kind of availability and time: the top block's, starting from its state at the cut-off",
    key=(code_column("kind", Availability), _MISSION),
    values=(
        Column("point", "number", "The chance of being up at that time."),
        Column("interval", "number", "The expected share of the time until then that it is up."),
        Column(
            "is_complete",
            "boolean",
            "False where a Markov model was past its limits, so that this kind of availability leaves out "
            "shared crews or idle spares.",
        ),
    ),
)

SYSTEM_DOWNTIME = Table(
    "system_downtime",
    "month: the logged stops replayed through the top block",
    key=(Column("period", "text", "The month, such as `2019-10`."),),
    values=(
        Column("scheduled_hours", "number", "By the site's calendar.", "h"),
        *_DOWNTIME,
        Column("availability", "number", "1 - downtime / scheduled hours."),
    ),
)

AHP = Table(
    "ahp",
    "thing compared, in each matrix of judgements",
    key=(
        Column(
            "level", "text", "`criteria`, `alternatives` (on one criterion) or `overall`.", codes=AhpLevel
        ),
        Column("criterion", "text", 'For `alternatives`, what they are compared on; else `""`.'),
        Column("respondent", "text", '`""` for the pooled judgements.'),
        Column("name", "text", "The criterion or alternative."),
    ),
    values=(
        Column("weight", "number", "Those of one matrix add up to 1."),
        Column("consistency_ratio", "number", "Of the matrix; for `overall`, of the whole hierarchy."),
        Column("is_consistent", "boolean", "The ratio is 0.10 at most."),
    ),
)

ALLOCATION = Table(
    "allocation",
    "target and block",
    key=(
        _TARGET,
        Column("block", "text", "A member of the top block, or the top itself if it is no series."),
    ),
    values=(
        Column("reliability", "number", "What it must achieve over one PM cycle."),
        _INTERVAL,
        Column("present_reliability", "number", "From new, at the allocation's `hours`."),
        Column("feasibility", "number", "How easy it is taken to be to improve."),
    ),
)

ITEM_ALLOCATION = Table(
    "item_allocation",
    "target and item",
    key=(_TARGET, *ITEM),
    values=(
        Column("block", "text", "Its block in `allocation`."),
        Column("reliability", "number", "Its own, if it runs for the whole interval."),
        _INTERVAL,
    ),
)

FMEA = Table(
    "fmea",
    "row of the FMEA, and logged mode that it lacks",
    key=(Column("rank", "integer", "By RPN, then by `criticality`. The modes that it lacks come last."),),
    values=(
        Column("asset", "text", 'As written; `""` for any.'),
        Column("component", "text", "Likewise."),
        Column("mode", "text", "How it fails."),
        Column("is_listed", "boolean", "False for a logged mode that the FMEA lacks."),
        Column("row_number", "integer", "In the FMEA, as a spreadsheet shows it."),
        *(Column(name, "text", "As written.") for name in ("cause", "effect", "action")),
        *(Column(name, "integer", "As written.") for name in ("severity", "occurrence", "detection")),
        Column("criticality", "integer", "Severity x occurrence."),
        Column("rpn", "integer", "Severity x occurrence x detection; null unless all three are scored."),
        Column("failures", "integer", "With that item and mode, in the whole log."),
        Column("downtime_hours", "number", "Of those failures.", "h"),
        Column("item_failures", "integer", "For a listed mode, its item's failures in any mode."),
        Column("item_downtime_hours", "number", "Of those failures.", "h"),
    ),
)

FAULT_TREE = Table(
    "fault_tree",
    "event and time, from the top event down",
    key=(Column("event", "text", "A gate or a basic event."), _MISSION),
    values=(
        Column(
            "probability", "number", "That it has happened by then, from new. Null if an input's is unknown."
        ),
        Column("birnbaum", "number", "The top's rise in probability per rise in this one's."),
        Column(
            "criticality",
            "number",
            "If the top event has happened, the chance that it would not have without this one. "
            "Both are null for a gate that shares events with another.",
        ),
        _LIFE_BASIS,
    ),
)

SYSTEM_MEMBERS = Table(
    "system_members",
    "member of a block or input of a gate, to draw them by",
    key=(_MODEL, Column("node", "text", "The block or gate."), Column("position", "integer", "From 1.")),
    values=(
        Column("member", "text", "What is there."),
        Column("path", "integer", "In a block of paths, which; else 1."),
        Column("kind", "text", "The node's arrangement."),
        Column("needed", "integer", "How many of its members must work, or inputs not happen."),
    ),
    is_public=False,
    is_sealed=False,
)

SYSTEM_TOPS = Table(
    "system_tops",
    "diagram or fault tree",
    key=(_MODEL,),
    values=(
        Column("top", "text", "The top block or event."),
        Column("hours", "number", "The mission by which its parts and cut sets are ranked.", "h"),
        Column("cut_sets", "number", "How many minimal cut sets it has."),
    ),
    is_public=False,
)

SYSTEM_CURVE = Table(
    "system_curve",
    "time: the top block's reliability, to draw it by",
    key=(Column("hours", "number", "Running time.", "h"),),
    values=(_FROM_NEW, _FROM_NOW),
    is_public=False,
    is_sealed=False,
)

SYSTEM_TABLES = (
    SYSTEM_RELIABILITY,
    BLOCKS,
    CUT_SETS,
    SCENARIOS,
    SYSTEM_AVAILABILITY,
    MISSION_AVAILABILITY,
    SYSTEM_DOWNTIME,
    AHP,
    ALLOCATION,
    ITEM_ALLOCATION,
    FMEA,
    FAULT_TREE,
    SYSTEM_MEMBERS,
    SYSTEM_TOPS,
    SYSTEM_CURVE,
)
