"""Write `plan.xlsx`: the plan, and in full the lists that the report shortens."""

from collections.abc import Callable
from datetime import UTC, datetime

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import AdvisedItem
from wearout.reports.wording.insights import describe_insights
from wearout.reports.wording.orders import kind_names
from wearout.reports.wording.planning import plan_terms
from wearout.reports.wording.planning.advice_reasons import detail, headline, why
from wearout.reports.writers.programme_sheets import budget_sheet, changeout_sheet, load_sheet
from wearout.reports.writers.xlsx import Cells, Sheet, write_workbook
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.core.text import printable
from wearout.transforms.history.findings import unsettled
from wearout.transforms.tables.schema import ITEM_NAMES


def plan_workbook(context: ReportContext) -> bytes:
    """Write the schedule, and each other sheet that has rows."""
    makers = (
        load_sheet,
        _insights,
        _events,
        _load,
        changeout_sheet,
        budget_sheet,
        _advice,
        _policies,
        _due_jobs,
        _forecast,
        _losses,
        _months,
        _findings,
    )
    others = [make(context) for make in makers]
    sheets = [_schedule(context), *(sheet for sheet in others if len(sheet.columns[0].values))]
    title = context.t("{site}: maintenance plan", site=context.site_name)
    if context.is_draft:
        title = f"{context.t('Draft')}: {title}"
        sheets[0] = sheets[0]._replace(name=f"{context.t('Draft')} - {sheets[0].name}")
    return write_workbook(sheets, title, datetime.fromtimestamp(context.window.cutoff, UTC))


def _asset(context: ReportContext, rows: pd.DataFrame) -> list[Cells]:
    """Give the name a column beside the code, so that the code can still be looked up."""
    t, names = context.t, context.names.logged
    code = Cells(t("Asset"), "text", rows["asset"])
    if not names:
        return [code]
    return [code, Cells(t("Asset name"), "text", [names.get(asset, "") for asset in rows["asset"]])]


def _item(context: ReportContext, rows: pd.DataFrame) -> list[Cells]:
    return [*_asset(context, rows), Cells(context.t("Component"), "text", rows["component"])]


def _worded(t: Language, codes: pd.Series, name: Callable[..., str]) -> pd.Series:
    return codes.map({code: name(t, code) for code in codes.dropna().unique()})


def _schedule(context: ReportContext) -> Sheet:
    t, present = context.t, context.tables["advice"][[*ITEM_NAMES, "current_interval_hours"]]
    jobs = context.tables.jobs.merge(present, "left", ITEM_NAMES)
    columns = [
        Cells(t("Due"), "date", jobs["due_date"]),
        *_item(context, jobs),
        Cells(t("Task"), "text", _worded(t, jobs["task"], plan_terms.task_name)),
        Cells(t("Crew hours"), "number", jobs["crew_hours"]),
        Cells(t("On time from"), "date", jobs["earliest_date"]),
        Cells(t("On time until"), "date", jobs["latest_date"]),
        Cells(t("Why this date"), "text", _worded(t, jobs["reason"], plan_terms.placing)),
        Cells(t("Interval runs out"), "date", jobs["target_date"]),
        Cells(t("Last done"), "date", jobs["last_done_date"].where(jobs["sequence"] == 1)),
        Cells(t("Interval, h"), "whole", jobs["interval_hours"]),
        Cells(t("Present interval, h"), "whole", jobs["current_interval_hours"]),
        Cells(t("Statutory"), "text", jobs["is_statutory"].map({True: t("yes"), False: ""})),
        Cells(t("Trade"), "text", jobs["trade"]),
    ]
    return Sheet(t("Schedule"), columns)


def _events(context: ReportContext) -> Sheet:
    """The month's events. Their failures, hours and costs add up to those of page one."""
    t, events = context.t, context.orders.of_month
    began = events["started_at"].dt.tz_localize(None)
    groups = context.tables["event_groups"]
    groups = groups[groups["event_id"].isin(events["event_id"])]
    columns = [
        Cells(t("Date"), "date", began),
        Cells(t("Time"), "text", began.dt.strftime("%H:%M").mask(events["is_date_only"])),
        *_item(context, events),
        Cells(t("Kind"), "text", events["kind"].map(kind_names(t))),
        Cells(t("Mode"), "text", events["mode"]),
        Cells(t("What the order says"), "text", events["description"]),
        Cells(t("Order"), "text", events["work_order"]),
        Cells(t("Failures"), "whole", events["is_counted"].astype(int)),
        Cells(t("Hours in the month"), "number", events["hours"]),
        Cells(t("Cost"), "number", events["cost"]),
        *(
            Cells(printable(name), "text", events["event_id"].map(own.set_index("event_id")["value"]))
            for name, own in groups.groupby("dimension")
        ),
        Cells(t("File"), "text", events["source"]),
        Cells(t("Sheet"), "text", events["sheet"]),
        Cells(t("Row"), "plain", events["row_number"]),
    ]
    return Sheet(t("Events of the month"), columns)


