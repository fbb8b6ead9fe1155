"""Trace a sealed figure or piece of advice to its formula, its events, and their rows in the logs."""

from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.wording.insights import describe_insights
from wearout.transforms.insights.kinds import KINDS as INSIGHT_KINDS
from wearout.transforms.plan.advice.kinds import KIND_BY_REASON
from wearout.transforms.tables.life import ITEM_MODELS
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_DOWN = ("failure", "planned", "replacement")
_UP = "{scheduled_hours} - {unplanned_hours} - {planned_hours}"

FIGURES: dict[str, tuple[str, str, tuple[str, ...]]] = {
    "availability": (
        "1 - (unplanned + planned) / scheduled",
        "1 - ({unplanned_hours} + {planned_hours}) / {scheduled_hours}",
        (*_DOWN, "idle"),
    ),
    "mtbf_hours": (
        "(scheduled - unplanned - planned - delay) / failures",
        f"({_UP} - {{delay_hours}}) / {{failures}}",
        (*_DOWN, "idle", "delay"),
    ),
    "mttr_hours": (
        "the lengths of the month's failures that have ended / their number",
        "{repair_hours} / {repairs}",
        ("failure",),
    ),
    "failures": (
        "the failures that began in the month, with overlapping rows of an item as one",
        "",
        ("failure",),
    ),
    "unplanned_hours": ("the month's hours that belong to failures", "", ("failure",)),
    "planned_hours": ("the month's hours that belong to planned work", "", _DOWN[1:]),
    "delay_hours": ("the month's hours of delay in which the asset was not down or idle", "", ("delay",)),
    "scheduled_hours": (
        "the calendar's hours while observed, less idle time; or a meter's hours plus stops",
        "",
        ("idle",),
    ),
    "cost": ("the costs of the events that began in the month", "", (*_DOWN, "idle", "delay", "work")),
}
"""For each KPI: its formula in words, a template for its numbers, and the kinds of event that enter it."""


@dataclass(frozen=True)
class Explanation:
    title: str
    lines: list[str]
    rows: pd.DataFrame


def explain_kpi(
    figure: str, about: str, kpis: pd.DataFrame, traced: pd.DataFrame, ledger: pd.DataFrame, is_pooled: bool
) -> Explanation:
    """Explain a KPI from its sealed rows in `kpis` and their events in `traced`."""
    formula, numbers, kinds = FIGURES[figure]
    if "delay_hours" not in kpis:  # An earlier release sealed the run.
        kpis = kpis.assign(delay_hours=0.0)
    repair_hours = kpis["mttr_hours"] * kpis["repairs"]
    sums = kpis.assign(repair_hours=repair_hours).select_dtypes("number").sum(min_count=1)
    if is_pooled:
        sums["scheduled_hours"] -= sums["dormant_hours"]
    up = sums["scheduled_hours"] - sums[["unplanned_hours", "planned_hours"]].sum(skipna=False)
    if is_pooled:
        ratios = {
            "availability": (up, sums["scheduled_hours"]),
            "mtbf_hours": (_hours_up(kpis), sums["failures"]),
            "mttr_hours": (sums["repair_hours"], sums["repairs"]),
        }
        sums.update(
            {name: top / bottom if bottom else float("inf") for name, (top, bottom) in ratios.items()}
        )
    steps = (formula, numbers.format(**sums.map(_number)), _number(sums[figure]))
    lines = [f"= {step}" for step in steps if step]
    if figure == "mtbf_hours" and pd.isna(up):
        lines.append("Most failures have no length, so the MTBF takes off only the hours that were logged.")
    if is_pooled and sums["dormant_hours"]:
        lines.append(f"The scheduled hours leave out {_number(sums['dormant_hours'])} of dormant assets.")

    rows = traced[traced["kind"].isin(kinds) & (traced["began_here"] | (figure != "cost"))]
    failures = rows[rows["kind"] == "failure"]
    totals = {
        "cost": f"cost {_number(rows['cost'].sum(min_count=1))}",
        "mttr_hours": f"{_number(failures['repair_hours'].sum())} repair hours in "
        f"{failures['repair_hours'].count()} repairs",
        "delay_hours": "its delays; hours that a stop or another delay covers count once",
        "scheduled_hours": f"{_number(rows['hours'].sum())} idle hours",
    }
    hours_down = rows.loc[rows["kind"] != "idle", "hours"].sum()
    down = f"{_number(hours_down)} hours down and {failures['is_counted'].sum()} failures"
    lines.append(f"Counted again, the {len(rows):,} events below give {totals.get(figure, down)}.")
    columns = ["event_id", *ITEM_NAMES, "kind", "started_at", "ended_at"]
    special = {"cost": ["cost"], "mttr_hours": ["repair_hours", "joins"]}
    columns += special.get(figure, ["hours", "is_counted", "joins"])
    return Explanation(f"{figure} of {about}", lines, _with_places(rows[columns], ledger))


