"""The report's sections, in order. Each module's `view` feeds the template of its name, or gives None."""

from wearout.reports.sections import (
    allocation,
    availability,
    data,
    definitions,
    fault_tree,
    fmea,
    losses,
    months,
    overview,
    plan,
    reliability,
    system,
)

SECTIONS = (
    overview,
    months,
    losses,
    plan,
    reliability,
    system,
    availability,
    allocation,
    fmea,
    fault_tree,
    data,
    definitions,
)
