"""The report's sections, in order. Each module's `view` feeds the template of its name, or gives None."""

from wearout.reports.sections import data, definitions, losses, months, overview, plan, reliability

SECTIONS = (overview, months, losses, plan, reliability, data, definitions)
