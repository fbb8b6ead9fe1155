"""The insights step: find what is worth knowing, choose page one's five, and follow up the actions."""

import pandas as pd

from wearout.transforms.ingest.window import Window
from wearout.transforms.insights.actions import follow_up
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kinds import KINDS
from wearout.transforms.insights.month import month_standing
from wearout.transforms.insights.paretos import site_pareto
from wearout.transforms.insights.priorities import choose_priorities
from wearout.transforms.insights.ranking import insight_tables, rank
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.plan.previous import read_previous
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.insights import InsightStatus
from wearout.transforms.tables.schema import Tables


@ignore_float_errors
def find_insights(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    evidence, earlier = (
        Evidence(tables, window, inputs.settings),
        read_previous(inputs.previous, "insight_history"),
    )
    found = {name: kind.find(evidence) for name, kind in KINDS.items()}
    reported = set(earlier.loc[earlier["status"].isin([InsightStatus.NEW, InsightStatus.OPEN]), "insight_id"])
    ranked = rank((each for own in found.values() for each in own or ()), reported)
    written = insight_tables(ranked, evidence, earlier)
    checks = [(name, own is None, len(own or ())) for name, own in found.items()]
    return written | {
        "insight_checks": pd.DataFrame(checks, columns=["kind", "is_too_thin", "found"]),
        "priorities": choose_priorities(ranked, evidence),
        "month_standing": month_standing(evidence),
        "site_pareto": site_pareto(evidence),
        "actions": follow_up(evidence, written["insight_history"]),
    }
