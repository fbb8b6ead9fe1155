"""The definitions and assumptions in force, since plants differ on every one."""

from wearout.reports.context import ReportContext
from wearout.reports.language import sentences
from wearout.reports.sections import View


def view(context: ReportContext) -> View | None:
    t, settings = context.t, context.settings
    terms = {
        t("Month"): t(
            "A calendar month in the time zone {zone}. Hours are split at month ends.",
            zone=context.window.timezone,
        ),
        t("Part month"): t("One that the log covers only in part. Its totals are for those days alone.")
        if context.tables.last_months["is_part_month"].any()
        else "",
        t("Scheduled hours"): _scheduled_hours(context),
        t("Failure"): _failure(context),
        **_other_kinds(context),
        t("Hours lost"): t(
            "Each hour that an asset is down belongs to the stop that began first, so none counts twice."
        ),
        t("Availability"): t(
            "The share of scheduled hours not down for failures or planned work, "
            "with all assets' hours pooled."
        ),
        t("MTBF"): t(
            "Running time, which is the scheduled hours less stops and delays, "
            "divided by the number of failures. One month of it is mostly chance."
        ),
        t("Mean downtime"): t(
            "The mean length of the failures that have ended, waiting included. Often called MTTR."
        ),
        t("Critical"): t(
            "The worst entries of the last twelve months, "
            "up to and including the one that reaches {share} of the loss.",
            share=t.percent(settings.counting.critical_share, 0),
        ),
        t("Life"): t(
            "Running time from a repair or replacement to the item's next failure. "
            "Each repair is taken to renew the item."
        ),
        t("Worse by more than chance"): t(
            "This month against the twelve before, for the site, each asset and each component. "
            "If nothing has changed, up to about one report in ten still names something."
        ),
        t("Weibull shape"): t(
            "Above 1 an item wears out, at 1 it fails at random, and below 1 it fails early. "
            "It is estimated by maximum likelihood, with 90% limits."
        ),
        t("Policy"): _policy(context),
        t("Costs"): _costs(context),
        t("Schedule"): _schedule(context),
        t("PM compliance"): t(
            "Of the preventive maintenance (PM) jobs that earlier plans dated, "
            "the share that the log shows done within their windows."
        ),
        t("Asset"): t("The log names no asset, so the whole site is one.") if _is_one_asset(context) else "",
        t("Checks switched off"): ", ".join(settings.findings.off),
    }
    shown = [(term, meaning) for term, meaning in terms.items() if meaning]
    return {"title": t("Definitions and assumptions"), "terms": shown}


def _is_one_asset(context: ReportContext) -> bool:
    return set(context.tables["items"]["asset"]) == {context.site_name}


def _scheduled_hours(context: ReportContext) -> str:
    t, calendar = context.t, context.settings.calendar
    said = t("Round the clock, less idle time, since no shift calendar is given.")
    if calendar.shifts or calendar.holidays:
        said = t(
            "The shifts and holidays in the settings, less idle time. Hours down count only within them."
        )
    if len(context.tables["readings"]):
        said += " " + t("For an asset with a meter, its running hours plus its stops.")
    return said


def _failure(context: ReportContext) -> str:
    t, sources = context.t, context.settings.sources
    is_still_down = any(source.missing_end == "still_down" for source in sources)
    shortest = max(source.min_stop_minutes for source in sources)
    return sentences(
        t(
            "An unplanned stop, counted in the month where it starts. "
            "Rows of one item that overlap or touch are one failure."
        ),
        t("One with no end is still down at the cut-off.")
        if is_still_down
        else t("One with no end has no hours."),
        t("Stops under {n} minutes are left out.", n=t.plain(shortest)) if shortest else "",
    )


def _other_kinds(context: ReportContext) -> dict[str, str]:
    """Define those kinds of unplanned event that are no failures, if the log has them."""
    t, kinds, terms = context.t, context.tables["events"]["kind"], {}
    if (kinds == "delay").any():
        terms[t("Delay")] = t(
            "The asset stood for a reason that is not its own, such as material, a changeover or weather. "
            "It lowers running time, but is no failure and does not lower availability."
        )
    if (kinds == "work").any():
        terms[t("Work that stopped nothing")] = t(
            "A chore, or a defect mended while running. Its cost counts, but it is no failure."
        )
    return terms


def _policy(context: ReportContext) -> str:
    t = context.t
    policies = {
        "optimal": t("The cheapest interval that the data support."),
        "threshold": t("Replace before reliability falls to the plant's threshold."),
        "allocation": t("Each item's share of the plant's target for the system."),
        "fixed": t("The plant's present intervals."),
    }
    return sentences(policies[context.settings.planning.policy], t("An item may have its own in items.csv."))


def _costs(context: ReportContext) -> str:
    t, planning, bases = context.t, context.settings.planning, set(context.tables["advice"]["basis"])
    by_basis = {
        "cost": t("Items with costs are judged by money."),
        "downtime": t("Items with a job length but no costs are judged by downtime."),
        "assumed_ratio": t(
            "With no costs and no job length, a failure is assumed to cost {ratio} planned jobs.",
            ratio=t.plain(planning.cost_ratio),
        ),
    }
    said = [sentence for basis, sentence in by_basis.items() if basis in bases]
    if labour := planning.labour_cost_per_hour:
        said.append(t("Labour costs {money} an hour.", money=t.money(labour)))
    if lost := planning.production_loss_per_hour:
        said.append(t("An hour down loses {money}.", money=t.money(lost)))
    if len(context.tables["job_lengths"]):
        said.append(t("A planned job of unknown length is charged for as many hours as a repair."))
    if botched := planning.botched_share:
        said.append(t("{share} of replacements are taken to cause a failure.", share=t.percent(botched)))
    return sentences(*said)


def _schedule(context: ReportContext) -> str:
    t, planning = context.t, context.settings.planning
    dates = {
        "floating": t("Floating: an interval counts from when the job was last done."),
        "fixed": t("Fixed: an interval counts from when the job was last due."),
    }
    crew = t("The crew's hours have no limit, since none is given.")
    if planning.crew_hours_per_week:
        crew = t("The crew has {hours} a week.", hours=t.hours(planning.crew_hours_per_week))
    return sentences(dates[planning.dates], crew)
