"""Word the loss of a Pareto entry."""

from wearout.reports.language import Language
from wearout.reports.rows import ParetoRow


def loss(t: Language, row: ParetoRow) -> str:
    """Give what the entry lost, in the measure by which it is ranked."""
    if row.ranked_by == "count":
        return t.failures(row.failures)
    return t.hours(row.downtime_hours) if row.ranked_by == "hours" else t.money(row.cost)
