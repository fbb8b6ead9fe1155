"""`wearout explain` leads from an insight to its rows."""

import io
import re
from pathlib import Path

import pandas as pd
from quiet_plants import SHAPES, QuietPlant


def test_an_insight_leads_to_its_rows_and_a_run_with_actions_replays(wearout):
    log = QuietPlant(SHAPES["steady"], 0).with_gap(40).log()
    Path("log.csv").write_bytes(log)
    insights = wearout.run("log.csv", "--out", "site", "--period", "2024-11").table("insights")
    insight = insights.query("kind == 'sister_gap' and component == 'impeller'")["insight_id"].iloc[0]
    shown = wearout("explain", "site", insight, "--all").out
    rows = pd.read_csv(io.BytesIO(log)).query(
        "Asset == 'Pump 1' and Component == 'impeller' and Start < '2024-12'"
    )
    assert sorted(map(int, re.findall(r"logs/log\.csv\s+(\d+)", shown))) == list(rows.index + 2)
    assert insight in wearout("explain", "site", "insight").err

    Path("site/actions.csv").write_text(f"insight_id,owner,due\n{insight},Planner,2024-12-15\n")
    assert list(wearout.run("site", "--period", "2024-12").table("actions")["status"]) == ["overdue"]
    assert wearout("replay", "site", "2024-12").code == 0
