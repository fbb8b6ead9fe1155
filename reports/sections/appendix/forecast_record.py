"""How the forecasts of earlier months have done."""

import pandas as pd

from wearout.reports.charts.forecast import draw_forecasts
from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import BacktestRow
from wearout.reports.sections import View
from wearout.reports.sections.planning.forecast import forecast_format
from wearout.transforms.core.localtime import shift_period


def view(context: ReportContext) -> View | None:
    t, following = context.t, shift_period(context.window.period, 1)
    ahead = context.tables.where("site_forecast", horizon="month").dropna(subset="expected")
    ahead, record = ahead.assign(period=following), []
    for quantity in ahead["quantity"]:
        past = context.tables.where("backtest", horizon="month", quantity=quantity).sort_values("period")
        if len(past):
            recent = past[past["period"] > shift_period(following, -12)]
            months = pd.concat([recent, ahead[ahead["quantity"] == quantity]])
            chart = draw_forecasts(context, quantity, months, forecast_format(t, quantity))
            record.append((chart, _record(t, quantity, past)))
    if not record:
        return None
    has_sealed = context.tables["backtest"]["sealed_by"].notna().any()
    return {"title": t("How the last forecast did"), "record": record, "has_sealed": has_sealed}


def _record(t: Language, quantity: str, rows: pd.DataFrame) -> str:
    show, last = forecast_format(t, quantity), next(BacktestRow.each(rows.tail(1)))
    limits = t.between(show(last.lower), show(last.upper))
    values = {"month": t.month(last.period), "range": limits, "actual": show(last.actual)}
    if pd.isna(last.sealed_by):
        outcome = t("For {month} the range would have been {range}, and {actual} came.", **values)
    elif last.is_within:
        outcome = t("For {month} the range was {range}, and it held: {actual} came.", **values)
    else:
        outcome = t("For {month} the range was {range}, and it missed: {actual} came.", **values)
    held = t.count(
        "It has held in {held} of {n} month.",
        "It has held in {held} of {n} months.",
        len(rows),
        held=t.number(rows["is_within"].sum()),
    )
    return f"{outcome} {held}"
