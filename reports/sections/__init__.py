"""The report's sections, in order.

Each is a module whose `view` returns a `title` and the values to show, or None to leave the section out.
A `lead` with a `chart` or a `listing` needs no template. Any other layout has one of the module's name.
"""

View = dict[str, object]
"""The values that a template shows."""

SECTIONS = (
    "overview",
    "months",
    "insights",
    "actions",
    "losses",
    "site_pareto",
    "critical_items",
    "planning.plan",
    "planning.routines",
    "planning.changeouts",
    "planning.forecast",
    "data",
)
"""What the meeting needs."""

APPENDIX = (
    "appendix.patterns",
    "appendix.repeats",
    "appendix.life_models",
    "appendix.policies",
    "appendix.forecast_record",
    "systems.system",
    "systems.availability",
    "systems.allocation",
    "systems.fmea",
    "systems.fault_tree",
    "appendix.definitions",
)
"""What engineers and auditors need."""
