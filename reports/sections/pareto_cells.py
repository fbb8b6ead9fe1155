"""The cells that show an entry of the Pareto, each leading to its failures."""

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.rows import ParetoRow
from wearout.reports.sections.listing import Cell

_FIGURES = {"hours": "unplanned_hours", "count": "failures", "cost": "cost"}


def entry_address(context: ReportContext, row: ParetoRow, figure: str = "") -> str:
    """Without a `figure`, lead to the one by which the entry is ranked."""
    filters = {"kind": "failure", "asset": row.asset}
    if row.level != "asset":
        filters["part"] = row.component
    if row.level == "mode":
        filters["mode"] = row.mode
    months = context.month if row.window == "month" else context.year
    return addresses.of_figure(figure or _FIGURES[row.ranked_by], months, **filters)


def loss_cell(context: ReportContext, row: ParetoRow) -> Cell:
    """Give what the entry lost, in the measure by which it is ranked."""
    t = context.t
    losses = {
        "count": t.failures(row.failures),
        "hours": t.hours(row.downtime_hours),
        "cost": t.money(row.cost),
    }
    return Cell(losses[row.ranked_by], view=entry_address(context, row))