def _load(context: ReportContext) -> Sheet:
    t, weeks = context.t, context.tables["weekly_load"]
    columns = [
        Cells(t("Week of"), "date", weeks["week_start"]),
        Cells(t("Crew hours"), "number", weeks["crew_hours"]),
        Cells(t("Crew hours available"), "number", weeks["capacity_hours"]),
        Cells(t("Hours that do not fit"), "number", weeks["unplaced_hours"]),
        Cells(t("Jobs"), "whole", weeks["jobs"]),
        Cells(t("Jobs of unknown length"), "whole", weeks["jobs_without_hours"]),
    ]
    has_hours = 2 * weeks["jobs_without_hours"].sum() < weeks["jobs"].sum()
    return Sheet(t("Weekly load"), columns, (1, 2) if has_hours else (4, 5))


def _advice(context: ReportContext) -> Sheet:
    t, items = context.t, context.tables.advised
    rows, bases = list(AdvisedItem.each(items)), items["basis"].where(items["saving_per_year"].notna())
    columns = [
        Cells(t("Rank"), "whole", items["rank"]),
        *_item(context, items),
        Cells(t("Advice"), "text", [headline(t, row) for row in rows]),
        Cells(t("Why"), "sentence", [sentences(why(context, row), detail(t, row)) for row in rows]),
        Cells(t("Confidence"), "text", _worded(t, items["confidence"], plan_terms.confidence)),
        Cells(t("Next job"), "date", items["due_date"]),
        Cells(t("Interval, h"), "whole", items["interval_hours"]),
        Cells(t("Nearly as good from, h"), "whole", items["interval_hours_lower"]),
        Cells(t("Nearly as good until, h"), "whole", items["interval_hours_upper"]),
        Cells(t("Present interval, h"), "whole", items["current_interval_hours"]),
        Cells(t("Saving a year"), "number", items["saving_per_year"]),
        Cells(t("90% range, from"), "number", items["saving_per_year_lower"]),
        Cells(t("90% range, to"), "number", items["saving_per_year_upper"]),
        Cells(t("Unit"), "text", _worded(t, bases, plan_terms.basis_unit)),
        Cells(t("Failures, last 12 months"), "whole", items["failures"]),
        Cells(t("Hours down, last 12 months"), "number", items["downtime_hours"]),
        Cells(t("Repeats, last 12 months"), "whole", items["repeats"]),
    ]
    return Sheet(t("Advice"), columns)


def _insights(context: ReportContext) -> Sheet:
    t, found = context.t, describe_insights(context, "new", "open")
    columns = [
        Cells("insight_id", "text", [each.id for each in found]),
        Cells(t("Insight"), "text", [each.wording.title for each in found]),
        Cells(
            t("What the log shows"),
            "sentence",
            [sentences(each.wording.finding, *each.quotes) for each in found],
        ),
        Cells(t("Next step"), "sentence", [each.wording.next_step for each in found]),
        Cells(t("Owner"), "text", [each.wording.owner for each in found]),
        Cells(t("At stake"), "text", [each.at_stake for each in found]),
        Cells(t("Status"), "text", [each.status for each in found]),
    ]
    return Sheet(t("Insights"), columns)


def _policies(context: ReportContext) -> Sheet:
    t, rows = context.t, context.tables["policy_costs"]
    keys = list(zip(rows["policy"], rows["label"], strict=True))
    names = {key: plan_terms.policy_name(t, *key) for key in set(keys)}
    columns = [
        *_item(context, rows),
        Cells(t("Policy"), "text", [names[key] for key in keys]),
        Cells(t("Interval, h"), "whole", rows["interval_hours"]),
        Cells(t("Cost a year"), "number", rows["cost_per_year"]),
        Cells(t("Unit"), "text", _worded(t, rows["basis"], plan_terms.basis_unit)),
        Cells(t("Saving"), "share", rows["saving_share"]),
        Cells(t("Jobs a year"), "number", rows["jobs_per_year"]),
        Cells(t("Failures a year"), "number", rows["failures_per_year"]),
        Cells(t("Mean life, h"), "whole", rows["mean_life_hours"]),
    ]
    return Sheet(t("Policies"), columns)


