"""The report's sections, in order.

Each is a module whose `view` returns a `title` and the values to show, or None to leave the section out.
A `lead` with a `chart` or a `listing` needs no template. Any other layout has one of the module's name.
"""

View = dict[str, object]
"""The values that a template shows."""

SECTIONS = (
    "overview",
    "insights",
    "actions",
    "months",
    "losses",
    "site_pareto",
    "patterns",
    "repeats",
    "planning.plan",
    "planning.routines",
    "planning.changeouts",
    "critical_items",
    "systems.system",
    "systems.availability",
    "systems.allocation",
    "systems.fmea",
    "systems.fault_tree",
    "planning.forecast",
    "data",
    "definitions",
)
