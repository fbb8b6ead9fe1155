"""The report's sections, in order.

Each is a module here and a template of the same name. The module's `view` gives the template its values,
with a `title` among them, or None to leave the section out.
"""

SECTIONS = (
    "overview",
    "months",
    "losses",
    "patterns",
    "repeats",
    "plan",
    "critical_items",
    "system",
    "availability",
    "allocation",
    "fmea",
    "fault_tree",
    "forecast",
    "data",
    "definitions",
)