def _due_jobs(context: ReportContext) -> Sheet:
    t, jobs = context.t, context.tables["due_jobs"]
    statuses = {
        "on_time": t("On time"),
        "early": t("Early"),
        "late": t("Late"),
        "missed": t("Not done"),
        "open": t("Still open"),
        "superseded": t("It failed first"),
        "unknown": t("The log records no such work"),
    }
    columns = [
        Cells(t("Due"), "date", jobs["due_date"]),
        *_item(context, jobs),
        Cells(t("Task"), "text", _worded(t, jobs["task"], plan_terms.task_name)),
        Cells(t("Outcome"), "text", jobs["status"].map(statuses)),
        Cells(t("Done"), "date", jobs["done_date"]),
    ]
    return Sheet(t("Past jobs"), columns)


def _forecast(context: ReportContext) -> Sheet:
    t, site = context.t, context.tables["site_forecast"]
    rows = pd.concat([site.assign(asset=t("Whole site"), component=""), context.tables["forecast"]])
    columns = [
        *_item(context, rows),
        Cells(t("For"), "text", rows["horizon"].map({"month": t("Next month"), "year": t("Next 12 months")})),
        Cells(t("Quantity"), "text", _worded(t, rows["quantity"], plan_terms.quantity_name)),
        Cells(t("Expected"), "number", rows["expected"]),
        Cells(t("90% range, from"), "number", rows["lower"]),
        Cells(t("90% range, to"), "number", rows["upper"]),
        Cells(t("Expected with the plan"), "number", rows["expected_with_plan"]),
    ]
    return Sheet(t("Forecast"), columns)


def _losses(context: ReportContext) -> Sheet:
    t, rows = context.t, context.tables.where("pareto", window="year")
    levels = {"asset": t("Asset"), "component": t("Component"), "mode": t("Mode")}
    columns = [
        Cells(t("Level"), "text", rows["level"].map(levels)),
        Cells(t("Rank"), "whole", rows["rank"]),
        *_item(context, rows),
        Cells(t("Mode"), "text", rows["mode"]),
        Cells(t("Failures, last 12 months"), "whole", rows["failures"]),
        Cells(t("Hours down, last 12 months"), "number", rows["downtime_hours"]),
        Cells(t("Cost"), "number", rows["cost"]),
        Cells(t("Share"), "share", rows["share"]),
        Cells(t("Critical"), "text", rows["is_critical"].map({True: t("yes"), False: ""})),
    ]
    return Sheet(t("Losses"), columns)


def _months(context: ReportContext) -> Sheet:
    t, kpis = context.t, context.tables["kpis"]
    rows = kpis[kpis["period"] > shift_period(context.window.period, -12)]
    columns = [
        *_asset(context, rows),
        Cells(t("Month"), "text", rows["period"]),
        Cells(t("Failures"), "whole", rows["failures"]),
        Cells(t("Hours down"), "number", rows["unplanned_hours"]),
        Cells(t("Planned hours"), "number", rows["planned_hours"]),
        Cells(t("Availability"), "share", rows["availability"]),
        Cells(t("MTBF, h"), "number", rows["mtbf_hours"]),
        Cells(t("Mean downtime, h"), "number", rows["mttr_hours"]),
        Cells(t("Cost"), "number", rows["cost"]),
        Cells(t("Hours of delay"), "number", rows["delay_hours"]),
        Cells(t("Part month"), "text", rows["is_part_month"].map({True: t("yes"), False: ""})),
    ]
    return Sheet(t("Months"), columns)


def _findings(context: ReportContext) -> Sheet:
    t, rows = context.t, context.tables["findings"]
    is_open = rows.index.isin(unsettled(rows, context.settings).index).tolist()
    columns = [
        Cells(t("Code"), "text", rows["reason"]),
        *_item(context, rows),
        Cells(t("About"), "text", rows["subject"]),
        Cells(t("Rows"), "whole", rows["rows"]),
        Cells(t("What would settle it"), "sentence", ["wearout settle SITE" * each for each in is_open]),
    ]
    return Sheet(t("Findings"), columns)
