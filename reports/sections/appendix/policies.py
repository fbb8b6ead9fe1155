"""What each maintenance policy would cost."""

from wearout.reports.context import ReportContext
from wearout.reports.language import sentences
from wearout.reports.rows import PolicyTotalRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, list_rows
from wearout.reports.wording.planning import plan_terms

_MOST_POLICIES = 12


def view(context: ReportContext) -> View | None:
    """Compare the policies, unless there is nothing to set against running to failure."""
    t, totals = context.t, context.tables["policy_totals"]
    if not (totals["jobs_per_year"] > 0).any():
        return None

    def policy(row: PolicyTotalRow) -> Cell:
        name = plan_terms.policy_name(t, row.policy, row.label)
        return Cell(name, t("chosen") if row.is_chosen else "", row.is_chosen)

    columns: list[Column[PolicyTotalRow]] = [
        Column(t("Policy"), policy, "name"),
        Column(t("Items"), lambda row: t.number(row.items)),
        Column(t("Jobs a year"), lambda row: plan_terms.rough(t, row.jobs_per_year)),
        Column(t("Unit"), lambda row: plan_terms.basis_unit(t, row.basis), "words"),
        Column(t("Cost a year"), lambda row: t.plain(row.cost_per_year, 3)),
        Column(t("If left to fail"), lambda row: t.plain(row.run_to_failure_cost_per_year, 3)),
        Column(t("At best"), lambda row: t.plain(row.best_cost_per_year, 3)),
        Column(t("Saving"), lambda row: t.percent(row.saving_share, 0)),
    ]
    shown = totals[totals["policy"].isin(["advised", "current", "threshold", "allocation", "scenario"])]
    shown = shown.sort_values("basis", kind="stable")
    if shown.empty:
        return None
    lead = t(
        "Planned jobs and failures together, in the long run, for the items that the policy covers. "
        "A saving below zero adds cost."
    )
    if len(context.tables["job_lengths"]):
        lead = sentences(lead, t("A planned job of unknown length is charged for as many hours as a repair."))
    listing = list_rows(shown, columns, _MOST_POLICIES)
    return {"title": t("What each policy would cost"), "lead": lead, "listing": listing}
