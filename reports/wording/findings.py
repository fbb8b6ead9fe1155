"""Word the findings: what was seen, what it puts in doubt, and what would settle it.

Each kind of finding is one function here, listed under its code in `_WORDING`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import FindingRow, SiteKpiRow
from wearout.transforms.history.findings import unsettled
from wearout.transforms.history.summaries.items import REPEAT_HOURS
from wearout.transforms.ingest.notes import SETTLE

_STILL_TOLD = (
    "pinned_life",
    "no_durations",
    "placeholder_duration",
    "dormant",
    "coarse_dates",
    "repeat_failures",
)
"""Findings that go on shaping the figures or the advice once they are answered."""


@dataclass(frozen=True)
class Finding:
    title: str
    seen: str
    effect: str
    remedy: str
    """Blank once someone has answered it."""
    is_grave: bool = False
    """Whether it puts the month's headline figures in doubt, so page one leads with it."""


def describe_findings(context: ReportContext) -> list[Finding]:
    """Describe each kind of finding that the run has, worst first, unless a question of its name is open."""
    findings, described = context.tables["findings"], []
    still_open = unsettled(findings, context.settings)
    asked = {question.partition("-")[0] for question in context.tables["questions"]["question_id"]}
    for reason, rows in findings[~findings["reason"].isin(asked)].groupby("reason", sort=False):
        is_open = rows.index.isin(still_open.index)
        if is_open.any():
            finding = _WORDING[reason](context, rows if reason in _STILL_TOLD else rows[is_open])
            how = context.t("{command} takes the answer.", command=SETTLE)
            described.append(replace(finding, remedy=sentences(finding.remedy, how)))
        elif reason in _STILL_TOLD and not _are_real_durations(context, rows):
            described.append(replace(_WORDING[reason](context, rows), remedy="", is_grave=False))
    return described


def _are_real_durations(context: ReportContext, rows: pd.DataFrame) -> bool:
    confirmed = context.settings.findings.confirmed.get("placeholder_duration", ())
    return bool(((rows["reason"] == "placeholder_duration") & rows["subject"].isin(confirmed)).any())