def explain_advice(tables: Tables, asset: str, component: str, is_pinned: bool) -> Explanation:
    def own(name: str) -> pd.DataFrame:
        return tables[name][(tables[name]["asset"] == asset) & (tables[name]["component"] == component)]

    def facts(row: pd.Series, *names: str) -> str:
        return ", ".join(f"{name} = {_number(row[name])}" for name in names if pd.notna(row.get(name)))

    advice, trend = own("advice").iloc[0], own("trends").iloc[0]
    lines = [
        facts(advice, "action", "interval_hours", "reason"),
        kind.rules[advice["reason"]] if (kind := KIND_BY_REASON.get(advice["reason"])) else "",
        "A life model that items.csv pins takes the place of the lives and the posterior."
        if is_pinned
        else "",
        facts(advice, "basis", "saving_share", "jobs_per_year", "break_even_ratio", "wear_out_probability"),
        facts(
            advice,
            "saving_per_year",
            "saving_per_year_lower",
            "saving_per_year_upper",
            "is_held",
            "pooled_lives",
        ),
        f"Trend: {facts(trend, 'verdict', 'trend_z', 'trend_z_limit')}",
    ]
    # A run sealed before there were item models has none.
    if "item_models" in tables:
        lines.append(f"Its life model: {facts(own('item_models').iloc[0], *ITEM_MODELS.names[2:])}")
    weibulls = own("fits").query("variable == 'life' and family == 'weibull' and method == 'mle'")
    for _, fit in weibulls.iterrows():
        figures = ("failures", "suspensions", "shape", "shape_lower", "shape_upper", "scale", "reason")
        lines.append(f"Its own Weibull: {facts(fit, *figures)}")
    lines.append(
        "Its lives, each with the event that ended it, follow. The first event only starts the first life."
    )
    lives = own("lives")[["sequence", "hours", "entry_hours", "is_failure", "event_id"]]
    events = own("events")[["event_id", "kind", "started_at", "ended_at"]]
    rows = events.merge(lives, "outer", "event_id").sort_values(["started_at", "sequence"])
    return Explanation(
        f"advice for {f'{asset} / {component}'.strip(' /')}",
        [line for line in lines if line],
        _with_places(rows.astype({"sequence": "Int64"}), tables["ledger"]),
    )


def _hours_up(kpis: pd.DataFrame) -> float:
    """Add up the hours up from each asset's MTBF, which is known even where its hours down are not."""
    known = kpis["scheduled_hours"] - kpis[["unplanned_hours", "planned_hours", "delay_hours"]].sum(axis=1)
    return float(((kpis["mtbf_hours"] * kpis["failures"]).fillna(known) - kpis["dormant_hours"]).sum())


def explain_insight(context: ReportContext, sealed: Tables, insight_id: str) -> Explanation:
    """The figures and rows are the sealed ones. The sentence is worded by this release."""
    insight = sealed["insights"].set_index("insight_id").loc[insight_id]
    said = [each.wording for each in describe_insights(context, "new", "open") if each.id == insight_id]
    lines = [each.finding for each in said] + [INSIGHT_KINDS[insight["kind"]].rule]
    if pd.notna(insight["chance"]):
        lines.append(f"The chance of finding as much on the site by luck is at most {insight['chance']:.2g}.")
    lines.append(f"At stake: {insight['at_stake']:,.1f} ({insight['unit']}). Events: {insight['events']}.")
    events = sealed["insight_events"].query("insight_id == @insight_id")[["event_id"]].merge(sealed["events"])
    shown = ["event_id", "asset", "component", "kind", "started_at", "downtime_hours", "cost", "description"]
    rows = _with_places(events[shown].dropna(axis=1, how="all"), sealed["ledger"])
    return Explanation(said[0].title if said else insight_id, lines, rows)


def _with_places(rows: pd.DataFrame, ledger: pd.DataFrame) -> pd.DataFrame:
    places = ledger.loc[
        ledger["status"].isin(["used", "repaired"]) & ledger["event_id"].notna(),
        ["source", "sheet", "row_number", "event_id"],
    ]
    placed = rows.merge(places.astype({"row_number": "Int64"}), "left", "event_id")
    return placed[[*places.columns, *rows.columns.drop("event_id")]]


def _number(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.6f}".rstrip("0").rstrip(".") if abs(value) < float("inf") else "null"
