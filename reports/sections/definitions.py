"""The definitions and assumptions in force, since plants differ on every one."""

from typing import Any

from wearout.reports.subject import Subject


def view(subject: Subject) -> dict[str, Any] | None:
    t, settings = subject.t, subject.settings
    if settings.calendar.shifts or settings.calendar.holidays:
        scheduled = t(
            "The shifts and holidays in the settings, less idle time. Hours down count only within them."
        )
    else:
        scheduled = t("Round the clock, less idle time, since no shift calendar is given.")
    if len(subject.tables["readings"]):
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
        failure += " " + t("Stops under {n} minutes are left out.", n=f"{shortest:g}")
    terms = [
        (
            t("Month"),
            t(
                "A calendar month in the time zone {zone}. Hours are split at month ends.",
                zone=subject.window.timezone,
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
    ]
    if list(subject.tables["items"]["asset"].unique()) == [subject.site_name]:
        terms.append((t("Asset"), t("The log names no asset, so the whole site is one.")))
    if settings.findings.off:
        terms.append((t("Checks switched off"), ", ".join(settings.findings.off)))
    return {"terms": terms}
