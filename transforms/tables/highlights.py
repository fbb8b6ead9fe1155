"""The statistics that only the report shows. All are private."""

from enum import StrEnum

from wearout.transforms.tables.codes import Span
from wearout.transforms.tables.schema import ASSET, COMPONENT, ITEM, Column, Table

Pattern = StrEnum("Pattern", "CHRONIC ACUTE BOTH NEITHER")
PlotPart = StrEnum("PlotPart", "FAILURE LINE")

_FAILURES = Column("failures", "integer", "In the last twelve months.")

SITE_RANGES = Table(
    "site_ranges",
    "window: what the pooled figures need beside them to be read fairly",
    key=(Column("window", "text", "`month` or `year`.", codes=Span),),
    values=(
        Column("median_downtime_hours", "number", "Of the failures that `mttr_hours` is the mean of.", "h"),
        Column("running_hours", "number", "Scheduled hours less all stops and delays.", "h"),
        Column("mtbf_hours_lower", "number", "The lower two-sided 90% limit, at a constant rate.", "h"),
        Column("mtbf_hours_upper", "number", "The upper limit; null with no failure.", "h"),
        Column("unplanned_availability", "number", "Up / (up + unplanned): planned work left out."),
    ),
    is_public=False,
)

JACKKNIFE = Table(
    "jackknife",
    "item that failed and lost time in the last twelve months, worst first",
    key=ITEM,
    values=(
        _FAILURES,
        Column("downtime_hours", "number", "Unplanned, as in `pareto`.", "h"),
        Column("hours_per_failure", "number", "`downtime_hours` / `failures`.", "h"),
        Column("failures_limit", "number", "All failures / the number of items. The same in every row."),
        Column("hours_limit", "number", "All hours / all failures. The same in every row.", "h"),
        Column(
            "pattern",
            "text",
            "`chronic` (over the first limit), `acute` (the second), `both` or `neither`.",
            codes=Pattern,
        ),
    ),
    is_public=False,
    is_sealed=False,
)

ASSET_PARTS = Table(
    "asset_parts",
    "component of a critical asset, worst first within the asset",
    key=(ASSET, COMPONENT),
    values=(
        Column("share", "number", "Of its asset's loss in the last twelve months."),
        Column("is_critical", "boolean", "Among those that reach the critical share of their asset."),
    ),
    is_public=False,
    is_sealed=False,
)

REPEATS = Table(
    "repeats",
    "item that failed again soon after a repair in the last twelve months, furthest above chance first",
    key=ITEM,
    values=(
        _FAILURES,
        Column("repeats", "integer", "As in `items`."),
        Column("share", "number", "`repeats` / `failures`."),
        Column("expected_repeats", "number", "Had those failures come at random in its running hours."),
    ),
    is_public=False,
)

FEATURED = Table(
    "featured",
    "item with a page in the report, worst first",
    key=ITEM,
    values=(),
    is_public=False,
)

WEIBULL_PAPER = Table(
    "weibull_paper",
    "drawn item and point of its probability plot",
    key=(
        *ITEM,
        Column("part", "text", "`failure`, or `line` for its life model.", codes=PlotPart),
        Column("cumulative_hazard", "number", "-ln R."),
    ),
    values=(
        Column("hours", "number", "The age.", "h"),
        Column("hours_lower", "number", "For the line, the lower two-sided 90% limit.", "h"),
        Column("hours_upper", "number", "The upper limit.", "h"),
    ),
    is_public=False,
    is_sealed=False,
)

HIGHLIGHT_TABLES = (SITE_RANGES, JACKKNIFE, ASSET_PARTS, REPEATS, FEATURED, WEIBULL_PAPER)
