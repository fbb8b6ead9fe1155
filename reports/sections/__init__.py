"""The report's sections, in order.

Each is a module here, whose `view` gives a `title` and the values to show, or None to leave the section out.
A `lead` with a `chart` or a `listing` needs no more. Any other layout has a template of the module's name.
"""

SECTIONS = (
    "overview",
    "months",
    "losses",
    "patterns",
    "repeats",
    "plan",
    "critical_items",
    "systems.system",
    "systems.availability",
    "systems.allocation",
    "systems.fmea",
    "systems.fault_tree",
    "forecast",
    "data",
    "definitions",
)
