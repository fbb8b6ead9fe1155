"""The chart of a system's reliability over time."""

import pandas as pd

from wearout.reports.charts import ACCENT, INK, to_svg
from wearout.reports.language import Language


def draw_survival(t: Language, curve: pd.DataFrame, has_ages: bool) -> str:
    """From new as a solid line, and from the present ages as a dashed one."""
    x = {
        "field": "hours",
        "type": "quantitative",
        "title": t("Running hours"),
        "axis": {"tickCount": 5, "grid": False},
        "scale": {"nice": False},
    }
    y = {
        "type": "quantitative",
        "title": t("No failure yet"),
        "axis": {"format": ".0%", "values": [0, 0.25, 0.5, 0.75, 1]},
        "scale": {"domain": [0, 1]},
    }
    lines = [("reliability", ACCENT, [1, 0]), ("reliability_from_now", INK, [4, 3])][: 1 + has_ages]
    return to_svg(
        {
            "data": {"values": curve.round(6).to_dict("records")},
            "width": 270,
            "height": 115,
            "layer": [
                {
                    "mark": {"type": "line", "color": colour, "strokeDash": dashes},
                    "encoding": {"x": x, "y": y | {"field": column}},
                }
                for column, colour, dashes in lines
            ],
        }
    )
