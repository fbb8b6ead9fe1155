"""Write the report's opening: what was unusual about the month, against earlier months only."""

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences
from wearout.reports.rows import ParetoRow, StandingRow

_LEADING_SHARE, _TIMES_AN_EVEN_SHARE, _LONGEST_NAME = 0.25, 1.5, 60


def opening(context: ReportContext) -> str:
    t, measures = context.t, list(StandingRow.each(context.tables["month_standing"]))
    month = t.month(context.window.period, "LLLL")
    if not any(row.value for row in measures):
        usual = [
            _amount(t, row.unit, row.usual)
            for row in measures
            if (row.unit, row.standing) == ("count", "low")
        ]
        if usual:
            return t(
                "No failure was logged in {month}, where {n} are usual.", month=context.month_name, n=usual[0]
            )
        return t("No failure was logged in {month}.", month=context.month_name)
    unusual = [row for row in measures if row.standing in ("high", "low")]
    unusual.sort(key=lambda row: (row.standing != "high", row.unit == "count"))
    others = t.listing([_figure(t, row) for row in measures if row not in unusual])
    if unusual:
        said = [_unusual(t, month, unusual[0]), *(_unusual(t, t("It"), row) for row in unusual[1:])]
        said.append(t("Otherwise it was ordinary, with {figures}.", figures=others) if others else "")
    elif any(row.standing == "usual" for row in measures):
        said = [t("{month} was an ordinary month, with {figures}.", month=month, figures=others)]
    else:
        said = [t("The site had {figures}.", figures=others)]
    return sentences(*said, _leader(context))


def _amount(t: Language, unit: str, value: float) -> str:
    if unit == "count":
        return t.plain(value, 2) if value < 10 else t.number(value)
    return t.hours(value) if unit == "hours" else t.money(value, is_rough=True)


def _figure(t: Language, row: StandingRow) -> str:
    amount = _amount(t, row.unit, row.value)
    figure = {
        "count": t.failures(row.value),
        "hours": t("{hours} lost", hours=amount),
        "cost": t("{money} spent", money=amount),
    }[row.unit]
    if row.standing == "unknown":
        return figure
    return t("{figure} (usually {usual})", figure=figure, usual=_amount(t, row.unit, row.usual))


def _unusual(t: Language, month: str, row: StandingRow) -> str:
    values = {
        "month": month,
        "now": _amount(t, row.unit, row.value),
        "usual": _amount(t, row.unit, row.usual),
    }
    if row.standing == "high":
        return {
            "count": t("{month} had many more failures than usual: {now}, against {usual}.", **values),
            "hours": t(
                "{month} lost many more hours than usual: {now}, against {usual} in a typical month.",
                **values,
            ),
            "cost": t(
                "{month} cost much more than usual: {now}, against {usual} in a typical month.", **values
            ),
        }[row.unit]
    return {
        "count": t("{month} had far fewer failures than usual: {now}, against {usual}.", **values),
        "hours": t(
            "{month} lost far fewer hours than usual: {now}, against {usual} in a typical month.", **values
        ),
        "cost": t("{month} cost much less than usual: {now}, against {usual} in a typical month.", **values),
    }[row.unit]


def _leader(context: ReportContext) -> str:
    """Name the item that lost most, or the asset if that item is only its rows with no part."""
    t, losses, among = context.t, context.tables.pareto("month", "component"), context.tables["items"]
    worst = ParetoRow.first(losses)
    if worst is not None and not worst.component:
        losses, among = context.tables.pareto("month", "asset"), context.tables["assets"]
        worst = ParetoRow.first(losses)
    if worst is None or len(losses) == 1:
        return ""
    if not worst.share >= max(_LEADING_SHARE, _TIMES_AN_EVEN_SHARE / len(among)):
        return ""
    name = context.names.item(worst) if worst.component else context.names.asset(worst.asset)
    if len(name) > _LONGEST_NAME:
        return ""
    return t("{item} accounts for {share} of the loss.", item=name, share=t.percent(worst.share, 0))
