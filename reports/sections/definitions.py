"""The definitions and assumptions in force, since plants differ on every one."""

from typing import Any

from wearout.reports.context import ReportContext


def view(context: ReportContext) -> dict[str, Any] | None:
    t, settings = context.t, context.settings
    if settings.calendar.shifts or settings.calendar.holidays:
        scheduled = t(
            "The shifts and holidays in the settings, less idle time. Hours down count only within them."
        )
    else:
        scheduled = t("Round the clock, less idle time, since no shift calendar is given.")
    if len(context.tables["readings"]):
        scheduled += " " + t("For an asset with a meter, its running hours plus its stops.")
    failure = t(
        "An unplanned stop, counted in the month where it starts. "
        "Rows of one item that overlap or touch are one failure."
    )
    if any(source.missing_end == "still_down" for source in settings.sources):
        failure += " " + t("One with no end is still down at the cut-off.")
    else:
        failure += " " + t("One with no end has no hours.")
    if shortest := max(source.min_stop_minutes for source in settings.sources):
        failure += " " + t("Stops under {n} minutes are left out.", n=t.plain(shortest))
    terms = [
        (
            t("Month"),
            t(
                "A calendar month in the time zone {zone}. Hours are split at month ends.",
                zone=context.window.timezone,
            ),
        ),
        (t("Scheduled hours"), scheduled),
        (t("Failure"), failure),
        (
            t("Hours lost"),
            t("Each hour that an asset is down belongs to the stop that began first, so none counts twice."),
        ),
        (
            t("Availability"),
            t(
                "The share of scheduled hours not down for failures or planned work, "
                "with all assets' hours pooled."
            ),
        ),
        (t("MTBF"), t("Hours up, divided by the number of failures. One month of it is mostly chance.")),
        (
            t("Mean downtime"),
            t("The mean length of the failures that have ended, waiting included. Often called MTTR."),
        ),
        (
            t("Critical"),
            t(
                "The worst entries of the last twelve months, "
                "up to and including the one that reaches {share} of the loss.",
                share=t.percent(settings.counting.critical_share, 0),
            ),
        ),
        (
            t("Life"),
            t(
                "Running time from a repair or replacement to the item's next failure. "
                "Each repair is taken to renew the item."
            ),
        ),
        (
            t("Worse by more than chance"),
            t(
                "This month against the twelve before, for the site, each asset and each component. "
                "If nothing has changed, up to about one report in ten still names something."
            ),
        ),
        (
            t("Weibull shape"),
            t(
                "Above 1 an item wears out, at 1 it fails at random, and below 1 it fails early. "
                "It is estimated by maximum likelihood, with 90% limits."
            ),
        ),
    ]
    terms += _of_the_plan(context)
    if list(context.tables["items"]["asset"].unique()) == [context.site_name]:
        terms.append((t("Asset"), t("The log names no asset, so the whole site is one.")))
    if settings.findings.off:
        terms.append((t("Checks switched off"), ", ".join(settings.findings.off)))
    return {"title": t("Definitions and assumptions"), "terms": terms}


def _of_the_plan(context: ReportContext) -> list[tuple[str, str]]:
    t, planning, bases = context.t, context.settings.planning, set(context.tables["advice"]["basis"].dropna())
    policies = {
        "optimal": t("The cheapest interval that the data support."),
        "threshold": t("Replace before reliability falls to the plant's threshold."),
        "allocation": t("Each item's share of the plant's target for the system."),
        "fixed": t("The plant's present intervals."),
    }
    costs = [
        t("Items with costs are judged by money.") * ("cost" in bases),
        t("Items with a job length but no costs are judged by downtime.") * ("downtime" in bases),
        t(
            "With no costs and no job length, a failure is assumed to cost {ratio} planned jobs.",
            ratio=t.plain(planning.cost_ratio),
        )
        * ("assumed_ratio" in bases),
        t("Labour costs {money} an hour.", money=t.money(planning.labour_cost_per_hour))
        * bool(planning.labour_cost_per_hour),
        t("An hour down loses {money}.", money=t.money(planning.production_loss_per_hour))
        * bool(planning.production_loss_per_hour),
        t("{share} of replacements are taken to cause a failure.", share=t.percent(planning.botched_share))
        * bool(planning.botched_share),
    ]
    dates = {
        "floating": t("Floating: an interval counts from when the job was last done."),
        "fixed": t("Fixed: an interval counts from when the job was last due."),
    }
    crew = t("The crew's hours have no limit, since none is given.")
    if planning.crew_hours_per_week:
        crew = t("The crew has {hours} a week.", hours=t.hours(planning.crew_hours_per_week))
    terms = [
        (t("Policy"), f"{policies[planning.policy]} " + t("An item may have its own in items.csv.")),
        (t("Costs"), " ".join(filter(None, costs))),
        (t("Schedule"), f"{dates[planning.dates]} {crew}"),
        (
            t("PM compliance"),
            t(
                "Of the preventive maintenance (PM) jobs that earlier plans dated, "
                "the share that the log shows done within their windows."
            ),
        ),
    ]
    return [(term, meaning) for term, meaning in terms if meaning]
