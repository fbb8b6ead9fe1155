"""Rows of `findings` in; what was seen, what it puts in doubt, and what would settle it out."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.transforms.history.findings import toml_list
from wearout.transforms.history.items import REPEAT_HOURS

_MOST_LINES = 25


@dataclass(frozen=True)
class Finding:
    title: str
    seen: str
    effect: str
    remedy: str
    lines: list[str]
    """To paste into the file that `remedy` names."""
    is_grave: bool = False
    """It puts the month's headline figures in doubt, so page one leads with it."""


def describe_findings(context: ReportContext) -> list[Finding]:
    """One for each reason, worst first."""
    findings = context.tables["findings"]
    return [_DESCRIBE[reason](context, context.findings(reason)) for reason in findings["reason"].unique()]


def _no_durations(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, by_cost = context.t, (context.tables["pareto"]["ranked_by"] == "cost").any()
    return Finding(
        t("The log does not say how long stops last"),
        t("{share} of its failures have no end and no duration.", share=t.percent(rows["value"].iloc[0], 0)),
        t("So there are no hours lost and no availability, and losses are ranked by cost.")
        if by_cost
        else t("So there are no hours lost and no availability, and losses are ranked by count."),
        t("Export an end or a duration, and name its column under [sources.columns] in wearout.toml:"),
        _lines(context, rows),
        is_grave=True,
    )


def _suspect_stop(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, worst = context.t, next(rows.itertuples())
    effects: list[str] = []
    for pooled, span in ((context.pooled(), context.month), (context.pooled("year"), context.year_name)):
        if (
            pooled
            and not effects
            and (
                pooled.sound_failures != pooled.failures
                or abs(pooled.sound_unplanned_hours - pooled.unplanned_hours) > 0.05
            )
        ):
            effects.append(
                t(
                    "Without them, {span} would show {hours} lost, "
                    "{failures} failures and {availability} availability, "
                    "in place of {hours_with}, {failures_with} and {availability_with}.",
                    span=span,
                    hours=t.hours(pooled.sound_unplanned_hours),
                    failures=t.number(pooled.sound_failures),
                    availability=t.percent(pooled.sound_availability),
                    hours_with=t.hours(pooled.unplanned_hours),
                    failures_with=t.number(pooled.failures),
                    availability_with=t.percent(pooled.availability),
                )
            )
    return Finding(
        t.count("{n} long stop may not be real", "{n} long stops may not be real", len(rows)),
        t(
            "Each lasts over a week, yet the same item fails again inside it. "
            "The longest is {days} days, on {item}.",
            days=t.number(worst.value),
            item=context.name(worst.asset, worst.component),
        ),
        effects[0]
        if effects
        else t("They change no recent figure, but they do shorten the lives behind the advice."),
        t("If they were only left open, correct their ends, or add these lines to corrections.csv:"),
        ["action,target,field,value,reason", *_lines(context, rows)],
        is_grave=bool(effects),
    )


def _unknown_kinds(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    codes = [f"\u201c{row.subject}\u201d ({t.number(row.rows)})" for row in rows.itertuples()]
    listed = [code for source in context.settings.sources for code in source.kinds.failure]
    return Finding(
        t("{share} of the events have an unknown code", share=t.percent(rows["value"].sum(), 0)),
        t("The codes are {codes}.", codes=t.listing(codes, 8)),
        t("They are counted as failures, so failures and hours lost may be too high."),
        t(
            "List each under [sources.kinds] in wearout.toml, as failure, planned, replacement, "
            "idle or ignore. If all are failures:"
        ),
        [f"failure = {toml_list(dict.fromkeys([*listed, *rows['subject'].head(40)]))}"],
        is_grave=True,
    )


def _placeholder_duration(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, row = context.t, next(rows.itertuples())
    return Finding(
        t("The durations look like a placeholder"),
        t(
            "{share} of the failures last exactly {hours}.",
            share=t.percent(row.value, 0),
            hours=t.hours(float(row.subject)),
        ),
        t("So hours lost, availability and mean downtime only restate the number of failures."),
        t("Log real durations. Until then, rank by count, under [counting] in wearout.toml:"),
        _lines(context, rows),
        is_grave=True,
    )


def _dormant(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, now, at_first = context.t, rows[rows["value"] > 0], rows[rows["value"] < 0]

    def dated(some: pd.DataFrame) -> str:
        months = [t.day(date.fromisoformat(day), "MMM y") for day in some["subject"]]
        names = map(context.asset_name, some["asset"])
        return t.listing([f"{name} ({month})" for name, month in zip(names, months, strict=True)], 8)

    seen = [t("Silent since: {assets}.", assets=dated(now))] * bool(len(now))
    seen += [t("Silent until: {assets}.", assets=dated(at_first))] * bool(len(at_first))
    if len(now):
        title = t("Dormant: {assets}", assets=t.listing(list(map(context.asset_name, now["asset"]))))
    else:
        title = t.count("{n} asset was dormant at first", "{n} assets were dormant at first", len(at_first))
    return Finding(
        title,
        " ".join(seen),
        t(
            "The silent time is left out of the site's availability and MTBF, "
            "and an asset that is silent now gets no job."
        ),
        t("If they were out of service, say so in items.csv:"),
        ["asset,installed,retired", *_lines(context, rows)],
    )


def _coarse_dates(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    return Finding(
        t("Dates alone are too coarse for some items"),
        t(
            "These usually fail again within ten days, and the log has no clock times: {items}.",
            items=t.listing(_names(context, rows)),
        ),
        t("Their lives are too rough to show wear, so no replacement is advised for them."),
        t("Export the clock time too, and name both columns under [sources.columns] in wearout.toml:"),
        _lines(context, rows),
    )


def _repeat_failures(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    items = [
        t(
            "{item} ({n} times, {share} of its failures)",
            item=name,
            n=t.number(row.rows),
            share=t.percent(row.value, 0),
        )
        for name, row in zip(_names(context, rows), rows.itertuples(), strict=True)
    ]
    return Finding(
        t("Repeat failures: {items}", items=t.listing(_names(context, rows), 3)),
        t(
            "These fail within {hours}\u00a0h of a repair more often than chance explains: {items}.",
            hours=REPEAT_HOURS,
            items=t.listing(items),
        ),
        t(
            "Suspect the repair, not the part's age. "
            "Their failure counts and lives may be one fault logged many times."
        ),
        t(
            "If it is one stop logged in pieces, join them in corrections.csv. To hear no more of it, "
            "under [findings] in wearout.toml:"
        ),
        _lines(context, rows),
    )


def _similar_names(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    pairs = [
        t("\u201c{name}\u201d may be \u201c{meant}\u201d", name=row.asset or row.component, meant=row.subject)
        for row in rows.itertuples()
    ]
    return Finding(
        t("Some names are nearly alike"),
        f"{t.listing(pairs)}.",
        t("They are counted apart, which would split one item's losses and lives in two."),
        t("Where they are one, add the line to corrections.csv:"),
        ["action,target,field,value,reason", *_lines(context, rows)],
    )


def _names(context: ReportContext, rows: pd.DataFrame) -> list[str]:
    return [context.name(row.asset, row.component) for row in rows.itertuples()]


def _lines(context: ReportContext, rows: pd.DataFrame) -> list[str]:
    lines = list(rows["remedy"].unique())
    more = [context.t("\u2026 and {n} more, in the findings table", n=len(lines) - _MOST_LINES)]
    return lines[:_MOST_LINES] + more * (len(lines) > _MOST_LINES)


_DESCRIBE: dict[str, Callable[[ReportContext, pd.DataFrame], Finding]] = {
    "no_durations": _no_durations,
    "suspect_stop": _suspect_stop,
    "unknown_kinds": _unknown_kinds,
    "placeholder_duration": _placeholder_duration,
    "dormant": _dormant,
    "coarse_dates": _coarse_dates,
    "repeat_failures": _repeat_failures,
    "similar_names": _similar_names,
}