def _no_durations(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, by_cost = context.t, (context.tables["pareto"]["ranked_by"] == "cost").any()
    return Finding(
        t("The log does not say how long stops last"),
        t("{share} of its failures have no end and no duration.", share=t.percent(rows["value"].iloc[0], 0)),
        t("So there are no hours lost and no availability, and losses are ranked by cost.")
        if by_cost
        else t("So there are no hours lost and no availability, and losses are ranked by count."),
        t("Export an end or a duration, or say that the log has none."),
        is_grave=True,
    )


def _suspect_stop(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, worst = context.t, next(FindingRow.each(rows))
    in_month = _without_suspect_stops(t, context.tables.site_kpis(), context.month_name)
    effect = in_month or _without_suspect_stops(t, context.tables.site_kpis("year"), context.year_name)
    return Finding(
        t.count("{n} long stop may not be real", "{n} long stops may not be real", len(rows)),
        t(
            "Each lasts over a week, yet the same item fails again inside it. "
            "The longest is {days} days, on {item}.",
            days=t.number(worst.value),
            item=context.names.item(worst),
        ),
        effect or t("They change no recent figure, but they do shorten the lives behind the advice."),
        t("Say whether they are real, or set a longest believable stop."),
        is_grave=bool(effect),
    )


def _without_suspect_stops(t: Language, site: SiteKpiRow | None, span: str) -> str:
    """Say what the site's figures would be without the suspect stops, or "" if they would be the same."""
    if site is None:
        return ""
    hours_differ = abs(site.unplanned_hours_without_suspects - site.unplanned_hours) > 0.05
    if site.failures_without_suspects == site.failures and not hours_differ:
        return ""
    return t(
        "Without them, {span} would show {hours} lost, {failures} failures and {availability} availability, "
        "in place of {hours_with}, {failures_with} and {availability_with}.",
        span=span,
        hours=t.hours(site.unplanned_hours_without_suspects),
        failures=t.number(site.failures_without_suspects),
        availability=t.percent(site.availability_without_suspects),
        hours_with=t.hours(site.unplanned_hours),
        failures_with=t.number(site.failures),
        availability_with=t.percent(site.availability),
    )


def _unknown_kinds(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    codes = [f"\u201c{row.subject}\u201d ({t.number(row.rows)})" for row in FindingRow.each(rows)]
    return Finding(
        t("{share} of the events have an unknown code", share=t.percent(rows["value"].sum(), 0)),
        t("The codes are {codes}.", codes=t.listing(codes, 8)),
        t("They are counted as failures, so failures and hours lost may be too high."),
        t("Say which are failures, delays or planned work."),
        is_grave=True,
    )


def _placeholder_duration(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, row = context.t, next(FindingRow.each(rows))
    return Finding(
        t("The durations look like a placeholder"),
        t(
            "{share} of the failures last exactly {hours}.",
            share=t.percent(row.value, 0),
            hours=t.hours(float(row.subject)),
        ),
        t("So hours lost, availability and mean downtime only restate the number of failures."),
        t("Log real durations. Until then, rank by count."),
        is_grave=True,
    )


def _pinned_life(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    items = [
        t(
            "{item} ({pinned} against {logged})",
            item=context.names.item(row),
            pinned=t.hours(float(row.subject)),
            logged=t.in_hours(t.plain(row.value, 3)),
        )
        for row in FindingRow.each(rows)
    ]
    return Finding(
        t.count(
            "The log contradicts {n} life in items.csv",
            "The log contradicts {n} lives in items.csv",
            len(rows),
        ),
        t("The pinned mean life is over three times off the log's: {items}.", items=t.listing(items, 4)),
        t("Their reliability, intervals and costs are no surer than those lives, and no saving is claimed."),
        t("Correct or remove those models, or say that they are right."),
        is_grave=True,
    )


def _dormant(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t, now, at_first = context.t, rows[rows["value"] > 0], rows[rows["value"] < 0]

    def dated(some: pd.DataFrame) -> str:
        months = [t.day(date.fromisoformat(day), "MMM y") for day in some["subject"]]
        names = map(context.names.asset, some["asset"])
        return t.listing([f"{name} ({month})" for name, month in zip(names, months, strict=True)], 8)

    since = t("Silent since: {assets}.", assets=dated(now)) if len(now) else ""
    until = t("Silent until: {assets}.", assets=dated(at_first)) if len(at_first) else ""
    if len(now):
        title = t("Dormant: {assets}", assets=t.listing(list(map(context.names.asset, now["asset"]))))
    else:
        title = t.count("{n} asset was dormant at first", "{n} assets were dormant at first", len(at_first))
    return Finding(
        title,
        sentences(since, until),
        t(
            "The silent time is left out of the site's availability and MTBF, "
            "and an asset that is silent now gets no job."
        ),
        t("Say whether they were out of service."),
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
        t("Export the clock time too, or say that the log has none."),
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
        for name, row in zip(_names(context, rows), FindingRow.each(rows), strict=True)
    ]
    return Finding(
        t("Repeat failures: {items}", items=t.listing(_names(context, rows), 3)),
        t(
            "These fail within {hours}\u00a0h of a repair more often than chance explains: {items}.",
            hours=REPEAT_HOURS,
            items=t.listing(items),
        ),
        t("A repair may have missed the cause, or one fault may be logged many times, which adds failures."),
        t("Say whether they are real, or only how stops are logged."),
    )


def _similar_names(context: ReportContext, rows: pd.DataFrame) -> Finding:
    t = context.t
    pairs = [
        t("\u201c{name}\u201d may be \u201c{meant}\u201d", name=row.asset or row.component, meant=row.subject)
        for row in FindingRow.each(rows)
    ]
    return Finding(
        t("Some names are nearly alike"),
        f"{t.listing(pairs)}.",
        t("They are counted apart, which would split one item's losses and lives in two."),
        t("Say which are one."),
    )


def _names(context: ReportContext, rows: pd.DataFrame) -> list[str]:
    return [context.names.item(row) for row in FindingRow.each(rows)]


_WORDING: dict[str, Callable[[ReportContext, pd.DataFrame], Finding]] = {
    "no_durations": _no_durations,
    "suspect_stop": _suspect_stop,
    "unknown_kinds": _unknown_kinds,
    "placeholder_duration": _placeholder_duration,
    "pinned_life": _pinned_life,
    "dormant": _dormant,
    "coarse_dates": _coarse_dates,
    "repeat_failures": _repeat_failures,
    "similar_names": _similar_names,
}
